//! One text: the records from a TextHeaderAtom on ([MS-PPT] 2.9.76), as paragraphs.

use std::ops::Range;

use super::Deck;
use super::records::*;
use super::styles::{Characters, LEVELS, MasterStyles, TX_TYPE_OTHER, read_has_bullet, read_numberings};
use crate::container::encoding::from_utf16;
use crate::container::ole::fields::Fields;
use crate::formats::common::content::{push_inline, push_paragraph, push_text};
use crate::formats::common::drawing::text::{Counters, Marker};
use crate::formats::common::office_art::{Record, Records};
use crate::formats::common::symbol_fonts::SymbolFont;
use crate::model::{Block, Break, Inline, Limit, Link, Paragraph, Result, RunFormat, TypeLook};

const PARAGRAPH_END: u16 = 0x0d;
const ASTERISK: u16 = b'*' as u16;

#[derive(Default)]
pub(super) struct Text<'a> {
    pub text_type: u32,
    units: Vec<u16>,
    /// The StyleTextPropAtom.
    styles: &'a [u8],
    /// The StyleTextProp9Atom.
    pub extensions: &'a [u8],
    /// By position, each with the id of its hyperlink.
    links: Vec<(Range<usize>, u32)>,
    /// Where a `*` stands for something else, and the type of the record that says for what. By position.
    fields: Vec<(usize, u16)>,
}

impl<'a> Text<'a> {
    /// Reads up to the next text or slide.
    pub fn read(records: Records<'a>, deck: &Deck<'_, '_>) -> Result<Self> {
        let (mut text, mut link) = (Self { text_type: TX_TYPE_OTHER, ..Self::default() }, None);
        let mut has_header = false;
        for record in records {
            deck.budget.spend(Limit::Text, 2 * record.body.len() + size_of::<(Range<usize>, u32)>())?;
            let position = |offset| record.u32_at(offset).unwrap_or(0) as usize;
            match record.kind {
                RT_TEXT_HEADER_ATOM if !std::mem::replace(&mut has_header, true) => text.text_type = position(0) as u32,
                RT_TEXT_HEADER_ATOM | RT_SLIDE_PERSIST_ATOM => break,
                RT_TEXT_CHARS_ATOM => {
                    text.units = record.body.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
                }
                // Its bytes are the low halves of UTF-16, but some writers mean Windows-1252.
                RT_TEXT_BYTES_ATOM => {
                    text.units = vec![0; record.body.len()];
                    let mut decoder = encoding_rs::WINDOWS_1252.new_decoder_without_bom_handling();
                    _ = decoder.decode_to_utf16(record.body, &mut text.units, true);
                }
                RT_STYLE_TEXT_PROP_ATOM => text.styles = record.body,
                RT_INTERACTIVE_INFO => link = hyperlink_id(record),
                RT_TEXT_INTERACTIVE_INFO_ATOM => {
                    text.links.extend(link.take().map(|id| (position(0)..position(4), id)))
                }
                RT_SLIDE_NUMBER_META_CHAR_ATOM
                | RT_DATE_TIME_META_CHAR_ATOM..=RT_FOOTER_META_CHAR_ATOM
                | RT_RTF_DATE_TIME_META_CHAR_ATOM => text.fields.push((position(0), record.kind)),
                _ => {}
            }
        }
        text.links.sort_by_key(|link| link.0.end);
        text.fields.sort_unstable();
        Ok(text)
    }

    /// Whether it is nothing but a slide's number, a date or a footer.
    pub fn is_only_fields(&self) -> bool {
        !self.fields.is_empty() && self.units.iter().filter(|&&unit| unit > 0x20).count() <= self.fields.len()
    }

    /// Whether it shows the day or time at which it is looked at. The file holds no text for that.
    pub fn has_automatic_date(&self) -> bool {
        self.fields.iter().any(|field| matches!(field.1, RT_DATE_TIME_META_CHAR_ATOM | RT_RTF_DATE_TIME_META_CHAR_ATOM))
    }

