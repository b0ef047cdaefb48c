//! Pictures, shapes, text boxes and objects (RTF 1.9.1, "Pictures", "Objects", "Drawing Objects").

use super::Reader;
use super::body::Text;
use super::scanner::{Event, Word};
use crate::formats::common::content::push_line;
use crate::formats::common::embedded::{add_object, file_in_old_object};
use crate::formats::common::pictures;
use crate::formats::common::word::fields::link_target;
use crate::model::text::non_blank;
use crate::model::{Image, ImageSource, Result};

/// What the properties of a shape or a picture say.
#[derive(Default)]
struct Shape {
    /// The property whose value comes next.
    property: String,
    description: Option<String>,
    picture: Option<ImageSource>,
    word_art: Option<String>,
    /// Where a click on it leads, and the place there.
    address: Option<String>,
    place: Option<String>,
    is_hidden: bool,
    is_inline: bool,
    /// Where its text box starts among the anchored blocks.
    text_start: Option<usize>,
}

impl Shape {
    fn link(&self) -> Option<String> {
        link_target(self.address.as_deref(), self.place.as_deref())
    }
}

impl<'b> Reader<'b> {
    /// Whether the word starts a drawing or an object, which has then been read.
    pub(super) fn drawing(&mut self, word: Word<'_>, text: &mut Text<'b>) -> Result<bool> {
        if !matches!(word.name, b"pict" | b"shp" | b"shpgrp" | b"do" | b"object") {
            return Ok(false);
        }
        self.prepare(text);
        match word.name {
            _ if !self.writer.shows(&text.story) => self.scanner.skip(),
            b"pict" => {
                let mut shape = Shape::default();
                let source = self.picture(&mut shape)?;
                let link = shape.link();
                self.writer.picture(&mut text.story, Image { alt_text: shape.description, source }, false, link)?;
            }
            b"object" => self.object(text)?,
            _ => self.shapes(text)?,
        }
        Ok(true)
    }

    /// A shape, or a group with all the shapes in it.
    fn shapes(&mut self, text: &mut Text<'b>) -> Result<()> {
        let (mut shape, group) = (Shape::default(), self.scanner.enter());
        while let Some(event) = self.scanner.next(group)? {
            let Event::Word(word) = event else { continue };
            match word.name {
                b"shp" | b"shpgrp" => self.add_shape(std::mem::take(&mut shape), text)?,
                b"shpinst" => {}
                b"shprslt" => self.scanner.skip(),
                b"shptxt" | b"dptxbxtext" if shape.is_hidden && self.writer.leaves_out_hidden() => self.scanner.skip(),
                b"shptxt" | b"dptxbxtext" => {
                    // A text box's own words say more than its description.
                    shape.description = None;
                    shape.text_start = Some(text.story.flow.anchored.len());
                    text.story.flow.anchored.append(&mut self.story_blocks()?);
                }
                b"sv" if shape.property == "pib" => shape.picture = self.picture_in_value()?,
                _ => self.property(word, &mut shape)?,
            }
        }
        self.add_shape(shape, text)
    }

    fn add_shape(&mut self, shape: Shape, text: &mut Text<'b>) -> Result<()> {
        let has_picture = shape.picture.is_some() || shape.description.is_some();
        let (link, start) = (shape.link(), shape.text_start.unwrap_or(text.story.flow.anchored.len()));
        let has_content = has_picture || shape.word_art.is_some() || link.is_some();
        if !has_content || (shape.is_hidden && self.writer.leaves_out_hidden()) {
            return Ok(());
        }
        if shape.word_art.is_some() || !has_picture {
            push_line(&mut text.story.flow.anchored, &shape.word_art.unwrap_or_default(), self.writer.budget)?;
            return self.writer.link_drawing(&mut text.story, start, link);
        }
        let image = Image { alt_text: shape.description, source: shape.picture.unwrap_or_default() };
        self.writer.picture(&mut text.story, image, !shape.is_inline, link)
    }

    fn property(&mut self, word: Word<'_>, shape: &mut Shape) -> Result<()> {
        match (word.name, shape.property.as_str()) {
            (b"sn", _) => shape.property = self.scanner.plain_text()?.trim().to_owned(),
            (b"sv", "wzDescription") => shape.description = non_blank(&self.scanner.plain_text()?),
            (b"sv", "gtextUNICODE") => shape.word_art = non_blank(&self.scanner.plain_text()?),
            (b"sv", "fHidden") => shape.is_hidden = self.scanner.plain_text()?.trim() == "1",
            (b"sv", "fPseudoInline") => shape.is_inline = self.scanner.plain_text()?.trim() == "1",
            (b"sv", "pihlShape") | (b"hl", _) => {}
            (b"hlsrc", _) => shape.address = non_blank(&self.scanner.plain_text()?),
            (b"hlloc", _) => shape.place = non_blank(&self.scanner.plain_text()?),
            (b"sv", _) => self.scanner.skip(),
            _ => self.scanner.pass_over(word),
        }
        Ok(())
    }

    fn picture_in_value(&mut self) -> Result<Option<ImageSource>> {
        let (mut source, value) = (None, self.scanner.enter());
        while let Some(event) = self.scanner.next(value)? {
            if let Event::Word(Word { name: b"pict", .. }) = event {
                source = Some(self.picture(&mut Shape::default())?);
            }
        }
        Ok(source)
    }

    /// The rest of a `\pict`: words and groups that describe it, then its data.
    fn picture(&mut self, shape: &mut Shape) -> Result<ImageSource> {
        let (mut ending, picture) = ("bin", self.scanner.enter());
        while let Some(event) = self.scanner.next_before_data(picture)? {
            let Event::Word(word) = event else { continue };
            match word.name {
                b"wmetafile" => ending = "wmf",
                b"emfblip" => ending = "emf",
                b"macpict" => ending = "pct",
                b"dibitmap" => ending = "dib",
                b"picprop" => {}
                _ => self.property(word, shape)?,
            }
        }
        if !self.scanner.is_at(picture) {
            return Ok(ImageSource::Unread);
        }
        if !self.writer.options.image_bytes {
            self.scanner.skip();
            return Ok(ImageSource::Unread);
        }
        self.pictures += 1;
        Ok(pictures::embedded(self.pictures, ending, self.scanner.data()?))
    }

    /// An object's `\result` is what the page shows of it.
    fn object(&mut self, text: &mut Text<'b>) -> Result<()> {
        let group = self.scanner.enter();
        while let Some(event) = self.scanner.next(group)? {
            match event {
                Event::Word(Word { name: b"result", .. }) => self.content(text)?,
                Event::Word(Word { name: b"objdata", .. }) => {
                    let (data, budget) = (self.scanner.data()?.into(), self.writer.budget);
                    add_object(&mut self.writer.document, None, |stem| file_in_old_object(&data, stem, budget))?;
                }
                Event::Word(word) => self.scanner.pass_over(word),
                Event::Text => {}
            }
        }
        Ok(())
    }
}
