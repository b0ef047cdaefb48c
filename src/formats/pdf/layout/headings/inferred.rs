//! Infers headings from size, weight, numbering and spacing, weighed across the whole document.

use rustc_hash::{FxHashMap, FxHashSet};

use super::levels::{self, Rank, StyleKey};
use crate::formats::pdf::layout::labels::{self, Numbering};
use crate::formats::pdf::layout::laid::{Item, Kind, LaidPage, Look, Passage};
use crate::formats::pdf::layout::script;
use crate::model::{Budget, Result};

/// A heading has at most this many lines and characters; one in large type may have half as many again.
const MAX_LINES: usize = 3;
const MAX_CHARS: usize = 160;
/// A heading is at least this share of the body's size.
const MIN_SIZE: f32 = 0.85;
/// Type this many times the body's size is display type.
const DISPLAY_SIZE: f32 = 1.3;
/// A heading in the body's size has at least this many ems of white space above it.
const MIN_SPACE_ABOVE: f32 = 0.45;
/// One that nothing but space and a change of face sets off has at least this many.
const CLEAR_SPACE_ABOVE: f32 = 0.9;
/// A line of more words than this that ends in a full stop is a sentence.
const MAX_WORDS_BEFORE_STOP: usize = 6;
/// A title holds a word of at least this many letters.
const MIN_WORD_LETTERS: usize = 3;
/// A title stands within this many ems below its number.
const NUMBER_REACH: f32 = 2.5;
/// A line among this many entries that lead to page numbers is part of a table of contents.
const MIN_CONTENTS_ENTRIES: usize = 4;
/// A document of fewer passages than this is too short for a style to recur.
const SHORT_DOCUMENT: usize = 40;
/// Prose has at least this many characters.
const MIN_PROSE_CHARS: usize = 80;
/// This many lines set alike, one after the other, are a list.
const LIST_LENGTH: usize = 3;
/// A style is a heading style if this share of its uses leads into text.
const MIN_LEADING_SHARE: f32 = 0.4;

/// How sure it is that a passage is a heading, from its own setting.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// Only italics, capitals, a colour or another font set it off.
    Weak,
    /// It is bold or large.
    Strong,
    /// It is set off and bears a section number or a customary title.
    Numbered,
}

struct Candidate {
    /// Its place among all passages and tables.
    place: usize,
    rank: Rank,
    evidence: Evidence,
    /// Text follows it, at once or after headings of lower rank.
    leads_into_text: bool,
}

/// Marks the passages that are set as headings. Gives whether there was any.
pub fn mark(pages: &mut [LaidPage], body: &Look, budget: &Budget) -> Result<bool> {
    for page in pages.iter_mut() {
        budget.tick()?;
        join_numbers_to_titles(page, body);
        cut_run_in_titles(page, body);
    }
    let is_content = |item: &Item| !matches!(item, Item::Picture(_));
    let items: Vec<&Item> = pages.iter().flat_map(|page| &page.items).filter(|item| is_content(item)).collect();
    let mut candidates: Vec<Candidate> =
        items.iter().enumerate().filter_map(|(place, item)| candidate(item.passage()?, place, body)).collect();
    drop_contents_lines(&mut candidates, &items);
    drop_lists(&mut candidates);
    drop_field_labels(&mut candidates, &items, body);
    mark_leading(&mut candidates, &items, body);
    drop_front_matter(&mut candidates, &items);
    drop_doubtful_styles(&mut candidates, items.len() < SHORT_DOCUMENT);
    let levels = levels::levels(&candidates.iter().map(|candidate| candidate.rank).collect::<Vec<_>>());
    let mut headings = candidates.iter().zip(levels).peekable();
    for (place, item) in pages.iter_mut().flat_map(|page| &mut page.items).filter(|item| is_content(item)).enumerate() {
        if let (Some((_, level)), Item::Text(passage)) = (headings.next_if(|(heading, _)| heading.place == place), item)
        {
            passage.kind = Kind::Heading(level);
        }
    }
    Ok(!candidates.is_empty())
}

