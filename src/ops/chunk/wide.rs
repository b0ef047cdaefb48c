//! A table whose header fits no chunk. Its rows are cut between cells, and each piece has the names of its own columns.

use std::ops::Range;

use super::groups::LABEL_COLUMNS;
use super::ruler::Ruler;

const TIER_SEPARATOR: &str = " / ";

/// A line of a pipe table, by the places of the bars around its cells.
#[derive(Default)]
pub struct Bars(Vec<usize>);

impl Bars {
    pub fn of(text: &str, line: Range<usize>) -> Self {
        let bars = memchr::memchr_iter(b'|', &text.as_bytes()[line.clone()]).map(|at| line.start + at);
        Self(bars.filter(|&at| !text[..at].ends_with('\\')).collect())
    }

    pub fn holds(&self, offset: usize) -> bool {
        self.0.first().zip(self.0.last()).is_some_and(|(&first, &last)| (first..=last).contains(&offset))
    }

    /// The cell that the byte at `offset` opens or lies in.
    pub fn column_at(&self, offset: usize) -> usize {
        self.0.partition_point(|&bar| bar <= offset).saturating_sub(1)
    }

    /// These cells with the bars around them.
    pub fn span(&self, columns: Range<usize>) -> Option<Range<usize>> {
        Some(*self.0.get(columns.start)?..self.0.get(columns.end)? + 1)
    }

    /// Where the columns from `first` on end whose names take no more than `limit` tokens, or than an even share of
    /// those that are left. They are one at least.
    pub fn end_of_columns(&self, first: usize, limit: usize, ruler: &Ruler) -> Option<usize> {
        let (&start, ends) = self.0.get(first..)?.split_first()?;
        let left = ruler.measure(start..*ends.last()?);
        let share = left.div_ceil(left.div_ceil(limit.max(1)).max(1));
        Some(first + (1 + ends.partition_point(|&end| ruler.measure(start..end) < share)).min(ends.len()))
    }

    /// The labels of a row that stand before this column: its first cells, up to the last that has words.
    pub fn labels_before(&self, column: usize, text: &str) -> Option<Range<usize>> {
        let has_words = |&end: &usize| {
            self.span(end - 1..end).is_some_and(|cell| text[cell].chars().take(40).any(char::is_alphabetic))
        };
        self.span(0..(1..=column.min(LABEL_COLUMNS as usize)).rfind(has_words).unwrap_or(1)).filter(|_| column > 0)
    }
}

/// A header line in which each name leaves out the upper tiers that it shares with the one before it.
pub fn without_repeated_tiers(line: &str) -> String {
    let mut before = "";
    let names = line.split(" | ").map(|name| {
        let tiers = name.split_inclusive(TIER_SEPARATOR).zip(before.split_inclusive(TIER_SEPARATOR));
        let shared: usize = tiers
            .take_while(|(own, other)| own == other && own.ends_with(TIER_SEPARATOR))
            .map(|(own, _)| own.len())
            .sum();
        before = name;
        &name[shared..]
    });
    names.collect::<Vec<_>>().join(" | ")
}
