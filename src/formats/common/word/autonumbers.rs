//! Word 6's numbering, which later DOC and RTF files still hold (an ANLD, `\pn`). It has no lists: each paragraph
//! describes its own number, and counts on from the paragraphs before it.

use super::LEVELS;
use super::formatting::ParagraphFormat;
use super::lists::Marker;
use crate::model::ListItem;
use crate::model::text::non_blank;

/// The list that Word puts such paragraphs in.
pub const AUTONUMBERED: i64 = 2047;
/// Word's own bound on the text round a number.
pub const MAX_AFFIX_CHARS: usize = 32;

#[derive(Clone, Default, PartialEq)]
pub struct Autonumber {
    /// 1 to 9 in an outline, [`Self::SIMPLE`] or one more in a list of one level, or [`Self::SKIPPED`].
    pub level: u8,
    pub marker: Marker,
    pub start: u32,
    pub before: String,
    pub after: String,
    /// The numbers of the levels above stand before its own.
    pub includes_above: bool,
}

impl Autonumber {
    pub const SIMPLE: u8 = 10;
    /// The paragraph has no number, and the count goes on after it.
    pub const SKIPPED: u8 = 12;

    pub fn depth(&self) -> u8 {
        if self.level > LEVELS { 0 } else { self.level.saturating_sub(1) }
    }

    fn label(&self, count: u32) -> String {
        match self.marker {
            Marker::Number(numerals) => format!("{}{}{}", self.before, numerals.format(count), self.after),
            Marker::Unnumbered => format!("{}{}", self.before, self.after),
            Marker::Bullet => String::new(),
        }
    }
}

/// The last number of each open level, the outermost first.
#[derive(Default)]
pub struct Autonumbers {
    /// These count through the whole story.
    headings: Vec<(Autonumber, u32)>,
    /// These end at a paragraph without a number, but go on from row to row of a table.
    items: Vec<(Autonumber, u32)>,
}

impl Autonumbers {
    /// To be called for every paragraph.
    pub fn count(&mut self, number: Option<&Autonumber>, format: &ParagraphFormat) -> Option<ListItem> {
        let is_heading = format.outline_level.is_some_and(|level| level < LEVELS);
        if (number.is_none() || is_heading) && format.table_depth == 0 {
            self.items.clear();
        }
        let number = number.filter(|number| number.level < Autonumber::SKIPPED)?;
        let depth = number.depth();
        let open = if is_heading { &mut self.headings } else { &mut self.items };
        open.retain(|(earlier, _)| earlier.depth() <= depth);
        let last = open.pop_if(|(earlier, _)| earlier.depth() == depth).filter(|(earlier, _)| earlier == number);
        let count = last.map_or(number.start, |(_, count)| count.saturating_add(1));
        open.push((number.clone(), count));
        if number.marker == Marker::Bullet {
            return Some(ListItem { depth, label: None });
        }
        let shown = &open[if number.includes_above { 0 } else { open.len() - 1 }..];
        let label: String = shown.iter().map(|(number, count)| number.label(*count)).collect();
        Some(ListItem { depth, label: Some(non_blank(&label)?.into()) })
    }
}
