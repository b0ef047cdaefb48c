//! Cuts XML into tags and text. A plain tag or text that lies whole in the inflated window is taken from there without
//! a copy. quick-xml reads all else: references, CDATA, comments, a DTD, and what crosses the window's edge.

use std::borrow::Cow;
use std::io::BufRead;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, Event};
use quick_xml::parser::{ElementParser, Parser};

use crate::container::zip::Part;
use crate::container::zip::window::Stretch;
use crate::model::search::first_where;
use crate::model::text::shorten;
use crate::model::{Error, Result};

pub(super) enum Token<'a> {
    /// `tag` is the name and the attributes.
    Start {
        tag: Stretch<'a>,
        name_end: usize,
        is_empty: bool,
    },
    End,
    Text(Cow<'a, str>),
    /// A comment, a declaration, or text that isn't wanted.
    Other,
}

pub(super) struct Tokens<'b> {
    pub part: Part<'b>,
    buffer: Vec<u8>,
    /// A hash of each open element's name, which its end tag must match.
    open: Vec<u64>,
}

impl<'b> Tokens<'b> {
    pub fn new(part: Part<'b>) -> Self {
        Self { part, buffer: Vec::new(), open: Vec::with_capacity(32) }
    }

    /// The input ending is an error, since a caller stops at the root's end tag.
    #[inline(always)]
    pub fn next(&mut self, wants_text: bool) -> Result<Token<'_>> {
        self.part.in_token = Some(0);
        let window = self.part.fill_buf()?;
        match window {
            [b'<', b'?', b'x', b'm', b'l', b' ', ..] => {
                if let Some(end) = memchr::memchr(b'>', window).filter(|&end| window[end - 1] == b'?') {
                    self.part.consume(end + 1);
                    return Ok(Token::Other);
                }
            }
            [b'<', rest @ ..] => match plain_tag(rest, &mut self.open) {
                Some(PlainTag::Start { length, name_end, is_empty }) => {
                    let tag = self.part.take(length, 1..length - 1 - usize::from(is_empty));
                    return Ok(Token::Start { tag, name_end, is_empty });
                }
                Some(PlainTag::End { length }) => {
                    self.part.consume(length);
                    return Ok(Token::End);
                }
                None => {}
            },
            [] | [b'&', ..] => {}
            _ if !wants_text => {
                let length = memchr::memchr(b'<', window).unwrap_or(window.len());
                self.part.consume(length);
                return Ok(Token::Other);
            }
            _ => {
                let end = first_where(window, |byte| (byte == b'<') | (byte == b'&') | (byte == b'\r'));
                if let Some(length) = end.filter(|&at| window[at] != b'\r') {
                    return self.part.take_text(length).map(|text| Token::Text(text.into()));
                }
            }
        }
        self.next_by_library(wants_text)
    }

    /// Passes over what is plain and at hand while the number of open elements is in `depths`, and gives that number.
    pub fn pass_over(&mut self, depths: Range<usize>) -> Result<usize> {
        self.part.in_token = Some(0);
        let window = self.part.fill_buf()?;
        let mut passed = 0;
        while depths.contains(&self.open.len()) {
            let length = match &window[passed..] {
                [b'<', rest @ ..] => plain_tag(rest, &mut self.open).map(|tag| {
                    let (PlainTag::Start { length, .. } | PlainTag::End { length }) = tag;
                    length
                }),
                text => memchr::memchr(b'<', text),
            };
            let Some(length) = length else { break };
            passed += length;
        }
        self.part.consume(passed);
        Ok(self.open.len())
    }

    #[inline(never)]
    fn next_by_library(&mut self, wants_text: bool) -> Result<Token<'_>> {
        self.buffer.clear();
        // It sees only this token, so matching end tags to start tags is left to `open`.
        let mut reader = Reader::from_reader(&mut self.part);
        let config = reader.config_mut();
        (config.allow_dangling_amp, config.allow_unmatched_ends) = (true, true);
        let event = reader.read_event_into(&mut self.buffer);
        let name = self.part.name();
        let event = event.map_err(|error| match error {
            quick_xml::Error::Io(error) => Error::from(&*error),
            error => ill_formed(name, &error.to_string()),
        })?;
        let (length, is_empty) = match event {
            Event::Start(tag) => (tag.len(), false),
            Event::Empty(tag) => (tag.len(), true),
            Event::End(tag) if self.open.pop() == Some(name_at(tag.as_bytes()).1) => return Ok(Token::End),
            Event::End(tag) => return Err(ill_formed(name, &format!("</{}> ends no open element", &*tag))),
            Event::Text(text) if wants_text => return Ok(Token::Text(text.xml10_content().into_owned().into())),
            Event::CData(text) if wants_text => return Ok(Token::Text(text.xml10_content().into_owned().into())),
            Event::GeneralRef(reference) if wants_text => return Ok(Token::Text(referent(&reference))),
            Event::Eof => return Err(Error::corrupt(format!("The part {name} is cut off: its XML ends too early."))),
            _ => return Ok(Token::Other),
        };
        let tag = &self.buffer[1..=length];
        let (name_end, hash) = name_at(tag);
        if !is_empty {
            self.open.push(hash);
        }
        Ok(Token::Start { tag: Stretch::Bytes(tag), name_end, is_empty })
    }
}