/// Joins `Chapter 3`, or a bare number in large type, to the title that stands below it.
fn join_numbers_to_titles(page: &mut LaidPage, body: &Look) {
    page.items.dedup_by(|next, item| {
        let (Item::Text(number), Item::Text(title)) = (item, next) else { return false };
        let is_number = match labels::numbering(&number.text).filter(|&(_, length)| length == number.text.len()) {
            Some((Numbering::Division(_), _)) => title.look.size >= MIN_SIZE * number.look.size,
            Some((Numbering::Decimal(1), _)) => number.look.is_clearly_larger_than(body),
            _ => false,
        };
        let is_pair = is_number
            && !number.setting.is_page_furniture
            && labels::numbering(&title.text).is_none()
            && candidate(title, 0, body).is_some_and(|title| title.evidence > Evidence::Weak)
            && (-number.rect.height()..NUMBER_REACH * title.look.size).contains(&(title.rect.top - number.rect.bottom));
        if is_pair {
            number.look = title.look;
            number.append(std::mem::take(title));
        }
        is_pair
    });
}

/// Cuts a numbered title, as in `2.1.3 Owls. They hunt`, from the paragraph that it opens.
fn cut_run_in_titles(page: &mut LaidPage, body: &Look) {
    let title_length = |passage: &Passage| {
        let (length, look) = passage.lead.filter(|_| passage.kind == Kind::Body && passage.look.has_size_of(body))?;
        let title =
            passage.text.get(..length).filter(|title| title.ends_with(['.', ':']) && title.len() <= MAX_CHARS)?;
        let is_numbered = matches!(labels::numbering(title), Some((Numbering::Decimal(2..), _)));
        (is_numbered
            && look.face != body.face
            && length < passage.text.len()
            && passage.setting.space_above >= MIN_SPACE_ABOVE)
            .then_some(length)
    };
    if page.passages().all(|passage| title_length(passage).is_none()) {
        return;
    }
    for mut item in std::mem::take(&mut page.items) {
        let rest = match &mut item {
            Item::Text(passage) => title_length(passage).map(|length| passage.split_off(length)),
            _ => None,
        };
        page.items.extend([item].into_iter().chain(rest.map(Item::Text)));
    }
}

fn candidate(passage: &Passage, place: usize, body: &Look) -> Option<Candidate> {
    let (look, setting, text) = (&passage.look, &passage.setting, passage.text.as_str());
    let is_display = look.size >= DISPLAY_SIZE * body.size;
    let stretch = |limit: usize| if is_display { limit + limit / 2 } else { limit };
    let is_short = passage.lines.len() <= stretch(MAX_LINES) && text.chars().nth(stretch(MAX_CHARS)).is_none();
    let is_in_place = passage.kind == Kind::Body && !setting.is_turned && !setting.is_page_furniture;
    if !(is_short && is_in_place && (look.size >= MIN_SIZE * body.size || labels::is_customary_title(text)))
        || labels::bullet(text).is_some()
    {
        return None;
    }
    let (numbering, title) = labels::numbering(text)
        .map_or((None, text), |(numbering, length)| (Some(numbering), text[length..].trim_start()));
    let is_title = match numbering {
        Some(Numbering::Division(_)) if title.is_empty() => true,
        Some(Numbering::Decimal(2..)) if title.len() < MIN_WORD_LETTERS => script::is_capital(title),
        _ => reads_as_title(title, is_display),
    };
    if !is_title {
        return None;
    }
    let rank = Rank { look: *look, is_in_capitals: script::is_in_capitals(text), numbering };
    let evidence = evidence(passage, &rank, title, body)?;
    let is_plain = !look.face.bold && !look.is_clearly_larger_than(body);
    let is_out_of_place = setting.is_in_figure && !is_display
        || setting.is_cell && !look.is_clearly_larger_than(body)
        || setting.is_in_margin && is_plain;
    (evidence == Evidence::Numbered || !is_out_of_place).then_some(Candidate {
        place,
        rank,
        evidence,
        leads_into_text: false,
    })
}

