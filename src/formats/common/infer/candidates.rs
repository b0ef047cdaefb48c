//! The paragraphs that may be headings, by their own look and wording and by the text that follows each.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::clauses::{label_at, label_of, opening_label};
use super::looks::{self, Stress};
use super::wording::{
    ends_with_colon, ends_with_stop, first_gap, goes_on, has_columns, is_field_with_value, is_no_title, length_in_words,
};
use crate::layout::lexicon::{Division, Label, Numbering, is_small_number};
use crate::layout::script;
use crate::model::{Alignment, Block, Budget, Inline, Limit, Paragraph, Result, Role, TypeLook};

/// No title has more bytes, in any script.
pub const MAX_BYTES: usize = 450;
pub const MAX_WORDS: usize = 24;
/// A line with a full stop or a colon is a sentence from this length on; with a number, from the second.
const MAX_CLOSED_WORDS: [usize; 2] = [6, 12];
/// A line in large type with a full stop or a colon may be a sentence from this length on.
const MIN_SENTENCE_WORDS: usize = 6;
/// A line that is only numbered is a title up to this length, unless its number has several parts.
const MAX_PLAIN_WORDS: usize = 8;
/// A paragraph of this many bytes shows what the text around it looks like.
pub const PROSE_BYTES: usize = 120;
/// What a table counts as.
const TABLE_BYTES: usize = PROSE_BYTES - 1;
/// A line of fewer bytes is a scrap. So is one that is no sentence, in a section of fewer bytes than the second.
const SCRAP_BYTES: [usize; 2] = [35, 300];
/// Typed capitals may be an acronym up to this many letters.
const MAX_ACRONYM_LETTERS: usize = 5;
const MAX_NUMBER_PARTS: usize = 6;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub block: usize,
    /// Typed capitals count as capitals.
    pub look: TypeLook,
    pub is_centred: bool,
    pub stress: Stress,
    pub is_large: bool,
    pub label: Option<Label>,
    /// It has no words but its label: `Article 4`.
    pub is_bare_label: bool,
    /// It ends with a full stop or a colon.
    pub is_closed: bool,
    /// Its style is that of the document's title or subtitle.
    pub is_title: bool,
    /// It is a sentence in large type, a long subclause or a table's title, so a heading only where its like are.
    pub is_doubtful: bool,
    /// It is only the label of an annex or a chapter, in plain type at the middle or the end of its line.
    pub is_plain_annex: bool,
    pub may_be_acronym: bool,
    /// It reads as a name, a colon and a value.
    pub may_be_field: bool,
    /// A paragraph whose number has as many parts comes before the next candidate.
    pub holds_sibling: bool,
    /// A hash of its text, spaces aside.
    pub wording: u64,
    /// The bytes of text up to the next candidate or marked heading, and those of the first paragraph of them.
    pub text_below: usize,
    pub next_bytes: usize,
    /// What follows is a scrap, such as an address or a post.
    pub is_over_scrap: bool,
    /// A table of contents follows it at once.
    pub heads_contents: bool,
    /// The numbering of the next paragraph, where that is no candidate.
    pub next_numbering: Option<Numbering>,
    /// A marked heading comes before any text does.
    pub heads_marked: bool,
}

impl Candidate {
    pub fn numbering(&self) -> Option<Numbering> {
        self.label.map(|label| label.numbering)
    }

    /// Only a number of several parts speaks for it.
    pub fn is_subclause(&self) -> bool {
        self.stress == Stress::None && matches!(self.numbering(), Some(Numbering::Decimal(2..)))
    }
}

pub fn may_be_heading(paragraph: &Paragraph) -> bool {
    paragraph.heading.is_none() && !paragraph.is_mapped && paragraph.role == Role::Body
}

