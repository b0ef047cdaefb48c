//! Gives the headings that were found their levels.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::Candidate;
use super::clauses::label_of;
use super::looks;
use crate::layout::levels::{Rank, levels};
use crate::layout::lexicon::{Label, Numbering, tell_letters_from_numerals};
use crate::layout::{Face, Look, script};
use crate::model::{Block, Paragraph, Role, TypeLook};

const DEEPEST_LEVEL: u8 = 6;
/// Type that is larger by no more than this factor may still be that of a lower level.
const CLOSE_IN_SIZE: f32 = 1.15;
/// A look that ranks below another counts as smaller by this factor.
const STEP_DOWN: f32 = 0.9;

/// Looks of about one size rank in the order in which the document brings them in, since an outline starts at its top.
/// Word's own styles need this: bold italics stand above bold there.
fn order_by_first_use(ranks: &mut [Rank]) {
    let last_use: FxHashMap<_, usize> = ranks.iter().map(Rank::style).zip(0..).collect();
    let stacked: FxHashSet<_> =
        ranks.windows(2).filter(|pair| pair[0].heads_next).map(|pair| (pair[0].style(), pair[1].style())).collect();
    let mut sizes = FxHashMap::default();
    for (index, own) in ranks.iter().enumerate() {
        if sizes.contains_key(&own.style()) {
            continue;
        }
        let size_below = |earlier: &Rank| {
            let settled = Look { size: sizes[&earlier.style()], ..earlier.look };
            let is_close = !own.look.is_smaller_than(&settled) && own.look.size <= earlier.look.size * CLOSE_IN_SIZE;
            let weight = |rank: &Rank| (rank.look.face.bold, rank.is_in_capitals);
            let is_louder = earlier.look.is_smaller_than(&own.look) || weight(own) > weight(earlier);
            let (heads_it, recurs) =
                (stacked.contains(&(earlier.style(), own.style())), last_use[&earlier.style()] > index);
            let holds_it = if is_louder || own.label.is_some() { heads_it && recurs } else { heads_it || recurs };
            let is_contradicted = stacked.contains(&(own.style(), earlier.style()))
                || own.label.is_some() && own.numbering() == earlier.numbering();
            let is_alike = own.look.has_size_of(&earlier.look)
                && (own.look.face, own.is_in_capitals) == (earlier.look.face, earlier.is_in_capitals);
            (is_close && holds_it && !is_alike && !is_contradicted).then_some(settled.size * STEP_DOWN)
        };
        let size = ranks[..index].last().and_then(size_below).unwrap_or(own.look.size);
        sizes.insert(own.style(), size);
    }
    ranks.iter_mut().for_each(|rank| rank.look.size = sizes[&rank.style()]);
}

/// One `Annex II` among headings with no numbers that are set as it is ranks as they do.
fn discount_lone_divisions(ranks: &mut [Rank]) {
    let unnumbered: FxHashSet<_> = ranks.iter().filter(|rank| rank.label.is_none()).map(Rank::style).collect();
    let mut divisions = ranks.iter_mut().filter(|rank| matches!(rank.numbering(), Some(Numbering::Division(_))));
    if let (Some(only), None) = (divisions.next(), divisions.next())
        && unnumbered.contains(&only.style())
    {
        only.label = None;
    }
}

/// Headings that are set and numbered alike all take the depth of the deepest, so that a level that is skipped in
/// one place stays skipped.
fn evened(depths: &[u8], ranks: &[Rank]) -> Vec<u8> {
    let (mut deepest, mut evened) = (FxHashMap::default(), Vec::new());
    for _ in 0..2 {
        let mut open: Vec<(u8, u8)> = Vec::new();
        let level_of = |(&depth, rank): (&u8, &Rank)| {
            open.retain(|&(outer, _)| outer < depth);
            let below_parent = open.last().map_or(1, |&(_, level)| level + 1);
            let level = deepest.entry((rank.style(), rank.numbering())).or_insert(below_parent);
            *level = below_parent.max(*level).min(DEEPEST_LEVEL + 1);
            open.push((depth, *level));
            *level
        };
        evened = depths.iter().zip(ranks).map(level_of).collect();
        // Kinds that hold each other by turns would only sink.
        if evened.iter().any(|&level| level > DEEPEST_LEVEL) {
            return depths.to_vec();
        }
    }
    evened
}

