//! Whole clauses that bear a heading's style for the sake of its number, and clauses that open with their own names.

use rustc_hash::FxHashMap;

use super::looks::{self, Lead, Stress};
use super::wording::{ends_with_colon, ends_with_stop, goes_on, length_in_words};
use crate::formats::common::content::push_paragraph;
use crate::layout::lexicon::{Label, Numbering};
use crate::layout::script;
use crate::model::{Block, Budget, Paragraph, Result, TypeLook};

const MAX_TITLE_CHARS: usize = 200;
/// A line of this many words that ends as a sentence does is one.
const SENTENCE_WORDS: usize = 12;
/// Among clauses, a line with a full stop is a title only up to this many.
const SHORT_TITLE_WORDS: usize = 5;
/// Opening words become headings in a series of this many, each with this many bytes of text.
const MIN_RUN_INS: usize = 3;
const MIN_CLAUSE_BYTES: usize = 100;
/// The items of any list may open with a word and one of these.
const LIST_CLOSERS: [char; 3] = [':', '–', '—'];

pub fn typed_label(text: &str) -> Option<Label> {
    Label::parse(text).filter(Label::is_known)
}

/// The label that the paragraph has, generated or typed.
pub fn label_of(paragraph: &Paragraph, text: &str) -> Option<Label> {
    match paragraph.list.as_ref().and_then(|item| item.label.as_deref()) {
        Some(label) => typed_label(&format!("{} Title", label.trim())).map(|label| Label { length: 0, ..label }),
        // Each sign becomes as many spaces as it has bytes, so that the label keeps its length.
        None if text.contains(['\t', '\u{a0}', '№']) => {
            typed_label(&text.replace('\t', " ").replace('\u{a0}', "  ").replace('№', "   "))
        }
        None => typed_label(text),
    }
}

/// [`label_of`], for a caller that has no text at hand.
pub fn opening_label(paragraph: &Paragraph) -> Option<Label> {
    label_of(paragraph, paragraph.opening_text(32).trim_start())
}

pub fn label_at(block: &Block) -> Option<Label> {
    if let Block::Paragraph(line) = block { opening_label(line) } else { None }
}

fn lead_of(paragraph: &Paragraph, text: &str) -> Option<Lead> {
    let indent = text.len() - text.trim_start().len();
    looks::lead_of(paragraph, label_of(paragraph, &text[indent..]).map_or(0, |label| indent + label.length))
}

fn series_of(paragraph: &Paragraph) -> (Option<u8>, Option<u8>) {
    (paragraph.heading, paragraph.list.as_ref().map(|item| item.depth))
}

/// Makes body text of each clause in a heading's style, under its opening words where they stand out.
pub fn demote(blocks: &mut Vec<Block>, body: TypeLook, budget: &Budget) -> Result<()> {
    let is_open = |paragraph: &Paragraph| paragraph.heading.is_some() && !paragraph.is_mapped;
    // For each series of headings, how many are clauses and how many it has.
    let mut series: FxHashMap<_, (usize, usize)> = FxHashMap::default();
    for paragraph in super::headings_of(blocks).filter(|paragraph| is_open(paragraph)) {
        let tally = series.entry(series_of(paragraph)).or_default();
        *tally = (tally.0 + usize::from(is_clause(paragraph, body, false)), tally.1 + 1);
    }
    if series.values().all(|&(clauses, _)| clauses == 0) {
        return Ok(());
    }
    // Where styles only serve to number clauses, the numbers tell the levels better than they do.
    let numbers_rule =
        series.iter().any(|((_, depth), &(clauses, all))| depth.is_some() && clauses > 2 && clauses * 2 >= all);
    let mut splits = Vec::new();
    for (index, block) in blocks.iter_mut().enumerate() {
        let Block::Paragraph(paragraph) = block else { continue };
        let Some(&(clauses, all)) = series.get(&series_of(paragraph)).filter(|_| is_open(paragraph)) else { continue };
        budget.tick()?;
        if let Some(item) = paragraph.list.as_ref().filter(|item| numbers_rule && item.label.is_some()) {
            paragraph.heading = Some(item.depth.min(5) + 1);
        }
        if is_clause(paragraph, body, clauses > 1 && clauses * 2 >= all)
            || clauses > 1 && is_plain_sentence(paragraph, body)
        {
            match lead_of(paragraph, &paragraph.text()) {
                Some(lead) => splits.push((index, lead)),
                None => paragraph.heading = None,
            }
        }
    }
    for index in drop_lone_names(blocks, &mut splits) {
        if let Block::Paragraph(paragraph) = &mut blocks[index] {
            paragraph.heading = None;
        }
    }
    split_all(blocks, splits, budget)
}

