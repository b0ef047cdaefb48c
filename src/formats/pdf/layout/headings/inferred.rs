//! Infers headings from size, weight, numbering and spacing, weighed across the whole document.

use rustc_hash::FxHashMap;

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
    /// It is set off and bears a section number.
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
    }
    let is_content = |item: &Item| !matches!(item, Item::Picture(_));
    let items: Vec<&Item> = pages.iter().flat_map(|page| &page.items).filter(|item| is_content(item)).collect();
    let mut candidates: Vec<Candidate> =
        items.iter().enumerate().filter_map(|(place, item)| candidate(item.passage()?, place, body)).collect();
    drop_lists(&mut candidates);
    mark_leading(&mut candidates, &items, body);
    drop_front_matter(&mut candidates, &items);
    drop_doubtful_styles(&mut candidates);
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

/// Joins a bare number in large type to the title that follows it.
fn join_numbers_to_titles(page: &mut LaidPage, body: &Look) {
    page.items.dedup_by(|next, item| {
        let (Item::Text(number), Item::Text(title)) = (item, next) else { return false };
        let is_pair = labels::is_small_number(number.text.trim_end_matches('.'))
            && number.look.is_clearly_larger_than(body)
            && title.look.is_clearly_larger_than(body)
            && title.lines.len() <= MAX_LINES
            && title.text.starts_with(char::is_uppercase)
            && (-number.rect.height()..2.0 * number.look.size).contains(&(title.rect.top - number.rect.bottom));
        if is_pair {
            number.look = title.look;
            number.append(std::mem::take(title));
        }
        is_pair
    });
}

fn candidate(passage: &Passage, place: usize, body: &Look) -> Option<Candidate> {
    let (look, setting, text) = (&passage.look, &passage.setting, passage.text.as_str());
    let is_display = look.size >= DISPLAY_SIZE * body.size;
    let is_larger = look.is_clearly_larger_than(body);
    let stretch = |limit: usize| if is_display { limit + limit / 2 } else { limit };
    if passage.kind != Kind::Body
        || setting.is_turned
        || passage.lines.len() > stretch(MAX_LINES)
        || look.size < MIN_SIZE * body.size
        || text.chars().count() > stretch(MAX_CHARS)
    {
        return None;
    }
    let (numbering, title) = labels::numbering(text)
        .map_or((None, text), |(numbering, length)| (Some(numbering), text[length..].trim_start()));
    let is_division = matches!(numbering, Some(Numbering::Division(_)));
    if !(reads_as_title(title, is_display) || is_division && title.is_empty())
        || labels::bullet(text).is_some()
        || !(passage.is_uniform || is_larger)
    {
        return None;
    }
    let is_in_capitals = script::is_in_capitals(text);
    let is_bold = look.face.bold && !body.face.bold;
    let has_other_face = look.face != body.face && !look.face.monospace;
    let is_spaced = setting.space_above >= MIN_SPACE_ABOVE;
    let is_clear = setting.space_above >= CLEAR_SPACE_ABOVE;
    let is_sentence = text.ends_with(['.', ':']) && title.split(' ').count() > MAX_WORDS_BEFORE_STOP;
    let evidence = match numbering {
        Some(Numbering::Decimal(2..) | Numbering::Division(_))
            if is_larger || is_bold || is_spaced && !is_sentence && (has_other_face || is_in_capitals) =>
        {
            Evidence::Numbered
        }
        Some(Numbering::Decimal(2..)) if is_clear && passage.lines.len() == 1 && !script::ends_sentence(text) => {
            Evidence::Weak
        }
        _ if is_sentence && !is_display => return None,
        Some(Numbering::Minor) if !is_larger => (is_clear && has_other_face).then_some(Evidence::Weak)?,
        Some(_) if is_larger || is_spaced && (is_bold || is_in_capitals) => Evidence::Numbered,
        _ if is_larger || is_bold && is_spaced => Evidence::Strong,
        _ if is_clear
            && (has_other_face || is_in_capitals)
            && !script::ends_sentence(text)
            && passage.lines.len() <= 2 =>
        {
            Evidence::Weak
        }
        _ => return None,
    };
    let is_out_of_place = setting.is_in_figure && !is_display
        || setting.is_in_margin && (!is_bold || passage.rect.top > passage.frame.height / 2.0);
    (evidence == Evidence::Numbered || !is_out_of_place).then_some(Candidate {
        place,
        rank: Rank { look: *look, is_in_capitals, numbering },
        evidence,
        leads_into_text: false,
    })
}

/// Whether the words could be a title, rather than a formula, an address or a piece of a sentence.
fn reads_as_title(title: &str, is_display: bool) -> bool {
    let letters = title.chars().filter(|c| c.is_alphabetic()).count();
    let has_word = title.split(|c: char| !c.is_alphabetic()).any(|word| word.len() >= 3);
    has_word
        && 2 * letters >= title.chars().filter(|&c| c != ' ').count()
        && (is_display || !labels::first_word(title).chars().all(char::is_lowercase))
        && !title.ends_with([',', ';'])
        && !title.contains(['=', '@', '{'])
        && !title.contains("://")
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

fn mark_leading(candidates: &mut [Candidate], items: &[&Item], body: &Look) {
    let mut next: Option<(usize, bool)> = None;
    for candidate in candidates.iter_mut().rev() {
        candidate.leads_into_text = match (next, items.get(candidate.place + 1)) {
            (Some((place, leads)), _) if place == candidate.place + 1 => leads,
            (_, Some(Item::Text(passage))) => {
                let is_text = passage.text.len() >= MIN_PROSE_CHARS / 2
                    || passage.look.has_size_of(body) && passage.text.contains(char::is_alphabetic);
                is_text && !candidate.rank.look.is_smaller_than(&passage.look)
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
    let later: rustc_hash::FxHashSet<StyleKey> =
        candidates.iter().filter(|candidate| candidate.place >= end).map(|candidate| candidate.rank.style()).collect();
    candidates.retain(|candidate| {
        let is_last = prose == Some(candidate.place + 1);
        let is_front_matter =
            candidate.place < end && candidate.place != title && candidate.evidence != Evidence::Numbered;
        !is_front_matter || is_last || prose.is_some() && later.contains(&candidate.rank.style())
    });
}

/// Keeps the candidates whose style heads text throughout the document.
fn drop_doubtful_styles(candidates: &mut Vec<Candidate>) {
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
                is_heading_style && candidate.leads_into_text && (leading > 1 || candidate.rank.numbering.is_some())
            }
        }
    });
}
