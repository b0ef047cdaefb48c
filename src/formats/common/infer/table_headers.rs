//! Settles which rows of a document's table are its header, so that every route gives the same.

use rustc_hash::FxHashSet;

use super::looks;
use super::wording::ends_with_colon;
use crate::formats::common::header::{Verdict, judge_rows};
use crate::model::{Block, Budget, Cell, CellContent, Inline, Result, Row, Table};

/// The header is judged by this many rows.
const JUDGED_ROWS: usize = 10;
const MAX_TIERS: usize = 4;
/// Fewer words that all differ may as well be data.
const MIN_NAMED_COLUMNS: usize = 4;

pub fn settle(table: &mut Table, budget: &Budget) -> Result<()> {
    if table.header_is_settled || table.rows.is_empty() || table.columns < 2 {
        return Ok(());
    }
    if let [only] = &table.rows[..] {
        // A label with its value, or texts side by side, name no columns.
        table.header_is_settled = is_form(table) || only.cells.iter().any(|cell| cell.blocks().len() > 1);
        return Ok(());
    }
    if is_form_under_fields(table) {
        table.rows[0].is_header = false;
    } else if !table.rows[0].is_header {
        let (first, second) = (&table.rows[0], &table.rows[1]);
        table.rows[0].is_header = if is_all_bold(first) && !is_all_bold(second) {
            true
        } else if is_form(table) {
            false
        } else {
            // Words over anything are taken as a header, so only a row with digits needs weighing.
            !first.cells.iter().any(|cell| texts(cell).any(|text| text.contains(|sign: char| sign.is_ascii_digit())))
                || judge_rows(table, 0..JUDGED_ROWS, budget)? != Verdict::No
        };
    }
    table.header_is_settled = true;
    let mut tiers = table.header_height();
    while (1..MAX_TIERS).contains(&tiers) && tiers + 1 < table.rows.len() && is_lower_tier(table, tiers, budget)? {
        table.rows[tiers].is_header = true;
        tiers += 1;
    }
    Ok(())
}

fn texts(cell: &Cell) -> impl Iterator<Item = &str> {
    let plain = if let CellContent::Text(text) = &cell.content { Some(&**text) } else { None };
    let lines =
        cell.blocks().iter().filter_map(|block| if let Block::Paragraph(line) = block { Some(line) } else { None });
    let runs = lines.flat_map(|line| &line.content);
    plain
        .into_iter()
        .chain(runs.filter_map(|inline| if let Inline::Text(run) = inline { Some(&*run.text) } else { None }))
}

fn is_filled(cell: &Cell) -> bool {
    texts(cell).any(|text| !text.trim().is_empty())
}

/// Whether its first line is bold. A label often has a plain hint under it.
fn is_bold(cell: &Cell) -> bool {
    let first = cell.blocks().iter().find_map(|block| match block {
        Block::Paragraph(line) => looks::shared(line).or_else(|| looks::dominant(line)),
        _ => None,
    });
    first.is_some_and(|look| look.bold)
}

pub fn is_all_bold(row: &Row) -> bool {
    let filled = || row.cells.iter().filter(|cell| is_filled(cell));
    filled().nth(1).is_some() && filled().all(is_bold)
}

pub fn is_figure(cell: &Cell) -> bool {
    texts(cell).any(|text| text.contains(|sign: char| sign.is_ascii_digit()))
        && !texts(cell).any(|text| text.contains(char::is_alphabetic))
}

/// Whether figures fill most cells right of the first column.
pub fn is_mostly_figures(rows: &[Row]) -> bool {
    let cells =
        rows.iter().take(4 * JUDGED_ROWS).flat_map(|row| &row.cells).filter(|cell| cell.column > 0 && is_filled(cell));
    cells.clone().filter(|cell| is_figure(cell)).count() * 2 > cells.count()
}

/// Labels and their values, row by row. The first row is one more of them.
fn is_form(table: &Table) -> bool {
    let is_pair = |row: &Row| match &row.cells[..] {
        [label, value] | [label, value, _, _] if is_filled(label) => {
            let has_colon =
                |cell| texts(cell).filter(|text| !text.trim().is_empty()).last().is_some_and(ends_with_colon);
            is_bold(label) && !(is_filled(value) && is_bold(value))
                || has_colon(label) && !has_colon(value)
                || !is_filled(value) && row.cells.len() == 2
        }
        _ => false,
    };
    let below = || table.rows[1..].iter().take(JUDGED_ROWS);
    is_pair(&table.rows[0]) && below().filter(|row| is_pair(row)).count() * 2 >= below().count()
}

/// A row or two of two fields each, over labels whose values run under all of those.
fn is_form_under_fields(table: &Table) -> bool {
    const MIN_ROWS: usize = 3;
    let filled = |row: &Row| row.cells.iter().filter(|cell| is_filled(cell)).count();
    let runs_across = |row: &Row| {
        let reaches_end = |value: &Cell| (value.column + value.col_span) as usize == table.columns;
        matches!(&row.cells[..], [label, value] if is_filled(label) && reaches_end(value))
    };
    let first = &table.rows[0];
    let mut below = table.rows[1..].iter().take(JUDGED_ROWS).filter(|row| filled(row) > 0).peekable();
    first.cells.len() >= 4 && filled(first) == 4 && table.header_height() <= 1 && !is_all_bold(first) && {
        below.next_if(|second| filled(second) == 4);
        below.clone().all(runs_across) && below.count() >= MIN_ROWS
    }
}

/// Whether the row `index` names the columns that a merged label above it groups.
fn is_lower_tier(table: &Table, index: usize, budget: &Budget) -> Result<bool> {
    let (upper, lower) = (&table.rows[index - 1], &table.rows[index]);
    let labels: Vec<&Cell> = lower.cells.iter().filter(|cell| is_filled(cell)).collect();
    let under = |group: &Cell| {
        let before = |column: u32| labels.partition_point(|cell| cell.column < column);
        before(group.column + group.col_span) - before(group.column)
    };
    let groups = upper.cells.iter().filter(|cell| cell.row_span == 1 && cell.col_span > 1 && is_filled(cell));
    let grouped: usize = groups.map(under).filter(|&count| count > 1).sum();
    if grouped == 0 {
        // Labels that are left unmerged, or only the units, stand over a row that names more columns.
        let names = |row: &Row| row.cells.iter().filter(|cell| cell.column > 0 && is_filled(cell)).count();
        let is_fuller = index == 1 && names(lower) >= 2 * names(upper).max(1);
        return Ok(is_fuller && judge_rows(table, index..index + JUDGED_ROWS, budget)? == Verdict::Clear);
    }
    let is_reached = upper.cells.iter().any(|cell| cell.row_span > 1);
    let stands_out = is_all_bold(lower) && !is_all_bold(&table.rows[index + 1]);
    // Under a blank corner, the lower tier names the first column too. Data would soon say the same twice.
    let names_corner = || {
        let names: FxHashSet<_> = labels.iter().map(|cell| cell.text()).collect();
        upper.cells.first().is_some_and(|corner| !is_filled(corner))
            && grouped + 1 == names.len()
            && grouped >= MIN_NAMED_COLUMNS
    };
    Ok(match judge_rows(table, index..index + JUDGED_ROWS, budget)? {
        Verdict::Clear => true,
        Verdict::Possible => {
            is_reached || stands_out || grouped == labels.len() && labels[0].column > 0 || names_corner()
        }
        Verdict::No => is_reached && grouped == labels.len() || stands_out,
    })
}
