//! Pipe tables.

use std::ops::Range;

use super::escape::{Place, is_plain_in_cell};
use super::inlines::Line;
use super::{BlockKind, TableSpan, Writer};
use crate::model::{Content, Limit, Result, RowView, Table};

/// The text that a merge repeats in a column, and the first row below the merge.
type Fill = (Range<usize>, usize);

/// Stands before a label once for each step that it is indented, since Markdown drops spaces there.
const INDENT: &str = "&emsp;";

impl Writer<'_> {
    pub(super) fn table(&mut self, table: &Table, index: usize) -> Result<()> {
        let Some(first_row) = table.rows.first().filter(|_| table.columns > 0) else { return Ok(()) };
        let draft = self.begin_block("\n\n");
        // A pipe table must have a header. Where the first row is known to be data, it gets a blank one.
        let header_is_blank = table.header_is_settled && !first_row.is_header;
        if header_is_blank {
            self.uniform_row(" |", table.columns);
            self.uniform_row(" --- |", table.columns);
        }
        let mut header_end = self.out.text.len();
        let mut fills: Vec<Fill> = vec![(0..0, 0); if self.options.fill_merged { table.columns } else { 0 }];
        self.budget.spend(Limit::Text, table.height() * size_of::<usize>())?;
        if let Some(packed) = &table.packed {
            // Doubling a buffer of this size would leave copies of it in memory for a while.
            let expected = packed.store.bytes_per_row() + 3 * table.columns + 2;
            let wanted = expected.saturating_mul(packed.rows.len()).min(self.budget.remaining(Limit::Text));
            let _ = self.out.text.try_reserve(wanted);
        }
        let mut row_starts = Vec::with_capacity(table.height());
        let joined = table.joined_header(self.budget)?;
        let tiers = if joined.is_some() { table.header_height() } else { 1 };
        for (number, row) in table.all_rows().enumerate() {
            if (1..tiers).contains(&number) {
                row_starts.push(draft.start);
                continue;
            }
            let row = joined.as_ref().filter(|_| number == 0).map_or(row, |joined| joined.view());
            row_starts.push(self.out.text.len());
            self.anchor.get_or_insert(self.out.text.len());
            self.row(row, number, table, &mut fills)?;
            if number == 0 && !header_is_blank {
                self.uniform_row(" --- |", table.columns);
                header_end = self.out.text.len();
            }
        }
        self.out.text.pop();
        if self.end_block(&draft, BlockKind::Table(self.out.tables.len()), Some(index))? {
            let (start, end) = (draft.start, self.out.text.len());
            let header = start..header_end.min(end);
            self.out.tables.push(TableSpan { block: index, range: start..end, header, row_starts });
        }
        Ok(())
    }

    fn uniform_row(&mut self, cell: &str, columns: usize) {
        self.out.text.push('|');
        self.out.text.extend(std::iter::repeat_n(cell, columns));
        self.out.text.push('\n');
    }

    fn row(&mut self, row: RowView<'_>, number: usize, table: &Table, fills: &mut [Fill]) -> Result<()> {
        if let Some(page_box) = row.page_box {
            self.start_page(page_box.page)?;
        }
        self.out.text.push('|');
        let mut cells = row.cells.peekable();
        for column in 0..table.columns {
            self.out.text.push(' ');
            let start = self.out.text.len();
            if let Some(cell) = cells.next_if(|cell| cell.column as usize == column) {
                if row.indent > 0 && cell.column == table.label_column {
                    self.out.text.extend(std::iter::repeat_n(INDENT, row.indent.into()));
                }
                match cell.content {
                    Content::Text(text) if is_plain_in_cell(text) => {
                        self.show();
                        self.out.text.push_str(text);
                    }
                    content => self.cell_content(content, &mut Line::new(Place::Cell, "", start))?,
                }
                if let Some(covered) = fills.get_mut(column..column + cell.col_span as usize) {
                    covered.fill((start..self.out.text.len(), number + cell.row_span as usize));
                }
            } else if let Some((text, _)) = fills.get(column).filter(|(text, end)| number < *end && !text.is_empty()) {
                self.show();
                self.out.text.extend_from_within(text.clone());
                self.pay()?;
            }
            self.out.text.push_str(if self.out.text.len() == start { "|" } else { " |" });
        }
        self.out.text.push('\n');
        self.pay()
    }
}
