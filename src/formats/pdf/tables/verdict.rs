//! Tells tables from what else stands in rows and columns: charts, prose, lists, contents pages, equations.

use super::grid::{Cell, Grid};
use super::{Evidence, Sheet, median, wording};
use crate::formats::pdf::page::Rect;

/// A table fills at least this share of its places; a ruled form may leave more blank.
const MIN_FILL: f32 = 0.45;
const MIN_LATTICE_FILL: f32 = 0.2;
/// A cell with more lines than this is a column of the page.
const MAX_CELL_LINES: usize = 40;
/// Cells are in line if an edge or the middle is within this many ems of the column's.
const IN_LINE: f32 = 0.6;
/// A drawing that is more than this many ems in both directions is no symbol in a cell.
const MIN_DRAWING: f32 = 2.5;

pub fn is_table(sheet: &Sheet, grid: &Grid, evidence: Evidence) -> bool {
    let rows: Vec<&[Cell]> = grid.cells.chunk_by(|a, b| a.row == b.row).collect();
    let mut columns: Vec<Vec<&Cell>> = vec![Vec::new(); grid.columns.count()];
    grid.cells.iter().for_each(|cell| columns[cell.column].push(cell));
    columns.retain(|column| !column.is_empty());
    if rows.len() < 2 || columns.len() < 2 || grid.cells.iter().any(|cell| cell.rect.height() > MAX_CELL_LINES as f32 * 1.2 * cell.pieces[0].size) {
        return false;
    }
    let size = median(grid.cells.iter().map(|cell| cell.pieces[0].size)).unwrap_or(1.0);
    let full_rows = rows.iter().filter(|row| row.len() > 1).count();
    let fill = grid.cells.len() as f32 / (rows.len() * columns.len()) as f32;
    let is = |name: &str, value: bool| {
        if std::env::var_os("PT_DEBUG").is_some() { eprintln!("   {name}={value}") }
        value
    };
    if std::env::var_os("PT_DEBUG").is_some() { eprintln!("p{} {evidence:?} {:?} {}x{} fill {fill} {:?}", sheet.page.frame.number, grid.area, rows.len(), columns.len(), sheet.first_word(&grid.cells[0].pieces[0])) }
    if is("chart", is_chart(sheet, grid, size)) {
        return false;
    }
    if evidence == Evidence::Lattice {
        let is_blank_form = rows[0].len() + 1 >= columns.len() && columns[0].len() + 1 >= rows.len() && rows.len() > 2 && rows[0].len() > 1;
        let used = (rows.len() * columns.len()) as f32 / (grid.row_count() * grid.columns.count()) as f32;
        let lone_columns = columns.iter().filter(|column| column.len() == 1).count();
        return is("lattice", (is_blank_form && used > 0.6) || (full_rows >= 2 && fill >= MIN_LATTICE_FILL && used >= 0.3 && 2 * lone_columns <= columns.len()));
    }
    let has_figures = columns[1..].iter().any(|column| column.len() >= 2 && mostly(column, |cell| cell.is_number()));
    let is_plausible = is("filled", full_rows >= 2 && fill >= MIN_FILL)
        && is("inline", mostly(&columns, |column| is_in_line(grid, column)))
        && !is("prose", is_prose(sheet, grid, &columns))
        && !is("list", is_list(sheet, &columns))
        && !is("contents", is_contents(sheet, grid, &columns))
        && !is("formula", is_formula(sheet, grid));
    let is_short = |column: &Vec<&Cell>| mostly(column, |cell| cell.word_count() <= 4);
    let has_bold_header = rows[0].len() > 1 && rows[0].iter().all(|cell| sheet.is_bold(&cell.pieces[0])) && !rows[1].iter().all(|cell| sheet.is_bold(&cell.pieces[0]));
    is_plausible
        && is("enough", match (evidence, columns.len()) {
            (Evidence::Rules, _) => full_rows >= 3 || has_figures || columns.len() > 2,
            (_, 2) => full_rows >= 4 && (has_figures || has_bold_header),
            _ => full_rows >= 3 && (has_figures || (full_rows >= 4 && (has_bold_header || columns.iter().all(is_short)))),
        })
}

fn mostly<T>(items: &[T], is: impl Fn(&T) -> bool) -> bool {
    3 * items.iter().filter(|item| is(item)).count() >= 2 * items.len()
}

/// Curves, slanted lines and bars that run across cells belong to a chart or a diagram.
fn is_chart(sheet: &Sheet, grid: &Grid, size: f32) -> bool {
    let crosses_cells = |rect: &Rect| {
        let inner = rect.grown(-size / 2.0);
        let row = |y: f32| grid.row_edges.partition_point(|&edge| edge < y);
        grid.columns.at(inner.left) < grid.columns.at(inner.right) || row(inner.top) < row(inner.bottom)
    };
    let is_drawing = |shape: &&Rect| {
        let Some(inside) = shape.intersection(&grid.area) else { return false };
        let is_border = inside.width() > 0.95 * grid.area.width();
        let is_in_corner = grid.row_edges.get(grid.header_rows.max(1)).is_some_and(|&edge| inside.bottom <= edge + size);
        inside.width().min(inside.height()) > MIN_DRAWING * size && !is_border && !is_in_corner && crosses_cells(&inside)
    };
    sheet.page.shapes.iter().any(|shape| is_drawing(&shape))
}

