//! Numbers the pages, from the breaks that Word saved and those that the author typed or set.
//!
//! The reader leaves the marks below in the body. Word usually saves a break of its own just after a typed one,
//! and saves one in each cell of a row that it splits, so marks can't simply be counted.

use super::flow::is_unseen;
use crate::model::{Block, Break, Budget, Cell, Inline, Limit, Result, Table};

/// Where Word's layout began a page when it saved the file.
pub(super) const SAVED_BREAK: Inline = Inline::PageStart(0);
/// Before a paragraph or section that always starts a page.
pub(super) const FORCED_BREAK: Block = Block::PageStart(1);
/// Before a section that is not known to start a page.
pub(super) const NO_BREAK: Block = Block::PageStart(0);

/// Replaces the marks with numbered page starts, and gives the number of pages: 0 where no mark starts one.
pub(super) fn number(body: &mut Vec<Block>, budget: &Budget) -> Result<u32> {
    let mut pages = Pages { written: 1, at: Position { page: 1, is_empty: true, expects_saved_break: false } };
    let marked = std::mem::replace(body, Vec::with_capacity(body.len()));
    for mut block in marked {
        budget.allow(Limit::Pages, pages.at.page as usize)?;
        match &mut block {
            Block::Paragraph(paragraph) => pages.paragraph(&mut paragraph.content, Some(body)),
            Block::Table(table) => {
                if starts_with_saved_break(table) {
                    pages.at.saved_break();
                    pages.at.expects_saved_break = true;
                }
                body.extend(pages.due().map(Block::PageStart));
                pages.table(table);
            }
            Block::PageStart(_) => {
                if block == FORCED_BREAK && !pages.at.is_empty {
                    pages.at.typed_break();
                }
                continue;
            }
        }
        body.push(block);
    }
    budget.allow(Limit::Pages, pages.at.page as usize)?;
    body.extend(pages.due().map(Block::PageStart));
    if pages.written == 1 {
        return Ok(0);
    }
    body.insert(0, Block::PageStart(1));
    Ok(pages.written)
}

struct Pages {
    /// The last page whose start has been written. A start waits for the first thing on its page.
    written: u32,
    at: Position,
}

#[derive(Clone, Copy)]
struct Position {
    page: u32,
    is_empty: bool,
    /// A saved break here would only repeat the one that began this page.
    expects_saved_break: bool,
}

impl Position {
    fn typed_break(&mut self) {
        *self = Self { page: self.page.saturating_add(1), is_empty: true, expects_saved_break: true };
    }

    fn saved_break(&mut self) {
        if !self.expects_saved_break {
            self.typed_break();
        }
        self.expects_saved_break = false;
    }
}

impl Pages {
    /// The pages that have begun but whose starts are not written yet.
    fn due(&mut self) -> std::ops::RangeInclusive<u32> {
        let first = self.written.saturating_add(1);
        self.written = self.written.max(self.at.page);
        first..=self.at.page
    }

    /// A page that starts with a paragraph of the `body` starts before it, so that a heading lies on one page.
    fn paragraph(&mut self, content: &mut Vec<Inline>, mut body: Option<&mut Vec<Block>>) {
        let is_in_body = body.is_some();
        let is_mark = |inline: &Inline| matches!(inline, Inline::PageStart(_) | Inline::Break(Break::Page));
        if self.written >= self.at.page && !content.iter().any(is_mark) {
            if !content.iter().all(is_unseen) {
                (self.at.is_empty, self.at.expects_saved_break) = (false, false);
            }
            return;
        }
        for inline in std::mem::take(content) {
            match inline {
                Inline::PageStart(_) => {
                    self.at.saved_break();
                    continue;
                }
                // Word passes over a page break in a table.
                Inline::Break(Break::Page) if is_in_body => self.at.typed_break(),
                _ if is_unseen(&inline) => {}
                _ => {
                    let format = content.pop_if(|last| matches!(last, Inline::FormatOfNext(_)));
                    match body.take() {
                        Some(body) => body.extend(self.due().map(Block::PageStart)),
                        None => content.extend(self.due().map(Inline::PageStart)),
                    }
                    content.extend(format);
                    (self.at.is_empty, self.at.expects_saved_break) = (false, false);
                }
            }
            content.push(inline);
        }
    }

    /// The cells of a row run side by side, so the row ends on the page of its longest.
    fn table(&mut self, table: &mut Table) {
        for row in &mut table.rows {
            let (start, mut end) = (self.at, self.at.page);
            for blocks in row.cells.iter_mut().filter_map(Cell::blocks_mut) {
                self.at = start;
                for block in blocks {
                    match block {
                        Block::Paragraph(paragraph) => self.paragraph(&mut paragraph.content, None),
                        Block::Table(nested) => self.table(nested),
                        Block::PageStart(_) => {}
                    }
                }
                end = end.max(self.at.page);
            }
            self.at = Position { page: end, is_empty: false, expects_saved_break: false };
        }
    }
}

fn starts_with_saved_break(table: &Table) -> bool {
    let Some(Block::Paragraph(first)) = table.cells().next().and_then(|cell| cell.blocks().first()) else {
        return false;
    };
    first.content.iter().take_while(|inline| is_unseen(inline)).any(|inline| *inline == SAVED_BREAK)
}
