//! Joins lines, and tells a hyphen that only breaks a word from one that belongs to it.

use std::hash::Hasher;

use rustc_hash::{FxHashSet, FxHasher};

use super::script::{is_unspaced, starts_in_lower_case};

/// Stands for a hyphen at a line's end until the whole document has been seen.
pub const SOFT_HYPHEN: char = '\u{ad}';
const HYPHENS: [char; 2] = ['-', '\u{2010}'];
/// A half of a broken word that is shorter than this is no sign of a compound, even if it is a word.
const MIN_COMPOUND_HALF: usize = 3;

/// Readies `text` for the line that starts with `next`: adds a space, or makes a closing hyphen a soft one.
pub fn join_lines(text: &mut String, next: &str) {
    let mut ending = text.chars().rev();
    let Some(last) = ending.next() else { return };
    let before = ending.next().unwrap_or(' ');
    if HYPHENS.contains(&last) && before.is_alphabetic() && next.starts_with(char::is_alphabetic) {
        if starts_in_lower_case(next) || before.is_uppercase() && !next.chars().take(3).any(char::is_lowercase) {
            text.pop();
            text.push(SOFT_HYPHEN);
        }
        return;
    }
    let binds = matches!(last, '-' | '\u{2010}' | '–' | '—' | '/') && before != ' ';
    if !(last == SOFT_HYPHEN || binds || is_unspaced(last) && next.starts_with(is_unspaced)) {
        text.push(' ');
    }
}

/// As [`join_lines`], where no vocabulary will settle the hyphen: it stays after a capital or in a compound.
pub fn join_in_cell(text: &mut String, next: &str) {
    join_lines(text, next);
    if let Some(stem) = text.strip_suffix(SOFT_HYPHEN)
        && (stem.ends_with(char::is_uppercase) || stem.trim_end_matches(char::is_alphabetic).ends_with('-'))
    {
        text.pop();
        text.push('-');
    }
}

/// The words and hyphenated pairs that a document spells out within a line, as hashes.
#[derive(Default)]
pub struct Vocabulary(FxHashSet<u64>);

impl Vocabulary {
    pub fn learn(&mut self, text: &str) {
        for token in text.split(' ') {
            if !token.is_ascii() && token.contains(SOFT_HYPHEN) {
                continue;
            }
            let mut previous = None;
            for part in token.trim_matches(|c: char| !c.is_alphabetic()).split('-') {
                self.0.insert(hash(&[part]));
                if let Some(previous) = previous.replace(part) {
                    self.0.insert(hash(&[previous, "-", part]));
                }
            }
        }
    }

    /// Whether the hyphen between these two texts is part of the word.
    pub fn keeps_hyphen(&self, before: &str, after: &str) -> bool {
        let stem = before.trim_end_matches(char::is_alphabetic);
        let rest = after.trim_start_matches(char::is_alphabetic);
        let (head, tail) = (&before[stem.len()..], &after[..after.len() - rest.len()]);
        let knows = |parts: &[&str]| self.0.contains(&hash(parts));
        if head.is_empty() || tail.is_empty() || knows(&[head, tail]) {
            return false;
        }
        let is_word = |half: &str| half.len() >= MIN_COMPOUND_HALF && knows(&[half]);
        let follows_acronym = head.ends_with(char::is_uppercase) && starts_in_lower_case(tail);
        knows(&[head, "-", tail]) || is_word(head) && is_word(tail) || follows_acronym
    }
}

fn hash(parts: &[&str]) -> u64 {
    let mut hasher = FxHasher::default();
    parts.iter().flat_map(|part| part.bytes()).for_each(|byte| hasher.write_u8(byte.to_ascii_lowercase()));
    hasher.finish()
}
