//! What goes before a chunk's text when it is embedded: the heading path and, in a table, what its figures need.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::groups::Groups;
use super::intros::{Intros, bare};
use super::ruler::Ruler;
use super::seams::Seams;
use super::tokenizer::Tokenizer;
use super::wide::{Bars, without_repeated_tiers};
use crate::model::text::{shorten, squeeze};
use crate::model::{Block, Budget, Result, Table};
use crate::ops::canonical::Canonical;
use crate::render::markdown::{BlockKind, Markdown, TableSpan};

/// No text that is worth counting has more characters than this for each token that it may have.
const MAX_CHARS_PER_TOKEN: usize = 16;
const PATH_SEPARATOR: &str = " > ";
/// The rows of a table can have a context each, so no more than this many are kept.
const MAX_KEPT: usize = 256;

/// Where a piece of text stands, as far as its context depends on that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setting {
    pub section: Option<usize>,
    /// The table that it holds only a part of.
    pub table: Option<usize>,
    pub additions: Option<Additions>,
    /// The bytes of the table's header that name its columns, where it holds only some cells of a row.
    pub names: Option<(usize, usize)>,
}

/// What is said about the table that a piece starts with, and stands outside the piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Additions {
    table: usize,
    /// How many of the lines that introduce it.
    lines: usize,
    /// Whether also its caption, which is none of those lines.
    has_caption: bool,
    /// The labels that the piece's first row stands under.
    group: Option<usize>,
    /// The bytes of that row's own labels, where the piece starts after them.
    labels: Option<(usize, usize)>,
}

#[derive(Clone, Default)]
pub struct Context {
    pub text: Rc<str>,
    pub tokens: usize,
    /// Whether a table's header was too long to stand in it whole.
    pub cuts_header: bool,
    /// Whether it names only the columns of its piece.
    pub is_for_cells: bool,
}

pub struct Contexts<'a> {
    canonical: &'a Canonical,
    seams: &'a Seams<'a>,
    max_tokens: usize,
    /// For each table, the one that has its header: an earlier one where page markers have cut a table.
    header_tables: Vec<usize>,
    intros: &'a Intros,
    /// For each table.
    groups: Vec<Groups>,
    made: HashMap<Setting, Context>,
    /// The last header and the last row that were cut between cells.
    wide_lines: [Bars; 2],
}

impl<'a> Contexts<'a> {
    pub fn new(
        canonical: &'a Canonical,
        seams: &'a Seams<'a>,
        intros: &'a Intros,
        max_tokens: usize,
        budget: &Budget,
    ) -> Result<Self> {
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
        // No tokenizer makes more tokens than a text has bytes, so a shorter table is hardly ever split.
        let groups_of = |span: &TableSpan| match table_of(span, canonical).filter(|_| span.range.len() > max_tokens) {
            Some(table) => Groups::of(table, budget),
            None => Ok(Groups::default()),
        };
        let groups = markdown.tables.iter().map(groups_of).collect::<Result<_>>()?;
        Ok(Self {
            canonical,
            seams,
            max_tokens,
            header_tables,
            intros,
            groups,
            made: HashMap::new(),
            wide_lines: Default::default(),
        })
    }

    /// Frees the contexts made so far.
    pub fn forget(&mut self) {
        self.made.clear();
    }

    /// The section is the deepest that holds all of `range` but the headings at its edges.
    pub fn setting_of(&self, range: Range<usize>) -> Setting {
        let (body, outline) = (self.seams.body_of(range.clone()).unwrap_or(range.clone()), &self.canonical.outline);
        let mut around = outline.at(body.start).into_iter().flat_map(|first| outline.lineage(first));
        let is_split = |&(index, table): &(usize, &TableSpan)| {
            table.range.start < body.start || body.end < table.range.end || self.header_tables[index] != index
        };
        let table = [body.start, body.end - 1].into_iter().find_map(|edge| self.seams.table_at(edge).filter(is_split));
        Setting {
            section: around.find(|&section| body.end <= outline.sections[section].range.end),
            table: table.map(|(index, _)| index),
            additions: self.additions_of(range, body.start),
            names: None,
        }
    }

    /// For a piece that starts at `start` and goes on at `body` in a row of a table whose header fits no context:
    /// where the cells end that it can name, and its setting.
    pub fn cells_from(&mut self, start: usize, body: usize, ruler: &Ruler) -> Option<(usize, Setting)> {
        let (Markdown { text, tables, .. }, [header, row]) = (&self.canonical.markdown, &mut self.wide_lines);
        let (table, _) = self.seams.table_at(body).filter(|(_, span)| span.header.end <= body)?;
        if !row.holds(body) {
            *row = Bars::of(text, self.seams.unit_at(body)?);
        }
        let top = &tables[self.header_tables[table]].header;
        if !header.holds(top.start) {
            *header = Bars::of(text, top.start..text[top.clone()].find('\n').map_or(top.end, |end| top.start + end));
        }
        let first = row.column_at(body);
        let columns = first..header.end_of_columns(first, self.max_tokens * 3 / 8, ruler)?;
        let (names, end) = (header.span(columns.clone())?, row.span(columns)?.end);
        let labels = row.labels_before(first, text).map(|labels| (labels.start, labels.end));
        let own = self.setting_of(start..end);
        let none = Additions { table, lines: 0, has_caption: false, group: None, labels: None };
        let additions = Some(Additions { labels, ..own.additions.unwrap_or(none) });
        Some((end, Setting { additions, names: Some((names.start, names.end)), ..own }))
    }

