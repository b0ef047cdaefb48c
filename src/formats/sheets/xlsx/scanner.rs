//! Scans rows and shared strings as nearly every program writes them, several times faster than an XML reader.
//!
//! It takes whole elements only. It stops before one that is unusual in any way (a prefix, a comment, rich text,
//! single quotes) or that the end of the window cuts; the XML reader reads that one, and the scanner goes on after it.

use std::borrow::Cow;

use memchr::memmem;

use super::cells::{RawCell, RawFormula, RawRow};
use crate::container::xml::Xml;
use crate::model::Result;
use crate::model::search::first_where;

/// Calls `take` for each plain row that `window` starts with, and gives the number of bytes that they fill.
pub fn scan_rows(window: &str, mut take: impl FnMut(RawRow, &[RawCell<'_>]) -> Result<()>) -> Result<usize> {
    let (mut cursor, mut cells, mut scanned) = (Cursor::over(window), Vec::new(), 0);
    while cursor.tag(b"<row") {
        cells.clear();
        let Some(row) = cursor.row(&mut cells) else { break };
        take(row, &cells)?;
        scanned = cursor.position();
    }
    Ok(scanned)
}

/// Calls `take` for each plain string that `window` starts with, and gives the number of bytes that they fill.
pub fn scan_strings(window: &str, mut take: impl FnMut(&str) -> Result<()>) -> Result<usize> {
    let (mut cursor, mut scanned) = (Cursor::over(window), 0);
    while cursor.tag(b"<si>") {
        let Some(text) = cursor.plain_item(b"</si>") else { break };
        take(&text)?;
        scanned = cursor.position();
    }
    Ok(scanned)
}

/// Passes over the content of the element that `xml` stands on without parsing it, where its end is in sight.
/// No element of the same name may stand inside it or after it.
pub fn leap_to_end(xml: &mut Xml<'_>) -> Result<()> {
    let end_tag = format!("</{}>", xml.local_name());
    let window = xml.unread()?.as_bytes();
    let content = memmem::find(window, end_tag.as_bytes()).map(|end| &window[..end]);
    let length = content.filter(|content| memchr::memchr2(b'!', b'?', content).is_none()).map_or(0, <[u8]>::len);
    xml.consume(length);
    Ok(())
}

struct Cursor<'a> {
    text: &'a str,
    /// The end of `text` that is still to be read.
    rest: &'a [u8],
}

/// How a start tag ends.
#[derive(PartialEq)]
enum Close {
    Open,
    Empty,
}

impl<'a> Cursor<'a> {
    fn over(text: &'a str) -> Self {
        Self { text, rest: text.as_bytes() }
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    #[inline(always)]
    fn row(&mut self, cells: &mut Vec<RawCell<'a>>) -> Option<RawRow> {
        let mut row = RawRow::default();
        if self.attributes(|name, value| row.set(name, value))? == Close::Empty {
            return Some(row);
        }
        while self.tag(b"<c") {
            self.cell(cells.push_mut(RawCell::default()))?;
        }
        self.tag(b"</row>").then_some(row)
    }

    #[inline(always)]
    fn cell(&mut self, cell: &mut RawCell<'a>) -> Option<()> {
        if self.attributes(|name, value| cell.set(name, value))? == Close::Empty {
            return Some(());
        }
        if self.tag(b"<f") {
            let formula = cell.formula.insert(RawFormula::default());
            if self.attributes(|name, value| formula.set(name, value))? == Close::Open {
                formula.text = self.text(b"</f>")?;
            }
        }
        if self.tag(b"<v>") {
            cell.value = Some(self.text(b"</v>")?);
        } else if self.eat(b"<is>") {
            cell.set_inline(self.plain_item(b"</is>")?);
        } else if self.eat(b"<v/>") || self.eat(b"<v />") {
            cell.value = Some(Cow::Borrowed(""));
        }
        self.tag(b"</c>").then_some(())
    }

    /// One `t` element, perhaps the settings of its phonetic guide, and `end_tag`.
    #[inline]
    fn plain_item(&mut self, end_tag: &[u8; 5]) -> Option<Cow<'a, str>> {
        self.tag(b"<t").then_some(())?;
        let text = if self.attributes(|_, _| {})? == Close::Open { self.text(b"</t>")? } else { Cow::Borrowed("") };
        if self.tag(b"<phoneticPr") && self.attributes(|_, _| {})? == Close::Open {
            return None;
        }
        self.tag(end_tag).then_some(text)
    }

    /// Passes over white space, and over `start` if that is what comes.
    #[inline(always)]
    fn tag<const N: usize>(&mut self, start: &[u8; N]) -> bool {
        if self.rest.first() != Some(&b'<') {
            self.rest = self.rest.trim_ascii_start();
        }
        self.eat(start)
    }

    /// A length that is known when compiling makes this one or two comparisons of whole words.
    #[inline(always)]
    fn eat<const N: usize>(&mut self, start: &[u8; N]) -> bool {
        match self.rest.split_first_chunk() {
            Some((found, rest)) if found == start => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    /// Reads the rest of a start tag.
    #[inline(always)]
    fn attributes(&mut self, mut set: impl FnMut(&[u8], &[u8])) -> Option<Close> {
        loop {
            let (name, rest) = match self.rest {
                [b' ', letter @ b'a'..=b'z', b'=', b'"', rest @ ..] => (std::slice::from_ref(letter), rest),
                [b'>', ..] => return self.eat(b">").then_some(Close::Open),
                [b'/', ..] => return self.eat(b"/>").then_some(Close::Empty),
                [b' ', b'/', ..] => return self.eat(b" />").then_some(Close::Empty),
                [b' ', rest @ ..] => {
                    let length = rest.iter().position(|byte| !byte.is_ascii_alphanumeric() && *byte != b':')?;
                    (&rest[..length], rest[length..].strip_prefix(b"=\"")?)
                }
                _ => return None,
            };
            let (value, rest) = rest.split_at(rest.iter().position(|byte| matches!(byte, b'"' | b'&'))?);
            set(name, value);
            self.rest = rest.strip_prefix(b"\"")?;
        }
    }

    /// The text before `end_tag`, with its references resolved and its line ends as XML defines them.
    #[inline(always)]
    fn text(&mut self, end_tag: &[u8; 4]) -> Option<Cow<'a, str>> {
        let start = self.position();
        let stop = first_where(self.rest, |byte| (byte == b'<') | (byte == b'&') | (byte == b'\r'))?;
        self.rest = &self.rest[stop..];
        if self.eat(end_tag) {
            return self.text.get(start..start + stop).map(Cow::Borrowed);
        }
        let more = memchr::memchr(b'<', self.rest)?;
        self.rest = &self.rest[more..];
        self.eat(end_tag).then(|| resolve(self.text.get(start..start + stop + more)?)).flatten().map(Cow::Owned)
    }
}

#[inline(never)]
fn resolve(text: &str) -> Option<String> {
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { Cow::from(text) };
    quick_xml::escape::unescape(&text).ok().map(Cow::into_owned)
}
