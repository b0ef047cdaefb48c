//! Tables: spans, covered cells, header rows, and rows and cells that the file repeats by a count.

use super::Reader;
use super::blocks::Scope;
use super::styles::Family;
use crate::container::xml::Xml;
use crate::formats::common::content::push_table;
use crate::model::{Block, Budget, CellContent, Limit, Result, TableBuilder, text_of};

/// A table pasted from a sheet repeats an empty row or cell up to the sheet's edge. Only this many are kept.
const MAX_EMPTY_REPEATS: usize = 64;

/// A table being read.
struct Grid<'b> {
    builder: TableBuilder<'b>,
    scope: Scope,
    /// Page starts that fall between rows. The next cell takes them.
    page_starts: Vec<Block>,
    /// The content of cells that a merged cell covers.
    covered: Vec<Block>,
}

#[derive(Clone)]
struct PlacedCell {
    column: usize,
    col_span: usize,
    row_span: usize,
    blocks: Vec<Block>,
}

impl Reader<'_, '_> {
    pub(super) fn read_table(&mut self, xml: &mut Xml<'_>, scope: &Scope, out: &mut Vec<Block>) -> Result<()> {
        let look = self.styles.of(xml, Family::Table);
        if look.hidden == Some(true) && self.leaves_out_hidden() {
            return Ok(());
        }
        if look.page_before == Some(true) {
            out.extend(self.turn_page(scope)?.map(Block::PageStart));
        }
        self.slide.tables += 1;
        let builder = TableBuilder::new(self.budget);
        let mut grid = Grid { builder, scope: scope.of_cell(), page_starts: Vec::new(), covered: Vec::new() };
        let styles_first_row = xml.flag("use-first-row-styles") == Some(true);
        let outcome = self.read_rows(xml, &mut grid, false);
        let mut table = grid.builder.finish()?;
        if let Some(first) = table.rows.first_mut() {
            first.is_header |= styles_first_row;
        }
        push_table(out, table, self.budget)?;
        out.append(&mut grid.page_starts);
        if !text_of(&grid.covered).is_empty() && !self.leaves_out_hidden() {
            out.append(&mut grid.covered);
        }
        if look.page_after == Some(true) {
            out.extend(self.turn_page(scope)?.map(Block::PageStart));
        }
        outcome
    }

    fn read_rows(&mut self, xml: &mut Xml<'_>, grid: &mut Grid<'_>, are_headers: bool) -> Result<()> {
        let parent = xml.enter();
        while xml.next_child(parent)? {
            match xml.local_name() {
                "table-row" => self.read_row(xml, grid, are_headers)?,
                "table-header-rows" => self.read_rows(xml, grid, true)?,
                "table-rows" | "table-row-group" => self.read_rows(xml, grid, are_headers)?,
                "soft-page-break" => grid.page_starts.extend(self.pass_saved_break(&grid.scope)?.map(Block::PageStart)),
                _ => {}
            }
        }
        Ok(())
    }

    fn read_row(&mut self, xml: &mut Xml<'_>, grid: &mut Grid<'_>, is_header: bool) -> Result<()> {
        let repeats = xml.number("number-rows-repeated").unwrap_or(1);
        let (cells, bytes) = measured(self.budget, || self.read_cells(xml, grid))?;
        let is_empty = cells.iter().all(|cell| cell.blocks.is_empty());
        for cells in std::iter::repeat_n(cells, copies(repeats, is_empty, bytes, self.budget)?) {
            grid.builder.start_row()?.is_header = is_header;
            for PlacedCell { column, col_span, row_span, mut blocks } in cells {
                blocks.splice(..0, grid.page_starts.drain(..));
                blocks.shrink_to_fit();
                grid.builder.skip_to(column);
                grid.builder.push(CellContent::Blocks(blocks), col_span, row_span)?;
            }
        }
        Ok(())
    }

    fn read_cells(&mut self, xml: &mut Xml<'_>, grid: &mut Grid<'_>) -> Result<Vec<PlacedCell>> {
        let (row, mut cells, mut column) = (xml.enter(), Vec::new(), 0);
        while xml.next_child(row)? {
            let (mut repeats, mut col_span, mut row_span) = (1, 1, 1);
            for (name, value) in xml.attributes() {
                match name {
                    "number-columns-repeated" => repeats = value.parse().unwrap_or(1).min(TableBuilder::MAX_COLUMNS),
                    "number-columns-spanned" => col_span = value.parse().unwrap_or(1),
                    "number-rows-spanned" => row_span = value.parse().unwrap_or(1),
                    _ => {}
                }
            }
            match xml.local_name() {
                "covered-table-cell" => {
                    self.read_blocks(xml, &mut Scope::default(), &mut grid.covered)?;
                    column += repeats;
                }
                "table-cell" => {
                    let mut blocks = Vec::new();
                    let ((), bytes) = measured(self.budget, || self.read_blocks(xml, &mut grid.scope, &mut blocks))?;
                    let count = copies(repeats, blocks.is_empty(), bytes, self.budget)?;
                    self.budget.spend(Limit::Text, count * size_of::<PlacedCell>())?;
                    for blocks in std::iter::repeat_n(blocks, count) {
                        cells.push(PlacedCell { column, col_span, row_span, blocks });
                        column += 1;
                    }
                }
                _ => {}
            }
        }
        Ok(cells)
    }
}

/// What `read` gives, and the memory that it paid for.
fn measured<T>(budget: &Budget, read: impl FnOnce() -> Result<T>) -> Result<(T, usize)> {
    let before = budget.remaining(Limit::Text);
    let value = read()?;
    Ok((value, before.saturating_sub(budget.remaining(Limit::Text))))
}

/// How often a row or cell of this many bytes stands in the table. The copies are paid for before any is made.
fn copies(repeats: usize, is_empty: bool, bytes: usize, budget: &Budget) -> Result<usize> {
    let count = repeats.clamp(1, if is_empty { MAX_EMPTY_REPEATS } else { usize::MAX });
    if count > 1 {
        budget.spend(Limit::Text, (count - 1).saturating_mul(bytes))?;
    }
    Ok(count)
}
