//! The lines above a table or a list that say what it holds: a caption, units, a sentence that leads in.

use std::ops::Range;

use super::ruler::Ruler;
use crate::formats::common::infer::wording::{
    ends_with_colon, ends_with_stop, gives_units, length_in_words, opens_note,
};
use crate::layout::lexicon;
use crate::model::{Block, Role, Table};
use crate::ops::canonical::Canonical;
use crate::render::markdown::{BlockKind, BlockSpan};

const MAX_LINES: usize = 5;
const MAX_SHEET_LINES: usize = 8;
/// A line with no full stop is a title, a date or a unit up to this many words.
const MAX_TITLE_WORDS: usize = 20;
/// No more of a paragraph's end than this is looked at.
const MAX_LINE_BYTES: usize = 1200;
/// Between them, the lines that stay with a table take one part in this many of a chunk.
const LEADING_PART: usize = 3;

pub struct Intros {
    /// For each table, the text that says what it holds, in reading order.
    pub of_tables: Vec<Vec<Range<usize>>>,
    /// Where the paragraphs start that no chunk may end with. Rising.
    pub leading: Vec<usize>,
}

impl Intros {
    pub fn find(canonical: &Canonical, ruler: &Ruler, max_tokens: usize) -> Self {
        let (blocks, text) = (&canonical.markdown.blocks, &canonical.markdown.text);
        let mut intros = Self { of_tables: Vec::new(), leading: Vec::new() };
        // The sheet's name and the index of its first table.
        let mut first_of_sheet: Option<(&Option<String>, usize)> = None;
        for (index, block) in blocks.iter().enumerate() {
            let above = blocks[..index].iter().rev().take_while(|span| span.kind == BlockKind::Paragraph);
            let lines = match (block.kind, model_of(block, canonical)) {
                // A sheet's reader has told titles from notes. A link back to the contents may stand among them.
                (BlockKind::Table(_), Some(Block::Table(table))) if table.sheet.is_some() => {
                    let near = &blocks[index - above.clone().take(MAX_SHEET_LINES).count()..index];
                    let titles = near.iter().filter(|span| is_caption(span, canonical));
                    let start_of = |line: &Range<usize>| {
                        line.start..text.floor_char_boundary(line.end.min(line.start + MAX_LINE_BYTES))
                    };
                    let mut lines: Vec<_> = titles.map(|span| start_of(&span.range)).collect();
                    match first_of_sheet.filter(|&(sheet, _)| sheet == &table.sheet) {
                        Some((_, first)) => lines = with_shared_lines(lines, &intros.of_tables[first], text),
                        None => first_of_sheet = Some((&table.sheet, intros.of_tables.len())),
                    }
                    intros.of_tables.push(lines);
                    let opens_sheet =
                        blocks[..index - near.len()].last().is_some_and(|span| span.kind == BlockKind::Heading);
                    near.iter().skip_while(|span| !opens_sheet && !is_caption(span, canonical)).count()
                }
                (BlockKind::Table(_), Some(Block::Table(table))) => {
                    let lines = lines_above(above.clone(), table, canonical);
                    intros.of_tables.push(lines.iter().rev().cloned().collect());
                    lines.len()
                }
                (BlockKind::ListItem | BlockKind::Code, _) => {
                    above.clone().take(1).filter(|span| ends_with_colon(bare(&text[span.range.clone()]))).count()
                }
                _ => 0,
            };
            let fits = |start: &usize| ruler.measure(*start..block.range.start) * LEADING_PART <= max_tokens;
            let first_new = intros.leading.len();
            intros.leading.extend(above.take(lines).map(|span| span.range.start).take_while(fits));
            intros.leading[first_new..].reverse();
        }
        intros
    }
}

/// What stands above `Table 1` on a sheet holds for its `Table 2` as well.
fn with_shared_lines(own: Vec<Range<usize>>, of_first: &[Range<usize>], text: &str) -> Vec<Range<usize>> {
    let word_of = |line: &Range<usize>| lexicon::first_word(&text[line.clone()]);
    let like_own = own.first().and_then(|title| of_first.iter().position(|line| word_of(line) == word_of(title)));
    [&of_first[..like_own.unwrap_or(0)], &own].concat()
}

pub fn model_of<'a>(span: &BlockSpan, canonical: &'a Canonical) -> Option<&'a Block> {
    canonical.document.blocks.get(span.block?)
}

fn is_caption(span: &BlockSpan, canonical: &Canonical) -> bool {
    matches!(model_of(span, canonical), Some(Block::Paragraph(own)) if own.role == Role::Caption)
}

/// A line without the marks of emphasis around it.
pub fn bare(line: &str) -> &str {
    let inner = line.trim_matches('*');
    if inner.ends_with('\\') || inner.contains('*') { line } else { inner }
}

/// From the nearest upwards. Of a paragraph of several sentences, only the last counts.
fn lines_above<'a>(
    above: impl Iterator<Item = &'a BlockSpan>,
    table: &Table,
    canonical: &Canonical,
) -> Vec<Range<usize>> {
    let (text, mut lines) = (&canonical.markdown.text, Vec::new());
    for span in above.take(MAX_LINES) {
        let start = text.ceil_char_boundary(span.range.start.max(span.range.end.saturating_sub(MAX_LINE_BYTES)));
        let (line, is_whole) = (bare(&text[start..span.range.end]), start == span.range.start);
        let is_caption = is_caption(span, canonical);
        let is_own_caption = lexicon::is_caption(line) && lexicon::names_table(line)
            || is_caption && !lexicon::is_caption(line) && table.caption.is_some();
        // A caption under the table before this one is that table's.
        let is_above = !is_caption || table.caption.as_ref().is_none_or(|own| shares_start(own, span, canonical));
        let is_foreign = is_caption || lexicon::is_caption(line) || opens_note(line.trim_start_matches('\\'));
        let is_title = !ends_with_stop(line) && length_in_words(line) <= MAX_TITLE_WORDS && !line.starts_with("![");
        if is_whole && (is_own_caption && is_above || is_title && !is_foreign) {
            lines.push(span.range.clone());
            continue;
        }
        if !is_foreign && (ends_with_colon(line.trim_end_matches('*')) || gives_units(line)) {
            lines.push(start + start_of_last_sentence(&text[start..span.range.end])..span.range.end);
        }
        break;
    }
    lines
}

fn shares_start(caption: &str, span: &BlockSpan, canonical: &Canonical) -> bool {
    matches!(model_of(span, canonical), Some(Block::Paragraph(own)) if caption.contains(own.opening_text(40).trim()))
}

fn start_of_last_sentence(text: &str) -> usize {
    let ends = text.char_indices().rev().map(|(at, sign)| at + sign.len_utf8()).skip(1);
    let last = ends
        .into_iter()
        .find(|&at| super::seams::ends_sentence(&text[..at], &text[at..]) && !text[..at].ends_with(' '));
    last.map_or(0, |end| text.len() - text[end..].trim_start().len())
}
