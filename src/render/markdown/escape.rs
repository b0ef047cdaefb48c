//! Keeps a document's text from being read as markup, with no more backslashes than that takes.

use percent_encoding::{AsciiSet, CONTROLS, percent_encode_byte};

use crate::model::search::first_where;

/// An ordered list's marker has nine digits at most.
const MAX_MARKER_DIGITS: usize = 9;

/// Whether a byte needs a second look anywhere in a line. `0xc2` starts the C1 control characters.
#[inline(always)]
fn is_suspect(byte: u8) -> bool {
    let within = |first: u8, last: u8| byte.wrapping_sub(first) <= last - first;
    let is_lone_sign = (byte == b'*') | (byte == b'<') | (byte == 0xc2);
    (byte < b' ') | within(b'#', b'&') | within(b'[', b'`') | within(b'|', 0x7f) | is_lone_sign
}

/// Whether a cell shows `text` as it stands, as it does most numbers and names.
#[inline]
pub(super) fn is_plain_in_cell(text: &str) -> bool {
    let is_edge = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    let bytes = text.as_bytes();
    is_edge(bytes.first()) && is_edge(bytes.last()) && first_where(bytes, is_suspect).is_none()
}

/// Where text is being written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Body,
    Heading,
    Cell,
}

/// Appends `text`, which holds no line break. The line's own text began at `line_start`.
pub(super) fn push_escaped(out: &mut String, text: &str, line_start: usize, place: Place) {
    let mut rest = text;
    if let Some(at) = opening_marker(out, text, line_start, place) {
        out.extend([&text[..at], "\\", &text[at..=at]]);
        rest = &text[at + 1..];
    }
    while let Some(at) = first_where(rest.as_bytes(), is_suspect) {
        out.push_str(&rest[..at]);
        let mut after = rest[at..].chars();
        let Some(character) = after.next() else { break };
        rest = after.as_str();
        let before = out[line_start.min(out.len())..].chars().next_back();
        if character.is_control() {
            out.push(if character == '\t' && place == Place::Body { '\t' } else { ' ' });
        } else if is_markup(character, before, rest, place) {
            out.extend(['\\', character]);
        } else {
            out.push(character);
        }
    }
    out.push_str(rest);
}

/// What follows the end of `after` is unknown, so there the answer errs towards yes.
fn is_markup(character: char, before: Option<char>, after: &str, place: Place) -> bool {
    let next = after.chars().next();
    let both = |test: fn(char) -> bool| before.is_some_and(test) && next.is_some_and(test);
    match character {
        '\\' | '`' | '[' | ']' | '$' => true,
        '*' | '~' => !both(|side| side == ' '),
        '_' => !both(char::is_alphanumeric),
        '<' => next != Some(' '),
        '&' => {
            let end = after.bytes().find(|&byte| !byte.is_ascii_alphanumeric() && byte != b'#');
            end.is_none_or(|byte| byte == b';')
        }
        '|' => place == Place::Cell || before.is_none(),
        '#' if place == Place::Heading => next.is_none_or(|next| next == '#') && before.is_none_or(char::is_whitespace),
        '#' => place == Place::Body && before.is_none(),
        _ => false,
    }
}

/// The position of a character that is markup only because of what was written just before it.
fn opening_marker(out: &str, text: &str, line_start: usize, place: Place) -> Option<usize> {
    let bytes = text.as_bytes();
    if out.ends_with(']') && matches!(bytes.first(), Some(b'(' | b':')) {
        return Some(0);
    }
    let line = out.as_bytes().get(line_start..)?;
    if place != Place::Body || line.len() > MAX_MARKER_DIGITS || !line.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let at = bytes.iter().position(|byte| !byte.is_ascii_digit())?;
    let ends_word = bytes.get(at + 1).is_none_or(|&next| next <= b' ' || next >= 0x7f);
    let is_marker = match (line.len() + at, bytes[at]) {
        (0, b'>' | b'=') => true,
        (0, b'-' | b':') => ends_word || matches!(bytes.get(1), Some(b'-' | b'|' | b':')),
        (0, b'+') | (1..=MAX_MARKER_DIGITS, b'.' | b')') => ends_word,
        _ => false,
    };
    is_marker.then_some(at)
}

/// Appends a link's target in a form that can't end the link, the cell or the line.
pub(super) fn push_target(out: &mut String, target: &str) {
    const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'(').add(b')').add(b'<').add(b'>').add(b'|').add(b'"').add(b'`');
    let target = target.trim();
    for (at, character) in target.char_indices() {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '/' | '.' | '-' | '_' => out.push(character),
            '\\' => out.push_str(percent_encode_byte(b'\\')),
            // A renderer resolves entities in a target, which could spell out a scheme that was checked as harmless.
            '&' if is_markup('&', None, &target[at + 1..], Place::Body) && target[at..].contains(';') => {
                out.push_str("\\&")
            }
            _ if character.is_ascii() || character.is_control() || character.is_whitespace() => {
                out.extend(percent_encoding::utf8_percent_encode(character.encode_utf8(&mut [0; 4]), UNSAFE));
            }
            _ => out.push(character),
        }
    }
}

/// Appends LaTeX on one line. Spaces, which LaTeX passes over, keep a renderer without maths from seeing tags or links.
pub(super) fn push_latex(out: &mut String, latex: &str, place: Place) {
    let mut characters = latex.trim().chars().peekable();
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            _ if character.is_control() => out.push(' '),
            ('|', _) if place == Place::Cell => out.push_str("\\|"),
            ('$', _) if !out.ends_with('\\') => out.push_str("\\$"),
            ('<', Some('/' | '!' | '?' | 'a'..='z' | 'A'..='Z')) | (']', Some('(')) => out.extend([character, ' ']),
            _ => out.push(character),
        }
    }
}

/// A run of backticks longer than any in `code`.
pub(super) fn fence_for(code: &str, shortest: usize) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(shortest.max(longest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_plain_in_a_cell_needs_no_escape() {
        let (mut random, mut plain) = (fastrand::Rng::with_seed(2), 0);
        let signs: Vec<char> = (' '..='~').chain("é語\u{85}\u{a0}\t1.- ".chars()).collect();
        for _ in 0..20_000 {
            let text: String = (0..random.usize(..5)).map(|_| signs[random.usize(..signs.len())]).collect();
            if is_plain_in_cell(&text) {
                let mut cell = String::from("| ");
                push_escaped(&mut cell, text.trim(), 2, Place::Cell);
                assert_eq!(cell[2..], text);
                plain += 1;
            }
        }
        assert!(plain > 5000);
    }
}