/// Nothing but its style speaks for it: it has no number, looks as the text does and ends as a sentence does.
fn is_plain_sentence(paragraph: &Paragraph, body: TypeLook) -> bool {
    let text = paragraph.text();
    (ends_with_stop(&text) || ends_with_colon(&text))
        && text.split(' ').any(script::starts_in_lower_case)
        && label_of(paragraph, text.trim_start()).is_none()
        && looks::shared(paragraph).is_some_and(|look| looks::stress_of_line(look, body) == Stress::None)
}

fn is_clause(paragraph: &Paragraph, body: TypeLook, is_among_clauses: bool) -> bool {
    let whole = paragraph.text();
    let text = whole.trim();
    if text.chars().nth(MAX_TITLE_CHARS).is_some() {
        return true;
    }
    if !(ends_with_stop(text) || ends_with_colon(text) || goes_on(text)) {
        return is_among_clauses && (script::starts_in_lower_case(text) || length_in_words(text) > 2 * SENTENCE_WORDS);
    }
    let stress = looks::shared(paragraph).map_or(Stress::None, |look| looks::stress_of_line(look, body));
    let words = length_in_words(text);
    if is_among_clauses {
        let is_title = words <= SHORT_TITLE_WORDS || stress > Stress::None && words < SENTENCE_WORDS;
        !is_title || goes_on(text) || script::starts_in_lower_case(text) || lead_of(paragraph, &whole).is_some()
    } else {
        let small_words = text.split(' ').filter(|word| script::starts_in_lower_case(word)).count();
        stress < Stress::Strong && words >= SENTENCE_WORDS
            || stress == Stress::None && ends_with_stop(text) && small_words >= 3
    }
}

/// Leads, each with the index of its paragraph.
type Leads = Vec<(usize, Lead)>;

/// Takes out the name of a first clause whose next siblings have none, since they would fall under it. Says which.
fn drop_lone_names(blocks: &[Block], leads: &mut Leads) -> Vec<usize> {
    let ends = leads.iter().skip(1).map(|&(index, _)| index).chain([blocks.len()]);
    let is_lone = |&(index, end): &(usize, usize)| {
        let Some(own) = label_at(&blocks[index]).filter(|own| own.ordinal.is_first()) else { return false };
        let is_text = |block: &&Block| !matches!(block, Block::Paragraph(line) if line.heading.is_some());
        let labels = blocks[index + 1..end].iter().take_while(is_text).filter_map(label_at);
        own.numbering == Numbering::Decimal(2)
            && labels.filter(|label| label.numbering == own.numbering && label.is_next_to(&own)).nth(1).is_some()
    };
    let lone: Vec<usize> =
        leads.iter().map(|&(index, _)| index).zip(ends).filter(is_lone).map(|(index, _)| index).collect();
    leads.retain(|(index, _)| lone.binary_search(index).is_err());
    lone
}

/// The paragraphs that are numbered in one way.
#[derive(Default)]
struct Series {
    leads: Leads,
    /// How many of the long ones have a lead, and how many there are. Short ones only follow their example.
    named: usize,
    all: usize,
}

