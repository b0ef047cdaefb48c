//! Parts the text at its sections into runs: stretches that no chunk reaches out of.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::ruler::Ruler;
use super::seams::Seams;
use crate::model::HeadingSource;
use crate::ops::canonical::Canonical;

/// A section is small, and may share a chunk with its neighbours, if this many of its size fit in one.
const SMALL_PER_CHUNK: usize = 3;
/// The same for the entries of a glossary, and the least number of them that makes one.
const ENTRIES_PER_CHUNK: usize = 6;
const MIN_ENTRIES: usize = 10;
/// What the ruler may be off by for a group of sections, and what the separators of its heading path take.
const MARGIN_TOKENS: usize = 6;

pub struct Planner<'a> {
    pub canonical: &'a Canonical,
    pub seams: &'a Seams<'a>,
    pub ruler: &'a Ruler,
    pub max_tokens: usize,
}

/// A parent's own text, or one of its children with all below it.
struct Part {
    range: Range<usize>,
    section: Option<usize>,
}

impl Planner<'_> {
    /// The runs, in order. Between them they hold the whole text.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        self.add_runs(None, 0..self.canonical.markdown.text.len(), 0, &mut runs);
        runs
    }

    /// Recurses once for each level of headings, of which there are six.
    fn add_runs(&self, parent: Option<usize>, range: Range<usize>, path_tokens: usize, runs: &mut Vec<Range<usize>>) {
        let room = self.max_tokens.saturating_sub(path_tokens + MARGIN_TOKENS);
        let mut small = Vec::new();
        let parts = self.parts(parent, range);
        let (can_join, small_per_chunk) = match parent {
            Some(_) => (true, SMALL_PER_CHUNK),
            None => (self.is_list_of_entries(&parts), ENTRIES_PER_CHUNK),
        };
        for part in parts {
            if self.ruler.measure(part.range.clone()) * small_per_chunk <= self.max_tokens && can_join {
                small.push(part);
                continue;
            }
            self.join(&std::mem::take(&mut small), room, runs);
            match part.section {
                Some(section) => {
                    let heading = self.seams.block_at(self.canonical.outline.sections[section].range.start);
                    let title_tokens = heading.map_or(0, |heading| self.ruler.measure(heading.range.clone()));
                    self.add_runs(part.section, part.range, path_tokens + title_tokens, runs);
                }
                None => runs.push(part.range),
            }
        }
        self.join(&small, room, runs);
    }

    /// Top-level sections share no heading that a chunk of several could cite, so they are joined only where they
    /// are the many tiny entries of a glossary or the like. Slides and sheets never are.
    fn is_list_of_entries(&self, parts: &[Part]) -> bool {
        let is_entry = |part: &&Part| self.ruler.measure(part.range.clone()) * ENTRIES_PER_CHUNK <= self.max_tokens;
        !matches!(self.canonical.document.heading_source, HeadingSource::Slides | HeadingSource::Sheets)
            && parts.iter().filter(is_entry).count() >= MIN_ENTRIES
    }

    /// A section with no text of its own has no part: its heading goes with the next one.
    fn parts(&self, parent: Option<usize>, range: Range<usize>) -> Vec<Part> {
        let sections = &self.canonical.outline.sections;
        let depth = parent.map_or(0, |parent| sections[parent].depth);
        let below =
            (parent.map_or(0, |parent| parent + 1)..sections.len()).take_while(|&at| sections[at].depth > depth);
        let mut parts = vec![Part { range: range.clone(), section: None }];
        for child in below.filter(|&at| sections[at].parent == parent) {
            let start = self.seams.parting_before(sections[child].range.start).clamp(range.start, range.end);
            if let Some(previous) = parts.last_mut() {
                previous.range.end = start;
            }
            parts.push(Part { range: start..range.end, section: Some(child) });
        }
        parts.retain(|part| !part.range.is_empty());
        parts
    }

    /// Joins neighbours while they fit, in an order that their titles decide. Joined from the left, an edit near
    /// the top would regroup all that follows and change every id.
    fn join(&self, parts: &[Part], room: usize, runs: &mut Vec<Range<usize>>) {
        let title_of =
            |part: &Part| part.section.map_or("", |section| &self.canonical.markdown.headings[section].title);
        let mut gaps: Vec<usize> = (1..parts.len()).collect();
        gaps.sort_by_cached_key(|&gap| xxh3_64(title_of(&parts[gap]).as_bytes()));
        // For the part at each end of a group, the part at its other end.
        let mut other_end: Vec<usize> = (0..parts.len()).collect();
        for gap in gaps {
            let (first, last) = (other_end[gap - 1], other_end[gap]);
            if self.ruler.measure(parts[first].range.start..parts[last].range.end) <= room {
                (other_end[first], other_end[last]) = (last, first);
            }
        }
        let mut first = 0;
        while let Some(&last) = other_end.get(first) {
            runs.push(parts[first].range.start..parts[last].range.end);
            first = last + 1;
        }
    }
}
