//! Tables: rows and cells, whatever wraps them, and both ways of merging.

use super::Reader;
use super::blocks::choose_alternative;
use super::properties::{is_on, value};
use super::styles::Kind;
use crate::container::xml::{Ns, Xml};
use crate::formats::common::word::flow::{Flow, Place};
use crate::formats::common::word::rows::{CellDraft, RowDraft};
use crate::model::text::non_blank;
use crate::model::{Block, Limit, Result, Table, TableBuilder};

/// A table being read.
struct Grid<'b> {
    builder: TableBuilder<'b>,
    /// Holds the style and the caption until the builder has finished.
    facts: Table,
    place: Place,
    row: RowDraft,
}

impl<'b> Reader<'_, 'b> {
    pub(super) fn table(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        flow.end_stray_content()?;
        let place = if flow.place == Place::Aside { Place::Aside } else { Place::BodyCell };
        let builder = TableBuilder::new(self.budget);
        let mut grid = Grid { builder, facts: Table::default(), place, row: RowDraft::default() };
        self.table_content(xml, &mut grid, flow)?;
        grid.row.end(&mut grid.builder)?;
        // What stood between rows or cells, such as a bookmark, goes before the table.
        flow.end_stray_content()?;
        let table = Table { style: grid.facts.style, caption: grid.facts.caption, ..grid.builder.finish()? };
        // A table whose rows were all deleted is gone, except from HTML, where mammoth leaves its element.
        if table.rows.is_empty() && !self.options.exact_runs {
            return Ok(());
        }
        flow.push_block(Block::Table(Box::new(table)))
    }

    /// The children of a table, a row, or something that wraps rows or cells.
    fn table_content(&mut self, xml: &mut Xml<'b>, grid: &mut Grid<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let parent = xml.enter();
        while !grid.row.is_deleted && xml.next_child(parent)? {
            match xml.name() {
                (Ns::W, "tc") => self.cell(xml, grid, flow)?,
                (Ns::W, "tr") => {
                    grid.row.end(&mut grid.builder)?;
                    self.table_content(xml, grid, flow)?;
                    grid.row.end(&mut grid.builder)?;
                }
                (Ns::W, "trPr") => self.row_properties(xml, &mut grid.row)?,
                (Ns::W, "tblPr") => self.table_properties(xml, &mut grid.facts)?,
                (Ns::W, "tblGrid" | "tblPrEx") => {}
                (Ns::W, "sdt" | "sdtContent" | "customXml" | "ins" | "moveTo") => {
                    self.table_content(xml, grid, flow)?
                }
                (Ns::Mc, "AlternateContent") => choose_alternative(xml, |xml| self.table_content(xml, grid, flow))?,
                _ => self.element(xml, flow)?,
            }
        }
        Ok(())
    }

    fn table_properties(&mut self, xml: &mut Xml<'b>, table: &mut Table) -> Result<()> {
        let properties = xml.enter();
        while xml.next_child(properties)? {
            match xml.local_name() {
                "tblStyle" => table.style = self.styles.named_by(Kind::Table, xml)?.map(|found| found.style.clone()),
                "tblCaption" => table.caption = value(xml).as_deref().and_then(non_blank),
                _ => {}
            }
        }
        Ok(())
    }

    fn row_properties(&mut self, xml: &mut Xml<'b>, row: &mut RowDraft) -> Result<()> {
        let properties = xml.enter();
        while xml.next_child(properties)? {
            match xml.local_name() {
                "tblHeader" => row.is_header = is_on(xml),
                "gridBefore" => row.columns_before = xml.number("val").unwrap_or(0),
                name @ ("ins" | "del") => {
                    self.document.features.tracked_changes = true;
                    row.is_deleted |= name == "del";
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn cell(&mut self, xml: &mut Xml<'b>, grid: &mut Grid<'b>, outer: &mut Flow<'b>) -> Result<()> {
        let mut cell = CellDraft { span: 1, ..CellDraft::default() };
        let mut flow = Flow::new(grid.place, self.budget);
        // A field may begin in one cell and end in another.
        flow.fields = std::mem::take(&mut outer.fields);
        let (parent, mut is_unstated) = (xml.enter(), true);
        while !cell.is_deleted && xml.next_child(parent)? {
            if xml.name() == (Ns::W, "tcPr") {
                let read = |xml: &mut Xml<'b>| read_cell_properties(cell, xml);
                cell = if std::mem::take(&mut is_unstated) { self.memos.cells.read(xml, (), read) } else { read(xml) }?;
            } else {
                self.element(xml, &mut flow)?;
            }
        }
        outer.fields = std::mem::take(&mut flow.fields);
        cell.blocks = flow.finish()?;
        self.document.features.tracked_changes |= cell.is_deleted;
        self.budget.spend(Limit::Text, size_of::<CellDraft>())?;
        grid.row.push(cell);
        Ok(())
    }
}

fn read_cell_properties(mut cell: CellDraft, xml: &mut Xml<'_>) -> Result<CellDraft> {
    let continues = |xml: &Xml<'_>| xml.attribute("val").is_none_or(|value| value != "restart");
    let properties = xml.enter();
    while xml.next_child(properties)? {
        match xml.local_name() {
            "gridSpan" => cell.span = xml.number("val").unwrap_or(1).max(1),
            "vMerge" => cell.continues_above = continues(xml),
            "hMerge" => cell.continues_left = continues(xml),
            "cellDel" => cell.is_deleted = true,
            _ => {}
        }
    }
    Ok(cell)
}
