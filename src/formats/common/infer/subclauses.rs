//! Lines in plain type with a number of several parts: `4.2 Fuel` is a heading in a report, and `4.2 Fuel is extra.`
//! a clause in a contract. Siblings are judged together, so that none falls under the one before it.

use rustc_hash::FxHashMap;

use super::candidates::Candidate;
use crate::layout::lexicon::Label;

/// At least one in this many must be as short as a title is.
const MAX_LINES_PER_TITLE: usize = 3;

/// Which candidates are such lines and head sections. `leads` tells whether text of its own follows one.
pub fn find_headings(candidates: &[Candidate], leads: impl Fn(usize) -> bool) -> Vec<usize> {
    let (mut families, mut open) = (Vec::<Vec<usize>>::new(), FxHashMap::<_, (Label, usize)>::default());
    for (index, line) in candidates.iter().enumerate() {
        let Some(label) = line.label.filter(|_| line.is_subclause()) else { continue };
        let elder = open.get(&label.numbering).filter(|(last, _)| label.is_next_to(last));
        let family = elder.map_or(families.len(), |&(_, family)| family);
        families.resize(families.len().max(family + 1), Vec::new());
        families[family].push(index);
        open.insert(label.numbering, (label, family));
    }
    let mut headings = Vec::new();
    for mut family in families {
        let members = family.len();
        family.retain(|&index| leads(index) && !candidates[index].holds_sibling);
        let is_lone_sentence =
            matches!(family[..], [only] if candidates[only].is_closed || candidates[only].is_doubtful);
        if family.len() * 4 >= members * 3 && !is_lone_sentence {
            headings.append(&mut family);
        }
    }
    let titles = headings.iter().filter(|&&index| !candidates[index].is_doubtful).count();
    if titles < 2 || titles * MAX_LINES_PER_TITLE < headings.len() {
        return Vec::new();
    }
    headings.sort_unstable();
    headings
}