    /// Adds its paragraphs, less the blank ones.
    pub fn write(&self, master: &MasterStyles, deck: &Deck<'_, '_>, blocks: &mut Vec<Block>) -> Result<()> {
        // The runs of paragraphs come first, then those of characters. Both also cover the last paragraph's mark.
        let mut fields = Fields::at(self.styles, 0);
        let read_level = |fields: &mut Fields<'_>| Some((fields.u16()?, read_has_bullet(fields)?));
        let paragraph_runs = Runs::read(&mut fields, self.units.len(), read_level);
        let character_runs = Runs::read(&mut fields, self.units.len(), Characters::read);
        let (numberings, mut counters, mut start) = (read_numberings(self.extensions), Counters::default(), 0);
        for line in self.units.split(|&unit| unit == PARAGRAPH_END) {
            let (first, end) = (start, start + line.len());
            let ((depth, has_bullet), _) = paragraph_runs.at(first);
            let depth = depth.min(LEVELS as u16 - 1) as u8;
            let (level, mut paragraph, mut open_link) =
                (master.level(self.text_type, depth), Paragraph::default(), None);
            while start < end {
                let (own, run_end) = character_runs.at(start);
                let (link, link_end) = self.link_at(start, deck);
                if std::mem::replace(&mut open_link, link) != link {
                    push_inline(&mut paragraph, link.map_or(Inline::LinkEnd, Link::start), deck.budget)?;
                }
                let run = start..end.min(run_end).min(link_end);
                start = run.end;
                self.write_run(run, own, own.or(level.characters), deck, &mut paragraph)?;
            }
            start = end + 1;
            deck.budget.tick()?;
            if !paragraph.is_blank() {
                let marker = match has_bullet.or(level.has_bullet) {
                    Some(true) => {
                        numberings[character_runs.at(first).0.extension()].map_or(Marker::Bullet, Marker::Number)
                    }
                    _ => Marker::None,
                };
                paragraph.list = counters.next(depth, marker);
                push_paragraph(blocks, paragraph, deck.budget)?;
            }
        }
        Ok(())
    }

    /// The target of the link at `position`, and where that changes.
    fn link_at<'d>(&self, position: usize, deck: &'d Deck<'_, '_>) -> (Option<&'d str>, usize) {
        match self.links.get(self.links.partition_point(|link| link.0.end <= position)) {
            Some((range, _)) if range.start > position => (None, range.start),
            Some((range, id)) => (deck.links.get(id).map(String::as_str), range.end),
            None => (None, usize::MAX),
        }
    }

    /// As in a PPTX, only the run's `own` emphasis is marked. What it inherits only counts for how it is `seen`.
    fn write_run(
        &self,
        run: Range<usize>,
        own: Characters,
        seen: Characters,
        deck: &Deck<'_, '_>,
        paragraph: &mut Paragraph,
    ) -> Result<()> {
        let half_points = TypeLook::size_of(seen.points.unwrap_or(0).into());
        let format = RunFormat {
            bold: own.has(Characters::BOLD),
            italic: own.has(Characters::ITALIC),
            underline: own.has(Characters::UNDERLINE),
            superscript: own.position > Some(0),
            subscript: own.position.is_some_and(|percent| percent < 0),
            look: TypeLook { half_points, bold: seen.has(Characters::BOLD), ..TypeLook::default() },
            ..RunFormat::default()
        };
        let symbols_of = |font: Option<u16>| *deck.symbol_fonts.get(usize::from(font?))?;
        let (mut start, mut buffer) = (run.start, String::new());
        for piece in self.units[run].split_inclusive(|&unit| is_special(unit)) {
            let special = piece.last().copied().filter(|&unit| is_special(unit));
            let mut text = from_utf16(&piece[..piece.len() - usize::from(special.is_some())], &mut buffer).to_owned();
            if let Some(font) = symbols_of(seen.font) {
                text = font.decode(&text);
            } else if !text.is_ascii()
                && let Some(font) = symbols_of(seen.symbol_font).or(SymbolFont::named("Symbol"))
            {
                text = font.decode_private(&text);
            }
            start += piece.len();
            let field = self.fields.binary_search_by_key(&(start - 1), |field| field.0).map(|at| self.fields[at].1);
            match (special, field) {
                (Some(ASTERISK), Ok(RT_SLIDE_NUMBER_META_CHAR_ATOM)) => text.push_str(&deck.number.to_string()),
                (Some(ASTERISK), Err(_)) => text.push('*'),
                _ => {}
            }
            if !text.is_empty() {
                push_text(paragraph, &text, &format, deck.budget)?;
            }
            if matches!(special, Some(0x0a | 0x0b)) {
                push_inline(paragraph, Inline::Break(Break::Line), deck.budget)?;
            }
        }
        Ok(())
    }
}

fn is_special(unit: u16) -> bool {
    unit == ASTERISK || (unit < 0x20 && unit != u16::from(b'\t'))
}

/// The hyperlink that a click on an InteractiveInfo (2.6.8) follows.
pub fn hyperlink_id(information: Record<'_>) -> Option<u32> {
    information.child(RT_INTERACTIVE_INFO_ATOM).filter(|_| information.instance == 0)?.u32_at(4)
}

/// Each with the position at which it ends.
struct Runs<T>(Vec<(usize, T)>);

impl<T: Copy + Default> Runs<T> {
    fn read(fields: &mut Fields<'_>, length: usize, read: impl Fn(&mut Fields<'_>) -> Option<T>) -> Self {
        let (mut runs, mut end) = (Vec::new(), 0);
        while end <= length
            && let Some((count, run)) = fields.u32().zip(read(fields))
        {
            end += count as usize;
            runs.extend((count > 0).then_some((end, run)));
        }
        Self(runs)
    }

    fn at(&self, position: usize) -> (T, usize) {
        let run = self.0.get(self.0.partition_point(|run| run.0 <= position));
        run.map_or((T::default(), usize::MAX), |&(end, run)| (run, end))
    }
}
