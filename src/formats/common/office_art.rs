//! The shapes and pictures of DOC and PPT ([MS-ODRAW]). PPT's own records have the same header.

use std::io::Read;

use rustc_hash::FxHashMap;

use super::pictures;
use crate::container::ole::fields::Fields;
use crate::container::ole::hyperlink;
use crate::model::text::non_blank;
use crate::model::{Budget, Error, ImageSource, Limit, Messages, Result};

pub const DGG_CONTAINER: u16 = 0xf000;
const BSTORE_CONTAINER: u16 = 0xf001;
pub const DG_CONTAINER: u16 = 0xf002;
pub const SPGR_CONTAINER: u16 = 0xf003;
pub const SP_CONTAINER: u16 = 0xf004;
const FBSE: u16 = 0xf007;
const FSP: u16 = 0xf00a;
const FOPT: u16 = 0xf00b;
const TERTIARY_FOPT: u16 = 0xf122;
pub const HEADER_BYTES: usize = 8;

/// OfficeArtRecordHeader (2.2.1) and what it heads.
#[derive(Clone, Copy, Default)]
pub struct Record<'a> {
    pub kind: u16,
    pub instance: u16,
    pub body: &'a [u8],
    /// It claims more than there is.
    pub is_cut: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Records<'a>(pub &'a [u8]);

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    #[inline]
    fn next(&mut self) -> Option<Record<'a>> {
        let (&[a, b, c, d, length @ ..], rest) = self.0.split_first_chunk::<HEADER_BYTES>()?;
        let length = u32::from_le_bytes(length) as usize;
        let body;
        (body, self.0) = rest.split_at(length.min(rest.len()));
        let (instance, kind) = (u16::from_le_bytes([a, b]) >> 4, u16::from_le_bytes([c, d]));
        Some(Record { kind, instance, body, is_cut: body.len() < length })
    }
}

impl<'a> Record<'a> {
    pub fn at(stream: &'a [u8], offset: usize) -> Option<Self> {
        Records(stream.get(offset..)?).next()
    }

    pub fn children(self) -> Records<'a> {
        Records(self.body)
    }

    pub fn children_of(self, kind: u16) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.kind == kind)
    }

    pub fn child(self, kind: u16) -> Option<Self> {
        self.children_of(kind).next()
    }

    pub fn u32_at(self, offset: usize) -> Option<u32> {
        Fields::at(self.body, offset).u32()
    }
}

/// What an OfficeArtSpContainer (2.2.14) says, whatever program holds it.
#[derive(Default)]
pub struct Shape {
    pub id: u32,
    /// It was deleted, or only fills the background.
    pub is_void: bool,
    pub is_hidden: bool,
    pub is_table: bool,
    pub is_inline: bool,
    /// `lTxid`.
    pub text_id: Option<u32>,
    /// `pib`: a place in the store of pictures, from 1.
    pub picture: Option<u32>,
    pub linked_picture: Option<String>,
    pub description: Option<String>,
    pub word_art: Option<String>,
    /// `pihlShape`. A PPT has its links elsewhere.
    pub link: Option<String>,
}

impl Shape {
    pub fn read(container: Record<'_>) -> Self {
        const DELETED_OR_BACKGROUND: u32 = 0x0408;
        let mut shape = Self::default();
        for record in container.children() {
            match record.kind {
                FSP => {
                    shape.id = record.u32_at(0).unwrap_or(0);
                    shape.is_void = record.u32_at(4).is_some_and(|flags| flags & DELETED_OR_BACKGROUND != 0);
                }
                FOPT | TERTIARY_FOPT => _ = shape.read_properties(record),
                _ => {}
            }
        }
        shape
    }

    /// OfficeArtRGFOPTE (2.3.1): a table of values, then the data of the complex ones.
    fn read_properties(&mut self, record: Record<'_>) -> Option<()> {
        const COMPLEX: u16 = 0x8000;
        let mut table = Fields::at(record.body, 0);
        let mut data = Fields::at(record.body, 6 * usize::from(record.instance));
        let (mut name, mut is_linked) = (None, false);
        for _ in 0..record.instance {
            let (id, value) = (table.u16()?, table.u32()?);
            let mut complex: &[u8] = &[];
            if id & COMPLEX != 0 {
                complex = data.bytes(array_size(id, value as usize, data.rest)).unwrap_or_default();
            }
            let is_set = |bit: u32| value >> bit & 0x1_0001 == 0x1_0001;
            match id & 0x3fff {
                0x0080 => self.text_id = Some(value),
                0x00c0 => self.word_art = non_blank(&wide_text(complex)),
                0x0104 => self.picture = Some(value).filter(|&place| place != 0),
                0x0105 => name = non_blank(&wide_text(complex)),
                0x0106 => is_linked = value & 0x8 != 0,
                0x0381 => self.description = non_blank(&wide_text(complex)),
                0x0382 => self.link = hyperlink::target(&mut Fields::at(complex, 0)).and_then(|link| non_blank(&link)),
                0x039f => self.is_table = value & 1 != 0,
                0x03bf => self.is_hidden |= is_set(1),
                0x053f => self.is_inline = is_set(0),
                _ => {}
            }
        }
        self.linked_picture = name.filter(|_| is_linked).or(self.linked_picture.take());
        Some(())
    }
}

