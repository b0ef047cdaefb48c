//! The formatting of cells that changes what they mean: struck, raised and lowered text, and indents.

use rustc_hash::FxHashMap;

use super::Address;
use crate::model::RunFormat;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub is_struck: bool,
    pub is_raised: bool,
    pub is_lowered: bool,
}

/// What a cell's style says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StyleMarks {
    pub mark: Mark,
    pub indent: u8,
}

/// A run of rich text: the byte at which it ends, and its mark unless it has the cell's.
pub type MarkedRun = (usize, Option<Mark>);

/// Read only as far as [`super::SheetConsumer::marks_wanted`] says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SheetMarks {
    /// For each cell that has any mark, where each of its runs ends. A cell of one run ends at `usize::MAX`.
    pub runs: FxHashMap<Address, Box<[(usize, Mark)]>>,
    /// Of cells that hold text, or stand in the first column.
    pub indents: FxHashMap<Address, u8>,
}

impl SheetMarks {
    /// The runs of a cell's shown text, without the white space at its ends.
    pub fn runs_of<'a>(&'a self, at: Address, text: &'a str) -> impl Iterator<Item = (&'a str, RunFormat)> {
        const WHOLE: &[(usize, Mark)] = &[(usize::MAX, Mark { is_struck: false, is_raised: false, is_lowered: false })];
        // A number format may have added to the text, and then the runs no longer fit it.
        let fits =
            |runs: &&[(usize, Mark)]| runs.last().is_some_and(|&(end, _)| end == text.len() || end == usize::MAX);
        let (mut start, last) = (text.len() - text.trim_start().len(), text.trim_end().len());
        self.runs.get(&at).map(|runs| &**runs).filter(fits).unwrap_or(WHOLE).iter().filter_map(move |&(end, mark)| {
            let run = text.get(start..end.min(last))?;
            let Mark { is_struck: strike, is_raised: superscript, is_lowered: subscript } = mark;
            start += run.len();
            Some((run, RunFormat { strike, superscript, subscript, ..RunFormat::default() }))
        })
    }
}
