//! Turns a region into a table, its caption and its notes. Rows and columns that show nothing take no place in it.

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashMap;

use super::region::Region;
use super::split::Parts;
use crate::formats::common::content::{push_inline, push_paragraph, push_table, push_text};
use crate::model::text::squeeze;
use crate::model::workbook::{Address, Area, Sheet};
use crate::model::{
    Block, Budget, Cell, CellContent, CellKind, CountedRows, Inline, Limit, Link, PackedRows, Paragraph, Result, Role,
    Row, RunFormat, StoredCell, Table,
};

/// The rows after these stay in the sheet's store.
const UNPACKED_ROWS: usize = 64;
/// Indented labels are looked for in this many of the first columns and rows.
const LABEL_COLUMNS: usize = 3;
const LABEL_ROWS: usize = 250;
const MAX_DEPTH: usize = 8;

pub struct SheetWriter<'a> {
    sheet: &'a Sheet,
    infers: bool,
    budget: &'a Budget,
    /// The merges, and the targets of links, by their top left cell.
    merges: FxHashMap<Address, Area>,
    links: FxHashMap<Address, &'a str>,
    /// The rows that were only counted and lie in a table that has been written.
    pub counted_rows: usize,
}

impl<'a> SheetWriter<'a> {
    pub fn new(sheet: &'a Sheet, infers: bool, budget: &'a Budget) -> Self {
        let links = sheet.links.iter().filter(|link| !link.target.is_empty());
        Self {
            sheet,
            infers,
            budget,
            merges: sheet.merges.iter().map(|&merge| (merge.first, merge)).collect(),
            links: links.map(|link| (link.area.first, link.target.as_str())).collect(),
            counted_rows: 0,
        }
    }

