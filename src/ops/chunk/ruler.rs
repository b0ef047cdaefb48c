//! Where the tokens of the whole text lie, from one pass of the tokenizer.
//!
//! A piece that is cut out can have a token more or less at each edge, so the ruler only proposes cuts.

use std::ops::Range;

use super::tokenizer::Tokenizer;
use crate::model::{Budget, Limit, Result};

/// The text is encoded in windows of this size, which bounds the tokenizer's memory and the time between checks.
const WINDOW_BYTES: usize = 16 * 1024;

pub struct Ruler {
    /// The byte at which each token ends. Never falls.
    ends: Vec<usize>,
    length: usize,
}

impl Ruler {
    pub fn new(text: &str, tokenizer: &mut Tokenizer, budget: &Budget) -> Result<Self> {
        let (mut ends, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let mut window = &text[start..text.floor_char_boundary(start + WINDOW_BYTES)];
            if start + window.len() < text.len()
                && let Some(space) = window.rfind(' ').filter(|&space| space > WINDOW_BYTES / 2)
            {
                window = &window[..space];
            }
            let (before, mut last) = (ends.len(), 0);
            tokenizer.mark_ends(window, budget, |end| {
                last = end.clamp(last, window.len());
                ends.push(start + last);
            })?;
            budget.spend(Limit::Text, (ends.len() - before) * size_of::<usize>())?;
            start += window.len();
        }
        Ok(Self { ends, length: text.len() })
    }

    /// About how many tokens `range` holds.
    pub fn measure(&self, range: Range<usize>) -> usize {
        self.before(range.end).saturating_sub(self.before(range.start))
    }

    /// The last byte that is at most `tokens` after `start`. It may lie inside a character.
    pub fn after(&self, start: usize, tokens: usize) -> usize {
        let last = self.before(start).saturating_add(tokens).checked_sub(1);
        last.map_or(start, |last| self.ends.get(last).map_or(self.length, |&end| end.max(start)))
    }

    /// The byte that lies `tokens` before `end`. It may lie inside a character.
    pub fn back_from(&self, end: usize, tokens: usize) -> usize {
        self.before(end).checked_sub(tokens.saturating_add(1)).map_or(0, |index| self.ends[index])
    }

    fn before(&self, offset: usize) -> usize {
        self.ends.partition_point(|&end| end <= offset)
    }
}