fn is_in_line(grid: &Grid, column: &[&Cell]) -> bool {
    let body: Vec<&&Cell> = column.iter().filter(|cell| cell.row >= grid.header_rows && cell.column == cell.last_column).collect();
    let sides: [fn(&Rect) -> f32; 3] = [|rect| rect.left, |rect| rect.right, |rect| rect.centre().0];
    sides.into_iter().any(|side| {
        let usual = median(body.iter().map(|cell| side(&cell.rect))).unwrap_or(0.0);
        let tolerance = |cell: &Cell| if cell.column == 0 { 4.0 * IN_LINE } else { IN_LINE } * cell.pieces[0].size;
        mostly(&body, |cell| (side(&cell.rect) - usual).abs() <= tolerance(cell))
    })
}

/// Columns of running text: long lines that mostly start in the middle of a sentence.
fn is_prose(sheet: &Sheet, grid: &Grid, columns: &[Vec<&Cell>]) -> bool {
    let is_running = |column: &&Vec<&Cell>| {
        let lines: Vec<_> = column.iter().flat_map(|cell| &cell.pieces).collect();
        let long = lines.iter().filter(|piece| sheet.is_wordy(&piece.words)).count();
        2 * long > lines.len()
    };
    let is_ruled = |&&edge: &&f32| sheet.ruling.parts_rows(edge - 1.0, edge + 1.0, grid.area.centre().0);
    let ruled_rows = grid.row_edges[1..grid.row_count()].iter().filter(is_ruled).count();
    let wordy = columns.iter().filter(is_running).count();
    let has_figures = columns.iter().any(|column| column.len() > 2 && mostly(column, |cell| cell.is_number()));
    ruled_rows < 2 && (wordy == columns.len() || (wordy >= 2 && !has_figures && is_running(&&columns[0])))
}

/// Labels beside text: list items, notes, references or numbered lines.
fn is_list(sheet: &Sheet, columns: &[Vec<&Cell>]) -> bool {
    let is_labels = |column: &Vec<&Cell>| column.iter().all(|cell| cell.word_count() == 1 && wording::is_label(sheet.first_word(&cell.pieces[0])));
    let is_bulleted = |column: &Vec<&Cell>| mostly(column, |cell| wording::is_bullet(sheet.first_word(&cell.pieces[0])));
    let is_text = |column: &Vec<&Cell>| !mostly(column, |cell| cell.is_number());
    let is_item = |pair: &[Vec<&Cell>]| matches!(pair, [labels, text] if (is_labels(labels) || mostly(labels, |cell| cell.word_count() == 1 && wording::is_label(sheet.first_word(&cell.pieces[0]))) && labels[0].is_number()) && is_text(text));
    columns.chunks(2).all(is_item) || is_bulleted(&columns[0])
}

/// Titles with rising page numbers.
fn is_contents(sheet: &Sheet, grid: &Grid, columns: &[Vec<&Cell>]) -> bool {
    let last = &columns[columns.len() - 1];
    let page = |cell: &&Cell| sheet.first_word(&cell.pieces[0]).parse::<u16>().ok().filter(|&page| page < 1500 && cell.word_count() == 1);
    let pages: Vec<u16> = last.iter().filter_map(page).collect();
    let falls = pages.windows(2).filter(|pair| pair[0] > pair[1]).count();
    let titles = &columns[columns.len() - 2];
    let has_leaders = 2 * grid.fillers.len() >= last.len();
    columns.len() <= 3
        && !mostly(titles, |cell| cell.is_number())
        && ((2 * pages.len() > last.len() && 8 * falls < pages.len()) || (has_leaders && mostly(last, |cell| cell.word_count() == 1) && falls == 0 && !mostly(last, |cell| sheet.first_word(&cell.pieces[0]).contains([',', '.']))))
}

/// Displayed equations and listings of code.
fn is_formula(sheet: &Sheet, grid: &Grid) -> bool {
    let has_operator = |cell: &&Cell| {
        let mut words = cell.pieces.iter().flat_map(|piece| piece.words.clone());
        words.any(|word| sheet.word(word).contains(|sign| matches!(sign, '=' | '{' | '}' | '∀'..='∑' | '√'..='≈' | '⊂'..='⋿' | '⎛'..='⎮' | '\u{1d400}'..='\u{1d7ff}' | '\u{f8e5}'..='\u{f8fe}')))
    };
    let figures = grid.cells.iter().filter(|cell| cell.is_number()).count();
    let operators = grid.cells.iter().filter(has_operator).count();
    5 * operators >= grid.cells.len() && 2 * figures < grid.cells.len()
}
