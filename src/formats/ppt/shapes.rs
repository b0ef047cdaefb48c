//! The shapes of a slide or a notes page ([MS-PPT] 2.7), in the order in which they are drawn.

use super::records::*;
use super::styles::{MasterStyles, TX_TYPE_CENTER_TITLE, TX_TYPE_TITLE};
use super::text::{Text, hyperlink_id};
use super::{Deck, ListedSlide};
use crate::container::ole::fields::Fields;
use crate::formats::common::content::{push_inline, push_line, push_paragraph};
use crate::formats::common::deck::{Frame, SlideContent, report_running_text};
use crate::formats::common::office_art::{DG_CONTAINER, Record, SP_CONTAINER, SPGR_CONTAINER, Shape};
use crate::model::text::squeeze;
use crate::model::{Block, Image, Inline, Limit, Link, MessageCode, Paragraph, Result, text_of};

pub const CLIENT_TEXTBOX: u16 = 0xf00d;
const CHILD_ANCHOR: u16 = 0xf00f;
const CLIENT_ANCHOR: u16 = 0xf010;
const CLIENT_DATA: u16 = 0xf011;
/// PT_Title, PT_CenterTitle and PT_VerticalTitle.
const TITLE_PLACEHOLDERS: [u8; 3] = [13, 15, 17];

/// One page being read.
pub(super) struct Page<'p, 'a, 'b> {
    pub deck: &'p mut Deck<'a, 'b>,
    listed: &'p ListedSlide<'a>,
    master: &'p MasterStyles,
    pub content: &'p mut SlideContent,
    /// Which of the texts that the list of slides holds for it a shape has shown.
    is_shown: Vec<bool>,
    /// Once one is met, even an empty one, a text box that is only styled as a title is not the title.
    has_title_placeholder: bool,
}

impl<'p, 'a, 'b> Page<'p, 'a, 'b> {
    pub fn new(
        deck: &'p mut Deck<'a, 'b>,
        listed: &'p ListedSlide<'a>,
        master: &'p MasterStyles,
        content: &'p mut SlideContent,
    ) -> Self {
        Self { deck, listed, master, content, is_shown: vec![false; listed.texts.len()], has_title_placeholder: false }
    }

    /// Where the page's own record is lost, the list of slides may still have the text of its placeholders.
    pub fn read(mut self, page: Option<Record<'a>>) -> Result<()> {
        let drawing = page.and_then(|page| page.child(RT_DRAWING)?.child(DG_CONTAINER)?.child(SPGR_CONTAINER));
        for member in drawing.into_iter().flat_map(Record::children) {
            self.member(member, 1)?;
        }
        for index in (0..self.is_shown.len()).filter(|_| drawing.is_none_or(|drawing| drawing.is_cut)) {
            if let Some(text) = self.listed_text(index)? {
                self.write_text(&text, None)?;
            }
        }
        Ok(())
    }

    /// A shape, or a group, whose first member describes the group itself.
    pub fn member(&mut self, record: Record<'a>, depth: usize) -> Result<()> {
        self.deck.budget.allow(Limit::Depth, depth)?;
        self.deck.budget.tick()?;
        let is_group = record.kind == SPGR_CONTAINER;
        let own = if is_group { record.child(SP_CONTAINER).unwrap_or_default() } else { record };
        let (shape, start) = (Shape::read(own), self.content.body.len());
        let has_content = is_group || shape.picture.is_some() || own.child(CLIENT_TEXTBOX).is_some();
        if shape.is_void || (shape.is_hidden && (!has_content || self.leaves_out_hidden())) {
            return Ok(());
        }
        if is_group && shape.is_table {
            self.table(record, depth)?;
        } else if is_group {
            record.children().skip(1).try_for_each(|member| self.member(member, depth + 1))?;
        }
        self.shape(own, shape)?;
        if self.deck.options.infer_structure {
            self.content.place_shape(start, frame_of(own));
        }
        Ok(())
    }

    fn leaves_out_hidden(&mut self) -> bool {
        self.deck.document.features.hidden_text = true;
        if !self.deck.options.include_hidden {
            let sentence = "A hidden shape was left out. Set includeHidden=true to get it.";
            self.deck.warn(MessageCode::HiddenContent, sentence);
        }
        !self.deck.options.include_hidden
    }

