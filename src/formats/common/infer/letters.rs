//! The bold lines of a letter that name people and no subject: the sender, the addressee and the signer.

use super::candidates::Candidate;
use super::looks;
use super::wording::length_in_words;
use crate::model::Block;

/// `Dear Ms Lee,` and `Yours sincerely,` have no more words.
const MAX_GREETING_WORDS: usize = 5;
const MAX_HEAD_LINES: usize = 30;
/// Room for a signature is made with a few empty paragraphs.
const MAX_BLANK_LINES: usize = 6;

/// `first_prose` is the block that the text starts with.
pub fn drop_names(candidates: &mut Vec<Candidate>, blocks: &[Block], first_prose: usize) {
    let Some(greeting) = greeting_above(blocks, first_prose).filter(|&line| line <= MAX_HEAD_LINES) else { return };
    let subject = line_above(blocks, greeting);
    candidates.retain(|line| match line.block < greeting {
        true => line.is_title || line.is_large || line.is_centred || subject == Some(line.block),
        false => line.label.is_some() || greeting_above(blocks, line.block).is_none_or(|found| found == greeting),
    });
}

fn line_above(blocks: &[Block], index: usize) -> Option<usize> {
    let is_filled = |&above: &usize| !matches!(&blocks[above], Block::Paragraph(line) if looks::shared(line).is_none());
    (index.saturating_sub(MAX_BLANK_LINES + 1)..index).rfind(is_filled)
}

/// A greeting is a few words and a comma, in any language.
fn greeting_above(blocks: &[Block], index: usize) -> Option<usize> {
    line_above(blocks, index).filter(|&above| {
        let Block::Paragraph(line) = &blocks[above] else { return false };
        let text = line.text();
        line.list.is_none() && text.trim_end().ends_with(',') && length_in_words(&text) <= MAX_GREETING_WORDS
    })
}
