//! A finished table, which may still be joined with its rest on the next page.

use crate::formats::pdf::page::Rect;
use crate::model::{Budget, CellContent, PageBox, Result, Table, TableBuilder};

/// The columns of a table's parts may be this far out of line, as a share of its width.
const MAX_DRIFT: f32 = 0.04;

/// A table with its text.
#[derive(Clone, Debug)]
pub struct FoundTable {
    /// Where its first part stands.
    pub rect: Rect,
    /// The words that it took from its first page, as rising indexes.
    pub words: Vec<u32>,
    /// Where the text of each column starts and ends, from the table's left edge; none for an empty one.
    pub(super) columns: Vec<Option<(f32, f32)>>,
    pub(super) rows: Vec<FoundRow>,
}

#[derive(Clone, Debug)]
pub(super) struct FoundRow {
    pub page_box: PageBox,
    pub is_header: bool,
    /// By rising column.
    pub cells: Vec<FoundCell>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct FoundCell {
    pub column: usize,
    pub col_span: usize,
    pub row_span: usize,
    pub text: String,
}

impl FoundTable {
    /// Whether `next`, the first thing on the following page, is the rest of this table.
    pub fn continues(&self, next: &Self) -> bool {
        let drift = MAX_DRIFT * self.rect.width();
        let is_in_line = |pair: (&Option<(f32, f32)>, &Option<(f32, f32)>)| match pair {
            (Some(ours), Some(theirs)) => ours.0 <= theirs.1 + drift && theirs.0 <= ours.1 + drift,
            _ => true,
        };
        let repeats_header = self.repeated_rows(next) > 0;
        let has_own_header = !repeats_header && next.rows.first().is_some_and(|row| row.is_header);
        self.columns.len() == next.columns.len()
            && !has_own_header
            && (repeats_header || self.columns.iter().zip(&next.columns).all(is_in_line))
    }

    /// Adds the rows of `next`, less the header that it repeats.
    pub fn append(&mut self, next: Self) {
        let repeated = self.repeated_rows(&next);
        self.rows.extend(next.rows.into_iter().skip(repeated));
    }

    fn repeated_rows(&self, next: &Self) -> usize {
        let same = self.rows.iter().zip(&next.rows).take_while(|(ours, theirs)| ours.cells == theirs.cells).count();
        // A table that is the same throughout is a copy, whose rows are all kept.
        if same == next.rows.len() { 0 } else { same }
    }

    pub fn into_table(self, budget: &Budget) -> Result<Table> {
        let mut builder = TableBuilder::new(budget);
        for found in self.rows {
            let row = builder.start_row()?;
            (row.is_header, row.page_box) = (found.is_header, Some(found.page_box));
            for cell in found.cells {
                builder.skip_to(cell.column);
                builder.push(CellContent::Text(cell.text.into()), cell.col_span, cell.row_span)?;
            }
        }
        builder.finish()
    }
}
