//! The paragraphs of a Word 6 or Word 95 file. It has one stream, and other codes for all of its formatting.

use std::borrow::Cow;

use super::fib::{FibBase, Part, Parts};
use super::pieces::{Piece, Pieces, drop_unended_fields};
use super::text::{is_special, write_special};
use crate::container::code_pages::CodePage;
use crate::container::encoding;
use crate::container::ole::fields::Fields;
use crate::formats::common::word::flow::Place;
use crate::formats::common::word::formatting::ParagraphFormat;
use crate::formats::common::word::story::Story;
use crate::formats::common::word::writer::{Mark, Writer};
use crate::model::{Document, Error, Limit, MessageCode, Result};

/// Places in its FIB.
const CHSE: usize = 0x14;
const FC_MIN: usize = 0x18;
const CCP_TEXT: usize = 0x34;
const FC_CLX: usize = 0x160;

pub fn read(stream: &[u8], base: &FibBase, mut writer: Writer<'_>) -> Result<Document> {
    let number_at = |offset| Fields::at(stream, offset).u32().unwrap_or(0) as usize;
    let parts = Parts::read(Fields::at(stream, CCP_TEXT)).ok_or_else(|| Error::corrupt("The Word file is cut off."))?;
    let width = if base.has_extended_characters() { 2 } else { 1 };
    let pieces = if base.is_complex() {
        Pieces::read(Fields::at(stream, number_at(FC_CLX)).rest, parts.end(), Some(width), writer.budget)?.list
    } else {
        vec![Piece { characters: 0..parts.end(), offset: number_at(FC_MIN), width, modifier: [0; 2] }]
    };
    let mut bytes = Vec::new();
    for piece in &pieces {
        writer.budget.spend(Limit::Text, 6 * piece.bytes(stream).len())?;
        bytes.extend_from_slice(piece.bytes(stream));
    }
    let messages = &mut writer.document.messages;
    let sentence = "Of a Word 6 or 95 file only the paragraphs are read, without headings, numbers or tables. Notes and \
                    text boxes follow the body, and hidden or deleted text is not told apart. Save it as DOCX for more.";
    messages.warn(MessageCode::UnsupportedContent, sentence);
    if bytes.len() / width < parts.end() {
        messages.error(MessageCode::DamagedPart, "Some of the text is missing from the file.");
    }

    let code_page = match Fields::at(stream, CHSE).u16() {
        _ if width == 2 => CodePage::Standard(encoding_rs::UTF_16LE),
        Some(0x100) => CodePage::Standard(encoding_rs::MACINTOSH),
        _ => CodePage::of_language(base.language),
    };
    // The language is that of the program, and a Western one also wrote Russian and Greek.
    let upper_half = bytes.iter().filter(|byte| **byte >= 0xc0).count();
    let is_doubtful =
        code_page == CodePage::default() && upper_half > bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let write_part = |part: Part, story: &mut Story<'_>, writer: &mut Writer<'_>| {
        let [start, end] = [parts.range(part).start, parts.range(part).end].map(|at| bytes.len().min(at * width));
        let text: Cow<'_, str> = if is_doubtful {
            encoding::decode(&bytes[start..end], None, &mut writer.document.messages, writer.budget)?
        } else {
            code_page.decode(&bytes[start..end])
        };
        write_paragraphs(&text, story, writer)
    };
    let (mut body, mut headers) = (Story::new(Place::Body, writer.budget), Story::new(Place::Aside, writer.budget));
    for part in [Part::Main, Part::TextBoxes, Part::Footnotes, Part::Endnotes] {
        write_part(part, &mut body, &mut writer)?;
    }
    let set_aside = writer.begin_running_text();
    write_part(Part::Headers, &mut headers, &mut writer)?;
    writer.end_running_text(set_aside, &headers.finish()?);
    writer.finish(body, Default::default())
}

/// Each cell of a table is a paragraph.
fn write_paragraphs(text: &str, story: &mut Story<'_>, writer: &mut Writer<'_>) -> Result<()> {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    drop_unended_fields(&mut units);
    let mut buffer = String::new();
    for piece in units.split_inclusive(|&unit| is_special(unit)) {
        let special = piece.last().copied().filter(|&unit| is_special(unit));
        writer
            .text(story, encoding::from_utf16(&piece[..piece.len() - usize::from(special.is_some())], &mut buffer))?;
        match special {
            Some(0x07 | 0x0d) => {
                writer.end_paragraph(story, &ParagraphFormat::default(), Mark::Paragraph, Default::default())?
            }
            Some(unit) => write_special(unit, story, writer)?,
            None => {}
        }
    }
    Ok(())
}
