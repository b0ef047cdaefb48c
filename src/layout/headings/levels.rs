//! The levels of inferred headings, from their numbers and from how prominent their type is. It knows no geometry.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_LEVEL;
use crate::layout::lexicon::{Division, Label, Numbering, Sense, look_up};
use crate::layout::{Face, Look, script};

/// In a document with this many headings, a first one in a style of its own is the title.
const MIN_HEADINGS_BELOW_TITLE: usize = 6;

/// All that tells the rank of a heading.
#[derive(Clone, Copy, Debug)]
pub struct Rank {
    pub look: Look,
    pub is_in_capitals: bool,
    pub label: Option<Label>,
    /// No text stands between it and the next heading.
    pub heads_next: bool,
    /// It is the title of a table of contents, which holds no section.
    pub is_contents: bool,
}

/// What headings that are set alike have in common.
pub type StyleKey = (u32, Face, bool);

/// What a heading is known by: its way of numbering, or else its style.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Class {
    Numbered(Numbering),
    Styled(StyleKey),
}

impl Rank {
    /// The rank of a heading with this look and this text, its number included.
    pub fn new(look: Look, text: &str) -> Self {
        let label = Label::parse(text).filter(Label::is_known);
        Self {
            look,
            is_in_capitals: script::is_in_capitals(text),
            label,
            heads_next: false,
            is_contents: look_up(text).is(Sense::ContentsTitle),
        }
    }

    pub fn style(&self) -> StyleKey {
        (self.look.size_step(), self.look.face, self.is_in_capitals)
    }

    pub fn numbering(&self) -> Option<Numbering> {
        self.label.map(|label| label.numbering)
    }

    fn class(&self) -> Class {
        self.numbering().map_or(Class::Styled(self.style()), Class::Numbered)
    }

    /// Whether a program counts its number, which is then no part of its text.
    fn is_counted(&self) -> bool {
        self.label.is_some_and(|label| label.length == 0)
    }

    fn is_division(&self) -> bool {
        matches!(self.numbering(), Some(Numbering::Division(_)))
    }

    fn by_size(&self, other: &Self) -> Ordering {
        if self.look.has_size_of(&other.look) { Ordering::Equal } else { self.look.size.total_cmp(&other.look.size) }
    }

    fn by_type(&self, other: &Self) -> Ordering {
        let emphasis = |Self { look: Look { face, .. }, is_in_capitals, .. }: &Self| {
            (face.bold, *is_in_capitals, !face.italic, face.underlined)
        };
        self.by_size(other).then(emphasis(self).cmp(&emphasis(other)))
    }
}

/// How often a heading of one style stands right above one of another. That tells their order better than their type.
struct Usage(FxHashMap<(StyleKey, StyleKey), usize>);

impl Usage {
    fn of(ranks: &[Rank]) -> Self {
        let mut pairs = FxHashMap::default();
        for pair in ranks.windows(2).filter(|pair| pair[0].heads_next && pair[0].label.is_none()) {
            *pairs.entry((pair[0].style(), pair[1].style())).or_default() += 1;
        }
        Self(pairs)
    }

    fn compare(&self, one: &Rank, other: &Rank) -> Ordering {
        let heads = |upper: &Rank, lower: &Rank| self.0.get(&(upper.style(), lower.style())).copied().unwrap_or(0);
        let (above, below) = (heads(one, other), heads(other, one));
        if above.max(below) >= 2 * (above.min(below) + 1) { above.cmp(&below) } else { Ordering::Equal }
    }
}

/// A heading among the others.
#[derive(Clone, Copy)]
struct Placed {
    rank: Rank,
    /// Its own numbering, or else that of the outermost headings that are set as it is.
    numbering: Option<Numbering>,
    /// The index of the heading that bears the next number.
    successor: Option<usize>,
    /// The index of the first heading that is numbered in its way.
    first_use: usize,
}

impl Placed {
    /// `Greater` where this heading may hold the other.
    fn compare(&self, other: &Self, usage: &Usage) -> Ordering {
        use Numbering::{Capital, Decimal, Division as Named, Minor, MinorLetter};
        let by_size = self.rank.by_size(&other.rank);
        let by_type = by_size.then_with(|| usage.compare(&self.rank, &other.rank)).then(self.rank.by_type(&other.rank));
        match (self.numbering, other.numbering) {
            (Some(Decimal(ours)), Some(Decimal(theirs))) if ours != theirs || ours > 1 || by_size.is_eq() => {
                theirs.cmp(&ours)
            }
            (Some(Named(ours)), Some(Named(theirs))) if ours == theirs => Ordering::Equal,
            (Some(Named(ours)), Some(Named(theirs))) if ours.rank.max(theirs.rank) < Division::UNKNOWN => {
                (theirs.rank, theirs.parts).cmp(&(ours.rank, ours.parts)).then(by_type)
            }
            (Some(Named(ours)), Some(Decimal(theirs))) if ours.parts < theirs => Ordering::Greater,
            (Some(Decimal(ours)), Some(Named(theirs))) if ours > theirs.parts => Ordering::Less,
            (Some(ours), Some(theirs)) if ours == theirs && self.rank.look.face == other.rank.look.face => by_size,
            // Letters may hold figures or figures letters, and the outer ones come first.
            (Some(Capital), Some(Decimal(1)))
            | (Some(Decimal(1)), Some(Capital))
            | (Some(Minor), Some(MinorLetter))
            | (Some(MinorLetter), Some(Minor)) => by_type.then(other.first_use.cmp(&self.first_use)),
            (Some(ours), Some(theirs)) => by_type.then(depth(theirs).cmp(&depth(ours))),
            _ => by_type,
        }
    }

