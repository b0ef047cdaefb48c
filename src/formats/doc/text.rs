//! Walks a story paragraph by paragraph ([MS-DOC] 2.4.2), and each paragraph run by run (2.4.6.2).

use std::ops::Range;

use super::fib::{strings, xst};
use super::pieces::{FIELD_BEGIN, FIELD_END, FIELD_SEPARATOR, Piece};
use super::properties::{
    Characters, Paragraph, SPRM_C_ISTD, SPRM_P_ANLD, SPRM_P_HUGE_PAPX, SPRM_P_ISTD, SPRM_P_TABLE_PROPS, row_shape,
};
use super::sprm::{Prl, Prls, added_by};
use super::{Content, Reader, lists};
use crate::container::encoding::from_utf16;
use crate::container::ole::fields::Fields;
use crate::formats::common::word::autonumbers::AUTONUMBERED;
use crate::formats::common::word::fields::Form;
use crate::formats::common::word::flow::Place;
use crate::formats::common::word::formatting::{CharacterFormat, ParagraphFormat};
use crate::formats::common::word::pages::Section;
use crate::formats::common::word::story::{RowShape, Story};
use crate::formats::common::word::writer::{Mark, OwnNumber, Writer};
use crate::model::{Block, Break, Limit, MessageCode, Result};

const PICTURE: u16 = 0x01;
const CELL_MARK: u16 = 0x07;
const PAGE_BREAK: u16 = 0x0c;
const PARAGRAPH_MARK: u16 = 0x0d;

impl<'a, 'b> Reader<'a, 'b> {
    /// A note, comment, text box or header.
    pub(super) fn story(&mut self, mut range: Range<usize>) -> Result<Vec<Block>> {
        // One more mark may follow its last paragraph.
        if self.content.text.get(range.clone()).is_some_and(|text| text.ends_with(&[PARAGRAPH_MARK; 2])) {
            range.end -= 1;
        }
        let mut story = Story::new(Place::Aside, self.writer.budget);
        self.paragraphs(range, &mut story)?;
        story.finish()
    }

    pub(super) fn paragraphs(&mut self, range: Range<usize>, story: &mut Story<'b>) -> Result<()> {
        let content = self.content;
        let (mut start, end) = (range.start, range.end.min(content.text.len()));
        while start < end {
            let is_mark = |(position, &unit): (usize, &u16)| {
                unit == PARAGRAPH_MARK
                    || unit == CELL_MARK
                    || (unit == PAGE_BREAK && content.ended_at(position).is_some())
            };
            let mark = (start..).zip(&content.text[start..end]).position(is_mark).map_or(end - 1, |at| start + at);
            self.paragraph(start..mark + 1, story)?;
            start = mark + 1;
        }
        Ok(())
    }