/// Some writers leave an IMsoArray's header (2.2.51) out of its size, which would shift the data after it.
fn array_size(id: u16, stated: usize, data: &[u8]) -> usize {
    const ARRAYS: [u16; 9] = [0x145, 0x146, 0x151, 0x152, 0x155, 0x156, 0x157, 0x197, 0x383];
    let elements = || {
        let (count, size) = (Fields::at(data, 0).u16()?, Fields::at(data, 4).u16()?);
        Some(usize::from(count) * if size == 0xfff0 { 4 } else { usize::from(size) })
    };
    if stated > 0 && ARRAYS.contains(&(id & 0x3fff)) && elements() == Some(stated) { stated + 6 } else { stated }
}

/// UTF-16 up to its first zero.
pub fn wide_text(bytes: &[u8]) -> String {
    let length = bytes.as_chunks::<2>().0.iter().take_while(|pair| **pair != [0, 0]).count();
    encoding_rs::UTF_16LE.decode_without_bom_handling(&bytes[..2 * length]).0.into_owned()
}

/// The pictures of a file. Each is read once, and only if bytes were asked for.
#[derive(Default)]
pub struct PictureStore<'a> {
    are_wanted: bool,
    entries: Vec<Record<'a>>,
    /// Where an entry's `foDelay` points.
    delay_stream: &'a [u8],
    /// By the address of the record.
    read: FxHashMap<*const u8, ImageSource>,
}

impl<'a> PictureStore<'a> {
    /// `group` is the OfficeArtDggContainer (2.2.12).
    pub fn new(group: Option<Record<'a>>, delay_stream: &'a [u8], budget: &Budget) -> Result<Self> {
        let store = group.and_then(|group| group.child(BSTORE_CONTAINER)).unwrap_or_default();
        budget.spend(Limit::Text, store.children().count() * size_of::<Record<'_>>())?;
        Ok(Self { are_wanted: true, entries: store.children().collect(), delay_stream, read: FxHashMap::default() })
    }

    /// The picture that `shape` shows, if it shows one. An inline picture of a DOC brings its `own` entry.
    pub fn source(
        &mut self,
        shape: &Shape,
        own: Option<Record<'a>>,
        messages: &mut Messages,
        budget: &Budget,
    ) -> Result<Option<ImageSource>> {
        if shape.picture.is_none() && own.is_none() {
            return Ok(shape.linked_picture.clone().map(ImageSource::Linked));
        }
        let stored = || self.entries.get(shape.picture?.checked_sub(1)? as usize).copied();
        let Some(entry) = own.or_else(stored).filter(|_| self.are_wanted) else { return Ok(Some(ImageSource::Unread)) };
        if !self.read.contains_key(&entry.body.as_ptr()) {
            let source = messages.tolerate(None, self.read_blip(entry, budget))?.unwrap_or_default();
            self.read.insert(entry.body.as_ptr(), source);
        }
        Ok(self.read.get(&entry.body.as_ptr()).cloned())
    }

    /// An OfficeArtBlip (2.2.23), or the OfficeArtFBSE (2.2.32) that holds one or points to one.
    fn read_blip(&self, entry: Record<'a>, budget: &Budget) -> Result<ImageSource> {
        const METAFILE_HEADER_BYTES: usize = 34;
        let damage = || Error::corrupt("A picture's data is missing or damaged.");
        let held = || Record::at(entry.body, 36 + usize::from(*entry.body.get(33)?));
        let delayed = || Record::at(self.delay_stream, entry.u32_at(28)? as usize);
        let blip = if entry.kind == FBSE { held().or_else(delayed).ok_or_else(damage)? } else { entry };
        let (ending, is_metafile) = match blip.kind {
            0xf01a => ("emf", true),
            0xf01b => ("wmf", true),
            0xf01c => ("pct", true),
            0xf01d | 0xf02a => ("jpg", false),
            0xf01e => ("png", false),
            0xf01f => ("dib", false),
            0xf029 => ("tiff", false),
            _ => return Err(damage()),
        };
        // An odd instance has a second identifier.
        let mut fields = Fields::at(blip.body, 16 << (blip.instance & 1));
        let header = fields.bytes(if is_metafile { METAFILE_HEADER_BYTES } else { 1 }).ok_or_else(damage)?;
        let bytes = if is_metafile && header[32] == 0 { inflate(fields.rest, budget)? } else { fields.rest.to_vec() };
        budget.spend(Limit::Text, bytes.len() + 4 * size_of::<ImageSource>())?;
        Ok(pictures::embedded(self.read.len() + 1, ending, bytes))
    }
}

/// Inflates zlib data within what is left of the limits.
pub fn inflate(packed: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let room = budget.remaining(Limit::Inflated).min(budget.remaining(Limit::Text));
    let mut bytes = Vec::new();
    let outcome = flate2::read::ZlibDecoder::new(packed).take((room as u64).saturating_add(1)).read_to_end(&mut bytes);
    budget.spend(Limit::Inflated, bytes.len())?;
    if bytes.len() > room {
        return Err(budget.limits().exceeded(Limit::Text));
    }
    match outcome {
        // PowerPoint leaves out the end mark. What the data holds will show whether more is missing.
        Err(error) if error.kind() != std::io::ErrorKind::UnexpectedEof => Err(error.into()),
        _ => Ok(bytes),
    }
}
