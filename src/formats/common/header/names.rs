//! Names a sheet's columns by its header.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Header;
use crate::model::text::squeeze;
use crate::model::workbook::{Address, Area, Grid, GridRow, Sheet, SheetCell, column_letters};
use crate::model::{Block, Budget, Cell, CellContent, Limit, Paragraph, Result, Row, tiers_of};

/// A column's name is held this often while the names are made distinct.
const COPIES_OF_A_NAME: usize = 4;

/// For each column, the labels of the header's tiers that stand over it, from the top.
pub fn column_labels(
    grid: &Grid,
    sheet: &Sheet,
    header: Option<Header>,
    columns: Range<u32>,
    budget: &Budget,
) -> Result<Vec<Vec<String>>> {
    let Some(header) = header else { return Ok(vec![Vec::new(); columns.len()]) };
    let merges = sheet.merges.iter().filter(|merge| (header.top..=header.row).contains(&merge.first.row));
    let merges: FxHashMap<Address, Area> = merges.map(|&merge| (merge.first, merge)).collect();
    let cell_of = |cell: SheetCell<'_>| {
        let merge = merges.get(&cell.at).copied().unwrap_or(Area::cell(cell.at));
        let (col_span, row_span) = (merge.width() as u32, merge.height() as u32);
        let mut label = Paragraph::default();
        sheet.marks.runs_of(cell.at, cell.shown).for_each(|(run, format)| label.push_text(run, &format));
        Cell {
            column: cell.at.column - columns.start,
            col_span,
            row_span,
            content: CellContent::Blocks(vec![Block::Paragraph(label)]),
        }
    };
    let row_of = |row: GridRow<'_>| Row {
        cells: row.cells().filter(|cell| cell.at.column >= columns.start).map(cell_of).collect(),
        ..Row::default()
    };
    let rows: Vec<Row> = grid.rows_in(header.top..=header.row).map(row_of).collect();
    let width = grid.bounds().map_or(0, |all| all.last.column + 1).max(columns.end) - columns.start;
    let names = tiers_of(&rows, width as usize, budget)?.into_iter().take(columns.len());
    Ok(names.map(|name| name.into_iter().map(|tier| tier.label).collect()).collect())
}

/// A distinct name for each column: its label, else the one in a tier above, else its letter.
pub fn column_names(grid: &Grid, header: Option<Header>, columns: Range<u32>, budget: &Budget) -> Result<Vec<String>> {
    let mut rows: Vec<_> = header.iter().flat_map(|header| grid.rows_in(header.top..=header.row)).collect();
    // A tier that says the same over every column, as a unit does, tells none apart. Any other goes before it.
    rows.sort_by_cached_key(|row| {
        let mut labels = row.cells().map(|cell| cell.shown.trim()).filter(|label| !label.is_empty());
        let (first, second) = (labels.next(), labels.next());
        !(second.is_some() && first == second && labels.all(|label| Some(label) == first))
    });
    let tiers: Vec<u32> = rows.iter().map(|row| row.number).collect();
    let name = |column: u32| {
        let mut labels =
            tiers.iter().rev().filter_map(|&row| grid.get(Address::new(row, column))).map(|cell| squeeze(cell.shown));
        let name = labels.find(|label| !label.is_empty()).unwrap_or_else(|| column_letters(column));
        budget.spend(Limit::Text, COPIES_OF_A_NAME * (size_of::<String>() + name.len())).map(|()| name)
    };
    let mut names: Vec<String> = columns.map(name).collect::<Result<_>>()?;
    let mut taken: FxHashSet<String> = names.iter().cloned().collect();
    let mut uses = FxHashMap::<String, u32>::default();
    for name in &mut names {
        let count = uses.entry(name.clone()).or_default();
        if *count == 0 {
            *count = 1;
            continue;
        }
        *name = loop {
            let numbered = format!("{name}_{count}");
            *count += 1;
            if taken.insert(numbered.clone()) {
                break numbered;
            }
        };
    }
    Ok(names)
}