/// `length` counts both brackets.
enum PlainTag {
    Start { length: usize, name_end: usize, is_empty: bool },
    End { length: usize },
}

/// Reads the tag whose `<` stands before `rest`, and notes in `open` what it opens or closes.
#[inline(always)]
fn plain_tag(rest: &[u8], open: &mut Vec<u64>) -> Option<PlainTag> {
    match rest {
        [b'/', name @ ..] => {
            let (length, hash) = name_at(name);
            open.pop_if(|open| *open == hash && name.get(length) == Some(&b'>'))?;
            Some(PlainTag::End { length: length + "</>".len() })
        }
        [b'!' | b'?', ..] => None,
        _ => {
            let (name_end, hash) = name_at(rest);
            let end = tag_end(rest, name_end)?;
            let is_empty = rest[..end].ends_with(b"/");
            if !is_empty {
                open.push(hash);
            }
            Some(PlainTag::Start { length: end + "<>".len(), name_end, is_empty })
        }
    }
}

/// The length and the hash of the name that `bytes` start with. It looks at eight bytes at a time.
#[inline(always)]
fn name_at(bytes: &[u8]) -> (usize, u64) {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    // Sets the top bit of the first byte below `bound`, and of none before it.
    let below = |word: u64, bound: u8| word.wrapping_sub(EACH * u64::from(bound)) & !word & (EACH << 7);
    let equal = |word: u64, byte: u8| below(word ^ (EACH * u64::from(byte)), 1);
    let (mut length, mut hash) = (0, 0_u64);
    loop {
        let rest = &bytes[length..];
        let word = rest.first_chunk().map_or_else(|| padded_word(rest), |chunk| u64::from_le_bytes(*chunk));
        let ends = below(word, b' ' + 1) | equal(word, b'/') | equal(word, b'>');
        if ends != 0 {
            let taken = ends.trailing_zeros() / 8;
            return (length + taken as usize, hash ^ (word & ((1 << (8 * taken)) - 1)));
        }
        (length, hash) = (length + 8, (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32));
    }
}

#[cold]
fn padded_word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Where the `>` stands that ends the tag whose name ends at `name_end`.
#[inline(always)]
fn tag_end(bytes: &[u8], name_end: usize) -> Option<usize> {
    let rest = &bytes[name_end..];
    let length = match rest {
        [b'>', ..] => 0,
        [b'/', b'>', ..] => 1,
        _ => {
            let first = first_where(rest, |byte| byte == b'>')?;
            // A value can hold `>` but never `<`, so only a `>` that no tag follows needs the quotes counted.
            let is_between_tags = matches!(rest.split_at(first), ([.., b'"' | b'/'], [_, b'<', ..]));
            if is_between_tags { first } else { ElementParser::Outside.feed(rest)? }
        }
    };
    Some(name_end + length)
}

/// An attribute as it is written.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    /// What stands before the `=`, with any white space in front.
    key: &'a str,
    pub value: &'a str,
}

impl<'a> Attribute<'a> {
    /// Its prefix and its local name.
    #[inline(always)]
    pub fn name(self) -> (&'a str, &'a str) {
        let key = self.key.trim_ascii_start();
        match key.bytes().position(|byte| byte == b':') {
            Some(colon) => (&key[..colon], &key[colon + 1..]),
            None => ("", key),
        }
    }

    /// Its prefix, if it has this local name.
    #[inline(always)]
    pub fn prefix_if_named(self, local_name: &str) -> Option<&'a str> {
        let (prefix, name) = self.key.ends_with(local_name).then(|| self.name())?;
        (name.len() == local_name.len()).then_some(prefix)
    }
}