    /// `range` ends with the mark, which has the paragraph's properties.
    fn paragraph(&mut self, range: Range<usize>, story: &mut Story<'b>) -> Result<()> {
        let (content, position) = (self.content, range.end - 1);
        let Some(piece) = content.pieces.at(position) else { return Ok(()) };
        let (papx, _) = content.paragraphs.at(piece.offset_of(position));
        let own = papx.get(2..).unwrap_or_default();
        let own =
            Prls(own).find(|prl| SPRM_P_HUGE_PAPX.contains(&prl.sprm)).map_or(own, |prl| content.properties_at(prl));
        let prls = Prls(own).chain(added_by(piece, &content.pieces));
        let restated = prls.clone().filter(|prl| prl.sprm == SPRM_P_ISTD).last().map(Prl::short);
        let istd = restated.or(Fields::at(papx, 0).u16()).unwrap_or(0);
        let style = content.styles.paragraph(istd, &mut self.writer)?;
        let (look, format) = (style.characters, ParagraphFormat { style: istd, alignment: None, ..style.paragraph });
        let mut paragraph = Paragraph { format, ..Paragraph::default() };
        prls.clone().try_for_each(|prl| self.writer.budget.tick().map(|()| paragraph.apply(prl)))?;
        self.runs(range, look, istd, story)?;

        let (unit, format) = (content.text[position], &mut paragraph.format);
        format.table_depth = format.table_depth.max((paragraph.is_in_table || unit == CELL_MARK).into());
        let ends_cell = unit == CELL_MARK || (format.table_depth > 1 && paragraph.ends_inner_cell);
        if paragraph.ends_row && (ends_cell || format.table_depth > 1) {
            return story.end_row(format.table_depth, &content.row_shape(prls));
        }
        if format.list != 0 && !std::mem::replace(&mut self.has_lists, true) {
            let outcome = lists::read(&content.fib, &mut self.writer.lists, self.writer.budget);
            self.writer.document.messages.tolerate(None, outcome)?;
        }
        let mut autonumber = None;
        if format.list == AUTONUMBERED && !self.writer.lists.instances.contains_key(&AUTONUMBERED) {
            let stated = content.styles.modifiers(istd).chain(prls).filter(|prl| prl.sprm == SPRM_P_ANLD).last();
            self.writer.budget.check()?;
            autonumber = stated.and_then(|prl| lists::read_autonumber(prl.operand, format.list_level));
            if autonumber.is_none() {
                let sentence =
                    "Some paragraphs have numbers from Word 6 that the file does not describe. They were left out.";
                self.writer.document.messages.warn(MessageCode::UnsupportedContent, sentence);
            }
        }
        let mark =
            if ends_cell { Mark::Cell } else { content.ended_at(position).map_or(Mark::Paragraph, Mark::Section) };
        self.writer.end_paragraph(story, format, mark, OwnNumber { saved: None, described: autonumber.as_ref() })
    }

    /// The paragraph's mark is the last run, so its formatting stays in force.
    fn runs(&mut self, range: Range<usize>, look: CharacterFormat, istd: u16, story: &mut Story<'b>) -> Result<()> {
        let (content, mut start) = (self.content, range.start);
        let mut anchors = &content.anchors[content.anchors.partition_point(|anchor| anchor.0 < start)..];
        while start < range.end
            && let Some(piece) = content.pieces.at(start)
        {
            let offset = piece.offset_of(start);
            let (chpx, end_offset) = content.characters.at(offset);
            let characters = self.characters(chpx, piece, look)?;
            self.writer.format(story, characters.format, istd);
            while let Some((_, anchor)) = anchors.first().filter(|anchor| anchor.0 <= start) {
                self.anchor(anchor, story)?;
                anchors = &anchors[1..];
            }
            let end = start.saturating_add((end_offset - offset).div_ceil(piece.width));
            let end = end.min(piece.characters.end).min(range.end).min(anchors.first().map_or(end, |next| next.0));
            let is_section_mark = end == range.end && content.ended_at(end - 1).is_some();
            self.run(&content.text[start..end - usize::from(is_section_mark)], &characters, story)?;
            start = end;
        }
        Ok(())
    }

    fn characters(&mut self, chpx: &[u8], piece: &Piece, look: CharacterFormat) -> Result<Characters> {
        let (mut style, mut characters) = (look, Characters { format: look, ..Characters::default() });
        for prl in Prls(chpx).chain(added_by(piece, &self.content.pieces)) {
            self.writer.budget.tick()?;
            if prl.sprm == SPRM_C_ISTD {
                style = self.content.styles.characters(prl.short(), look, &mut self.writer)?;
                let CharacterFormat { is_deleted, is_inserted, highlight, .. } = characters.format;
                characters.format = CharacterFormat { is_deleted, is_inserted, highlight, ..style };
            } else {
                characters.apply(prl, &style);
            }
        }
        Ok(characters)
    }

    fn run(&mut self, mut units: &[u16], characters: &Characters, story: &mut Story<'b>) -> Result<()> {
        while !units.is_empty() {
            let (text, rest) = units.split_at(units.iter().position(|&unit| is_special(unit)).unwrap_or(units.len()));
            if let Some((font, code)) = characters.symbol {
                let font = self.writer.fonts.get(&font.into()).map(|font| font.name.clone()).unwrap_or_default();
                text.iter().try_for_each(|_| self.writer.symbol(story, &font, Some(code.into())))?;
            } else if !text.is_empty() {
                self.text(text, story)?;
            }
            let Some((&special, rest)) = rest.split_first() else { break };
            match special {
                PICTURE if story.flow.fields.is_in_instruction() && characters.is_form_data => {
                    let form = characters.location.and_then(|offset| read_form(self.content.data, offset as usize));
                    self.writer.budget.check()?;
                    form.into_iter().for_each(|form| story.flow.fields.set_form(form));
                }
                PICTURE => self.inline_picture(characters, story)?,
                FIELD_SEPARATOR => {
                    story.flow.fields.separate();
                    self.object(characters, story)?;
                }
                _ => write_special(special, story, &mut self.writer)?,
            }
            units = rest;
        }
        Ok(())
    }

