//! Pictures, text boxes, charts, SmartArt and embedded objects, in DrawingML and in VML.

use std::rc::Rc;

use super::Reader;
use super::blocks::choose_alternative;
use super::properties::find_child;
use crate::container::opc::Package;
use crate::container::xml::{Ns, Xml};
use crate::formats::common::content::{push_inline, push_line, push_paragraph};
use crate::formats::common::drawing::{chart_blocks, diagram_blocks};
use crate::formats::common::embedded::OBJECT_NOT_READ;
use crate::formats::common::word::flow::Flow;
use crate::model::{Block, Image, ImageSource, Inline, Limit, Link, MessageCode, Paragraph, Result};

/// What the elements read so far say about the pictures that follow.
#[derive(Default)]
struct Drawing {
    /// The whole drawing's description, until a picture takes it.
    alt_text: Option<String>,
    /// The description of the current shape in a group.
    shape_alt_text: Option<String>,
    link: Option<Rc<Link>>,
    /// Its pictures follow the paragraph, as a text box does, rather than stand in the line.
    is_anchored: bool,
    has_text_box: bool,
    is_left_out: bool,
}

impl<'b> Reader<'_, 'b> {
    pub(super) fn drawing(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        if flow.run.is_hidden && self.leaves_out_hidden() {
            return Ok(());
        }
        let mut drawing = Drawing { is_anchored: xml.local_name() == "pict", ..Drawing::default() };
        self.shapes(xml, &mut drawing, flow)?;
        // A chart or a shape is no picture file, but its description is text all the same. A text box's own
        // words say more, and Word's description of one often repeats them.
        if drawing.alt_text.is_some() && !drawing.has_text_box && !drawing.is_left_out {
            self.picture(ImageSource::Unread, &mut drawing, flow)?;
        }
        Ok(())
    }

    fn shapes(&mut self, xml: &mut Xml<'b>, drawing: &mut Drawing, flow: &mut Flow<'b>) -> Result<()> {
        let parent = xml.enter();
        while !drawing.is_left_out && xml.next_descendant(parent)? {
            match xml.name() {
                (Ns::Wp, "docPr") => self.drawing_properties(xml, drawing)?,
                (_, "wgp" | "wpc" | "lockedCanvas") => drawing.is_anchored = true,
                (Ns::Pic, "cNvPr") if drawing.is_anchored => drawing.shape_alt_text = description(xml, "descr"),
                (Ns::V, "shape") => drawing.shape_alt_text = description(xml, "alt"),
                (Ns::A, "blip") => self.picture_file(xml, &["embed", "link"], drawing, flow)?,
                (Ns::V, "imagedata") => self.picture_file(xml, &["id", "href"], drawing, flow)?,
                (_, "txbxContent") => {
                    drawing.has_text_box = true;
                    flow.anchored.append(&mut self.story(xml)?);
                }
                (Ns::Wp, "inline") => flow.parts_words = true,
                (Ns::V, "textpath") => {
                    push_line(&mut flow.anchored, &xml.attribute("string").unwrap_or_default(), self.budget)?
                }
                (Ns::A, "p") => push_line(&mut flow.anchored, &shape_text(xml)?, self.budget)?,
                (Ns::C | Ns::Ms, "chart") => self.anchor_part(xml, "id", chart_blocks, flow)?,
                (Ns::Dgm, "relIds") => self.anchor_part(xml, "dm", diagram_blocks, flow)?,
                (Ns::O, "OLEObject") | (Ns::W, "objectEmbed" | "objectLink" | "control") => {
                    self.document.features.embedded_objects = true;
                    let is_elsewhere = matches!(xml.local_name(), "objectLink" | "control")
                        || xml.attribute("Type").is_some_and(|kind| kind == "Link");
                    let sentence =
                        if is_elsewhere { "A linked object or a control was left out." } else { OBJECT_NOT_READ };
                    self.document.messages.warn(MessageCode::UnsupportedContent, sentence);
                }
                (Ns::A, "videoFile" | "audioFile") | (Ns::Ms, "webVideoPr") => {
                    self.document.features.embedded_media = true;
                }
                (Ns::Mc, "AlternateContent") => {
                    let alternatives = xml.enter();
                    choose_alternative(xml, |xml| self.shapes(xml, drawing, flow))?;
                    while xml.next_child(alternatives)? {}
                }
                // A picture that fills a shape is decoration.
                (_, "spPr" | "grpSpPr" | "bg" | "lstStyle" | "shapetype" | "style") => xml.skip()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn drawing_properties(&mut self, xml: &mut Xml<'b>, drawing: &mut Drawing) -> Result<()> {
        drawing.is_left_out = xml.flag("hidden") == Some(true) && self.leaves_out_hidden();
        drawing.alt_text = description(xml, "descr").or_else(|| description(xml, "title"));
        if find_child(xml, "hlinkClick")? {
            let address = xml.attribute_in(Ns::R, "id").and_then(|id| self.relationships.get(&id));
            let link = |target: &str| Rc::new(Link { target: target.to_owned(), frame: None, is_inside_runs: true });
            drawing.link = address.map(|found| link(&found.target));
        }
        Ok(())
    }

    /// The picture that the first of the current element's `attributes` names.
    fn picture_file(
        &mut self,
        xml: &Xml<'b>,
        attributes: &[&str],
        drawing: &mut Drawing,
        flow: &mut Flow<'b>,
    ) -> Result<()> {
        let id = attributes.iter().find_map(|name| xml.attribute_in(Ns::R, name).filter(|id| !id.is_empty()));
        let Some(id) = id else { return Ok(()) };
        let source = match self.relationships.get(&id) {
            Some(file) if file.is_external => ImageSource::Linked(file.target.clone()),
            Some(file) => self.pictures.source(self.package, &file.target, &mut self.document.messages)?,
            None => {
                self.document.messages.error(MessageCode::DamagedPart, "A picture's file is missing.");
                ImageSource::Unread
            }
        };
        self.picture(source, drawing, flow)
    }

    fn picture(&mut self, source: ImageSource, drawing: &mut Drawing, flow: &mut Flow<'b>) -> Result<()> {
        let image = Image { alt_text: drawing.shape_alt_text.take().or_else(|| drawing.alt_text.take()), source };
        let image = Inline::Image(Box::new(image));
        if drawing.is_anchored {
            let mut alone = Paragraph { is_loose: true, ..Paragraph::default() };
            let link = drawing.link.as_ref().map(|link| Inline::LinkStart(Box::new(Link::clone(link))));
            let end = link.as_ref().map(|_| Inline::LinkEnd);
            for inline in link.into_iter().chain([image]).chain(end) {
                push_inline(&mut alone, inline, self.budget)?;
            }
            push_paragraph(&mut flow.anchored, alone, self.budget)
        } else {
            flow.push_linked(image, flow.current_link().or_else(|| drawing.link.clone()))
        }
    }

    /// The text of the chart or diagram whose part the current element's `attribute` names.
    fn anchor_part(
        &mut self,
        xml: &Xml<'b>,
        attribute: &str,
        read: fn(&Package<'_>, &str) -> Result<Vec<Block>>,
        flow: &mut Flow<'b>,
    ) -> Result<()> {
        match xml.attribute_in(Ns::R, attribute).and_then(|id| self.relationships.get(&id)) {
            Some(part) => {
                let blocks = self.document.messages.tolerate(None, read(self.package, &part.target))?;
                flow.anchored.extend(blocks.into_iter().flatten());
            }
            None => self.document.messages.error(MessageCode::DamagedPart, "A chart's or diagram's part is missing."),
        }
        Ok(())
    }
}

fn description(xml: &Xml<'_>, attribute: &str) -> Option<String> {
    xml.attribute(attribute).filter(|text| !text.trim().is_empty()).map(String::from)
}

/// The text of a DrawingML paragraph, as shapes pasted from PowerPoint hold it.
fn shape_text(xml: &mut Xml<'_>) -> Result<String> {
    let mut text = String::new();
    let paragraph = xml.enter();
    while xml.next_descendant(paragraph)? {
        match xml.local_name() {
            "t" => text.push_str(xml.read_text()?),
            "br" => text.push(' '),
            _ => {}
        }
        xml.budget().allow(Limit::Text, 2 * text.len())?;
    }
    Ok(text)
}