/// Gives their own paragraphs to opening words that name their clauses: `1. **Term.** The lease runs...`, or a bold
/// first line. Says which paragraphs those now are.
pub fn part_run_ins(blocks: &mut Vec<Block>, budget: &Budget) -> Result<Vec<usize>> {
    let mut series: FxHashMap<Option<Numbering>, Series> = FxHashMap::default();
    for (index, block) in blocks.iter().enumerate() {
        let Block::Paragraph(paragraph) = block else { continue };
        let is_bullet = paragraph.list.as_ref().is_some_and(|item| item.label.is_none());
        let is_open = !paragraph.content.is_empty() && !is_bullet && super::candidates::may_be_heading(paragraph);
        if !is_open || paragraph.is_aside {
            continue;
        }
        budget.tick()?;
        let opening = paragraph.opening_text(32);
        let label = label_of(paragraph, opening.trim_start());
        let is_long = looks::length(paragraph) >= MIN_CLAUSE_BYTES;
        if label.is_none() && !(is_long && paragraph.content.len() > 1) {
            continue;
        }
        let indent = opening.len() - opening.trim_start().len();
        let label_bytes = label.map_or(0, |label| indent + label.length);
        let lead = looks::lead_of(paragraph, label_bytes)
            .or_else(|| label.and_then(|_| looks::capital_lead_of(paragraph, label_bytes)));
        let numbering = label.map(|label| label.numbering);
        let names_clause = |lead: &Lead| match numbering {
            Some(Numbering::Decimal(..=2) | Numbering::Division(_)) => {
                matches!(lead.closer, '.' | '。' | '\n') || LIST_CLOSERS.contains(&lead.closer)
            }
            _ => lead.closer == '\n' && lead.look.bold,
        };
        let (Series { leads, named, all }, lead) = (series.entry(numbering).or_default(), lead.filter(names_clause));
        leads.extend(lead.map(|lead| (index, lead)));
        *named += usize::from(is_long && lead.is_some());
        *all += usize::from(is_long && numbering.is_some());
    }
    let is_named = |series: &Series| series.named >= MIN_RUN_INS && series.named * 2 >= series.all;
    // Unlike a list, clauses are counted once, through most of the text.
    for Series { leads, named, .. } in series.values_mut().filter(|series| !runs_through(blocks, &series.leads)) {
        *named = named.saturating_sub(leads.extract_if(.., |(_, lead)| LIST_CLOSERS.contains(&lead.closer)).count());
    }
    let mut splits: Leads = series.into_values().filter(is_named).flat_map(|series| series.leads).collect();
    splits.sort_unstable_by_key(|&(index, _)| index);
    drop_lone_names(blocks, &mut splits);
    let leads = splits.iter().enumerate().map(|(earlier, (index, _))| index + earlier).collect();
    split_all(blocks, splits, budget).map(|()| leads)
}

fn runs_through(blocks: &[Block], leads: &Leads) -> bool {
    let [(first, _), _, _, .., (last, _)] = leads[..] else { return false };
    let ordinals = leads.iter().filter_map(|&(index, _)| label_at(&blocks[index])).map(|label| label.ordinal);
    (last + 1 - first) * 2 > blocks.len() && ordinals.is_sorted_by(|before, own| before < own)
}

fn split_all(blocks: &mut Vec<Block>, splits: Vec<(usize, Lead)>, budget: &Budget) -> Result<()> {
    if splits.is_empty() {
        return Ok(());
    }
    let mut splits = splits.into_iter().peekable();
    for (index, mut block) in std::mem::take(blocks).into_iter().enumerate() {
        let rest = match (&mut block, splits.next_if(|split| split.0 == index)) {
            (Block::Paragraph(paragraph), Some((_, lead))) => Some(looks::split_after(paragraph, lead)),
            _ => None,
        };
        blocks.push(block);
        rest.map(|rest| push_paragraph(blocks, rest, budget)).transpose()?;
    }
    Ok(())
}
