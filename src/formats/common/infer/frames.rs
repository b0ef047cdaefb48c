//! Takes text out of tables that only frame it, and parts a table at its banners and at its later headers.

use super::looks::{self, Stress};
use super::table_headers::{is_all_bold, is_figure, is_mostly_figures};
use super::wording::{ends_with_stop, length_in_words};
use crate::formats::common::content::push_table;
use crate::model::{Block, Budget, Cell, CellContent, Paragraph, Result, Role, Row, Table, TypeLook};

const MAX_BANNER_WORDS: usize = 18;
/// With a full stop, a longer line is a sentence.
const MAX_CLOSED_WORDS: usize = 7;
/// Frames inside frames are opened down to this depth.
const MAX_DEPTH: u8 = 4;

pub fn open(blocks: &mut Vec<Block>, body: TypeLook, budget: &Budget) -> Result<()> {
    let has_work = |block: &Block| match block {
        Block::Table(table) => is_frame(table) || !banners(table, body).is_empty() || !later_headers(table).is_empty(),
        _ => false,
    };
    if blocks.iter().any(has_work) {
        let framed = std::mem::replace(blocks, Vec::with_capacity(blocks.len()));
        Opener { blocks, body, budget }.add(framed, 0)?;
    }
    Ok(())
}

fn paragraphs(row: &Row) -> impl Iterator<Item = &Paragraph> {
    let blocks = row.cells.iter().flat_map(|cell| cell.blocks());
    blocks
        .filter_map(|block| if let Block::Paragraph(line) = block { Some(line) } else { None })
        .filter(|line| !line.is_blank())
}

/// One cell is a frame, and so is one column that holds headings.
fn is_frame(table: &Table) -> bool {
    let is_one_column =
        table.rows.iter().all(|row| matches!(&row.cells[..], [only] if matches!(only.content, CellContent::Blocks(_))));
    is_one_column
        && (table.rows.len() == 1 && table.columns == 1
            || table.rows.iter().flat_map(paragraphs).any(|line| line.heading.is_some()))
}

fn is_empty(cell: &Cell) -> bool {
    match &cell.content {
        CellContent::Text(text) => text.is_empty(),
        CellContent::Blocks(blocks) => {
            blocks.iter().all(|block| matches!(block, Block::Paragraph(line) if line.is_blank()))
        }
    }
}

/// Whether the row `index` is one text over the table: a cell across it, or the only text above its header.
fn is_one_text(table: &Table, index: usize) -> bool {
    let (row, Some(below)) = (&table.rows[index], table.rows.get(index + 1)) else { return false };
    let mut filled = row.cells.iter().filter(|cell| !is_empty(cell));
    let (Some(cell), None) = (filled.next(), filled.next()) else { return false };
    // The grid may have columns that only other rows reach.
    let spans = |other: &Row| matches!(&other.cells[..], [_, .., last] if last.column + last.col_span <= cell.col_span);
    let spans_neighbour = row.cells.len() == 1 && (spans(below) || table.rows[..index].last().is_some_and(spans));
    let is_across = cell.col_span as usize * 4 >= table.columns * 3 || spans_neighbour;
    let is_title = index == 0 && cell.column == 0 && (below.is_header || is_all_bold(below));
    row.cells.iter().all(|cell| cell.row_span == 1) && (is_across && (cell.column == 0 || index == 0) || is_title)
}

fn has_columns_of(row: &Row, other: &Row) -> bool {
    row.cells.iter().map(|cell| cell.column).eq(other.cells.iter().map(|cell| cell.column))
}

/// The bold rows that each start a table of their own: they repeat the header but for its first cell, which names
/// another part, or they name columns that are cut in another way.
fn later_headers(table: &Table) -> Vec<usize> {
    let rows = &table.rows;
    // A title may stand above the header.
    let Some(header) = rows.iter().take(2).find(|row| is_all_bold(row)) else { return Vec::new() };
    let names: Vec<_> = header.cells.iter().map(Cell::text).collect();
    let renames_header = |row: &Row| {
        let alike = || row.cells.iter().zip(&names).map(|(own, name)| !is_empty(own) && own.text() == *name);
        row.cells.len() == names.len()
            && alike().next() == Some(false)
            && alike().filter(|&is_alike| is_alike).count() * 2 + 1 >= names.len()
    };
    let starts_table = |&index: &usize| {
        let (above, row, below) = (&rows[index - 1], &rows[index], &rows[index + 1]);
        let cuts_anew = || {
            has_columns_of(row, below)
                && !has_columns_of(row, above)
                && !has_columns_of(row, header)
                && !row.cells.iter().any(is_figure)
        };
        is_all_bold(row) && !is_all_bold(above) && !is_all_bold(below) && (renames_header(row) || cuts_anew())
    };
    (2..rows.len() - 1).filter(starts_table).collect()
}

