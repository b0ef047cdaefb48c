//! What is searched for, and its matches in a text.

use std::ops::Range;

use regex::{Regex, RegexBuilder};

use crate::model::{Budget, Error, Result};

const MAX_QUERY_CHARS: usize = 1000;
/// The work for each byte of text can grow with the size of the compiled pattern.
const MAX_COMPILED_BYTES: usize = 4 << 20;
/// A search can't be interrupted, and one match can make it read all that it is given. So it is given a window.
const WINDOW_BYTES: usize = 128 * 1024;
/// Windows overlap by this much, so a match of up to this length is always found whole.
const MAX_MATCH_BYTES: usize = 32 * 1024;

/// What the Markdown may hold at the edge of a word: emphasis, code and a link's brackets.
const EDGE_MARKS: &str = r"(?:[*`\[]|~~|\]\([^)\s]*\)|</?su[bp]>)*";
/// What it may hold inside a word, as in H<sub>2</sub>O.
const INNER_MARKS: &str = "(?:</?su[bp]>)?";

pub struct Pattern(Regex);

impl Pattern {
    pub fn new(query: &str, is_regex: bool, case_sensitive: bool) -> Result<Self> {
        if query.is_empty() || (!is_regex && query.trim().is_empty()) {
            return Err(Error::invalid("The option `q` must say what to search for."));
        }
        if query.chars().count() > MAX_QUERY_CHARS {
            return Err(Error::invalid(format!("The option `q` can't be longer than {MAX_QUERY_CHARS} characters.")));
        }
        let source = if is_regex { query.to_owned() } else { as_a_reader_sees(query) };
        let mut builder = RegexBuilder::new(&source);
        builder.case_insensitive(!case_sensitive).multi_line(true).size_limit(MAX_COMPILED_BYTES);
        builder.build().map(Self).map_err(|error| {
            let error = error.to_string();
            let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ").trim_end_matches('.');
            Error::invalid(format!("The option `q` is no regular expression that can be used: {cause}."))
        })
    }

    /// The first match from the byte `from` on that is not empty.
    pub fn find(&self, text: &str, mut from: usize, budget: &Budget) -> Result<Option<Range<usize>>> {
        while from < text.len() {
            budget.check()?;
            let end = text.ceil_char_boundary(from + WINDOW_BYTES);
            let sure_end = if end == text.len() { end } else { text.floor_char_boundary(end - MAX_MATCH_BYTES) };
            from = match self.0.find_at(&text[..end], from).filter(|found| found.start() < sure_end) {
                None => sure_end,
                Some(found) if found.is_empty() => text.ceil_char_boundary(found.end() + 1),
                Some(found) => return Ok(Some(found.range())),
            };
        }
        Ok(None)
    }
}

/// A pattern for `phrase` that passes over the escapes, marks and line breaks that the Markdown adds to it.
fn as_a_reader_sees(phrase: &str) -> String {
    let (mut pattern, mut previous) = (String::new(), None::<char>);
    for character in phrase.chars() {
        match previous.replace(character) {
            Some(previous) if previous.is_whitespace() && character.is_whitespace() => continue,
            Some(previous) if previous.is_alphanumeric() && character.is_alphanumeric() => pattern += INNER_MARKS,
            Some(_) => pattern.extend([EDGE_MARKS, if character.is_ascii_punctuation() { r"\\?" } else { "" }]),
            None => {}
        }
        match character {
            '\'' | '’' => pattern += "['’]",
            _ if character.is_whitespace() => pattern += r"(?:\s|<br>)+",
            _ => pattern += &regex::escape(character.encode_utf8(&mut [0; 4])),
        }
    }
    pattern
}
