//! What goes before a chunk's text when it is embedded: the heading path, and a split table's header.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::seams::Seams;
use super::tokenizer::Tokenizer;
use crate::model::text::shorten;
use crate::model::{Budget, Result};
use crate::ops::canonical::Canonical;
use crate::render::markdown::{BlockKind, TableSpan};

/// No text that is worth counting has more characters than this for each token that it may have.
const MAX_CHARS_PER_TOKEN: usize = 16;
const PATH_SEPARATOR: &str = " > ";

/// Where a piece of text stands, as far as its context depends on that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setting {
    pub section: Option<usize>,
    /// The table that it holds only a part of.
    pub table: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Context {
    pub text: Rc<str>,
    pub tokens: usize,
    /// Whether a table's header was too long to stand in it whole.
    pub cuts_header: bool,
}

pub struct Contexts<'a> {
    canonical: &'a Canonical,
    seams: &'a Seams<'a>,
    max_tokens: usize,
    /// For each table, the one that has its header: an earlier one where page markers have cut a table.
    header_tables: Vec<usize>,
    made: HashMap<Setting, Context>,
}

impl<'a> Contexts<'a> {
    pub fn new(canonical: &'a Canonical, seams: &'a Seams<'a>, max_tokens: usize) -> Self {
        let (markdown, mut header_tables) = (&canonical.markdown, Vec::new());
        let (mut last_table, mut follows_marker) = (None, false);
        for block in &markdown.blocks {
            match block.kind {
                BlockKind::Table(index) => {
                    let goes_on = follows_marker && !has_header(&markdown.tables[index]);
                    header_tables.push(last_table.filter(|_| goes_on).unwrap_or(index));
                    last_table = header_tables.last().copied();
                }
                BlockKind::PageMarker | BlockKind::Note(_) => {}
                _ => last_table = None,
            }
            follows_marker = block.kind == BlockKind::PageMarker;
        }
        Self { canonical, seams, max_tokens, header_tables, made: HashMap::new() }
    }

    /// Frees the contexts made so far.
    pub fn forget(&mut self) {
        self.made.clear();
    }

    /// The section is the deepest that holds all of `range` but the headings at its edges.
    pub fn setting_of(&self, range: Range<usize>) -> Setting {
        let (body, outline) = (self.seams.body_of(range.clone()).unwrap_or(range), &self.canonical.outline);
        let mut around = outline.at(body.start).into_iter().flat_map(|first| outline.lineage(first));
        let is_split = |&(index, table): &(usize, &TableSpan)| {
            table.range.start < body.start || body.end < table.range.end || self.header_tables[index] != index
        };
        let table = [body.start, body.end - 1].into_iter().find_map(|edge| self.seams.table_at(edge).filter(is_split));
        Setting {
            section: around.find(|&section| body.end <= outline.sections[section].range.end),
            table: table.map(|(index, _)| index),
        }
    }

    /// The path takes half of a chunk at most. A header matters more: with one, the context may take three quarters.
    pub fn get(&mut self, setting: Setting, tokenizer: &mut Tokenizer, budget: &Budget) -> Result<Context> {
        if let Some(context) = self.made.get(&setting) {
            return Ok(context.clone());
        }
        let mut fitter = Fitter { tokenizer, budget };
        let (half, three_quarters) = (self.max_tokens / 2, self.max_tokens - self.max_tokens.div_ceil(4));
        let (mut header, mut cuts_header) = (Fitted::default(), false);
        if let Some((whole, first_line)) = setting.table.and_then(|table| self.header_of(table)) {
            header = match fitter.fit(whole, "\n", half)? {
                Some(header) => header,
                None => fitter.cut_to_fit(first_line, "\n", three_quarters)?,
            };
            cuts_header = header.text.len() <= first_line.len() || header.text.ends_with("…\n");
        }
        let path = self.path(setting.section, half.min(three_quarters - header.tokens), &mut fitter)?;
        let context =
            Context { text: (path.text + &header.text).into(), tokens: path.tokens + header.tokens, cuts_header };
        self.made.insert(setting, context.clone());
        Ok(context)
    }

    /// All of a table's header rows with the line of dashes, and the first of them alone.
    fn header_of(&self, table: usize) -> Option<(&'a str, &'a str)> {
        let Canonical { markdown, document, .. } = self.canonical;
        let span = Some(&markdown.tables[self.header_tables[table]]).filter(|span| has_header(span))?;
        let whole = markdown.text[span.range.start..span.header_end(document)].trim_end();
        Some((whole, whole.lines().next()?))
    }

    /// A path that is too long loses its outer headings first, then the end of the innermost.
    fn path(&self, section: Option<usize>, limit: usize, fitter: &mut Fitter<'_>) -> Result<Fitted> {
        let Canonical { markdown, outline, .. } = self.canonical;
        let title_of = |section: usize| shorten(&markdown.headings[section].title, limit * MAX_CHARS_PER_TOKEN + 1);
        let mut titles: Vec<_> =
            section.into_iter().flat_map(|section| outline.lineage(section)).map(title_of).collect();
        titles.reverse();
        let Some(innermost) = titles.last() else { return Ok(Fitted::default()) };
        for first in 0..titles.len() - 1 {
            if let Some(path) = fitter.fit(&titles[first..].join(PATH_SEPARATOR), "\n\n", limit)? {
                return Ok(path);
            }
        }
        fitter.cut_to_fit(innermost, "\n\n", limit)
    }
}

/// A table whose first row is data has a blank header line.
fn has_header(table: &TableSpan) -> bool {
    table.row_starts.first() == Some(&table.range.start)
}

#[derive(Default)]
struct Fitted {
    text: String,
    tokens: usize,
}

struct Fitter<'a> {
    tokenizer: &'a mut Tokenizer,
    budget: &'a Budget,
}

impl Fitter<'_> {
    fn fit(&mut self, text: &str, ending: &str, limit: usize) -> Result<Option<Fitted>> {
        if text.chars().nth(limit * MAX_CHARS_PER_TOKEN).is_some() {
            return Ok(None);
        }
        let text = [text, ending].concat();
        let tokens = self.tokenizer.count(&text, self.budget)?;
        Ok((tokens <= limit).then_some(Fitted { text, tokens }))
    }

    /// As much of the start of `text` as fits, which may be none.
    fn cut_to_fit(&mut self, text: &str, ending: &str, limit: usize) -> Result<Fitted> {
        if let Some(whole) = self.fit(text, ending, limit)? {
            return Ok(whole);
        }
        let (mut best, mut fitting, mut too_many) = (Fitted::default(), 1, text.len().min(limit * MAX_CHARS_PER_TOKEN));
        while fitting + 1 < too_many {
            let characters = fitting.midpoint(too_many);
            match self.fit(&shorten(text, characters), ending, limit)? {
                Some(fitted) => (best, fitting) = (fitted, characters),
                None => too_many = characters,
            }
        }
        Ok(best)
    }
}