    fn text(&mut self, units: &[u16], story: &mut Story<'b>) -> Result<()> {
        self.writer.budget.spend(Limit::Text, (3 * units.len()).saturating_sub(self.buffer.len()))?;
        self.writer.text(story, from_utf16(units, &mut self.buffer))
    }
}

impl<'a> Content<'a> {
    /// The section whose mark stands at `position`. The last one has none.
    fn ended_at(&self, position: usize) -> Option<Section> {
        if self.text[position] != PAGE_BREAK {
            return None;
        }
        let place = self.sections.binary_search_by_key(&(position + 1), |section| section.0).ok()?;
        (place + 1 < self.sections.len()).then(|| self.sections[place].1)
    }

    /// The PrcData (2.9.210) in the Data stream that a modifier points to.
    fn properties_at(&self, pointer: Prl<'_>) -> &'a [u8] {
        let mut fields = Fields::at(self.data, pointer.long() as usize);
        fields.u16().and_then(|size| fields.bytes(size.into())).unwrap_or_default()
    }

    /// Word gives a row twice: in place for old readers, which is enough, and in the Data stream.
    fn row_shape<'p>(&self, mut prls: impl Iterator<Item = Prl<'p>> + Clone) -> RowShape {
        let row = row_shape(prls.clone());
        match prls.find(|prl| row.cells.is_empty() && prl.sprm == SPRM_P_TABLE_PROPS) {
            Some(pointer) => row_shape(Prls(self.properties_at(pointer))),
            None => row,
        }
    }
}

pub fn is_special(unit: u16) -> bool {
    unit < 0x20 && unit != u16::from(b'\t')
}

/// A special character that needs nothing but itself. Marks and the anchors of notes and shapes give nothing here.
pub fn write_special(unit: u16, story: &mut Story<'_>, writer: &mut Writer<'_>) -> Result<()> {
    match unit {
        0x0b => writer.typed_break(story, Break::Line)?,
        PAGE_BREAK => writer.typed_break(story, Break::Page)?,
        0x0e => writer.typed_break(story, Break::Column)?,
        FIELD_BEGIN => story.flow.fields.begin(Form::default()),
        FIELD_SEPARATOR => story.flow.fields.separate(),
        FIELD_END => writer.end_field(story)?,
        0x1e => writer.text(story, "\u{2011}")?,
        0x1f => writer.text(story, "\u{ad}")?,
        _ => {}
    }
    writer.budget.tick()
}

/// The FFData (2.9.78) of a check box or a drop-down list. It follows the header of a NilPICFAndBinData.
fn read_form(data: &[u8], offset: usize) -> Option<Form> {
    const HEADER_BYTES: usize = 68;
    const TEXT_BOX: u16 = 0;
    const DROP_DOWN: u16 = 2;
    const MAX_ENTRIES: usize = 25;
    let mut fields = Fields::at(data, offset + HEADER_BYTES);
    let bits =
        fields.u32().filter(|&version| version == u32::MAX).and(fields.u16()).filter(|bits| bits & 3 != TEXT_BOX)?;
    let skip_text = |fields: &mut Fields<'_>| xst(fields).and(fields.u16());
    skip_text(fields.skip(4)?)?;
    let (default, mut entries) = (fields.u16()?, Vec::new());
    if bits & 3 == DROP_DOWN {
        // Its format, two texts of help and two macros.
        (0..5).try_for_each(|_| skip_text(&mut fields).map(drop))?;
        entries.extend(strings(fields.rest).take(MAX_ENTRIES));
    }
    Some(Form::stored(Some((bits >> 2 & 0x1f).into()), default.into(), entries))
}