/// The first paragraph of the row `index`, if that is one text over the table and is a heading or looks like one.
fn banner_of(table: &Table, index: usize, body: TypeLook) -> Option<&Paragraph> {
    let line = (table.columns > 1 && is_one_text(table, index)).then(|| paragraphs(&table.rows[index]).next())??;
    let looks_it = || {
        let text = line.text();
        looks::shared(line).is_some_and(|look| looks::stress(look, body) == Stress::Strong)
            && length_in_words(&text) <= if ends_with_stop(&text) { MAX_CLOSED_WORDS } else { MAX_BANNER_WORDS }
    };
    (line.heading.is_some() || !line.is_mapped && looks_it()).then_some(line)
}

/// The rows that part the table. Under a header or among figures, a row across only labels a group of rows.
fn banners(table: &Table, body: TypeLook) -> Vec<usize> {
    let is_header = |row: &Row| row.cells.len() > 1 && (row.is_header || is_all_bold(row));
    let (mut banners, mut is_under_header, mut has_figures) = (Vec::new(), false, None);
    for (index, row) in table.rows.iter().enumerate() {
        let Some(line) = banner_of(table, index, body) else {
            is_under_header |= index == banners.last().map_or(0, |last| last + 1) && is_header(row);
            continue;
        };
        let is_group = index > 0 && !is_header(&table.rows[index + 1]) && {
            *has_figures.get_or_insert_with(|| is_mostly_figures(&table.rows))
                || is_under_header && line.heading.is_none()
        };
        if !is_group {
            banners.push(index);
            is_under_header = false;
        }
    }
    banners
}

struct Opener<'a> {
    blocks: &'a mut Vec<Block>,
    body: TypeLook,
    budget: &'a Budget,
}

impl Opener<'_> {
    fn add(&mut self, blocks: Vec<Block>, depth: u8) -> Result<()> {
        for block in blocks {
            self.budget.tick()?;
            match block {
                Block::Table(table) if depth < MAX_DEPTH && is_frame(&table) => {
                    table.rows.into_iter().try_for_each(|row| self.add_row(row, depth))?;
                }
                Block::Table(table) if depth < MAX_DEPTH => self.add_table(table, depth)?,
                block => self.blocks.push(block),
            }
        }
        Ok(())
    }

    fn add_row(&mut self, row: Row, depth: u8) -> Result<()> {
        for cell in row.cells {
            if let CellContent::Blocks(blocks) = cell.content {
                self.add(blocks, depth + 1)?;
            }
        }
        Ok(())
    }

    fn add_table(&mut self, mut table: Box<Table>, depth: u8) -> Result<()> {
        let (banners, headers) = (banners(&table, self.body), later_headers(&table));
        if banners.is_empty() && headers.is_empty() {
            self.blocks.push(Block::Table(table));
            return Ok(());
        }
        // One banner, at the top of a table of data, is that table's title.
        let has_data = table.rows[1].is_header || is_all_bold(&table.rows[1]) || is_mostly_figures(&table.rows);
        if banners == [0] && has_data && table.caption.is_none() {
            let lines = table.rows[0]
                .cells
                .iter_mut()
                .filter(|cell| !is_empty(cell))
                .filter_map(|cell| cell.blocks_mut())
                .flatten();
            for block in lines {
                if let Block::Paragraph(line @ Paragraph { heading: None, .. }) = block {
                    line.role = Role::Caption;
                }
            }
            table.caption =
                table.rows[0].cells.iter().find(|cell| !is_empty(cell)).map(|cell| cell.text().into_owned());
        }
        let (mut rows, mut piece) = (std::mem::take(&mut table.rows).into_iter().enumerate(), Vec::new());
        loop {
            let row = rows.next();
            match row {
                Some((index, row)) if headers.binary_search(&index).is_ok() => {
                    self.add_piece(std::mem::replace(&mut piece, vec![row]), &mut table)?;
                }
                Some((index, row)) if banners.binary_search(&index).is_err() => piece.push(row),
                _ => {
                    self.add_piece(std::mem::take(&mut piece), &mut table)?;
                    let Some((_, banner)) = row else { return Ok(()) };
                    self.add_row(banner, depth)?;
                }
            }
        }
    }

    /// The first piece takes the caption.
    fn add_piece(&mut self, mut rows: Vec<Row>, whole: &mut Table) -> Result<()> {
        for (row, rows_left) in rows.iter_mut().rev().zip(1..) {
            row.cells.iter_mut().for_each(|cell| cell.row_span = cell.row_span.min(rows_left));
        }
        if rows.is_empty() {
            return Ok(());
        }
        let caption = whole.caption.take();
        push_table(self.blocks, Table { rows, caption, ..whole.clone() }, self.budget)
    }
}
