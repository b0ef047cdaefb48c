//! Adds the structure that a reader sees at once and the file doesn't mark. It works on the model, after any reader.
//!
//! Where it is unsure it leaves the text as it is, since a false heading is worse than a missed one. No word is lost.

mod candidates;
mod clauses;
mod frames;
mod headings;
mod letters;
mod looks;
mod ranking;
mod subclauses;
mod table_headers;
#[cfg(test)]
mod tests;
pub mod wording;
mod wrapped;

use crate::layout::lexicon::{Sense, look_up};
use crate::model::{Block, Budget, Document, HeadingSource, Pages, Paragraph, Result};

pub fn add_structure(document: &mut Document, budget: &Budget) -> Result<()> {
    let pages = document.format.facts().pages;
    if pages == Pages::Estimated {
        add_headings(document, budget)?;
    }
    if pages == Pages::Drawn && document.heading_source == HeadingSource::Layout {
        join_titles_on_one_line(&mut document.blocks);
    }
    if pages != Pages::Unpaged {
        lower_contents(&mut document.blocks);
    }
    for block in &mut document.blocks {
        if let Block::Table(table) = block {
            table.joins_tiers = true;
            if pages != Pages::Drawn && table.sheet.is_none() {
                table_headers::settle(table, budget)?;
            }
        }
    }
    Ok(())
}

fn add_headings(document: &mut Document, budget: &Budget) -> Result<()> {
    let (body, blocks) = (looks::of_body(&document.blocks), &mut document.blocks);
    frames::open(blocks, body, budget)?;
    clauses::demote(blocks, body, budget)?;
    let marked = headings_of(blocks).count();
    let found = headings::mark(blocks, body, budget)?;
    if found > marked {
        document.heading_source = HeadingSource::Layout;
    } else if marked > 0 {
        document.heading_source = HeadingSource::Styles;
    }
    Ok(())
}

fn headings_of(blocks: &mut [Block]) -> impl Iterator<Item = &mut Paragraph> {
    blocks.iter_mut().filter_map(|block| match block {
        Block::Paragraph(paragraph) if paragraph.heading.is_some() => Some(paragraph),
        _ => None,
    })
}

/// The title of the contents is often the largest of all, but the sections that follow are no parts of it.
fn lower_contents(blocks: &mut [Block]) {
    let mut headings = headings_of(blocks).peekable();
    while let Some(heading) = headings.next() {
        let next = headings.peek().and_then(|next| next.heading);
        if next > heading.heading && !heading.is_mapped && look_up(heading.text().trim()).is(Sense::ContentsTitle) {
            heading.heading = next;
        }
    }
}

/// A title at the left of a line and a name at its right, set alike, are one heading.
fn join_titles_on_one_line(blocks: &mut Vec<Block>) {
    blocks.dedup_by(|later, earlier| {
        let (Block::Paragraph(left), Block::Paragraph(right)) = (earlier, later) else { return false };
        let (Some(one), Some(other)) = (left.boxes.last(), right.boxes.first()) else { return false };
        let is_beside = one.page == other.page && (one.top..one.bottom).contains(&other.top.midpoint(other.bottom));
        let joins = is_beside && left.heading.is_some() && left.heading == right.heading && right.list.is_none();
        if joins {
            left.push_text(" ", &Default::default());
            left.content.append(&mut right.content);
            left.boxes.append(&mut right.boxes);
        }
        joins
    });
}