/// The candidates in reading order. `leads` are the paragraphs that were cut from the starts of clauses.
pub fn find(blocks: &[Block], body: TypeLook, leads: &[usize], budget: &Budget) -> Result<Vec<Candidate>> {
    let mut found = Vec::new();
    let mut is_set_in_boxes = None;
    // Since the last heading: which counts of parts the numbers had, and whether there was a paragraph of text.
    let (mut parts_below, mut has_lines_below) = ([false; MAX_NUMBER_PARTS + 1], false);
    // Going up: the text since the last heading, its nearest paragraph, and the look of the nearest prose.
    let (mut text_below, mut next, mut prose, mut heads_marked) = (0, None::<&Block>, body, false);
    for (index, block) in blocks.iter().enumerate().rev() {
        budget.tick()?;
        let length = match block {
            Block::Paragraph(paragraph) if paragraph.heading.is_some() => {
                (text_below, next, heads_marked) = (0, None, true);
                (parts_below, has_lines_below) = Default::default();
                continue;
            }
            Block::Paragraph(paragraph) => {
                let length = looks::length(paragraph);
                let is_lead = leads.binary_search(&index).is_ok() || names_article(paragraph, next);
                // A table's title heads a section only where no other text would fall under it.
                let titles_table = paragraph.role == Role::Caption
                    && !paragraph.is_mapped
                    && !has_lines_below
                    && matches!(next, Some(Block::Table(_)));
                let is_open = (1..=MAX_BYTES).contains(&length)
                    && (may_be_heading(paragraph) || titles_table)
                    && (!paragraph.is_aside || *is_set_in_boxes.get_or_insert_with(|| is_mostly_aside(blocks)));
                if let Some(own) = is_open.then(|| judge(paragraph, body, prose, is_lead)).flatten()
                    && (own.label.is_some() || own.is_large || !next.is_some_and(is_signature))
                {
                    let is_over_scrap = matches!(next, Some(Block::Paragraph(line)) if is_scrap(line, text_below));
                    let heads_contents = matches!(next, Some(Block::Paragraph(line)) if is_contents_entry(line));
                    // To the line above, one that is only numbered may as well be text: `51 Quay Street`.
                    let next = std::mem::replace(&mut next, (own.stress == Stress::None).then_some(block));
                    let next = next.map(|block| match block {
                        Block::Paragraph(next) => (looks::length(next), opening_label(next)),
                        _ => (TABLE_BYTES, None),
                    });
                    let (next_bytes, label) = next.unwrap_or_default();
                    budget.spend(Limit::Text, 4 * size_of::<Candidate>())?;
                    found.push(Candidate {
                        block: index,
                        text_below: std::mem::take(&mut text_below),
                        next_bytes,
                        heads_contents,
                        is_over_scrap,
                        holds_sibling: parts_below[parts_of_number(paragraph)],
                        is_doubtful: own.is_doubtful || titles_table,
                        next_numbering: label.map(|label| label.numbering),
                        heads_marked: std::mem::take(&mut heads_marked),
                        ..own
                    });
                    (parts_below, has_lines_below) = Default::default();
                    continue;
                }
                parts_below[parts_of_number(paragraph)] = true;
                if length >= PROSE_BYTES {
                    prose = looks::dominant(paragraph).unwrap_or(prose);
                }
                let is_shown = |inline: &Inline| match inline {
                    Inline::Text(run) => run.text.contains(char::is_alphanumeric),
                    other => matches!(other, Inline::Image(_) | Inline::Math(_)),
                };
                if paragraph.content.iter().any(is_shown) { length.max(1) } else { 0 }
            }
            Block::Table(_) => TABLE_BYTES,
            Block::PageStart(_) => 0,
        };
        if length > 0 {
            (text_below, next, heads_marked) = (text_below + length, Some(block), false);
            has_lines_below |= matches!(block, Block::Paragraph(_));
        }
    }
    found.reverse();
    Ok(found)
}

/// Whether text boxes hold most of the text, as in a leaflet or a converted PDF.
fn is_mostly_aside(blocks: &[Block]) -> bool {
    let mut bytes = [0; 2];
    for block in blocks {
        if let Block::Paragraph(paragraph) = block {
            bytes[usize::from(paragraph.is_aside)] += looks::length(paragraph);
        }
    }
    bytes[1] > bytes[0]
}