    /// Whether it holds a heading that stands before its successor. `run_end` is the last of the headings that follow
    /// that one with no text between.
    fn reaches_over(&self, other: &Self, run_end: usize) -> bool {
        let Some(successor) = self.successor else { return false };
        let stands_out = self.rank.by_type(&other.rank).is_lt() || other.rank.is_division();
        // A title right above the successor may be that of the next group.
        if successor <= run_end && stands_out {
            return false;
        }
        self.rank.is_division() || other.rank.label.is_none() && self.rank.by_size(&other.rank).is_ge()
    }
}

/// The customary order of the ways to number, from the outermost.
fn depth(numbering: Numbering) -> u8 {
    match numbering {
        Numbering::Roman => 0,
        Numbering::Capital => 1,
        Numbering::Decimal(parts) | Numbering::Division(Division { parts, .. }) => parts,
        Numbering::Minor | Numbering::MinorLetter => u8::MAX - 1,
        Numbering::MinorRoman => u8::MAX,
    }
}

fn place(ranks: &[Rank]) -> Vec<Placed> {
    let mut numbering_of: FxHashMap<StyleKey, Numbering> = FxHashMap::default();
    for (style, numbering) in ranks.iter().filter_map(|rank| Some((rank.style(), rank.numbering()?))) {
        let outermost = numbering_of.entry(style).or_insert(numbering);
        if depth(numbering) < depth(*outermost) {
            *outermost = numbering;
        }
    }
    let mut first_uses: FxHashMap<Option<Numbering>, usize> = FxHashMap::default();
    let mut placed: Vec<Placed> = Vec::with_capacity(ranks.len());
    let mut latest: FxHashMap<Numbering, (usize, Label)> = FxHashMap::default();
    for (index, rank) in ranks.iter().enumerate() {
        if let Some(label) = rank.label
            && let Some((before, earlier)) = latest.insert(label.numbering, (index, label))
            && label.is_next_to(&earlier)
        {
            placed[before].successor = Some(index);
        }
        let numbering = rank.numbering().or_else(|| numbering_of.get(&rank.style()).copied());
        placed.push(Placed {
            rank: *rank,
            numbering,
            successor: None,
            first_use: *first_uses.entry(numbering).or_insert(index),
        });
    }
    placed
}

