//! Pictures, floating shapes with their text boxes, and embedded objects.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::fib::{Fib, Part, Table};
use super::properties::Characters;
use crate::container::ole::Storage;
use crate::container::ole::fields::Fields;
use crate::formats::common::content::push_line;
use crate::formats::common::embedded::{add_object, file_in_object};
use crate::formats::common::office_art::{PictureStore, Record, Records, SP_CONTAINER, SPGR_CONTAINER, Shape};
use crate::formats::common::word::story::Story;
use crate::formats::common::word::writer::Writer;
use crate::model::{Image, ImageSource, Limit, MessageCode, Result};

/// An FTXBXS ([MS-DOC] 2.9.106).
const TEXT_BOX_BYTES: usize = 22;

pub struct Drawings<'a, 'b> {
    /// The shapes and groups that the text can anchor, by id. Each is taken out when it is read.
    floating: FxHashMap<u32, Record<'a>>,
    pictures: PictureStore<'a>,
    /// Linked text boxes share one story.
    read_text_boxes: FxHashSet<usize>,
    object_pool: Option<Storage<'b>>,
    read_objects: FxHashSet<u32>,
}

impl<'a, 'b> Drawings<'a, 'b> {
    /// From OfficeArtContent (2.9.171): the drawing group, then each drawing after a byte.
    pub fn read(fib: &Fib<'a>, stream: &'a [u8], storage: &Storage<'b>, writer: &Writer<'_>) -> Result<Self> {
        let (mut records, mut floating) = (Records(fib.table(Table::DggInfo)), FxHashMap::default());
        let group = records.next();
        while let Some(drawing) = records.0.split_off_first().and_then(|_| records.next()) {
            for member in drawing.children_of(SPGR_CONTAINER).flat_map(Record::children) {
                writer.budget.spend(Limit::Text, 3 * size_of::<Record<'_>>())?;
                let own = if member.kind == SPGR_CONTAINER { member.child(SP_CONTAINER) } else { Some(member) };
                floating.extend(own.map(|own| (Shape::read(own).id, member)));
            }
        }
        let are_wanted = writer.options.image_bytes;
        let pictures = if are_wanted { PictureStore::new(group, stream, writer.budget)? } else { Default::default() };
        let (read_text_boxes, read_objects) = Default::default();
        Ok(Self { floating, pictures, read_text_boxes, object_pool: storage.storage("ObjectPool"), read_objects })
    }
}

impl<'a, 'b> Reader<'a, 'b> {
    pub(super) fn floating_shape(&mut self, id: u32, story: &mut Story<'b>) -> Result<()> {
        match self.drawings.floating.remove(&id) {
            Some(record) => self.shapes(record, 1, story),
            None => {
                self.writer.document.messages.error(MessageCode::DamagedPart, "A drawing or a text box is missing.");
                Ok(())
            }
        }
    }

    /// A shape, or a group, whose first member describes the group itself.
    fn shapes(&mut self, record: Record<'a>, depth: usize, story: &mut Story<'b>) -> Result<()> {
        self.writer.budget.allow(Limit::Depth, depth)?;
        self.writer.budget.tick()?;
        let is_group = record.kind == SPGR_CONTAINER;
        let mut shape = Shape::read(if is_group { record.child(SP_CONTAINER).unwrap_or_default() } else { record });
        let has_content = is_group || shape.text_id.or(shape.picture).is_some() || shape.word_art.is_some();
        if shape.is_void || (shape.is_hidden && (!has_content || self.writer.leaves_out_hidden())) {
            return Ok(());
        }
        let start = story.flow.anchored.len();
        for member in record.children().skip(1).filter(|_| is_group) {
            self.shapes(member, depth + 1, story)?;
        }
        if let Some(index) = shape.text_id.and_then(|id| (id as usize >> 16).checked_sub(1)) {
            let fib = &self.content.fib;
            let text_box = fib.plc(Table::PlcftxbxTxt, TEXT_BOX_BYTES).get(index);
            if let Some((range, _)) = text_box.filter(|_| self.drawings.read_text_boxes.insert(index)) {
                story.flow.anchored.append(&mut self.story(fib.parts.within(Part::TextBoxes, range))?);
            }
        } else {
            let is_anchored = !shape.is_inline || is_group;
            self.picture(&mut shape, None, is_anchored, story)?;
        }
        self.writer.link_drawing(story, start, shape.link)
    }

    /// A PICFAndOfficeArtData (2.9.192) in the Data stream.
    pub(super) fn inline_picture(&mut self, characters: &Characters, story: &mut Story<'b>) -> Result<()> {
        const MM_SHAPE: u16 = 0x64;
        const MM_SHAPEFILE: u16 = 0x66;
        let read = |data: &'a [u8]| {
            let mut header = Fields::at(data, characters.location? as usize);
            let whole = header.rest.get(..header.u32()? as usize)?;
            let (mut fields, kind) = (Fields::at(whole, header.u16()?.into()), header.u16()?);
            if kind == MM_SHAPEFILE {
                fields.u8().and_then(|length| fields.bytes(length.into()))?;
            }
            Some((kind, Records(fields.rest)))
        };
        let Some((kind, mut records)) = read(self.content.data).filter(|_| !characters.is_form_data) else {
            return Ok(());
        };
        if !self.writer.shows(story) {
            return Ok(());
        }
        if !matches!(kind, MM_SHAPE | MM_SHAPEFILE) {
            return self.writer.picture(story, Image::default(), false, None);
        }
        self.writer.budget.check()?;
        let mut shape = Shape::read(records.next().unwrap_or_default());
        let entry = records.next().filter(|_| shape.picture.is_some());
        self.picture(&mut shape, entry, false, story)
    }

    /// A picture takes the shape's link with it.
    fn picture(
        &mut self,
        shape: &mut Shape,
        own: Option<Record<'a>>,
        is_anchored: bool,
        story: &mut Story<'b>,
    ) -> Result<()> {
        let Writer { document, budget, .. } = &mut self.writer;
        if let Some(words) = &shape.word_art {
            return push_line(&mut story.flow.anchored, words, budget);
        }
        let source = self.drawings.pictures.source(shape, own, &mut document.messages, budget)?;
        if source.is_none() && shape.description.is_none() {
            return Ok(());
        }
        let image = Image { alt_text: shape.description.take(), source: source.unwrap_or(ImageSource::Unread) };
        self.writer.picture(story, image, is_anchored, shape.link.take())
    }

    /// The separator of an object's field names its storage (2.1.4). The pool also keeps deleted objects.
    pub(super) fn object(&mut self, characters: &Characters, story: &Story<'b>) -> Result<()> {
        let Some(number) = characters.location.filter(|_| characters.is_object) else { return Ok(()) };
        if !self.writer.shows(story) || !self.drawings.read_objects.insert(number) {
            return Ok(());
        }
        let storage = self.drawings.object_pool.as_ref().and_then(|pool| pool.storage(&format!("_{}", number as i32)));
        add_object(&mut self.writer.document, None, |stem| match storage {
            // A control keeps its state in a stream with the name that a wrapped file has.
            Some(object) if !object.has_stream("\u{3}OCXNAME") => file_in_object(&object, stem),
            _ => Ok(None),
        })
    }
}
