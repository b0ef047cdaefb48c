//! Turns cells into a table and its caption. Rows and columns that show nothing take no place in it.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::formats::sheets::header::Header;
use crate::model::text::squeeze;
use crate::model::workbook::{Address, Area, Grid, GridRow, Sheet, SheetCell};
use crate::model::{Block, Budget, CellContent, Inline, Limit, Link, Paragraph, Result, Role, RunFormat, TableBuilder};

pub struct SheetWriter<'a> {
    sheet: &'a Sheet,
    include_hidden: bool,
    budget: &'a Budget,
    /// The merges, and the targets of links that leave the workbook, by their top left cell.
    merges: FxHashMap<Address, Area>,
    links: FxHashMap<Address, &'a str>,
    has_left_out_cells: bool,
}

impl<'a> SheetWriter<'a> {
    pub fn new(sheet: &'a Sheet, include_hidden: bool, budget: &'a Budget) -> Self {
        let outward = sheet.links.iter().filter(|link| !link.target.is_empty() && !link.target.starts_with('#'));
        Self {
            sheet,
            include_hidden,
            budget,
            merges: sheet.merges.iter().map(|&merge| (merge.first, merge)).collect(),
            links: outward.map(|link| (link.area.first, link.target.as_str())).collect(),
            has_left_out_cells: false,
        }
    }

    pub fn has_left_out_cells(&self) -> bool {
        self.has_left_out_cells
    }

    /// Writes a paragraph for each row, and gives their texts.
    pub fn write_lines<'g>(
        &mut self,
        rows: impl Iterator<Item = GridRow<'g>>,
        role: Role,
        blocks: &mut Vec<Block>,
    ) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for row in rows {
            let mut paragraph = Paragraph { role: role.clone(), ..Paragraph::default() };
            for cell in row.cells() {
                if !self.is_shown(cell.at) {
                    self.has_left_out_cells = true;
                    continue;
                }
                if !paragraph.content.is_empty() {
                    paragraph.push_text(" ", &RunFormat::default());
                }
                self.push_linked(cell.at, &squeeze(cell.shown), &mut paragraph)?;
            }
            if !paragraph.content.is_empty() {
                lines.push(paragraph.text());
                blocks.push(Block::Paragraph(paragraph));
            }
        }
        Ok(lines)
    }

    /// What stands above the header becomes the caption. `name` serves where nothing does.
    pub fn write_table(
        &mut self,
        grid: &Grid,
        header: Option<Header>,
        name: Option<&str>,
        blocks: &mut Vec<Block>,
    ) -> Result<()> {
        let top = header.map_or(0, |header| header.top);
        let titles = self.write_lines(grid.rows().take_while(|row| row.number < top), Role::Caption, blocks)?;
        let body = || grid.rows_in(top..=u32::MAX);
        let (rows, columns) = self.shown_lines(body());
        if rows.is_empty() {
            return Ok(());
        }
        self.budget.allow(Limit::Cells, rows.len().saturating_mul(columns.len()))?;
        let mut builder = TableBuilder::new(self.budget);
        for row in body().filter(|row| rows.binary_search(&row.number).is_ok()) {
            builder.start_row()?.is_header = header.is_some_and(|header| row.number <= header.row);
            for cell in row.cells().filter(|cell| self.is_shown(cell.at)) {
                let merge = self.merge_at(cell.at, grid)?;
                let spans = merge.map(|merge| (count(&columns, merge.columns()), count(&rows, merge.rows())));
                let (col_span, row_span) = spans.unwrap_or((1, 1));
                builder.skip_to(columns.partition_point(|&column| column < cell.at.column));
                builder.push(self.content_of(&cell)?, col_span, row_span)?;
            }
        }
        let mut table = builder.finish()?;
        table.caption = if titles.is_empty() { name.map(str::to_owned) } else { Some(titles.join("\n")) };
        table.sheet = Some(self.sheet.name.clone());
        table.header_is_settled = true;
        blocks.push(Block::Table(Box::new(table)));
        Ok(())
    }

    /// The rows and the columns in which something is shown, each rising.
    fn shown_lines<'g>(&mut self, body: impl Iterator<Item = GridRow<'g>>) -> (Vec<u32>, Vec<u32>) {
        let (mut rows, mut is_used) = (Vec::new(), Vec::new());
        for at in body.flat_map(GridRow::places) {
            if !self.is_shown(at) {
                self.has_left_out_cells = true;
                continue;
            }
            if rows.last() != Some(&at.row) {
                rows.push(at.row);
            }
            is_used.resize(is_used.len().max(at.column as usize + 1), false);
            is_used[at.column as usize] = true;
        }
        (rows, (0..).zip(is_used).filter_map(|(column, is_used)| is_used.then_some(column)).collect())
    }

    #[inline]
    fn is_shown(&self, at: Address) -> bool {
        self.include_hidden
            || !(self.sheet.hidden_rows.contains(at.row) || self.sheet.hidden_columns.contains(at.column))
    }

    /// The merge that starts here. One that covers other text is undone, so that none is lost.
    fn merge_at(&self, at: Address, grid: &Grid) -> Result<Option<Area>> {
        let Some(&merge) = self.merges.get(&at) else { return Ok(None) };
        Ok(grid.is_alone_in(at, merge, self.budget)?.then_some(merge))
    }

    fn content_of(&self, cell: &SheetCell<'_>) -> Result<CellContent> {
        let text = cell.shown.trim();
        if !self.links.contains_key(&cell.at) {
            self.budget.spend(Limit::Text, text.len())?;
            return Ok(CellContent::Text(text.into()));
        }
        let mut paragraph = Paragraph::default();
        self.push_linked(cell.at, text, &mut paragraph)?;
        Ok(CellContent::Blocks(vec![Block::Paragraph(paragraph)]))
    }

    fn push_linked(&self, at: Address, text: &str, paragraph: &mut Paragraph) -> Result<()> {
        self.budget.spend(Limit::Text, text.len() + size_of::<Block>() + size_of::<Inline>())?;
        let link = self.links.get(&at);
        paragraph.content.extend(link.map(|&target| Link::start(target)));
        paragraph.push_text(text, &RunFormat::default());
        paragraph.content.extend(link.map(|_| Inline::LinkEnd));
        Ok(())
    }
}

/// How many of the rising `lines` lie in `range`.
fn count(lines: &[u32], range: RangeInclusive<u32>) -> usize {
    lines.partition_point(|line| line <= range.end()) - lines.partition_point(|line| line < range.start())
}
