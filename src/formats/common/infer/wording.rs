//! What the wording of a line near a table or in a contract says about it.

use crate::layout::lexicon::{self, Sense, look_up};
use crate::layout::script;
use crate::model::text::is_han_or_kana;

/// The name of a field, or a label that the lexicon lacks, has no more words.
const MAX_NAME_WORDS: usize = 3;

/// Whether `text` opens as a note under a table does: `1) Ferries`, `* Estimate`, `Source: returns`.
pub fn opens_note(text: &str) -> bool {
    let word = text.split([' ', ':', '：', '.', '\u{a0}', '\n']).next().unwrap_or(text);
    let digits = word.trim_start_matches('(').bytes().take_while(u8::is_ascii_digit).count();
    let is_numbered = (1..=2).contains(&digits) && word.trim_start_matches('(')[digits..].starts_with(')');
    is_numbered
        || text.starts_with(|first| {
            matches!(first, '*' | '†' | '‡' | '※' | '注') || script::superscript_digit(first).is_some()
        })
        || look_up(word).is(Sense::Source)
}

/// Whether it says what a table's figures are counted in.
pub fn gives_units(text: &str) -> bool {
    const UNITS: [&str; 6] = ["in thousands", "in millions", "in billions", "тыс.", "млн", "млрд"];
    let text = text.to_lowercase();
    UNITS.iter().any(|unit| text.contains(unit))
}

/// About how many words `text` has. Two Han or kana characters make one.
pub fn length_in_words(text: &str) -> usize {
    let unspaced = if text.is_ascii() { 0 } else { text.chars().filter(|&sign| is_han_or_kana(sign)).count() };
    text.split_whitespace().count() + unspaced / 2
}

fn last_sign(text: &str) -> Option<char> {
    text.trim_end_matches([' ', '\u{a0}', '\t', '\n', '"', '”', '’', '»']).chars().next_back()
}

pub fn ends_with_stop(text: &str) -> bool {
    matches!(last_sign(text), Some('.' | '。' | '!' | '！' | '।'))
}

pub fn ends_with_colon(text: &str) -> bool {
    matches!(last_sign(text), Some(':' | '：'))
}

/// Whether the sentence goes on in the next paragraph, as the items of a clause do.
pub fn goes_on(text: &str) -> bool {
    let last_word = text.rsplit([' ', '\u{a0}']).next().unwrap_or_default();
    matches!(last_sign(text), Some(',' | ';' | '，' | '；' | '、'))
        || last_word.len() > 1 && script::starts_in_lower_case(last_word) && look_up(last_word).is(Sense::Joiner)
}

/// Where the first tab or row of spaces stands.
pub fn first_gap(text: &str) -> Option<usize> {
    text.find('\t').into_iter().chain(text.find("     ")).min()
}

/// Whether gaps part `text` into columns. One after a few words and one of `label_ends` only sets a label off.
pub fn has_columns(text: &str, label_ends: &[char]) -> bool {
    first_gap(text).map(|gap| text.split_at(gap)).is_some_and(|(label, rest)| {
        let is_label = label.trim_end().ends_with(label_ends) && length_in_words(label) <= MAX_NAME_WORDS;
        !is_label || first_gap(rest.trim()).is_some()
    })
}

/// Whether it is a few words, a colon and something after that.
pub fn is_field_with_value(text: &str) -> bool {
    let is_field =
        |(name, value): (&str, &str)| !value.trim_start().is_empty() && length_in_words(name) <= MAX_NAME_WORDS;
    text.split_once([':', '：']).is_some_and(is_field)
}

/// Whether a cell that shows `text` may be a year rather than a figure.
pub fn is_year(text: &str) -> bool {
    text.len() == 4 && (text.starts_with("19") || text.starts_with("20"))
}

/// Whether it is a line of a table of contents, a form or a signature block, or the label of a remark or a figure.
pub fn is_no_title(text: &str) -> bool {
    lexicon::ends_with_leader(text)
        || text.contains("___")
        || text.contains("....")
        || text.contains(['☐', '☒'])
        || text.split_once('@').is_some_and(|(name, _)| name.ends_with(char::is_alphanumeric))
        || text.contains("://")
        || lexicon::bullet(text).is_some()
        || lexicon::opens_remark(text)
        || lexicon::is_caption(text) && !text.get(..7).is_some_and(|word| word.eq_ignore_ascii_case("exhibit"))
}
