//! The shapes of a slide or a notes page, in the order that the file gives, each with its place.

use super::Deck;
use super::layouts::{Kind, Placeholder, read_frame};
use super::table::read_table;
use crate::container::opc::{Package, Relationships};
use crate::container::xml::{Ns, Xml};
use crate::formats::common::content::{push_inline, push_paragraph};
use crate::formats::common::deck::{Frame, SlideContent, report_running_text};
use crate::formats::common::drawing::text::{link_target, read_body, read_plain};
use crate::formats::common::drawing::{chart_blocks, diagram_blocks};
use crate::formats::common::embedded::OBJECT_NOT_READ;
use crate::model::text::non_blank;
use crate::model::{Block, Error, Image, ImageSource, Inline, Limit, Link, MessageCode, Paragraph, Result};

/// One part being read.
pub(super) struct Page<'p, 'a, 'b> {
    deck: &'p mut Deck<'a, 'b>,
    links: &'p Relationships,
    layout: Option<&'p str>,
    content: &'p mut SlideContent,
}

/// What a shape says of itself before its content.
#[derive(Default)]
struct Shape<'p> {
    is_hidden: bool,
    alt_text: Option<String>,
    link: Option<&'p str>,
    placeholder: Option<Placeholder>,
    picture: Option<ImageSource>,
    frame: Option<Frame>,
}

impl<'p, 'a, 'b> Page<'p, 'a, 'b> {
    pub fn new(deck: &'p mut Deck<'a, 'b>, links: &'p Relationships, content: &'p mut SlideContent) -> Self {
        Self { deck, links, layout: links.part("slideLayout"), content }
    }

