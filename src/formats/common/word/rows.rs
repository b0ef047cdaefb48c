//! The rows of a table, with Word's two ways of merging cells.

use crate::model::{Block, CellContent, Result, TableBuilder, text_of};

#[derive(Default)]
pub struct RowDraft {
    pub cells: Vec<CellDraft>,
    pub columns_before: usize,
    pub is_header: bool,
    pub is_deleted: bool,
}

#[derive(Clone, Default)]
pub struct CellDraft {
    pub blocks: Vec<Block>,
    pub span: usize,
    pub continues_above: bool,
    pub continues_left: bool,
    pub is_deleted: bool,
}

impl RowDraft {
    pub fn push(&mut self, cell: CellDraft) {
        match self.cells.last_mut() {
            _ if cell.is_deleted => {}
            Some(left) if cell.continues_left => {
                left.span = left.span.saturating_add(cell.span);
                absorb(&mut left.blocks, cell.blocks);
            }
            _ => self.cells.push(cell),
        }
    }

    /// Moves the row into the table.
    pub fn end(&mut self, builder: &mut TableBuilder<'_>) -> Result<()> {
        let row = std::mem::take(self);
        if row.is_deleted || row.cells.is_empty() {
            return Ok(());
        }
        builder.start_row()?.is_header = row.is_header;
        builder.skip(row.columns_before);
        for cell in row.cells {
            let above = if cell.continues_above { builder.continue_above(cell.span) } else { None };
            match above.map(|above| &mut above.content) {
                Some(CellContent::Blocks(blocks)) => absorb(blocks, cell.blocks),
                _ => builder.push(CellContent::Blocks(cell.blocks), cell.span, 1)?,
            }
        }
        Ok(())
    }
}

/// A covered cell is normally empty. Where it isn't, its text joins the merged cell's, unless it only repeats it.
fn absorb(merged: &mut Vec<Block>, covered: Vec<Block>) {
    if !text_of(&covered).is_empty() && *merged != covered {
        merged.extend(covered);
    }
}