/// What sets a short passage off from the body, if anything does. `title` is its text without its number.
fn evidence(passage: &Passage, rank: &Rank, title: &str, body: &Look) -> Option<Evidence> {
    let (look, face) = (&passage.look, &passage.look.face);
    let is_larger = look.is_clearly_larger_than(body);
    if !(passage.is_uniform || is_larger) {
        return None;
    }
    let is_bold = face.bold && !body.face.bold;
    let is_marked = *face != body.face && !face.monospace || rank.is_in_capitals;
    let is_coloured = face.colour != body.face.colour && body.is_smaller_than(look);
    let is_spaced = passage.setting.space_above >= MIN_SPACE_ABOVE;
    let is_clear = passage.setting.space_above >= CLEAR_SPACE_ABOVE;
    let is_open = !script::ends_sentence(title);
    let is_sentence = title.ends_with(['.', ':']) && title.split(' ').count() > MAX_WORDS_BEFORE_STOP;
    let is_other_font = face.font != body.face.font && !face.monospace && !look.has_size_of(body);
    Some(match rank.numbering {
        Some(Numbering::Decimal(2..) | Numbering::Division(_))
            if is_larger || is_bold || is_spaced && is_marked && !is_sentence =>
        {
            Evidence::Numbered
        }
        Some(Numbering::Decimal(2..)) if is_clear && is_open && passage.lines.len() == 1 => Evidence::Weak,
        _ if is_sentence && look.size < DISPLAY_SIZE * body.size => return None,
        Some(Numbering::Minor) if !is_larger => (is_clear && is_marked).then_some(Evidence::Weak)?,
        Some(_) if is_larger || is_spaced && (is_bold || rank.is_in_capitals) => Evidence::Numbered,
        None if labels::is_customary_title(title) && (is_larger || is_spaced && is_marked) => Evidence::Numbered,
        _ if is_larger || is_spaced && (is_bold || is_coloured) => Evidence::Strong,
        Some(_) if is_spaced && is_marked && is_open => Evidence::Weak,
        None if is_marked && is_open && passage.lines.len() <= 2 && (is_clear || is_other_font) => Evidence::Weak,
        _ => return None,
    })
}

/// Whether the words could be a title, rather than a formula, an address or a piece of a sentence.
fn reads_as_title(title: &str, is_display: bool) -> bool {
    let letters = title.chars().filter(|c| c.is_alphabetic()).count();
    let has_word = title
        .split(|c: char| !c.is_alphabetic())
        .any(|word| word.chars().count() >= MIN_WORD_LETTERS || word.contains(script::is_unspaced));
    has_word
        && 2 * letters >= title.chars().filter(|&c| c != ' ').count()
        && (is_display || !labels::first_word(title).chars().all(char::is_lowercase))
        && !title.ends_with([',', ';'])
        && !title.starts_with(|first| script::superscript_digit(first).is_some() || "*∗⋆†‡".contains(first))
        && !title.contains(['=', '@', '{'])
        && !(title.starts_with(['(', '（']) && title.ends_with([')', '）']))
        && !title.contains("://")
        && !labels::opens_remark(title)
}

/// Drops the lines of a contents page that bear no page number, such as the names of parts.
fn drop_contents_lines(candidates: &mut Vec<Candidate>, items: &[&Item]) {
    let is_entry = |item: &&&Item| item.passage().is_some_and(|passage| passage.kind == Kind::ContentsEntry);
    candidates.retain(|candidate| {
        let Some(passage) = items[candidate.place].passage() else { return true };
        let (before, after) = items.split_at(candidate.place);
        let on_page = |item: &&&Item| item.passage().is_some_and(|other| other.frame == passage.frame);
        let entries_before =
            before.iter().rev().take(MIN_CONTENTS_ENTRIES).take_while(on_page).filter(is_entry).count();
        let entries_after = after[1..].iter().take(MIN_CONTENTS_ENTRIES).take_while(on_page).filter(is_entry).count();
        let is_part = candidate.rank.numbering.is_some() || entries_before > 0 && !passage.text.starts_with("List of");
        !(is_part && entries_after > 0 && entries_before + entries_after >= MIN_CONTENTS_ENTRIES)
    });
}

/// Drops rows of lines that are set alike with nothing between them, such as names or the entries of a contents page.
fn drop_lists(candidates: &mut Vec<Candidate>) {
    let is_next = |a: &Candidate, b: &Candidate| {
        a.place + 1 == b.place && a.rank.style() == b.rank.style() && a.rank.numbering == b.rank.numbering
    };
    let in_list = |row: &[Candidate]| {
        std::iter::repeat_n(
            row.len() >= LIST_LENGTH && !matches!(row[0].rank.numbering, Some(Numbering::Decimal(2..))),
            row.len(),
        )
    };
    let mut in_list = candidates.chunk_by(is_next).flat_map(in_list).collect::<Vec<_>>().into_iter();
    candidates.retain(|_| in_list.next() == Some(false));
}

/// Drops lines such as `Example:` that recur in the body's size.
fn drop_field_labels(candidates: &mut Vec<Candidate>, items: &[&Item], body: &Look) {
    let label = |candidate: &Candidate| {
        let passage = items[candidate.place].passage()?;
        (passage.text.ends_with(':') && !passage.look.is_clearly_larger_than(body)).then_some(passage.text.as_str())
    };
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    candidates.iter().filter_map(label).for_each(|label| *uses.entry(label).or_default() += 1);
    candidates.retain(|candidate| label(candidate).is_none_or(|label| uses[label] < LIST_LENGTH));
}