    fn shape(&mut self, record: Record<'a>, shape: Shape) -> Result<()> {
        let (start, mut placeholder, mut link) = (self.content.body.len(), None, None);
        let mut is_object = false;
        for atom in record.child(CLIENT_DATA).unwrap_or_default().children() {
            match atom.kind {
                RT_PLACEHOLDER_ATOM => placeholder = atom.body.get(4).copied(),
                RT_ROUND_TRIP_HF_PLACEHOLDER_12_ATOM => placeholder = atom.body.first().copied(),
                RT_INTERACTIVE_INFO => link = hyperlink_id(atom).or(link),
                RT_ANIMATION_INFO => self.deck.document.features.animations = true,
                RT_EXTERNAL_OBJECT_REF_ATOM => {
                    is_object = true;
                    self.deck.object(atom.u32_at(0).unwrap_or(0), &mut self.content.facts)?;
                }
                _ => {}
            }
        }
        self.has_title_placeholder |= placeholder.is_some_and(|kind| TITLE_PLACEHOLDERS.contains(&kind));
        if let Some(text) = self.text_of(record)? {
            self.write_text(&text, placeholder)?;
        }
        let Deck { pictures, document, budget, links, .. } = &mut *self.deck;
        let body = &mut self.content.body;
        push_line(body, shape.word_art.as_deref().unwrap_or_default(), budget)?;
        let source = pictures.source(&shape, None, &mut document.messages, budget)?;
        if source.is_some() || (shape.description.is_some() && shape.word_art.is_none()) {
            self.content.facts.images += u32::from(source.is_some() && !is_object);
            let image = Image { alt_text: shape.description, source: source.unwrap_or_default() };
            let mut paragraph = Paragraph::default();
            push_inline(&mut paragraph, Inline::Image(Box::new(image)), budget)?;
            push_paragraph(body, paragraph, budget)?;
        }
        if let (Some(target), Some(Block::Paragraph(first))) = (link.and_then(|id| links.get(&id)), body.get_mut(start))
        {
            budget.spend(Limit::Text, target.len())?;
            first.content.insert(0, Link::start(target));
        }
        Ok(())
    }

    /// The shape holds its text, or only refers to one in the list of slides.
    fn text_of(&mut self, shape: Record<'a>) -> Result<Option<Text<'a>>> {
        let Some(text_box) = shape.child(CLIENT_TEXTBOX) else { return Ok(None) };
        let text = match text_box.child(RT_OUTLINE_TEXT_REF_ATOM) {
            Some(reference) => self.listed_text(reference.u32_at(0).unwrap_or(0) as usize)?,
            None => Some(Text::read(text_box.children(), self.deck)?),
        };
        let mut extensions = extensions_of(shape.child(CLIENT_DATA).unwrap_or_default());
        let own = extensions.find(|atom| atom.kind == RT_STYLE_TEXT_PROP_9_ATOM);
        Ok(text.map(|mut text| {
            text.extensions = own.map_or(text.extensions, |atom| atom.body);
            text
        }))
    }

    fn listed_text(&mut self, index: usize) -> Result<Option<Text<'a>>> {
        if self.is_shown.get_mut(index).is_none_or(|is_shown| std::mem::replace(is_shown, true)) {
            return Ok(None);
        }
        let mut text = Text::read(self.listed.texts[index], self.deck)?;
        text.extensions = self.deck.outline_extensions.get(&(self.listed.id, index)).copied().unwrap_or_default();
        Ok(Some(text))
    }

    pub fn blocks_of(&mut self, shape: Record<'a>) -> Result<Vec<Block>> {
        let mut blocks = Vec::new();
        if let Some(text) = self.text_of(shape)? {
            self.report_date(&text);
            text.write(self.master, self.deck, &mut blocks)?;
        }
        Ok(blocks)
    }

    fn report_date(&mut self, text: &Text<'_>) {
        if text.has_automatic_date() {
            let sentence = "An automatic date or time was left out, since the file holds no text for it.";
            self.deck.warn(MessageCode::UnsupportedContent, sentence);
        }
    }

    /// `placeholder` is a PlaceholderEnum (2.13.21).
    fn write_text(&mut self, text: &Text<'a>, placeholder: Option<u8>) -> Result<()> {
        const DATE_NUMBER_FOOTER_HEADER: std::ops::RangeInclusive<u8> = 7..=10;
        if placeholder.map_or(text.is_only_fields(), |kind| DATE_NUMBER_FOOTER_HEADER.contains(&kind)) {
            let mut blocks = Vec::new();
            text.write(self.master, self.deck, &mut blocks)?;
            if text.has_automatic_date() {
                self.deck.report_running_date();
            }
            return report_running_text(&mut self.deck.document, squeeze(&text_of(&blocks)), self.deck.budget);
        }
        self.report_date(text);
        let may_be_title = self.content.title.is_empty() && (placeholder.is_some() || !self.has_title_placeholder);
        let is_title = may_be_title && matches!(text.text_type, TX_TYPE_TITLE | TX_TYPE_CENTER_TITLE);
        text.write(self.master, self.deck, if is_title { &mut self.content.title } else { &mut self.content.body })
    }
}

/// A shape's place on its slide (2.7.1), or in its group.
pub fn frame_of(shape: Record<'_>) -> Option<Frame> {
    let anchor = shape.children().find(|child| matches!(child.kind, CHILD_ANCHOR | CLIENT_ANCHOR))?;
    let mut fields = Fields::at(anchor.body, 0);
    let is_small = anchor.body.len() < 16;
    let mut edge = || Some(if is_small { f32::from(fields.u16()? as i16) } else { fields.u32()? as i32 as f32 });
    let (first, second, right, bottom) = (edge()?, edge()?, edge()?, edge()?);
    let (left, top) = if anchor.kind == CHILD_ANCHOR { (first, second) } else { (second, first) };
    Some(Frame { left, top, width: right - left, height: bottom - top })
}