    /// Writes a paragraph for each row, and gives the texts of those that say something about what follows.
    pub fn write_lines(&self, region: &Region<'_>, role: Role, blocks: &mut Vec<Block>) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for row in 0..region.height() {
            let (mut paragraph, mut only_navigates) = (Paragraph::default(), self.infers);
            for cell in region.row(row) {
                let at = Address::new(region.number(row), cell.column);
                let space = if paragraph.content.is_empty() { "" } else { " " };
                push_text(&mut paragraph, space, &RunFormat::default(), self.budget)?;
                self.push_cell(at, cell.text, squeeze_inside, &mut paragraph)?;
                only_navigates &= self.links.get(&at).is_some_and(|target| target.starts_with('#'));
            }
            // A link such as "Back to the contents" is no title.
            if !only_navigates {
                paragraph.role = role.clone();
                lines.push(squeeze(&paragraph.marked_text()));
            }
            push_paragraph(blocks, paragraph, self.budget)?;
        }
        Ok(lines)
    }

    /// What stands above the header becomes the caption. `name` serves where nothing does.
    pub fn write(
        &mut self,
        region: &Region<'_>,
        parts: &Parts,
        name: Option<&str>,
        blocks: &mut Vec<Block>,
    ) -> Result<()> {
        let titles = self.write_lines(&region.part(0..parts.first_row), Role::Caption, blocks)?;
        let body = region.part(parts.first_row..parts.end_row);
        let header_rows = parts.header.map_or(0, |header| body.row_from(header.row + 1));
        let table = Table {
            caption: if titles.is_empty() { name.map(str::to_owned) } else { Some(titles.join("\n")) },
            sheet: Some(self.sheet.name.clone()),
            header_is_settled: true,
            ..self.table_of(&body, header_rows)?
        };
        self.counted_rows += table.counted.rows;
        push_table(blocks, table, self.budget)?;
        self.write_lines(&region.part(parts.end_row..region.height()), Role::Body, blocks).map(drop)
    }

    fn table_of(&self, body: &Region<'_>, header_rows: usize) -> Result<Table> {
        let columns = body.used_columns();
        self.budget.spend(Limit::Cells, body.height().saturating_mul(columns.len()))?;
        let (label_column, indents) = self.indents(body, header_rows, &columns).unwrap_or_default();
        let held = body.height().min(header_rows + UNPACKED_ROWS);
        let mut rows = Vec::with_capacity(held);
        for row in 0..held {
            // A label is broken into lines only to fit its column, and every route names a column alike.
            let on_one_line = self.infers && row < header_rows;
            let cells =
                body.row(row).map(|cell| self.cell(body, row, cell, &columns, on_one_line)).collect::<Result<_>>()?;
            let indent = indents.get(row).copied().unwrap_or(0);
            rows.push(Row { cells, is_header: row < header_rows, indent, ..Row::default() });
        }
        let counted = counted_in(body);
        let mut table = Table { rows, columns: columns.len(), label_column, counted, ..Table::default() };
        if held < body.height() {
            let special = self.special_cells(&body.part(held..body.height()), &columns)?;
            let (store, indents) = (body.cells.store.clone(), indents.get(held..).unwrap_or_default().to_vec());
            table.packed =
                Some(Box::new(PackedRows { store, rows: body.rows[held..].to_vec(), columns, special, indents }));
        }
        Ok(table)
    }

    /// The cells that a store can't stand for, each with its row.
    fn special_cells(&self, body: &Region<'_>, columns: &[u32]) -> Result<Vec<(u32, Cell)>> {
        let (mut special, marks) = (Vec::new(), &self.sheet.marks.runs);
        let has_any = !(self.merges.is_empty() && self.links.is_empty() && marks.is_empty());
        for row in (0..body.height()).take_while(|_| has_any) {
            for cell in body.row(row) {
                let at = Address::new(body.number(row), cell.column);
                if self.merges.contains_key(&at) || self.is_rich(at) {
                    special.push((row as u32, self.cell(body, row, cell, columns, false)?));
                }
            }
        }
        Ok(special)
    }

    fn cell(
        &self,
        body: &Region<'_>,
        row: usize,
        cell: StoredCell<'_>,
        columns: &[u32],
        on_one_line: bool,
    ) -> Result<Cell> {
        let (at, mut spans) = (Address::new(body.number(row), cell.column), (1, 1));
        // A merge that covers other text is undone, so that none is lost.
        if let Some(&merge) = self.merges.get(&at)
            && body.is_alone_in(merge)?
        {
            let rows = row..body.row_from(merge.last.row.saturating_add(1));
            spans = (count(columns, merge.columns()), rows.len() + counted_within(body, rows, merge.last.row));
        }
        self.budget.spend(Limit::Text, 2 * size_of::<Cell>() + cell.text.len())?;
        let content = if self.is_rich(at) {
            let (mut paragraph, mut blocks) = (Paragraph::default(), Vec::new());
            self.push_cell(at, cell.text, if on_one_line { squeeze_inside } else { str::to_owned }, &mut paragraph)?;
            push_paragraph(&mut blocks, paragraph, self.budget)?;
            CellContent::Blocks(blocks)
        } else if on_one_line {
            CellContent::Text(squeeze(cell.text).into())
        } else {
            CellContent::Text(cell.text.trim().into())
        };
        let column = columns.partition_point(|&column| column < cell.column) as u32;
        Ok(Cell { column, col_span: spans.0 as u32, row_span: spans.1 as u32, content })
    }

    fn outward_link(&self, at: Address) -> Option<&'a str> {
        self.links.get(&at).copied().filter(|target| !target.starts_with('#'))
    }

    fn is_rich(&self, at: Address) -> bool {
        self.outward_link(at).is_some() || self.sheet.marks.runs.contains_key(&at)
    }

    /// Adds a cell's text with its link and its marks. `tidy` is applied to each run.
    fn push_cell(&self, at: Address, text: &str, tidy: fn(&str) -> String, paragraph: &mut Paragraph) -> Result<()> {
        let link = self.outward_link(at);
        link.map(|target| push_inline(paragraph, Link::start(target), self.budget)).transpose()?;
        for (run, format) in self.sheet.marks.runs_of(at, text) {
            push_text(paragraph, &tidy(run), &format, self.budget)?;
        }
        link.map(|_| push_inline(paragraph, Inline::LinkEnd, self.budget)).transpose().map(drop)
    }

    /// The first column whose labels are indented unlike each other, and the depth of each row's label in it.
    fn indents(&self, body: &Region<'_>, header_rows: usize, columns: &[u32]) -> Option<(u32, Vec<u8>)> {
        let cell_at = |row: usize, column: u32| {
            body.row(row).find(|cell| cell.column >= column).filter(|cell| cell.column == column && row >= header_rows)
        };
        let has_words = |cell: &StoredCell<'_>| cell.kind == CellKind::Text && cell.text.contains(char::is_alphabetic);
        let indent_of = |row: usize, cell: StoredCell<'_>| {
            let typed = cell.text.chars().take_while(|space| space.is_whitespace() && *space != '\n');
            let spaces: usize = typed.map(|space| if matches!(space, '\u{3000}' | '\t') { 2 } else { 1 }).sum();
            let steps =
                self.sheet.marks.indents.get(&Address::new(body.number(row), cell.column)).copied().unwrap_or(0);
            usize::from(steps) + spaces / 2
        };
        let varies = |&(_, &column): &(u32, &u32)| {
            let indent_at = |row| Some(indent_of(row, cell_at(row, column).filter(has_words)?));
            let mut indents = (0..body.height().min(LABEL_ROWS)).filter_map(indent_at);
            indents.next().is_some_and(|first| indents.any(|other| other > first))
        };
        let (place, &column) = (0..).zip(columns).take(if self.infers { LABEL_COLUMNS } else { 0 }).find(varies)?;
        let mut open = Vec::new();
        let depth = |row| {
            let Some(cell) = cell_at(row, column) else { return 0 };
            let indent = indent_of(row, cell);
            // An age or a year among the labels may only be set off-centre, so it opens no level of its own.
            if !has_words(&cell) {
                return open.partition_point(|&outer| outer < indent).min(open.len().saturating_sub(1)) as u8;
            }
            open.truncate(open.partition_point(|&outer| outer < indent).min(MAX_DEPTH));
            open.push(indent);
            open.len() as u8 - 1
        };
        Some((place, (0..body.height()).map(depth).collect()))
    }
}

/// `text` with each run of white space as one space, also at its ends.
fn squeeze_inside(text: &str) -> String {
    let space = |is_there: bool| if is_there { " " } else { "" };
    [space(text.starts_with(char::is_whitespace)), &squeeze(text), space(text.ends_with(char::is_whitespace))].concat()
}

/// What was only counted under its rows.
fn counted_in(body: &Region<'_>) -> CountedRows {
    let Some(last) = body.height().checked_sub(1) else { return CountedRows::default() };
    let stretches = body.cells.stretches.range(body.number(0)..=body.number(last));
    stretches.fold(CountedRows::default(), |sum, (_, stretch)| sum + stretch.counted)
}

/// How many rows that were only counted lie under these and not below the sheet's row `last`.
fn counted_within(body: &Region<'_>, rows: Range<usize>, last: u32) -> usize {
    let stretches = body.cells.stretches.range(body.number(rows.start)..=body.number(rows.end - 1));
    stretches.map(|(above, stretch)| stretch.counted.rows.min((last - above) as usize)).sum()
}

/// How many of the rising `lines` lie in `range`.
fn count(lines: &[u32], range: RangeInclusive<u32>) -> usize {
    lines.partition_point(|line| line <= range.end()) - lines.partition_point(|line| line < range.start())
}
