//! Infers headings by weighing the candidates across the whole document.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{self, Candidate, Evidence, MIN_SIZE, candidate};
use super::contents::{self, Contents};
use super::levels::{self, Rank, StyleKey};
use super::{MAX_LEVEL, series, slides};
use crate::layout::blocks::laid::{Item, Kind, LaidPage, Look, Passage};
use crate::layout::lexicon as labels;
use crate::layout::lexicon::Numbering;
use crate::layout::script;
use crate::model::{Budget, Result};

/// A document of fewer passages than this is too short for a style to recur.
const SHORT_DOCUMENT: usize = 40;
/// Prose has at least this many characters.
const MIN_PROSE_CHARS: usize = 80;
/// This many lines set alike, one after the other, are a list.
const LIST_LENGTH: usize = 3;
/// A title page behind the cover is one of these.
const TITLE_PAGES: std::ops::RangeInclusive<u32> = 2..=3;
/// A style is a heading style if this share of its uses leads into text.
const MIN_LEADING_SHARE: f32 = 0.4;

/// Marks the passages that are set as headings. Gives whether there was any.
pub fn mark(pages: &mut [LaidPage], body: &Look, budget: &Budget) -> Result<bool> {
    series::mark(pages, body, budget)?;
    for page in pages.iter_mut() {
        budget.tick()?;
        candidates::join_numbers_to_titles(page, body);
    }
    let is_content = |item: &Item| !matches!(item, Item::Picture(_));
    let items: Vec<&Item> = pages.iter().flat_map(|page| &page.items).filter(|item| is_content(item)).collect();
    let contents = Contents::read(&items);
    let mut candidates: Vec<Candidate> = (items.iter().enumerate())
        .filter_map(|(place, item)| {
            let passage = item.passage()?;
            candidates::confirmed(passage, place, body, &contents).or_else(|| candidate(passage, place, body))
        })
        .collect();
    let judged: Vec<usize> = candidates.iter().map(|candidate| candidate.place).collect();
    drop_contents_lines(&mut candidates, &items, body);
    drop_lists(&mut candidates);
    drop_field_labels(&mut candidates, &items, body);
    mark_leading(&mut candidates, &items, body);
    drop_front_matter(&mut candidates, &items);
    drop_title_pages(&mut candidates, &items);
    drop_doubtful_styles(&mut candidates, items.len() < SHORT_DOCUMENT);
    add_by_style(&mut candidates, &judged, &items, body);
    if candidates.is_empty() && !items.iter().filter_map(|item| item.passage()).any(Passage::is_heading) {
        let plain = |(place, pair): (usize, &[&Item])| {
            candidates::plain_candidate(pair[0].passage()?, pair[1].passage()?, place)
        };
        candidates.extend(items.windows(2).enumerate().filter_map(plain));
    }
    if slides::is_deck(pages, body) {
        candidates.splice(0..0, slides::titles(&items, body));
        candidates.sort_by_key(|candidate| candidate.place);
        candidates.dedup_by_key(|candidate| candidate.place);
    }
    let levels = levels_among_marked(&candidates, &items);
    let mut headings = candidates.iter().zip(levels).peekable();
    for (place, item) in pages.iter_mut().flat_map(|page| &mut page.items).filter(|item| is_content(item)).enumerate() {
        if let (Some((_, level)), Item::Text(passage)) = (headings.next_if(|(heading, _)| heading.place == place), item)
        {
            passage.kind = Kind::Heading(level);
        }
    }
    Ok(!candidates.is_empty())
}

/// The level of each candidate. Where the file marks headings, those keep their levels and the candidates go under them.
fn levels_among_marked(candidates: &[Candidate], items: &[&Item]) -> Vec<u8> {
    let marked = items.iter().enumerate().filter_map(|(place, item)| match item.passage()? {
        passage @ Passage { kind: Kind::Heading(level) | Kind::Bookmark(level), .. } => {
            Some((place, Rank::new(passage.look, &passage.text), Some(*level)))
        }
        _ => None,
    });
    let mut all: Vec<_> = marked.chain(candidates.iter().map(|found| (found.place, found.rank, None))).collect();
    all.sort_by_key(|&(place, ..)| place);
    for index in 1..all.len() {
        all[index - 1].1.heads_next = all[index - 1].0 + 1 == all[index].0;
    }
    labels::tell_letters_from_numerals(all.iter_mut().filter_map(|(_, rank, _)| rank.label.as_mut()));
    let inferred = levels::levels(&all.iter().map(|&(_, rank, _)| rank).collect::<Vec<_>>());
    let (mut floor, mut open) = (0, Vec::new());
    let level = |(&(.., marked), inferred): (&(usize, Rank, Option<u8>), u8)| {
        if let Some(level) = marked {
            (floor, open) = (level, Vec::new());
            return None;
        }
        open.retain(|&outer| outer < inferred);
        open.push(inferred);
        Some((floor + open.len() as u8).min(MAX_LEVEL))
    };
    all.iter().zip(inferred).filter_map(level).collect()
}

/// Drops the lines of a contents page that bear no page number, such as the names of parts.
fn drop_contents_lines(candidates: &mut Vec<Candidate>, items: &[&Item], body: &Look) {
    let is_entry = |item: &&&Item| item.passage().is_some_and(|passage| passage.kind == Kind::ContentsEntry);
    candidates.retain(|candidate| {
        let Some(passage) = items[candidate.place].passage() else { return true };
        let (before, after) = items.split_at(candidate.place);
        let on_page = |item: &&&Item| item.passage().is_some_and(|other| other.frame == passage.frame);
        let entries_before =
            before.iter().rev().take(contents::MIN_ENTRIES).take_while(on_page).filter(is_entry).count();
        let entries_after = after[1..].iter().take(contents::MIN_ENTRIES).take_while(on_page).filter(is_entry).count();
        let is_part =
            candidate.rank.numbering().is_some() || entries_before > 0 && !passage.look.is_clearly_larger_than(body);
        candidate.evidence == Evidence::Series
            || !(is_part && entries_after > 0 && entries_before + entries_after >= contents::MIN_ENTRIES)
    });
}