fn mark_leading(candidates: &mut [Candidate], items: &[&Item], body: &Look) {
    let mut next: Option<(usize, bool)> = None;
    for candidate in candidates.iter_mut().rev() {
        candidate.leads_into_text = match (next, items.get(candidate.place + 1)) {
            (Some((place, leads)), _) if place == candidate.place + 1 => leads,
            (_, Some(Item::Text(passage))) if passage.kind == Kind::Caption && candidate.evidence == Evidence::Weak => {
                false
            }
            (_, Some(Item::Text(passage))) => {
                let is_text = passage.text.len() >= MIN_PROSE_CHARS / 2
                    || passage.look.has_size_of(body) && passage.text.contains(char::is_alphabetic);
                is_text && candidate.rank.look.size >= MIN_SIZE * passage.look.size
                    || passage.kind == Kind::ContentsEntry
                    || candidate.evidence == Evidence::Numbered
            }
            (_, next) => next.is_some(),
        };
        next = Some((candidate.place, candidate.leads_into_text));
    }
}

/// Drops authors, dates and the like: what stands on the first page between the title and the first prose, in a style
/// that heads nothing later on.
fn drop_front_matter(candidates: &mut Vec<Candidate>, items: &[&Item]) {
    let Some(page) = items.iter().find_map(|item| item.passage()).map(|passage| passage.frame.number) else { return };
    let on_first_page = items
        .iter()
        .position(|item| item.passage().is_some_and(|passage| passage.frame.number != page))
        .unwrap_or(items.len());
    let front = candidates.iter().take_while(|candidate| candidate.place < on_first_page);
    let Some((title, size)) =
        front.map(|candidate| (candidate.place, candidate.rank.look.size)).reduce(|a, b| if b.1 > a.1 { b } else { a })
    else {
        return;
    };
    let is_prose = |item: &&Item| {
        item.passage().is_some_and(|passage| {
            passage.text.len() >= 2 * MIN_PROSE_CHARS && passage.text.contains(". ") && passage.look.size < size
        })
    };
    let prose = items[title..on_first_page].iter().position(is_prose).map(|offset| title + offset);
    let end = prose.unwrap_or(if on_first_page < items.len() { on_first_page } else { title });
    let is_abstract = |item: &&Item| {
        item.passage().is_some_and(|passage| {
            labels::first_word(&passage.text).trim_end_matches(['.', ':']).eq_ignore_ascii_case("abstract")
        })
    };
    let has_abstract = items[title..on_first_page.min(end + 1)].iter().any(is_abstract);
    let heads_text = |next: usize| {
        items.get(next).is_some_and(|item| {
            item.passage().is_none_or(|text| text.text.len() >= MIN_PROSE_CHARS / 2 && !text.text.contains('@'))
        })
    };
    let later: FxHashSet<StyleKey> =
        candidates.iter().filter(|candidate| candidate.place >= end).map(|candidate| candidate.rank.style()).collect();
    candidates.retain(|candidate| {
        let is_last = prose == Some(candidate.place + 1);
        let is_front_matter = (title + 1..end).contains(&candidate.place) && candidate.evidence != Evidence::Numbered
            || candidate.place < title && candidate.evidence == Evidence::Weak;
        let is_section =
            is_last || prose.is_some() && heads_text(candidate.place + 1) && later.contains(&candidate.rank.style());
        !is_front_matter || is_section && !has_abstract
    });
}

/// Keeps the candidates whose style heads text throughout the document.
fn drop_doubtful_styles(candidates: &mut Vec<Candidate>, is_short_document: bool) {
    let mut uses: FxHashMap<StyleKey, (usize, usize)> = FxHashMap::default();
    for candidate in candidates.iter() {
        let (leading, all) = uses.entry(candidate.rank.style()).or_default();
        *leading += usize::from(candidate.leads_into_text);
        *all += 1;
    }
    let largest = candidates.iter().fold(0.0, |size: f32, candidate| size.max(candidate.rank.look.size));
    candidates.retain(|candidate| {
        let (leading, all) = uses[&candidate.rank.style()];
        let is_heading_style = leading as f32 >= MIN_LEADING_SHARE * all as f32;
        match candidate.evidence {
            Evidence::Numbered => true,
            Evidence::Strong => is_heading_style || candidate.rank.look.size == largest,
            Evidence::Weak => {
                is_heading_style
                    && candidate.leads_into_text
                    && (leading > 1 || candidate.rank.numbering.is_some() || is_short_document)
            }
        }
    });
}
