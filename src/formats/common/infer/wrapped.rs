//! Joins the lines of one title that were typed as several paragraphs.

use super::candidates::{Candidate, MAX_BYTES, MAX_WORDS, may_be_heading};
use super::clauses::opening_label;
use super::looks::{self, Stress};
use super::wording::{ends_with_stop, goes_on, length_in_words};
use crate::layout::script;
use crate::model::{Alignment, Block, Budget, Paragraph, Result, RunFormat, TypeLook};

fn append_line(first: &mut Paragraph, second: &mut Paragraph) {
    first.push_text(" ", &RunFormat::default());
    first.content.append(&mut second.content);
    second.is_loose = true;
}

/// Centred lines that are set alike are one title where a phrase runs on from one to the next.
pub fn join_centred_lines(blocks: &mut [Block], body: TypeLook, budget: &Budget) -> Result<()> {
    let look_of = |block: &Block| match block {
        Block::Paragraph(line) if line.alignment == Some(Alignment::Center) && may_be_heading(line) => {
            looks::shared(line).filter(|&look| looks::stress_of_line(look, body) == Stress::Strong)
        }
        _ => None,
    };
    let is_next_line = |upper: &Block, lower: &Block| {
        let (Block::Paragraph(first), Block::Paragraph(second)) = (upper, lower) else { return false };
        look_of(upper).is_some_and(|look| look_of(lower) == Some(look))
            && second.list.is_none()
            && opening_label(second).is_none()
            && !ends_with_stop(&first.text())
    };
    for pile in blocks.chunk_by_mut(is_next_line).filter(|pile| pile.len() > 1) {
        budget.tick()?;
        let lines =
            pile.iter_mut().filter_map(|block| if let Block::Paragraph(line) = block { Some(line) } else { None });
        let lines: Vec<&mut Paragraph> = lines.take(MAX_WORDS + 1).collect();
        let texts: Vec<String> = lines.iter().map(|line| line.text()).collect();
        let runs_on = |pair: &[String]| {
            let upper = if script::is_in_capitals(&pair[0]) { pair[0].to_lowercase() } else { pair[0].clone() };
            goes_on(upper.trim_end()) || script::starts_in_lower_case(pair[1].trim_start())
        };
        let whole = texts.join(" ");
        if whole.len() <= MAX_BYTES && length_in_words(&whole) <= MAX_WORDS && texts.windows(2).any(runs_on) {
            lines.into_iter().reduce(|first, second| {
                append_line(first, second);
                first
            });
        }
    }
    Ok(())
}

/// `ARTICLE IV` on one line and `RENT` on the next are one heading.
pub fn join_bare_labels(candidates: &mut Vec<Candidate>, blocks: &mut [Block]) {
    candidates.dedup_by(|title, label| {
        let joins = label.is_bare_label && label.text_below == 0 && !label.heads_marked && title.label.is_none();
        let (true, Ok([Block::Paragraph(first), Block::Paragraph(second)])) =
            (joins, blocks.get_disjoint_mut([label.block, title.block]))
        else {
            return false;
        };
        append_line(first, second);
        let stress = label.stress.max(title.stress);
        *label = Candidate {
            block: label.block,
            label: label.label,
            stress,
            is_plain_annex: label.is_plain_annex,
            ..*title
        };
        true
    });
}
