//! Reads Rich Text Format, by version 1.9.1 of its specification.
//!
//! The [`lexer`] cuts bytes into tokens, the [`scanner`] follows groups and decodes text, and a [`Reader`] hands what
//! it meets to the writer that DOC shares. A destination's function reads to the end of the destination's group.

mod autonumber;
mod body;
mod drawings;
mod group;
mod header;
mod html;
mod lexer;
mod math;
mod scanner;
#[cfg(test)]
mod tests;

use self::body::Text;
use self::scanner::Scanner;
use super::ReadOptions;
use super::common::word::flow::Place;
use super::common::word::formatting::PageSetup;
use super::common::word::writer::Writer;
use super::detect::Opened;
use crate::model::{Comment, Document, Format, MessageCode, Result};

pub fn read(file: &Opened<'_>, options: &ReadOptions) -> Result<Document> {
    let bytes = &file.input.bytes[..];
    let start = memchr::memchr(b'{', bytes).map_or(0, |at| at + 1);
    let mut reader = Reader {
        scanner: Scanner::new(&bytes[start..], file.budget),
        writer: Writer::new(Format::Rtf, options, file.budget),
        colours: Vec::new(),
        page: PageSetup::default(),
        section: PageSetup::default(),
        next_comment: Comment::default(),
        pictures: 0,
        depth: 0,
        stories: 0,
    };
    reader.scanner.open()?;
    if html::is_wrapped(bytes) { reader.wrapped_html() } else { reader.document() }
}

struct Reader<'b> {
    scanner: Scanner<'b>,
    writer: Writer<'b>,
    /// The colour table. Nothing stands for the automatic colour.
    colours: Vec<Option<u32>>,
    /// What the whole file says, which each section starts from.
    page: PageSetup,
    section: PageSetup,
    /// Its author comes before it.
    next_comment: Comment,
    pictures: usize,
    /// How many destinations are being read, and how many of them are stories.
    depth: usize,
    stories: usize,
}

impl Reader<'_> {
    fn document(mut self) -> Result<Document> {
        let mut body = Text::new(Place::Body, self.writer.budget);
        self.content(&mut body)?;
        // One brace too many ends the file for Word. What follows is still the author's text.
        while has_more_text(self.scanner.lexer.rest) {
            let sentence = "The file's braces close before its end. The text after that place was read all the same.";
            self.writer.document.messages.warn(MessageCode::DamagedPart, sentence);
            let was_cut_off = self.scanner.is_cut_off;
            self.scanner.open()?;
            self.content(&mut body)?;
            self.scanner.is_cut_off = was_cut_off;
        }
        self.end_last_paragraph(&mut body)?;
        self.report_damage();
        self.writer.finish(body.story, self.section.section())
    }

    fn report_damage(&mut self) {
        let messages = &mut self.writer.document.messages;
        if self.scanner.is_cut_off {
            messages.error(MessageCode::DamagedPart, "The file ends before its last brace, so it may be cut off.");
        }
        if self.scanner.has_bad_bytes {
            let sentence = "Some bytes mean nothing in their code page and stand as U+FFFD.";
            messages.error(MessageCode::UndecodableText, sentence);
        }
    }
}

/// Whether what follows the last brace is more RTF, rather than padding or what a disk held before.
fn has_more_text(rest: &[u8]) -> bool {
    const REACH: usize = 4096;
    let head = rest[..rest.len().min(REACH)].split(|&byte| byte == 0).next().unwrap_or_default();
    memchr::memmem::find(head, b"\\par").is_some()
}