fn rank_of(look: TypeLook, label: Option<Label>, heads_next: bool) -> Rank {
    let TypeLook { half_points, bold, italic, underline: underlined, capitals, colour } = look;
    let face = Face { bold, italic, underlined, colour: [colour; 3], ..Face::default() };
    let look = Look { size: f32::from(half_points.max(1)) / 2.0, face };
    Rank { is_in_capitals: capitals, label, heads_next, ..Rank::new(look, "") }
}

fn ranked_look(found: &Candidate) -> TypeLook {
    TypeLook {
        // A centred line ranks above one that is otherwise set alike.
        half_points: found.look.half_points.saturating_add(2 * u8::from(found.is_centred)),
        // In large type, a rule under the words is an ornament.
        underline: found.look.underline && !found.is_large,
        ..found.look
    }
}

fn rank_of_marked(paragraph: &Paragraph) -> Rank {
    let (text, look) = (paragraph.text(), looks::shared(paragraph).unwrap_or_default());
    let capitals = look.capitals || script::is_in_capitals(&text);
    rank_of(TypeLook { capitals, ..look }, label_of(paragraph, text.trim()), false)
}

/// All headings are ranked together. Marked ones keep their levels, and each new one goes under what outranks it.
pub fn set_levels(blocks: &mut [Block], chosen: &[Candidate], is_marked: bool) {
    let first_holds_rest = (chosen[0].is_large || chosen[0].label.is_some()) && !chosen[0].is_title;
    let is_outermost = |line: &&Candidate| matches!(line.numbering(), Some(Numbering::Decimal(1) | Numbering::Roman));
    let first_section = chosen.iter().find(is_outermost);
    let (mut chosen, mut headings, mut ranks) = (chosen.iter().peekable(), Vec::new(), Vec::new());
    for (index, block) in blocks.iter_mut().enumerate() {
        let Block::Paragraph(paragraph) = block else { continue };
        ranks.push(match chosen.next_if(|candidate| candidate.block == index) {
            Some(found) => {
                paragraph.role = Role::Body;
                // An annex is no part of the last section, however small its label is.
                let look = ranked_look(first_section.filter(|_| found.is_plain_annex).unwrap_or(found));
                // Large type says more than a letter before it.
                let label = found.label.filter(|label| label.numbering != Numbering::Minor || !found.is_large);
                Rank { is_contents: found.heads_contents, ..rank_of(look, label, found.text_below == 0) }
            }
            None if paragraph.heading.is_some() => rank_of_marked(paragraph),
            None => continue,
        });
        headings.push(paragraph);
    }
    tell_letters_from_numerals(ranks.iter_mut().filter_map(|rank| rank.label.as_mut()));
    // The ranking takes a first heading of its own look for the title, which holds no sections. A large or numbered
    // one that is not styled as a title does hold them, and a second of its look says so.
    if first_holds_rest {
        ranks.push(ranks[0]);
    }
    if headings.iter().all(|paragraph| paragraph.heading.is_none()) {
        discount_lone_divisions(&mut ranks[..headings.len()]);
        order_by_first_use(&mut ranks[..headings.len()]);
        let levels = evened(&levels(&ranks)[..headings.len()], &ranks);
        return headings.into_iter().zip(levels).for_each(|(paragraph, level)| paragraph.heading = Some(level));
    }
    // The open headings: the depth of each among all, and its level.
    let (mut open, mut last_marked) = (Vec::<(u8, u8)>::new(), None::<(&Rank, u8)>);
    for ((paragraph, depth), rank) in headings.into_iter().zip(levels(&ranks)).zip(&ranks) {
        open.retain(|&(outer, _)| outer < depth);
        let below_parent = open.last().map_or(1, |&(_, level)| level + 1);
        let level = match (paragraph.heading, last_marked) {
            (Some(level), _) => {
                last_marked = Some((rank, level));
                level
            }
            (None, Some((marked, level)))
                if marked.style() == rank.style() && marked.numbering() == rank.numbering() =>
            {
                level
            }
            (None, Some((marked, level))) if is_marked && !rank.look.is_clearly_larger_than(&marked.look) => {
                below_parent.max(level + 1)
            }
            (None, _) => below_parent,
        };
        paragraph.heading = Some(level.min(DEEPEST_LEVEL));
        open.push((depth, level.min(DEEPEST_LEVEL)));
    }
}
