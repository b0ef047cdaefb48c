//! Decides which candidates are headings, by how others that look like them behave.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{self, Candidate, PROSE_BYTES};
use super::clauses::part_run_ins;
use super::looks::{self, Stress};
use super::ranking::set_levels;
use super::{letters, subclauses, wrapped};
use crate::layout::lexicon::{Label, Numbering};
use crate::model::{Block, Budget, Result, TypeLook};

/// A heading that is the only one of its look has at least this much text under it.
const MIN_SECTION_BYTES: usize = 60;
/// With this many marked headings the author knows how to mark one, so a line needs more to count as another.
const HABIT: usize = 3;
/// This many lines that look alike, nearly each over a scrap of text, are the entries of a directory.
const DIRECTORY_ENTRIES: usize = 12;
/// This many lines with no text between them may be a typed table of contents.
const MIN_CONTENTS_LINES: usize = 3;

/// A missing number is looked for among this many candidates.
const MAX_SEARCHED_LINES: usize = 64;

/// Candidates are judged together where they are set alike. Small ones go by whether they are centred too, and those
/// that are only numbered by their numbering.
type Kind = (TypeLook, bool, Option<Numbering>);

#[derive(Clone, Copy, Default)]
struct Tally {
    members: usize,
    /// Those that text or a heading of another kind follows.
    leading: usize,
    /// Those whose number follows that of the one before.
    in_series: usize,
    /// Those that stand out little and repeat the one before.
    repeats: usize,
    doubtful: usize,
    /// Those with no number, and those of them over a scrap of text.
    unnumbered: usize,
    over_scraps: usize,
    last_wording: u64,
    last_label: Option<Label>,
    last_block: usize,
}

/// Marks the headings among `blocks`, and says how many it found.
pub fn mark(blocks: &mut Vec<Block>, body: TypeLook, budget: &Budget) -> Result<usize> {
    let is_marked = super::headings_of(blocks).nth(HABIT - 1).is_some();
    let leads = if is_marked { Vec::new() } else { part_run_ins(blocks, budget)? };
    wrapped::join_centred_lines(blocks, body, budget)?;
    let mut candidates = candidates::find(blocks, body, &leads, budget)?;
    wrapped::join_bare_labels(&mut candidates, blocks);
    discount_acronyms(&mut candidates);
    drop_typed_contents(&mut candidates);
    drop_fields(&mut candidates);
    let is_prose = |block: &Block| matches!(block, Block::Paragraph(paragraph) if paragraph.heading.is_some() || looks::length(paragraph) >= PROSE_BYTES);
    let cover_end = blocks.iter().position(is_prose).unwrap_or(0);
    letters::drop_names(&mut candidates, blocks, cover_end);
    let is_heading = |block: &Block| matches!(block, Block::Paragraph(paragraph) if paragraph.heading.is_some());
    let first_marked = is_marked.then(|| blocks.iter().position(is_heading)).flatten();
    let chosen = with_missing_numbers(&choose(&candidates, cover_end, first_marked), &candidates);
    if !chosen.is_empty() {
        set_levels(blocks, &chosen, is_marked);
    }
    Ok(chosen.len())
}

/// Where a heading's number is skipped, a line that has it is their sibling, however it is set. Its text would
/// otherwise fall under the one before.
fn with_missing_numbers(chosen: &[&Candidate], all: &[Candidate]) -> Vec<Candidate> {
    let mut completed: Vec<Candidate> = chosen.iter().copied().copied().collect();
    let mut elders: FxHashMap<Numbering, (&Candidate, Label)> = FxHashMap::default();
    for (&heading, label) in chosen.iter().filter_map(|heading| Some((heading, heading.label?))) {
        let Some((elder, last)) = elders.insert(label.numbering, (heading, label)) else { continue };
        let [from, to] = [elder.block + 1, heading.block].map(|block| all.partition_point(|line| line.block < block));
        let is_between =
            |own: Label| own.numbering == label.numbering && own.is_next_to(&last) && label.is_next_to(&own);
        let namesakes =
            all[from..to].iter().take(MAX_SEARCHED_LINES).filter(|line| line.numbering() == Some(label.numbering));
        if let [only] = namesakes.collect::<Vec<_>>()[..]
            && only.label.is_some_and(is_between)
            && only.text_below > 0
        {
            completed.push(Candidate {
                look: elder.look,
                is_centred: elder.is_centred,
                is_large: elder.is_large,
                ..*only
            });
        }
    }
    completed.sort_by_key(|heading| heading.block);
    completed
}

/// `FAQ` among headings in small letters is set as they are.
fn discount_acronyms(candidates: &mut [Candidate]) {
    let in_use: FxHashSet<TypeLook> =
        candidates.iter().filter(|line| !line.may_be_acronym).map(|line| line.look).collect();
    for line in candidates.iter_mut().filter(|line| line.may_be_acronym) {
        let in_small_letters = TypeLook { capitals: false, ..line.look };
        if !in_use.contains(&line.look) && in_use.contains(&in_small_letters) {
            line.look = in_small_letters;
        }
    }
}