/// In Japanese, an article's name stands in brackets on the line above it.
fn names_article(line: &Paragraph, next: Option<&Block>) -> bool {
    looks::runs(line).next().is_some_and(|run| run.text.trim_start().starts_with('（'))
        && line.text().trim_end().ends_with('）')
        && next.and_then(label_at).is_some_and(|label| matches!(label.numbering, Numbering::Division(_)))
}

/// Whether it is the line that someone signs on for the party named above it.
fn is_signature(block: &Block) -> bool {
    let Block::Paragraph(line) = block else { return false };
    let opening = line.opening_text(8);
    ["By:", "By _", "/s/"].iter().any(|start| opening.trim_start().starts_with(start))
}

fn is_scrap(line: &Paragraph, section_bytes: usize) -> bool {
    let is_sentence = || {
        let text = line.text();
        ends_with_stop(&text) || ends_with_colon(&text)
    };
    line.list.is_none() && (looks::length(line) < SCRAP_BYTES[0] || section_bytes < SCRAP_BYTES[1] && !is_sentence())
}

/// 3 for a paragraph that is numbered `2.4.1`, and 0 for one with no such number.
fn parts_of_number(paragraph: &Paragraph) -> usize {
    let generated = paragraph.list.as_ref().and_then(|item| item.label.as_deref());
    let opening = generated.or_else(|| looks::runs(paragraph).next().map(|run| run.text.trim_start()));
    let number = opening.unwrap_or_default().split(|sign: char| sign != '.' && !sign.is_ascii_digit()).next();
    number.unwrap_or_default().split('.').take_while(|part| is_small_number(part)).take(MAX_NUMBER_PARTS).count()
}