/// The attributes up to the first that is malformed.
#[inline(always)]
pub(super) fn attributes_of(mut rest: &str) -> impl Iterator<Item = Attribute<'_>> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let bytes = rest.as_bytes();
            let open = first_where(bytes, |byte| (byte == b'"') | (byte == b'\''))?;
            let quote = bytes[open];
            let close = open + 1 + first_where(&bytes[open + 1..], |byte| byte == quote)?;
            let key = rest[..open].trim_ascii_end().strip_suffix('=')?.trim_ascii_end();
            let value = &rest[open + 1..close];
            rest = &rest[close + 1..];
            Some(Attribute { key, value })
        },
    )
}

/// Entities that a DTD defines are never expanded: they stay as written.
fn referent(reference: &BytesRef<'_>) -> Cow<'static, str> {
    match reference.resolve_char_ref() {
        Ok(Some(character)) => Cow::Owned(character.to_string()),
        Ok(None) => resolve_xml_entity(reference).map_or_else(|| format!("&{};", &**reference).into(), Cow::Borrowed),
        Err(_) => Cow::Borrowed("\u{fffd}"),
    }
}

#[cold]
pub(super) fn ill_formed(part: &str, cause: &str) -> Error {
    Error::corrupt(format!("The part {part} is not well-formed XML: {}.", shorten(cause, 200)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Budget;

    fn random_element(random: &mut fastrand::Rng, depth: usize, out: &mut String) {
        const ATTRIBUTES: [&str; 6] = [r#" a="1""#, r#" w:b = '">'"#, r#" c="/>""#, "\n", r#" é="&lt;>""#, r#" d="""#];
        const TEXTS: [&str; 9] =
            ["word", "é > ü", "a\r\nb", "&amp;", "&#233;", "R&D ", "<![CDATA[<a>]]>", "<!-- <a> -->", "<?pi <a>?>"];
        let name = random.choice(["a", "w:p", "text:soft-page-break", "ü"]).unwrap();
        out.extend(["<", name]);
        (0..random.usize(..3)).for_each(|_| out.push_str(random.choice(ATTRIBUTES).unwrap()));
        if depth == 0 {
            return out.push_str("/>");
        }
        out.push('>');
        for _ in 0..random.usize(..5) {
            match random.usize(..=depth) {
                0 => out.push_str(random.choice(TEXTS).unwrap()),
                inner => random_element(random, inner - 1, out),
            }
        }
        out.extend(["</", name, random.choice(["", "", " "]).unwrap(), ">"]);
    }

    /// The tokens up to the end of the root, in one spelling.
    fn transcript(source: &str, wants_text: bool, by_library: bool) -> Result<String> {
        let budget = Budget::default();
        let mut tokens = Tokens::new(Part::plain("test.xml", source.to_owned().into(), &budget));
        let mut out = String::new();
        while out.is_empty() || !tokens.open.is_empty() {
            match if by_library { tokens.next_by_library(wants_text) } else { tokens.next(wants_text) }? {
                Token::Start { tag, name_end, is_empty } => out += &format!("({:?} {name_end} {is_empty})", tag.text()),
                Token::End => out += "(end)",
                Token::Text(text) => out += &text,
                Token::Other => {}
            }
        }
        Ok(out)
    }

    #[test]
    fn the_scanner_and_the_library_agree_across_many_windows() {
        let (mut random, mut source) = (fastrand::Rng::with_seed(4), String::from("<root>"));
        while source.len() < 1_000_000 {
            random_element(&mut random, 4, &mut source);
        }
        source.push_str("</root>");
        for wants_text in [true, false] {
            assert!(transcript(&source, wants_text, false).unwrap() == transcript(&source, wants_text, true).unwrap());
        }
    }

    #[test]
    fn a_name_ends_at_the_first_space_slash_or_bracket_whatever_follows() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..5000 {
            let bytes: Vec<u8> = (0..random.usize(..24)).map(|_| random.u8(..)).collect();
            let length = bytes.iter().position(|byte| matches!(byte, 0..=b' ' | b'/' | b'>')).unwrap_or(bytes.len());
            assert_eq!(name_at(&bytes), (length, name_at(&bytes[..length]).1), "{bytes:?}");
        }
    }

    #[test]
    fn a_wrong_end_tag_is_damage() {
        for source in ["<a><b></a></b>", "</a>", "<a></ab>", "<table-row></table-rov>"] {
            assert!(transcript(source, true, false).unwrap_err().detail().contains("ends no open element"), "{source}");
        }
    }

    #[test]
    fn attributes_take_either_quote_and_end_at_a_malformed_one() {
        let found = attributes_of(r#" w:a = 'x"=' é="" b"1" c="2""#).map(|found| (found.name(), found.value));
        assert_eq!(found.collect::<Vec<_>>(), [(("w", "a"), "x\"="), (("", "é"), "")]);
    }
}