/// Lines that are set alike, with no text between them, only list headings if most of them come again.
fn drop_typed_contents(candidates: &mut Vec<Candidate>) {
    let last_use: FxHashMap<u64, usize> = candidates.iter().map(|line| (line.wording, line.block)).collect();
    let comes_again = |line: &Candidate| last_use[&line.wording] > line.block;
    let is_next_line = |upper: &Candidate, lower: &Candidate| {
        upper.text_below == 0
            && !upper.heads_marked
            && upper.look == lower.look
            && upper.numbering() == lower.numbering()
    };
    let mut kept = Vec::with_capacity(candidates.len());
    for pile in candidates.chunk_by(is_next_line) {
        let listed = pile.iter().filter(|line| comes_again(line)).count();
        if listed < MIN_CONTENTS_LINES || listed * 2 < pile.len() {
            kept.extend_from_slice(pile);
        } else {
            // The first heading itself may follow the list at once.
            kept.extend(pile.last().filter(|line| !comes_again(line) && line.text_below > 0));
        }
    }
    *candidates = kept;
}

/// `To: Ann` right over `From: Bo` are the fields of a cover or a memo.
fn drop_fields(candidates: &mut Vec<Candidate>) {
    let is_next_field = |upper: &Candidate, lower: &Candidate| {
        upper.may_be_field && lower.may_be_field && upper.text_below == 0 && upper.look == lower.look
    };
    *candidates = candidates.chunk_by(is_next_field).filter(|pile| pile.len() == 1).flatten().copied().collect();
}

fn kind_of(candidate: &Candidate) -> Kind {
    (
        candidate.look,
        candidate.is_centred && !candidate.is_large,
        candidate.numbering().filter(|_| candidate.stress == Stress::None),
    )
}

/// Whether the candidate after this one follows it at once, and is its like. So are the lines of an address or a list.
fn is_stacked(candidates: &[Candidate], index: usize) -> bool {
    let (own, Some(next)) = (&candidates[index], candidates.get(index + 1)) else { return false };
    let is_line_of_text = !own.is_large || own.is_centred || next.is_closed && own.label.is_none();
    is_line_of_text
        && own.text_below == 0
        && !own.heads_marked
        && (own.look, own.is_centred) == (next.look, next.is_centred)
        && own.numbering() == next.numbering()
}

fn ends_pile(candidates: &[Candidate], index: usize) -> bool {
    index > 1
        && is_stacked(candidates, index - 1)
        && is_stacked(candidates, index - 2)
        && candidates[index].label.is_none()
}

/// Whether it is flush left between two lines that are too, a larger right above it and a smaller right below.
fn is_step(candidates: &[Candidate], index: usize) -> bool {
    let steps_down = |pair: &[Candidate]| {
        pair[0].text_below == 0
            && pair[0].look.half_points > pair[1].look.half_points
            && pair.iter().all(|line| !line.is_centred && line.look.bold)
    };
    index > 0 && candidates.get(index - 1..=index + 1).is_some_and(|lines| lines.windows(2).all(steps_down))
}

fn leads(candidates: &[Candidate], index: usize) -> bool {
    let own = &candidates[index];
    if own.stress > Stress::None || own.is_title {
        return own.text_below > 0
            || own.heads_marked
            || index + 1 < candidates.len() && !is_stacked(candidates, index);
    }
    // Only its number speaks for it, and the items of a list have numbers too.
    let numbering = own.numbering();
    let holds_next = |next: &Candidate| match (numbering, next.numbering()) {
        (Some(Numbering::Division(_)), Some(Numbering::Decimal(2))) => true,
        (Some(Numbering::Decimal(outer)), Some(Numbering::Decimal(inner))) => outer.checked_add(1) == Some(inner),
        (Some(Numbering::Roman), Some(Numbering::Capital)) => next.label.is_some_and(|label| label.ordinal.is_first()),
        _ => false,
    };
    let opens_text = own.next_bytes >= MIN_SECTION_BYTES || matches!(numbering, Some(Numbering::Decimal(2..)));
    let has_prose = own.text_below >= PROSE_BYTES && opens_text && own.next_numbering != numbering;
    has_prose || own.text_below == 0 && candidates.get(index + 1).is_some_and(holds_next)
}

fn tallies_of(candidates: &[Candidate]) -> FxHashMap<Kind, Tally> {
    let mut tallies: FxHashMap<Kind, Tally> = FxHashMap::default();
    for (index, candidate) in candidates.iter().enumerate() {
        let tally = tallies.entry(kind_of(candidate)).or_default();
        let follows =
            candidate.label.zip(tally.last_label).is_some_and(|(own, last)| own.ordinal.follows(last.ordinal));
        let is_repeat = tally.last_wording == candidate.wording && !candidate.is_large && candidate.label.is_none();
        *tally = Tally {
            members: tally.members + 1,
            leading: tally.leading + usize::from(leads(candidates, index) && !ends_pile(candidates, index)),
            in_series: tally.in_series + usize::from(follows),
            repeats: tally.repeats + usize::from(is_repeat && candidate.stress < Stress::Strong),
            doubtful: tally.doubtful + usize::from(candidate.is_doubtful),
            unnumbered: tally.unnumbered + usize::from(candidate.label.is_none()),
            over_scraps: tally.over_scraps
                + usize::from(candidate.is_over_scrap && candidate.label.is_none() && !candidate.is_large),
            last_label: candidate.label.or(tally.last_label),
            last_block: candidate.block,
            last_wording: candidate.wording,
        };
    }
    tallies
}

