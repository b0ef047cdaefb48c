//! A story of a DOC or RTF file. These have no element for a table: a paragraph says how many tables deep it stands,
//! and marks end cells and rows ([MS-DOC] 2.4.3).

use std::mem::take;

use super::autonumbers::Autonumbers;
use super::flow::{Flow, Place};
use super::formatting::CharacterFormat;
use super::rows::{CellDraft, RowDraft};
use crate::formats::common::content::push_table;
use crate::model::{Block, Budget, Limit, Result, TableBuilder, text_of};

/// Deeper tables count as this deep, which bounds the recursion of whatever walks them.
const MAX_TABLE_DEPTH: u8 = 32;
/// Stories stand in one another this deep at most, for the same reason.
pub const MAX_STORY_DEPTH: usize = 8;
/// Edges this close, in twentieths of a point, are one line to the eye.
const SAME_EDGE: i32 = 20;
/// The width of a cell that its row does not define.
const ASSUMED_WIDTH: i32 = 1000;

/// What a row's mark says about the row.
#[derive(Clone, Default)]
pub struct RowShape {
    pub left: i32,
    pub cells: Vec<CellShape>,
    pub is_header: bool,
}

#[derive(Clone, Copy, Default)]
pub struct CellShape {
    pub right: i32,
    pub continues_above: bool,
    pub continues_left: bool,
}

pub struct Story<'b> {
    /// Gathers the current paragraph.
    pub flow: Flow<'b>,
    /// What `flow.run` was made from, with the paragraph's style.
    pub(super) look: Option<(CharacterFormat, u16)>,
    pub(super) autonumbers: Autonumbers,
    budget: &'b Budget,
    blocks: Vec<Block>,
    /// The outermost first.
    tables: Vec<OpenTable>,
}

#[derive(Default)]
struct OpenTable {
    rows: Vec<(RowShape, Vec<Vec<Block>>)>,
    /// Of the current row.
    cells: Vec<Vec<Block>>,
    /// Of the current cell.
    blocks: Vec<Block>,
}

impl<'b> Story<'b> {
    pub fn new(place: Place, budget: &'b Budget) -> Self {
        let (autonumbers, blocks, tables) = Default::default();
        Self { flow: Flow::new(place, budget), look: None, autonumbers, budget, blocks, tables }
    }

    pub fn is_deleted(&self) -> bool {
        self.look.is_some_and(|look| look.0.is_deleted)
    }

    /// Whether a row has cells and still lacks its mark.
    pub fn has_open_row(&self) -> bool {
        self.tables.first().is_some_and(|table| !table.cells.is_empty())
    }

    /// Moves the blocks that the flow has finished to the current cell at `depth`, or with 0 to the story itself.
    pub(super) fn place_blocks(&mut self, depth: u8) -> Result<()> {
        self.go_to(depth)?;
        let blocks = self.tables.last_mut().map_or(&mut self.blocks, |table| &mut table.blocks);
        if blocks.is_empty() {
            blocks.reserve_exact(self.flow.blocks.len());
        }
        blocks.append(&mut self.flow.blocks);
        Ok(())
    }

    pub(super) fn end_cell(&mut self) -> Result<()> {
        if let Some(table) = self.tables.last_mut() {
            table.cells.push(take(&mut table.blocks));
        }
        self.budget.spend(Limit::Text, 2 * (size_of::<Vec<Block>>() + size_of::<CellShape>()))
    }

    /// A row with a deleted mark is gone, unless some of its text is not.
    pub fn end_row(&mut self, depth: u8, shape: &RowShape) -> Result<()> {
        let is_deleted = self.is_deleted();
        self.go_to(depth.max(1))?;
        let Some(table) = self.tables.last_mut() else { return Ok(()) };
        if !text_of(&table.blocks).is_empty() {
            table.cells.push(take(&mut table.blocks));
        }
        table.blocks.clear();
        if is_deleted && table.cells.iter().all(|blocks| text_of(blocks).is_empty()) {
            table.cells.clear();
        }
        table.end_row(shape);
        self.budget.spend(Limit::Text, 2 * size_of::<(RowShape, Vec<Block>)>())
    }

    pub fn finish(mut self) -> Result<Vec<Block>> {
        self.flow.end_stray_content()?;
        self.place_blocks(0)?;
        Ok(self.blocks)
    }

    fn go_to(&mut self, depth: u8) -> Result<()> {
        let depth = usize::from(depth.min(MAX_TABLE_DEPTH));
        while self.tables.len() > depth
            && let Some(table) = self.tables.pop()
        {
            table.close(self.tables.last_mut().map_or(&mut self.blocks, |outer| &mut outer.blocks), self.budget)?;
        }
        self.tables.resize_with(depth, OpenTable::default);
        Ok(())
    }
}

impl OpenTable {
    /// Keeps one shape for each cell, each with a width.
    fn end_row(&mut self, stated: &RowShape) {
        if self.cells.is_empty() {
            return;
        }
        let mut edge = stated.left;
        let shape_of = |index: usize| {
            let assumed = CellShape { right: edge.saturating_add(ASSUMED_WIDTH), ..CellShape::default() };
            let shape = stated.cells.get(index).copied().unwrap_or(assumed);
            edge = shape.right.max(edge.saturating_add(SAME_EDGE + 1));
            CellShape { right: edge, ..shape }
        };
        let shape = RowShape { cells: (0..self.cells.len()).map(shape_of).collect(), ..*stated };
        self.rows.push((shape, take(&mut self.cells)));
    }

    /// Each distinct edge of any row starts a column. Paragraphs that no cell's mark ended follow the table.
    fn close(mut self, blocks: &mut Vec<Block>, budget: &Budget) -> Result<()> {
        let last = self.rows.last().map(|row| row.0.clone()).unwrap_or_default();
        self.end_row(&last);
        let shapes = self.rows.iter().map(|row| &row.0);
        let mut edges: Vec<i32> =
            shapes.flat_map(|shape| shape.cells.iter().map(|cell| cell.right).chain([shape.left])).collect();
        edges.sort_unstable();
        edges.dedup_by(|next, kept| next.saturating_sub(*kept) <= SAME_EDGE);
        let column_at = |edge: i32| edges.partition_point(|&known| known <= edge).saturating_sub(1);

        let mut builder = TableBuilder::new(budget);
        for (shape, cells) in self.rows {
            let mut column = column_at(shape.left);
            let mut row = RowDraft { columns_before: column, is_header: shape.is_header, ..RowDraft::default() };
            for (CellShape { right, continues_above, continues_left }, blocks) in shape.cells.into_iter().zip(cells) {
                let span = column_at(right).saturating_sub(column).max(1);
                column += span;
                row.push(CellDraft { blocks, span, continues_above, continues_left, ..CellDraft::default() });
            }
            row.end(&mut builder)?;
        }
        push_table(blocks, builder.finish()?, budget)?;
        blocks.append(&mut self.blocks);
        Ok(())
    }
}
