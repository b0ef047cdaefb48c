//! Where things landed in the Markdown. Every position is a byte offset, and every list is in rising order.

use std::ops::Range;

use super::FileSpan;
use crate::model::{Block, Document};

#[derive(Debug, Default)]
pub struct Markdown {
    pub text: String,
    /// Between them they hold all the text but the blank lines that part them.
    pub blocks: Vec<BlockSpan>,
    pub headings: Vec<HeadingMark>,
    /// The body's own. Empty where the format has no pages. The numbers have no gaps.
    pub pages: Vec<PageMark>,
    /// The body's tables, but those with no text.
    pub tables: Vec<TableSpan>,
    /// Each equation, with its `$` signs.
    pub equations: Vec<Range<usize>>,
    pub references: Vec<Reference>,
    /// The files that follow the body.
    pub files: Vec<FileSpan>,
}

#[derive(Debug)]
pub struct BlockSpan {
    pub range: Range<usize>,
    pub kind: BlockKind,
    /// Its index in the document's body; a note has none.
    pub block: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Heading,
    Paragraph,
    ListItem,
    Code,
    /// With its index in [`Markdown::tables`].
    Table(usize),
    /// With its index in the document's notes.
    Note(usize),
    PageMarker,
}

#[derive(Debug)]
pub struct HeadingMark {
    pub start: usize,
    pub level: u8,
    /// Plain text, without the number.
    pub title: String,
    pub number: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct PageMark {
    pub number: u32,
    pub start: usize,
    /// Where the first text on or after the page stands. Only a page marker lies between the two.
    pub content_start: usize,
}

#[derive(Debug)]
pub struct TableSpan {
    /// Its index in the document's body.
    pub block: usize,
    pub range: Range<usize>,
    /// The header line and the line of dashes, with the newline after them if a row follows.
    pub header: Range<usize>,
    /// Where each row of the model's table starts. The first starts with `header`, unless that is a blank one.
    pub row_starts: Vec<usize>,
}

#[derive(Debug)]
pub struct Reference {
    pub referent: Referent,
    pub start: usize,
}

#[derive(Debug)]
pub enum Referent {
    Bookmark(String),
    Link {
        text: String,
        target: String,
    },
    /// With its index in the document's notes.
    Note(usize),
    /// With its index in the document's comments.
    Comment(usize),
}

impl TableSpan {
    /// Where the header ends, with all its tiers, the line of dashes and any row of units.
    pub fn header_end(&self, document: &Document) -> usize {
        let Some(Block::Table(table)) = document.blocks.get(self.block) else { return self.header.end };
        let tiers = table.header_height() + usize::from(table.has_row_of_units());
        self.row_starts.get(tiers).map_or(self.header.end, |&start| start.max(self.header.end))
    }
}

impl Markdown {
    /// The page that the text at `offset` stands on, within its own file.
    pub fn page_at(&self, offset: usize) -> Option<u32> {
        let pages = self.pages_around(offset);
        let after = pages.partition_point(|page| page.start <= offset);
        pages.get(after.saturating_sub(1)).map(|page| page.number)
    }

    /// The first and last page that the text in `range` stands on.
    pub fn pages_of(&self, range: Range<usize>) -> Option<(u32, u32)> {
        let (first, pages) = (self.page_at(range.start)?, self.pages_around(range.start));
        let after = pages.partition_point(|page| page.content_start < range.end);
        Some((first, pages[..after].last().map_or(first, |page| page.number.max(first))))
    }

    /// Each page's number and its part of the text.
    pub fn page_ranges(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        let ends = self.pages.iter().skip(1).map(|page| page.start).chain([self.body_end()]);
        self.pages.iter().zip(ends).map(|(page, end)| (page.number, page.start..end))
    }
}