/// Drops rows of lines that are set alike with nothing between them, such as names or the entries of a contents page.
fn drop_lists(candidates: &mut Vec<Candidate>) {
    let is_next = |a: &Candidate, b: &Candidate| {
        a.place + 1 == b.place && a.rank.style() == b.rank.style() && a.rank.numbering() == b.rank.numbering()
    };
    let in_list = |row: &[Candidate]| {
        std::iter::repeat_n(
            row.len() >= LIST_LENGTH && !matches!(row[0].rank.numbering(), Some(Numbering::Decimal(2..))),
            row.len(),
        )
    };
    let mut in_list = candidates.chunk_by(is_next).flat_map(in_list).collect::<Vec<_>>().into_iter();
    candidates.retain(|candidate| in_list.next() == Some(false) || candidate.evidence == Evidence::Series);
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
            (_, Some(Item::Text(passage))) if passage.is_heading() => false,
            (_, Some(Item::Text(passage))) => {
                let is_text = passage.text.len() >= MIN_PROSE_CHARS / 2
                    || passage.look.has_size_of(body) && passage.text.contains(char::is_alphabetic);
                is_text && candidate.rank.look.size >= MIN_SIZE * passage.look.size
                    || passage.kind == Kind::ContentsEntry
                    || candidate.evidence >= Evidence::Numbered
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
        let is_front_matter = (title + 1..end).contains(&candidate.place) && candidate.evidence < Evidence::Numbered
            || candidate.place < title && candidate.evidence == Evidence::Weak;
        let heads_sentence = items.get(candidate.place + 1).is_some_and(|item| is_sentence(item));
        let is_section = is_last
            || (prose.is_some() || heads_sentence)
                && heads_text(candidate.place + 1)
                && later.contains(&candidate.rank.style());
        !is_front_matter || is_section && !has_abstract
    });
}

fn is_sentence(item: &Item) -> bool {
    item.passage().is_some_and(|passage| {
        let in_lower_case = passage.text.split(' ').filter(|word| !word.starts_with(char::is_uppercase)).count();
        passage.text.len() >= MIN_PROSE_CHARS / 2
            && script::ends_sentence(&passage.text)
            && 2 * in_lower_case > passage.text.split(' ').count()
    })
}

/// Drops the names and dates on a title page behind the cover: an early page with many candidates and no prose.
fn drop_title_pages(candidates: &mut Vec<Candidate>, items: &[&Item]) {
    let page_of = |place: usize| items[place].passage().map(|passage| passage.frame.number);
    let mut is_kept = Vec::with_capacity(candidates.len());
    let last_use: FxHashMap<StyleKey, usize> =
        candidates.iter().map(|candidate| (candidate.rank.style(), candidate.place)).collect();
    for on_page in candidates.chunk_by(|a, b| page_of(a.place) == page_of(b.place)) {
        let (first, last) = (on_page[0].place, on_page[on_page.len() - 1].place);
        let is_text = |item: &&Item| is_sentence(item) || item.passage().is_none_or(|text| text.kind != Kind::Body);
        let is_title_page = page_of(first).is_some_and(|page| TITLE_PAGES.contains(&page))
            && on_page.len() >= LIST_LENGTH
            && !items[first..items.len().min(last + 2)].iter().any(is_text)
            && items[last..].iter().any(|item| is_sentence(item));
        let largest = on_page.iter().fold(0.0, |size: f32, candidate| size.max(candidate.rank.look.size));
        is_kept.extend(on_page.iter().map(|candidate| {
            !is_title_page
                || candidate.evidence >= Evidence::Numbered
                || candidate.rank.look.size == largest && last_use[&candidate.rank.style()] > last
        }));
    }
    let mut is_kept = is_kept.into_iter();
    candidates.retain(|_| is_kept.next() == Some(true));
}

/// Adds the lines that don't read as titles, such as `if` or `<body>`, but are set in the large type of other headings.
/// `judged` are the rising places of all that were candidates once.
fn add_by_style(candidates: &mut Vec<Candidate>, judged: &[usize], items: &[&Item], body: &Look) {
    let mut uses: FxHashMap<StyleKey, usize> = FxHashMap::default();
    for candidate in candidates.iter().filter(|candidate| body.is_smaller_than(&candidate.rank.look)) {
        *uses.entry(candidate.rank.style()).or_default() += usize::from(candidate.leads_into_text);
    }
    let others = items.iter().enumerate().filter_map(|(place, item)| {
        let is_new = |passage: &&Passage| body.is_smaller_than(&passage.look) && judged.binary_search(&place).is_err();
        let passage = item.passage().filter(is_new)?;
        let next = items.get(place + 1)?.passage()?;
        candidates::candidate_by_style(passage, place).filter(|_| next.look.has_size_of(body))
    });
    candidates.extend(others.filter(|other| uses.get(&other.rank.style()).is_some_and(|&uses| uses >= LIST_LENGTH)));
    candidates.sort_by_key(|candidate| candidate.place);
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
            Evidence::Numbered | Evidence::Series => true,
            Evidence::Strong => is_heading_style || candidate.rank.look.size == largest,
            Evidence::Weak => {
                is_heading_style
                    && candidate.leads_into_text
                    && (leading > 1 || candidate.rank.numbering().is_some() || is_short_document)
            }
        }
    });
}
