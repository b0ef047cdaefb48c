//! Frames and shapes: pictures and formulas stay in their line, and text boxes follow it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Reader;
use super::blocks::Scope;
use super::inlines::Line;
use super::objects::{self, Object};
use crate::container::xml::{Ns, Xml};
use crate::formats::common::content::push_paragraph;
use crate::formats::common::embedded::OBJECT_NOT_READ;
use crate::model::text::non_blank;
use crate::model::{Block, Error, Image, ImageSource, Inline, Limit, Math, MessageCode, Result};

/// What has been read of one frame or shape.
#[derive(Default)]
struct Frame {
    /// A frame may offer one thing in several forms, best first. This says that one of them was read.
    is_read: bool,
    picture: Option<ImageSource>,
    title: Option<String>,
    description: Option<String>,
}

impl Reader<'_, '_> {
    /// Reads a drawing that stands on a page or a slide rather than in a paragraph.
    pub(super) fn read_drawing_as_blocks(&mut self, xml: &mut Xml<'_>, out: &mut Vec<Block>) -> Result<()> {
        let mut line = Line::default();
        self.read_drawing(xml, &mut line)?;
        out.append(&mut line.floating);
        if line.paragraph.is_blank() { Ok(()) } else { push_paragraph(out, line.paragraph, self.budget) }
    }

    pub(super) fn read_drawing(&mut self, xml: &mut Xml<'_>, line: &mut Line) -> Result<()> {
        let is_hidden = xml.attribute("display").is_some_and(|display| matches!(&*display, "none" | "printer"));
        if is_hidden && self.leaves_out_hidden() {
            return Ok(());
        }
        match xml.local_name() {
            "a" => self.read_link(xml, line, Self::read_frame),
            "control" => match xml.attribute("control").and_then(|id| self.controls.remove(&*id)) {
                Some(control) => self.add_control(line, &control),
                None => Ok(()),
            },
            _ => self.read_frame(xml, line),
        }
    }

    /// Reads the children of a frame, a shape or a group.
    fn read_frame(&mut self, xml: &mut Xml<'_>, line: &mut Line) -> Result<()> {
        let (mut frame, parent, mut scope) = (Frame::default(), xml.enter(), Scope::default());
        while xml.next_child(parent)? {
            match xml.name() {
                (Ns::Svg, "title") => frame.title = non_blank(xml.read_text()?),
                (Ns::Svg, "desc") => frame.description = non_blank(xml.read_text()?),
                (Ns::Draw, "enhanced-geometry" | "glue-point" | "contour-polygon" | "contour-path" | "image-map") => {}
                (Ns::Draw, "image" | "object" | "object-ole") if frame.is_read => {}
                (Ns::Draw, "text-box") => {
                    frame.is_read = true;
                    self.read_blocks(xml, &mut scope, &mut line.floating)?;
                }
                (Ns::Draw, "image") => {
                    frame.is_read = true;
                    self.slide.images += 1;
                    frame.picture = Some(self.read_picture(xml, &mut line.floating)?);
                }
                (Ns::Draw, "object" | "object-ole" | "applet" | "floating-frame") => {
                    frame.is_read = true;
                    self.read_object(xml, line)?;
                }
                (Ns::Draw, "plugin") => self.document.features.embedded_media = true,
                (Ns::Draw, _) => self.read_drawing(xml, line)?,
                (namespace, _) => {
                    // A slide's table is followed by a picture of itself.
                    frame.is_read |= namespace == Ns::Table;
                    self.read_block(xml, &mut scope, &mut line.floating)?;
                }
            }
        }
        let alt_text = frame.description.or(frame.title);
        if frame.picture.is_none() && alt_text.is_none() {
            return Ok(());
        }
        // A picture parts the words on either side of it, also where a writer leaves it out.
        if matches!(line.paragraph.content.last(), Some(Inline::Text(run)) if run.text.ends_with(char::is_alphanumeric))
        {
            self.add_text(line, " ")?;
        }
        self.add_inline(line, Inline::Image(Box::new(Image { alt_text, source: frame.picture.unwrap_or_default() })))
    }

    /// Gives the picture's file. Text that is written over the picture goes to `out`.
    fn read_picture(&mut self, xml: &mut Xml<'_>, out: &mut Vec<Block>) -> Result<ImageSource> {
        let mut source = match xml.attribute("href").as_deref() {
            None | Some("") => ImageSource::Unread,
            Some(outside) if objects::is_outside(outside) => ImageSource::Linked(outside.to_owned()),
            Some(name) => self.pictures.source(self.package, name, &mut self.document.messages)?,
        };
        let (image, content_type) = (xml.enter(), xml.attribute("mime-type").map(|stated| stated.into_owned()));
        while xml.next_child(image)? {
            if xml.local_name() == "binary-data" && self.options.image_bytes {
                let decoded = self.decode_picture(xml.read_text()?, content_type.as_deref());
                source = self.tolerate(decoded)?.unwrap_or_default();
            } else {
                self.read_block(xml, &mut Scope::default(), out)?;
            }
        }
        Ok(source)
    }

    fn decode_picture(&self, base64: &str, stated_type: Option<&str>) -> Result<ImageSource> {
        self.budget.spend(Limit::Text, base64.len())?;
        let digits: Vec<u8> = base64.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
        let bytes =
            STANDARD.decode(digits).map_err(|_| Error::corrupt("The data of a picture is not valid Base64."))?;
        let content_type = match bytes[..] {
            [0x89, b'P', ..] => "image/png",
            [0xff, 0xd8, ..] => "image/jpeg",
            [b'G', b'I', b'F', ..] => "image/gif",
            _ => stated_type.unwrap_or("application/octet-stream"),
        };
        let name = format!("inline/{:016x}", xxhash_rust::xxh3::xxh3_64(&bytes));
        Ok(ImageSource::Embedded { name, content_type: content_type.to_owned(), bytes: bytes.into() })
    }

    fn read_object(&mut self, xml: &mut Xml<'_>, line: &mut Line) -> Result<()> {
        let object = objects::read(xml, self.package);
        match self.tolerate(object)? {
            Some(Object::Formula(latex)) if !latex.is_empty() => {
                self.add_inline(line, Inline::Math(Math { latex, display: false }))?;
            }
            Some(Object::Chart(blocks)) => {
                self.slide.charts += 1;
                line.floating.extend(blocks);
            }
            Some(Object::Other) => {
                self.document.features.embedded_objects = true;
                self.warn(MessageCode::UnsupportedContent, OBJECT_NOT_READ);
            }
            Some(Object::Formula(_)) | None => {}
        }
        Ok(())
    }
}
