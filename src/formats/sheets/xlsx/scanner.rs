//! Scans rows and shared strings as nearly every program writes them, several times faster than an XML reader.
//!
//! It takes whole elements only. It stops before one that is unusual in any way (a prefix, a comment, rich text,
//! single quotes) or that the end of the window cuts; the XML reader reads that one, and the scanner goes on after it.

use std::borrow::Cow;

use memchr::memmem::Finder;

use super::cells::{RawCell, RawFormula, RawRow};
use crate::model::Result;

/// Calls `take` for each plain row that `window` starts with, and gives the number of bytes that they fill.
pub fn scan_rows(window: &[u8], mut take: impl FnMut(RawRow, &[RawCell<'_>]) -> Result<()>) -> Result<usize> {
    if !window.trim_ascii_start().starts_with(b"<row") {
        return Ok(0);
    }
    let (row_end, mut cells, mut scanned) = (Finder::new("</row>"), Vec::new(), 0);
    while let Some(mut cursor) = next_element(&window[scanned..], &row_end) {
        let length = cursor.rest.len();
        // Several rows share the stretch where the first are empty elements.
        while !cursor.rest.is_empty() {
            let before = cursor.rest.len();
            cells.clear();
            let Some(row) = cursor.row(&mut cells) else { return Ok(scanned + length - before) };
            take(row, &cells)?;
        }
        scanned += length;
    }
    Ok(scanned)
}

/// Calls `take` for each plain string that `window` starts with, and gives the number of bytes that they fill.
pub fn scan_strings(window: &[u8], mut take: impl FnMut(&str) -> Result<()>) -> Result<usize> {
    if !window.trim_ascii_start().starts_with(b"<si>") {
        return Ok(0);
    }
    let (item_end, mut scanned) = (Finder::new("</si>"), 0);
    while let Some(mut cursor) = next_element(&window[scanned..], &item_end) {
        let length = cursor.rest.len();
        let Some(text) = cursor.tag("<si>").then(|| cursor.plain_item("</si>")).flatten() else { break };
        take(&text)?;
        scanned += length;
    }
    Ok(scanned)
}

/// The text up to and including the next end tag.
#[inline]
fn next_element<'a>(bytes: &'a [u8], end_tag: &Finder<'_>) -> Option<Cursor<'a>> {
    let end = end_tag.find(bytes)? + end_tag.needle().len();
    Some(Cursor { rest: str::from_utf8(&bytes[..end]).ok()? })
}

struct Cursor<'a> {
    rest: &'a str,
}

/// How a start tag ends.
#[derive(PartialEq)]
enum Close {
    Open,
    Empty,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn row(&mut self, cells: &mut Vec<RawCell<'a>>) -> Option<RawRow> {
        let mut row = RawRow::default();
        self.tag("<row").then_some(())?;
        if self.attributes(|name, value| row.set(name, value))? == Close::Empty {
            return Some(row);
        }
        while self.tag("<c") {
            self.cell(cells.push_mut(RawCell::default()))?;
        }
        self.tag("</row>").then_some(row)
    }

    #[inline(always)]
    fn cell(&mut self, cell: &mut RawCell<'a>) -> Option<()> {
        if self.attributes(|name, value| cell.set(name, value))? == Close::Empty {
            return Some(());
        }
        if self.tag("<f") {
            let formula = cell.formula.insert(RawFormula::default());
            if self.attributes(|name, value| formula.set(name, value))? == Close::Open {
                formula.text = self.text("</f>")?;
            }
        }
        if self.tag("<v>") {
            cell.value = Some(self.text("</v>")?);
        } else if self.tag("<is>") {
            cell.set_inline(self.plain_item("</is>")?);
        } else if self.tag("<v/>") || self.tag("<v />") {
            cell.value = Some(Cow::Borrowed(""));
        }
        self.tag("</c>").then_some(())
    }

    /// One `t` element, perhaps the settings of its phonetic guide, and `end_tag`.
    #[inline]
    fn plain_item(&mut self, end_tag: &str) -> Option<Cow<'a, str>> {
        self.tag("<t").then_some(())?;
        let text = if self.attributes(|_, _| {})? == Close::Open { self.text("</t>")? } else { Cow::Borrowed("") };
        if self.tag("<phoneticPr") && self.attributes(|_, _| {})? == Close::Open {
            return None;
        }
        self.tag(end_tag).then_some(text)
    }

    /// Passes over white space and `start`, if that is what comes.
    #[inline(always)]
    fn tag(&mut self, start: &str) -> bool {
        if !self.rest.starts_with('<') {
            self.rest = self.rest.trim_ascii_start();
        }
        self.eat(start)
    }

    #[inline(always)]
    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).inspect(|rest| self.rest = rest).is_some()
    }

    /// Reads the rest of a start tag.
    #[inline(always)]
    fn attributes(&mut self, mut set: impl FnMut(&str, &str)) -> Option<Close> {
        loop {
            let bytes = self.rest.as_bytes();
            let name_end = match bytes {
                [b'>', ..] => return self.eat(">").then_some(Close::Open),
                [b'/', ..] => return self.eat("/>").then_some(Close::Empty),
                [b' ', b'/', ..] => return self.eat(" />").then_some(Close::Empty),
                [b' ', b'a'..=b'z', b'=', ..] => 2,
                [b' ', rest @ ..] => 1 + rest.iter().position(|byte| !byte.is_ascii_alphanumeric() && *byte != b':')?,
                _ => return None,
            };
            let value = self.rest.get(name_end..)?.strip_prefix("=\"")?;
            let (value, rest) = value.split_at_checked(value.bytes().position(|byte| matches!(byte, b'"' | b'&'))?)?;
            set(self.rest.get(1..name_end)?, value);
            self.rest = rest.strip_prefix('"')?;
        }
    }

    /// The text before `end_tag`, with its references resolved and its line ends as XML defines them.
    #[inline(always)]
    fn text(&mut self, end_tag: &str) -> Option<Cow<'a, str>> {
        const SHORT: usize = 24;
        let bytes = self.rest.as_bytes();
        let stop = match bytes.iter().take(SHORT).position(|byte| matches!(byte, b'<' | b'&' | b'\r')) {
            Some(stop) => stop,
            None => memchr::memchr3(b'<', b'&', b'\r', bytes)?,
        };
        let (text, rest) = self.rest.split_at_checked(stop)?;
        if let Some(rest) = rest.strip_prefix(end_tag) {
            self.rest = rest;
            return Some(Cow::Borrowed(text));
        }
        self.escaped_text(end_tag).map(Cow::Owned)
    }

    #[inline(never)]
    fn escaped_text(&mut self, end_tag: &str) -> Option<String> {
        let (text, rest) = self.rest.split_at(self.rest.find('<')?);
        self.rest = rest.strip_prefix(end_tag)?;
        let text =
            if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { Cow::from(text) };
        quick_xml::escape::unescape(&text).ok().map(Cow::into_owned)
    }
}