/// What the paragraph itself says. `prose` is the look of the text that follows it.
fn judge(paragraph: &Paragraph, body: TypeLook, prose: TypeLook, is_lead: bool) -> Option<Candidate> {
    let is_bullet = paragraph.list.as_ref().is_some_and(|item| item.label.is_none());
    // `§ 4` has no words.
    let of_sign = || looks::dominant(paragraph).filter(|_| paragraph.opening_text(8).trim_start().starts_with('§'));
    let mut look = looks::shared(paragraph).or_else(of_sign).filter(|_| !is_bullet)?;
    let is_title = ["title", "subtitle"].iter().any(|name| style_of(paragraph).eq_ignore_ascii_case(name));
    let opening = paragraph.opening_text(32);
    let label = label_of(paragraph, opening.trim_start()).filter(|label| !is_count(opening.trim_start(), label));
    let has_typed_capitals =
        !look.capitals && script::is_in_capitals(&opening) && script::is_in_capitals(&paragraph.text());
    look.capitals |= has_typed_capitals;
    let stress = looks::stress_of_line(look, body).min(looks::stress_of_line(look, TypeLook { bold: false, ..prose }));
    let is_numbered = label.is_some_and(|label| label.numbering != Numbering::Minor);
    if stress == Stress::None && !is_numbered && !is_title && !is_lead {
        return None;
    }

    let whole = paragraph.text();
    let text = whole.trim();
    let title = label.and_then(|label| text.get(label.length..)).unwrap_or(text);
    let title = title.trim_start_matches(|sign: char| sign.is_whitespace() || ".:-–—".contains(sign));
    let (words, is_closed) = (length_in_words(title), ends_with_stop(title) || ends_with_colon(title));
    let is_large = looks::is_large_line(look, body);
    let numbering = label.map(|label| label.numbering);
    let max_words = match (stress, numbering) {
        _ if is_lead => MAX_WORDS,
        (Stress::None, Some(Numbering::Decimal(2..))) | (Stress::Strong, Some(Numbering::Decimal(1))) => MAX_WORDS,
        // A numbered paragraph that brings in a list.
        (Stress::None, _) if !is_title && ends_with_colon(title) => MAX_PLAIN_WORDS / 2,
        (Stress::None, _) if !is_title => MAX_PLAIN_WORDS,
        _ if is_closed && !is_large => MAX_CLOSED_WORDS[usize::from(label.is_some())],
        _ => MAX_WORDS,
    };
    let is_sentence = is_closed && is_large && !is_lead && !is_title && label.is_none() && words >= MIN_SENTENCE_WORDS;
    let is_plain_annex = stress == Stress::None
        && title.is_empty()
        && matches!(numbering, Some(Numbering::Division(Division { rank: ..=1, .. })))
        && matches!(paragraph.alignment, Some(Alignment::Center | Alignment::End));
    let is_link = paragraph.content.iter().find(|inline| matches!(inline, Inline::Text(_) | Inline::LinkStart(_)));
    // `Date: 3 May` is a field and `Date:   Place:` are two, where `Part 2: Fees` is a title.
    let is_field = title.split_once([':', '：']).is_some_and(|(_, value)| {
        value.trim_start().starts_with(char::is_numeric) || ends_with_colon(value) && first_gap(value).is_some()
    });
    // A name from a program may start a title in lower case.
    let is_lower_case = script::starts_in_lower_case(title)
        && title.split(' ').next().is_some_and(|word| word.chars().all(char::is_lowercase))
        && !(stress == Stress::Strong && words <= 6 && !is_closed);
    let is_refused = words > max_words
        || goes_on(title)
        || is_no_title(text)
        || is_contents_entry(paragraph)
        || is_field
        || matches!(is_link, Some(Inline::LinkStart(_))) && !is_large
        || has_columns(title, if is_large { &['-', '–', '—', ':', '：'] } else { &['-', '–', '—'] })
        || title.matches('\n').count() > 2
        || !is_large && (is_lower_case || label.is_none() && !is_lead && title.starts_with(['(', '（', '“', '"']))
        || title.starts_with(['[', '<']) && title.ends_with([']', '>'])
        || paragraph.alignment == Some(Alignment::End)
            && label.is_none()
            && !is_large
            && !script::has_right_to_left(text);
    (!is_refused).then_some(Candidate {
        block: 0,
        look,
        is_large,
        is_centred: paragraph.alignment == Some(Alignment::Center),
        stress: if is_lead || is_plain_annex { Stress::Strong } else { stress },
        label,
        is_bare_label: label.is_some() && title.is_empty(),
        is_closed: is_closed && !is_lead,
        is_title,
        is_doubtful: is_sentence || stress == Stress::None && !is_lead && !is_title && words > MAX_PLAIN_WORDS,
        is_plain_annex,
        may_be_acronym: has_typed_capitals
            && title.chars().filter(|sign| sign.is_alphabetic()).count() <= MAX_ACRONYM_LETTERS,
        may_be_field: label.is_none() && is_field_with_value(title),
        holds_sibling: false,
        wording: hash_of_words(text),
        is_over_scrap: false,
        heads_contents: false,
        text_below: 0,
        next_bytes: 0,
        next_numbering: None,
        heads_marked: false,
    })
}

fn style_of(paragraph: &Paragraph) -> &str {
    paragraph.style.as_ref().map(|style| style.name.as_deref().unwrap_or(&style.id)).unwrap_or_default()
}

/// Whether its style is that of a line in a table of contents or an index.
pub fn is_contents_entry(paragraph: &Paragraph) -> bool {
    let style = style_of(paragraph);
    ["toc", "contents", "index"].iter().any(|name| starts_with_any_case(style, name))
        && !style.to_ascii_lowercase().contains("head")
}

/// Whether the label is a number that counts what follows: `5 ways to moor`.
fn is_count(text: &str, label: &Label) -> bool {
    text.split_at_checked(label.length).is_some_and(|(number, rest)| {
        is_small_number(number) && script::starts_in_lower_case(rest.trim_start_matches(' '))
    })
}

fn hash_of_words(text: &str) -> u64 {
    let mut hasher = FxHasher::default();
    text.split_whitespace().for_each(|word| hasher.write(word.as_bytes()));
    hasher.finish()
}

fn starts_with_any_case(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start))
}