    pub fn read_slide(mut self, part: &str) -> Result<()> {
        let mut xml = self.deck.package.xml(part)?;
        self.content.facts.hidden = xml.flag("show") == Some(false);
        let root = xml.enter();
        while xml.next_descendant(root)? {
            match xml.local_name() {
                "spTree" => _ = self.read_shape(&mut xml)?,
                // Only a time line with effects on it has such a list.
                "childTnLst" => {
                    self.deck.document.features.animations = true;
                    break;
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn read_notes(mut self, part: &str) -> Result<()> {
        let mut xml = self.deck.package.xml(part)?;
        let root = xml.enter();
        while xml.next_descendant(root)? {
            if xml.local_name() == "spTree" {
                return self.read_shape(&mut xml).map(drop);
            }
        }
        Ok(())
    }

    /// Reads a shape of any kind, and gives its place. A group is a shape that holds others.
    fn read_shape(&mut self, xml: &mut Xml<'_>) -> Result<Option<Frame>> {
        let (mut shape, parent, start) = (Shape::default(), xml.enter(), self.content.body.len());
        while xml.next_child(parent)? {
            match xml.local_name() {
                "sp" | "grpSp" | "pic" | "graphicFrame" | "cxnSp" => {
                    let start = self.content.body.len();
                    let frame = self.read_shape(xml)?;
                    if self.deck.options.infer_structure {
                        self.content.place_shape(start, frame);
                    }
                }
                "spPr" | "grpSpPr" | "xfrm" if self.deck.options.infer_structure => shape.frame = read_frame(xml)?,
                "AlternateContent" => self.read_alternatives(xml)?,
                "nvSpPr" | "nvGrpSpPr" | "nvPicPr" | "nvGraphicFramePr" | "nvCxnSpPr" => {
                    shape = self.read_description(xml)?;
                    if shape.is_hidden {
                        self.deck.document.features.hidden_text = true;
                        if !self.deck.options.include_hidden {
                            let sentence = "A hidden shape was left out. Set includeHidden=true to get it.";
                            self.deck.warn(MessageCode::HiddenContent, sentence);
                            return Ok(None);
                        }
                    }
                }
                "txBody" => self.read_text(xml, shape.placeholder)?,
                "blipFill" => shape.picture = Some(self.read_picture(xml)?),
                "graphic" => self.read_graphic(xml)?,
                "contentPart" => self.deck.warn(MessageCode::UnsupportedContent, "Handwriting (ink) was not read."),
                _ => {}
            }
        }
        let Deck { package, layouts, document, options, .. } = &mut *self.deck;
        let frame = match (shape.frame, self.layout.zip(shape.placeholder)) {
            (None, Some((layout, own))) if options.infer_structure && self.content.body.len() > start => {
                layouts.frame(package, layout, own, &mut document.messages)?
            }
            (own, _) => own,
        };
        self.finish(shape, start).map(|()| frame)
    }

    /// Adds the shape's picture or alt text, and its link to the blocks that it gave from `start` on.
    fn finish(&mut self, shape: Shape<'_>, start: usize) -> Result<()> {
        let (budget, body) = (self.deck.package.budget(), &mut self.content.body);
        if shape.picture.is_some() || shape.alt_text.is_some() {
            self.content.facts.images += u32::from(shape.picture.is_some());
            let image = Image { alt_text: shape.alt_text, source: shape.picture.unwrap_or_default() };
            let mut paragraph = Paragraph::default();
            push_inline(&mut paragraph, Inline::Image(Box::new(image)), budget)?;
            push_paragraph(body, paragraph, budget)?;
        }
        if let (Some(target), Some(Block::Paragraph(first))) = (shape.link, body.get_mut(start)) {
            budget.spend(Limit::Text, target.len())?;
            first.content.insert(0, Link::start(target));
        }
        Ok(())
    }

    /// Reads the first alternative that gives anything; the others are the same again, for older programs.
    fn read_alternatives(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let amount = |content: &SlideContent| content.title.len() + content.body.len();
        let (alternatives, before) = (xml.enter(), amount(self.content));
        while amount(self.content) == before && xml.next_child(alternatives)? {
            self.read_shape(xml)?;
        }
        Ok(())
    }

    fn read_description(&self, xml: &mut Xml<'_>) -> Result<Shape<'p>> {
        let (mut shape, parent) = (Shape::default(), xml.enter());
        while xml.next_descendant(parent)? {
            match xml.local_name() {
                "cNvPr" => {
                    for (name, value) in xml.attributes() {
                        match name {
                            "hidden" => shape.is_hidden = matches!(&*value, "1" | "true"),
                            "descr" => shape.alt_text = non_blank(&value).or(shape.alt_text),
                            "title" => shape.alt_text = shape.alt_text.or(non_blank(&value)),
                            _ => {}
                        }
                    }
                }
                "hlinkClick" => shape.link = link_target(xml, self.links),
                "ph" => shape.placeholder = Some(Placeholder::of(xml)),
                "extLst" => xml.skip()?,
                _ => {}
            }
        }
        Ok(shape)
    }

    fn read_text(&mut self, xml: &mut Xml<'_>, placeholder: Option<Placeholder>) -> Result<()> {
        let Deck { package, layouts, document, .. } = &mut *self.deck;
        match placeholder.map(|placeholder| placeholder.kind) {
            Some(Kind::Running) => report_running_text(document, read_plain(xml)?, xml.budget()),
            Some(Kind::Title) if self.content.title.is_empty() => {
                read_body(xml, self.links, &mut |_| Ok(None), &mut self.content.title)
            }
            _ => {
                let mut inherited = |level| match self.layout.zip(placeholder) {
                    Some((layout, own)) => layouts.marker(package, layout, own, level, &mut document.messages),
                    None => Ok(None),
                };
                read_body(xml, self.links, &mut inherited, &mut self.content.body)
            }
        }
    }

    fn read_picture(&mut self, xml: &mut Xml<'_>) -> Result<ImageSource> {
        let Deck { package, pictures, document, .. } = &mut *self.deck;
        let fill = xml.enter();
        while xml.next_child(fill)? {
            let mut ids = ["embed", "link"].into_iter().filter_map(|name| xml.attribute_in(Ns::R, name));
            match ids.find_map(|id| self.links.get(&id)) {
                Some(link) if link.is_external => return Ok(ImageSource::Linked(link.target.clone())),
                Some(link) => return pictures.source(package, &link.target, &mut document.messages),
                None => {}
            }
        }
        Ok(ImageSource::Unread)
    }

    fn read_graphic(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        let graphic = xml.enter();
        while xml.next_descendant(graphic)? {
            match xml.local_name() {
                "tbl" => {
                    self.content.facts.tables += 1;
                    return read_table(xml, self.links, self.deck, &mut self.content.body);
                }
                "chart" => {
                    self.content.facts.charts += 1;
                    return self.read_part(xml, "id", chart_blocks);
                }
                "relIds" => return self.read_part(xml, "dm", diagram_blocks),
                "oleObj" => {
                    self.deck.document.features.embedded_objects = true;
                    self.deck.warn(MessageCode::UnsupportedContent, OBJECT_NOT_READ);
                    return Ok(());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds the blocks of the part that the attribute `id` refers to.
    fn read_part(
        &mut self,
        xml: &Xml<'_>,
        id: &str,
        blocks_of: fn(&Package<'_>, &str) -> Result<Vec<Block>>,
    ) -> Result<()> {
        let blocks = match xml.attribute_in(Ns::R, id).and_then(|id| self.links.get(&id)) {
            Some(link) => blocks_of(self.deck.package, &link.target),
            None => Err(Error::corrupt("The part of a chart or a SmartArt diagram is missing.")),
        };
        self.content.body.extend(self.deck.tolerate(blocks)?.unwrap_or_default());
        Ok(())
    }
}