impl Tally {
    /// Whether lines of this kind head sections as a rule. `Back to top` doesn't.
    fn is_usual(&self) -> bool {
        self.leading > 1 && self.leading * 2 >= self.members && self.repeats * 2 < self.members
    }

    /// Whether those with no number are names over addresses or posts.
    fn is_directory(&self) -> bool {
        self.unnumbered >= DIRECTORY_ENTRIES && self.over_scraps * 4 >= self.unnumbered * 3
    }
}

/// `first_marked` is the first heading of an author who marks them as a habit.
fn choose(candidates: &[Candidate], cover_end: usize, first_marked: Option<usize>) -> Vec<&Candidate> {
    let tallies = tallies_of(candidates);
    let cover = candidates.iter().take_while(|candidate| candidate.block < cover_end);
    let title =
        cover.min_by_key(|line| (!line.is_title, Reverse(line.look.half_points), line.stress != Stress::Strong));
    // An author who sets headings in large type means mere stress by most else.
    let large = candidates.iter().filter(|line| line.is_large && tallies[&kind_of(line)].is_usual());
    let sets_them_large = large.count() >= HABIT;
    let subheadings = subclauses::find_headings(candidates, |index| leads(candidates, index));
    let is_heading = |&(index, candidate): &(usize, &Candidate)| {
        let Candidate { stress, label, is_large, is_centred, is_closed, is_title, text_below, .. } = *candidate;
        let tally = tallies[&kind_of(candidate)];
        let (is_usual, leads, has_section) =
            (tally.is_usual(), leads(candidates, index), text_below >= MIN_SECTION_BYTES);
        let is_division = label.is_some_and(|label| matches!(label.numbering, Numbering::Division(_)));
        let follows_its_like = index > 0 && is_stacked(candidates, index - 1);
        if candidate.is_subclause() {
            return first_marked.is_none() && subheadings.binary_search(&index).is_ok();
        }
        if candidate.is_doubtful && !(is_usual && tally.members > tally.doubtful * 2)
            || label.is_none() && tally.is_directory()
        {
            return false;
        }
        if let Some(first_marked) = first_marked {
            let is_clear = stress == Stress::Strong && !is_closed && !is_title && leads && !follows_its_like;
            // An order form or a letter before the marked part has titles of its own.
            let heads_text =
                if index == 0 { has_section || text_below == 0 } else { has_section && candidate.look.bold };
            let heads_front = is_large && heads_text && cover_end.max(candidate.block) < first_marked;
            return is_clear && (is_usual && candidate.block >= cover_end || heads_front);
        }
        if title.is_some_and(|title| title.block == candidate.block) && (stress == Stress::Strong || is_title) {
            return is_title || index == 0 && (is_large || is_centred || has_section) || is_usual && leads;
        }
        // The other lines of a cover are names and dates.
        if label.is_none() && tally.last_block < cover_end && (is_centred || !is_usual && !has_section) {
            let heads_text =
                candidate.next_bytes >= PROSE_BYTES || candidate.heads_contents || is_step(candidates, index);
            return stress == Stress::Strong && heads_text && !follows_its_like;
        }
        let is_in_pile = is_stacked(candidates, index) && (follows_its_like || is_stacked(candidates, index + 1));
        // Among numbered headings, a line with no number and next to no text is a party's name or the like.
        let is_stray = label.is_none() && tally.in_series * 2 > tally.members && text_below > 0 && !has_section;
        let is_numbered = label.is_some_and(|label| label.numbering != Numbering::Minor);
        let is_mere_stress = sets_them_large
            && !is_large
            && !is_numbered
            && (!is_usual
                || label.is_some()
                || stress < Stress::Strong && !candidate.look.capitals && candidate.look.colour == 0);
        if is_in_pile
            || ends_pile(candidates, index)
            || is_stray
            || is_mere_stress
            || tally.members >= DIRECTORY_ENTRIES && !is_usual && !is_large && !is_numbered
        {
            return false;
        }
        let is_display = is_large && candidate.look.bold && !is_centred;
        match stress {
            Stress::Strong if is_closed && label.is_none() && !is_large => is_usual && has_section,
            Stress::Strong if is_usual => leads || index + 1 < candidates.len() || is_large,
            Stress::Strong => leads && (has_section || is_division || is_display || text_below == 0),
            Stress::Slight => (is_usual || is_division) && leads && (!is_closed || label.is_some()),
            Stress::None => is_usual && leads && tally.in_series > 0 && tally.leading * 4 >= tally.members * 3,
        }
    };
    candidates.iter().enumerate().filter(is_heading).map(|(_, candidate)| candidate).collect()
}