/// The level of each heading, given in reading order.
///
/// One lies a level below the nearest earlier one that outranks it. But a numbered heading reaches to the next of its
/// series, however the headings between the two are set.
pub fn levels(ranks: &[Rank]) -> Vec<u8> {
    let last_use: FxHashMap<StyleKey, usize> = ranks.iter().map(Rank::style).zip(0..).collect();
    let first_numbered = ranks.iter().position(|rank| rank.label.is_some());
    // One that is set as several before it starts nothing new.
    let starts_body = |&first: &usize| {
        ranks[..first].iter().filter(|rank| rank.style() == ranks[first].style()).count() < MIN_HEADINGS_BELOW_TITLE / 2
    };
    let body_start = first_numbered.filter(starts_body);
    // What stood inside one division also stands inside the last of its series, which has no successor.
    let mut seen_inside: FxHashSet<(Class, Class)> = FxHashSet::default();
    let mut open: Vec<Placed> = Vec::new();
    let (usage, mut run_end) = (Usage::of(ranks), 0);
    let level = |(index, heading): (usize, Placed)| {
        // The title and the front matter hold no sections: the first section is on level 1.
        let is_below_title = index == 1 && (first_numbered.is_some() || ranks.len() >= MIN_HEADINGS_BELOW_TITLE);
        if is_below_title || body_start == Some(index) {
            open.retain(|outer| last_use[&outer.rank.style()] >= index);
        }
        if run_end <= index {
            run_end = index + ranks[index..].iter().take_while(|rank| rank.heads_next).count();
        }
        open.pop_if(|outer| outer.rank.is_contents);
        let class = heading.rank.class();
        let holder = open.iter().rposition(|outer| {
            let is_last = outer.successor.is_none();
            outer.successor != Some(index) && outer.rank.class() != class && outer.reaches_over(&heading, run_end)
                || is_last && seen_inside.contains(&(outer.rank.class(), class))
        });
        let is_peer = |outer: &Placed| {
            outer.numbering.is_some() && outer.numbering == heading.numbering && outer.compare(&heading, &usage).is_eq()
        };
        let forerunner = open.iter().position(|outer| {
            outer.successor == Some(index)
                && (outer.rank.by_size(&heading.rank).is_eq() || outer.rank.is_counted() && heading.rank.is_counted())
                || heading.rank.is_division() && outer.rank.class() == class
        });
        // A division of another name right above the next article opens a group of articles.
        let grouped = open.iter().position(|outer| {
            heading.rank.is_division() && outer.successor.is_some_and(|next| (index + 1..=run_end).contains(&next))
        });
        seen_inside.extend(grouped.filter(|_| forerunner.is_none()).map(|member| (class, open[member].rank.class())));
        let depth = forerunner.unwrap_or_else(|| {
            let least = holder.map_or(0, |holder| holder + 1);
            let outranking = || open[least..].iter().rposition(|outer| outer.compare(&heading, &usage).is_gt());
            least + open[least..].iter().position(is_peer).or_else(|| Some(outranking()? + 1)).unwrap_or(0)
        });
        open.truncate(depth.min(grouped.unwrap_or(depth)).min(usize::from(MAX_LEVEL) - 1));
        let sure = open.iter().filter(|outer| outer.rank.is_division() && outer.successor.is_some());
        seen_inside.extend(sure.map(|outer| (outer.rank.class(), class)));
        open.push(heading);
        open.len() as u8
    };
    place(ranks).into_iter().enumerate().map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The levels of bold headings of these sizes. One that ends in `/` has the next right below it.
    fn levels_of(headings: &[(f32, &str)]) -> Vec<u8> {
        let rank = |&(size, text): &(f32, &str)| {
            let look = Look { size, face: Face { bold: true, ..Face::default() } };
            Rank { heads_next: text.ends_with('/'), ..Rank::new(look, text) }
        };
        levels(&headings.iter().map(rank).collect::<Vec<_>>())
    }

    #[test]
    fn an_item_holds_what_stands_before_the_next_however_that_is_set() {
        let headings = [
            (9.0, "Item 1"),
            (9.0, "Staff"),
            (14.0, "Balance sheet"),
            (9.0, "Item 2"),
            (9.0, "Plants"),
            (20.0, "Index"),
        ];
        assert_eq!(levels_of(&headings), [1, 2, 2, 1, 2, 1]);
    }

    #[test]
    fn the_document_shows_whether_articles_hold_sections_or_sections_articles() {
        let bylaws = ["Article I /", "Section 1", "Section 2", "Article II /", "Section 1"];
        assert_eq!(levels_of(&bylaws.map(|text| (10.0, text))), [1, 2, 2, 1, 2]);
        let statute = ["Section 1 /", "Article 1", "Article 2", "Section 2 /", "Article 3"];
        let late = [(12.0, "Article 1"), (10.0, "Section 1 /"), (12.0, "Article 2"), (12.0, "Article 3")];
        assert_eq!(levels_of(&late), [1, 1, 2, 2]);
        assert_eq!(levels_of(&statute.map(|text| (10.0, text))), [1, 2, 2, 1, 2]);
    }

    #[test]
    fn of_letters_and_figures_that_are_set_alike_the_first_hold_the_others() {
        assert_eq!(levels_of(&["A. Hull", "1. Paint", "2. Rust", "B. Engine"].map(|text| (10.0, text))), [1, 2, 2, 1]);
        assert_eq!(levels_of(&["1. Hull", "A. Paint", "B. Rust", "2. Engine"].map(|text| (10.0, text))), [1, 2, 2, 1]);
    }

    #[test]
    fn items_of_one_generated_list_are_siblings_whatever_their_sizes() {
        let ranks = [(14.0, "1. Hull"), (11.0, "2. Rig"), (14.0, "3. Keel")]
            .map(|(size, text)| Rank::new(Look { size, face: Face::default() }, text));
        let counted = ranks.map(|rank| Rank { label: rank.label.map(|label| Label { length: 0, ..label }), ..rank });
        assert_eq!((levels(&ranks), levels(&counted)), (vec![1, 2, 1], vec![1, 1, 1]));
    }

    #[test]
    fn a_late_number_among_headings_of_its_look_stays_at_their_level() {
        let headings = [(12.0, "Hull"), (12.0, "Deck"), (12.0, "Mast"), (20.0, "Extracts"), (12.0, "4 Sails")];
        assert_eq!(levels_of(&headings), [1, 1, 1, 1, 2]);
    }

    #[test]
    fn a_title_right_above_the_next_article_opens_a_group() {
        let headings = [(10.0, "§ 1 Scope"), (13.0, "Duties /"), (10.0, "§ 2 Rent"), (10.0, "§ 3 Repairs")];
        assert_eq!(levels_of(&headings), [1, 1, 2, 2]);
    }
}