    fn additions_of(&self, range: Range<usize>, body_start: usize) -> Option<Additions> {
        let (table, span) = self.seams.table_at(body_start)?;
        let first_part = self.header_tables[table];
        let lines = self.intros.of_tables[first_part].partition_point(|line| line.start < range.start);
        let is_part = span.range.start < body_start || range.end < span.range.end || first_part != table;
        let row = span.row_starts.partition_point(|&start| start <= body_start).checked_sub(1);
        let (has_caption, group) =
            (is_part && self.caption_of(first_part).is_some(), row.and_then(|row| self.groups[table].at(row)));
        (lines > 0 || has_caption || group.is_some()).then_some(Additions {
            table,
            lines,
            has_caption,
            group,
            labels: None,
        })
    }

    /// The caption of a table that no line above it gives: it stands below, or only in the file's markup.
    fn caption_of(&self, table: usize) -> Option<&'a str> {
        let Canonical { markdown, .. } = self.canonical;
        let model = table_of(&markdown.tables[table], self.canonical).filter(|model| model.sheet.is_none())?;
        let caption = model.caption.as_deref()?;
        let opening = &caption[..caption.floor_char_boundary(12)];
        let is_above = |line: &Range<usize>| markdown.text[line.clone()].replace(['*', '\\'], "").contains(opening);
        (!self.intros.of_tables[table].iter().any(is_above)).then_some(caption)
    }

    /// The shortest are fitted first, so that a long title leaves room for the units.
    fn additions(&self, additions: Additions, limit: usize, fitter: &mut Fitter<'_>) -> Result<Fitted> {
        let Additions { table, lines, has_caption, group, labels } = additions;
        let (text, first_part) = (&self.canonical.markdown.text, self.header_tables[table]);
        let above = self.intros.of_tables[first_part][..lines].iter().map(|line| bare(&text[line.clone()]));
        let caption = self.caption_of(first_part).filter(|_| has_caption);
        let wanted = caption.into_iter().chain(above).chain(group.map(|group| self.groups[table].labels(group)));
        let wanted = wanted.chain(labels.map(|(start, end)| text[start..end].trim_matches(['|', ' '])));
        let mut wanted: Vec<_> =
            wanted.map(|line| squeeze(&shorten(line, limit * MAX_CHARS_PER_TOKEN + 1))).enumerate().collect();
        wanted.sort_by_key(|(_, line)| line.len());
        // One token is for the blank line that ends them.
        let (mut left, mut fitted) = (limit.saturating_sub(1), Vec::new());
        for ((place, line), waiting) in wanted.iter().zip((1..=wanted.len()).rev()) {
            let line = fitter.cut_to_fit(line, "\n", left / waiting)?;
            left -= line.tokens;
            fitted.push((place, line.text));
        }
        fitted.sort_unstable();
        let joined: String = fitted.into_iter().map(|(_, line)| line).collect();
        Ok(if joined.is_empty() { None } else { fitter.fit(&joined, "\n", limit)? }.unwrap_or_default())
    }

    /// The path takes half of a chunk at most. A header matters more: with one, the context may take three quarters.
    /// Additions take what is left of those, and a third at most.
    pub fn get(&mut self, setting: Setting, tokenizer: &mut Tokenizer, budget: &Budget) -> Result<Context> {
        if let Some(context) = self.made.get(&setting) {
            return Ok(context.clone());
        }
        let mut fitter = Fitter { tokenizer, budget };
        let (half, three_quarters) = (self.max_tokens / 2, self.max_tokens - self.max_tokens.div_ceil(4));
        let (mut header, mut cuts_header) = (Fitted::default(), false);
        let names = setting.names.map(|(start, end)| &self.canonical.markdown.text[start..end]);
        if let Some((whole, first_line)) = names.map(|names| (names, names)).or_else(|| self.header_of(setting.table?))
        {
            header = match fitter.fit(whole, "\n", half)? {
                Some(header) => header,
                None => {
                    let line = without_repeated_tiers(first_line);
                    match fitter.fit(&line, "\n", three_quarters)? {
                        Some(header) => header,
                        // What has to be cut anyway leaves room for a short path.
                        None => {
                            let path = self.path(setting.section, self.max_tokens / 16, &mut fitter)?;
                            fitter.cut_to_fit(&line, "\n", three_quarters - path.tokens)?
                        }
                    }
                }
            };
            cuts_header = header.text.is_empty() || header.text.ends_with("…\n");
        }
        let path = self.path(setting.section, half.min(three_quarters - header.tokens), &mut fitter)?;
        let room = (three_quarters - header.tokens - path.tokens).min(self.max_tokens / 3);
        let additions = setting.additions.map(|additions| self.additions(additions, room, &mut fitter)).transpose()?;
        let parts = [path, additions.unwrap_or_default(), header];
        let text: String = parts.iter().map(|part| part.text.as_str()).collect();
        let context = Context {
            text: text.into(),
            tokens: parts.iter().map(|part| part.tokens).sum(),
            cuts_header,
            is_for_cells: names.is_some(),
        };
        if self.made.len() >= MAX_KEPT {
            self.forget();
        }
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

fn table_of<'a>(span: &TableSpan, canonical: &'a Canonical) -> Option<&'a Table> {
    if let Block::Table(table) = canonical.document.blocks.get(span.block)? { Some(table) } else { None }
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
