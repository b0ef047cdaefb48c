//! Type 0 fonts: a CMap turns codes of one to four bytes into CIDs.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use hayro_cmap::{BfString, CMap, CMapName, CidFamily, WritingMode, load_embedded};
use rustc_hash::FxHashMap;

use super::{code_of, program};
use crate::formats::pdf::objects::Value;

/// hayro-cmap holds about this many bytes for each byte of a CMap.
const CMAP_GROWTH: usize = 8;
/// There are no more CIDs than this, so no font has a use for more widths.
const MAX_WIDTHS: usize = 1 << 16;

/// The CIDs of Adobe-GB1 that are half an em wide.
const HALF_WIDTH_CHINESE: [(u32, u32, f32); 2] = [(814, 907, 500.0), (7716, 7716, 500.0)];

pub struct Composite<'a> {
    pub is_vertical: bool,
    font: Value<'a>,
    descendant: Value<'a>,
    /// None where each two bytes are their own CID.
    cmap: Option<Arc<CMap>>,
    /// First CID, last CID and advance, by first CID.
    advances: Vec<(u32, u32, f32)>,
    default_advance: f32,
    /// The text for each CID by the embedded program.
    built_in: OnceLock<FxHashMap<u32, char>>,
}

impl<'a> Composite<'a> {
    pub fn read(font: Value<'a>, descendant: Value<'a>) -> Self {
        let encoding = font.get("Encoding");
        let cmap = match encoding.name() {
            _ if !descendant.exists() => predefined(CMapName::GbkEucH),
            Some(b"Identity-H" | b"Identity-V") => None,
            Some(name) => predefined(CMapName::from_bytes(name)),
            None => encoding.data().and_then(|data| {
                font.file.hold(data.len().saturating_mul(CMAP_GROWTH))?;
                CMap::parse(&data, load_embedded).map(Arc::new)
            }),
        };
        let is_vertical = encoding.name().is_some_and(|name| name.ends_with(b"V"))
            || cmap.as_ref().is_some_and(|cmap| cmap.metadata().writing_mode == Some(WritingMode::Vertical));
        let (advances, default_advance) = if is_vertical {
            (advances(descendant.get("W2"), 3), descendant.get("DW2").at(1).number().unwrap_or(-1000.0))
        } else if !descendant.exists() {
            (HALF_WIDTH_CHINESE.to_vec(), 1000.0)
        } else {
            (advances(descendant.get("W"), 1), descendant.get("DW").number().unwrap_or(1000.0))
        };
        font.file.hold(size_of_val(&*advances));
        Self { is_vertical, font, descendant, cmap, advances, default_advance, built_in: OnceLock::new() }
    }

    #[inline]
    pub fn next_code(&self, bytes: &[u8]) -> (u32, usize) {
        let mapped = |cmap: &Arc<CMap>| {
            (1..=bytes.len().min(4))
                .find(|&length| cmap.lookup_cid_code(code_of(&bytes[..length]), length as u8).is_some())
        };
        let length = self.cmap.as_ref().and_then(mapped).unwrap_or(bytes.len().min(2));
        (code_of(&bytes[..length]), length)
    }

    pub fn cid(&self, code: u32, length: usize) -> u32 {
        self.cmap.as_ref().map_or(code, |cmap| cmap.lookup_cid_code(code, length as u8).unwrap_or(0))
    }

    pub fn advance(&self, cid: u32) -> f32 {
        let before = &self.advances[..self.advances.partition_point(|range| range.0 <= cid)];
        before.last().filter(|range| cid <= range.1).map_or(self.default_advance, |range| range.2) / 1000.0
    }

    pub fn text(&self, code: u32, cid: u32) -> Option<String> {
        let names_unicode =
            |name: &[u8]| name.starts_with(b"Uni") && (name.ends_with(b"2-H") || name.ends_with(b"2-V"));
        if self.font.get("Encoding").name().is_some_and(names_unicode) {
            return char::from_u32(code).map(String::from);
        }
        if let Some(text) = self.collection().and_then(|cmap| cmap.lookup_bf_string(cid)).filter(|_| cid != 0) {
            return Some(match text {
                BfString::Char(character) => character.into(),
                // A variation selector only picks one shape of the character.
                BfString::String(text) => {
                    text.replace(|c| matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}'), "")
                }
            });
        }
        if self.font.get("ToUnicode").name().is_some_and(|name| name.starts_with(b"Identity")) {
            return char::from_u32(code).map(String::from);
        }
        self.built_in.get_or_init(|| program::characters_by_cid(self.descendant)).get(&cid).map(char::to_string)
    }

    /// The text for each CID, where the font uses one of Adobe's character collections.
    fn collection(&self) -> Option<Arc<CMap>> {
        let info = self.descendant.get("CIDSystemInfo");
        let stated = CidFamily::from_registry_ordering(b"Adobe", info.get("Ordering").bytes().unwrap_or_default());
        let implied = || self.cmap.as_ref()?.metadata().character_collection.as_ref()?.family.ucs2_cmap();
        predefined(stated.ucs2_cmap().or_else(implied)?)
    }
}

/// Whether a simple font is one that old Chinese writers fill with GBK text while calling it Windows Latin.
pub fn is_disguised_chinese(font: Value) -> bool {
    /// 体, 宋 and 书 in GBK, which end or start the names of the common faces.
    const NAME_PARTS: [&[u8]; 3] = [b"\xcc\xe5", b"\xcb\xce", b"\xca\xe9"];
    font.get("BaseFont").bytes().is_some_and(|name| name.chunks(2).any(|pair| NAME_PARTS.contains(&pair)))
        && font.get("Encoding").is("WinAnsiEncoding")
        && !font.get("ToUnicode").exists()
        && !program::is_embedded(font.get("FontDescriptor"))
}

/// One of Adobe's CMaps, unpacked once in the life of the process.
fn predefined(name: CMapName) -> Option<Arc<CMap>> {
    type Unpacked = FxHashMap<Vec<u8>, Option<Arc<CMap>>>;
    static UNPACKED: LazyLock<Mutex<Unpacked>> = LazyLock::new(Mutex::default);
    let packed = load_embedded(name)?;
    let mut unpacked = UNPACKED.lock().unwrap_or_else(PoisonError::into_inner);
    unpacked.entry(name.to_bytes().to_vec()).or_insert_with(|| CMap::parse(packed, load_embedded).map(Arc::new)).clone()
}

/// Reads `/W`, or `/W2`, where each glyph has a `stride` of three numbers with the advance first.
fn advances(array: Value, stride: usize) -> Vec<(u32, u32, f32)> {
    let cid = |value: Value| u32::try_from(value.integer()?).ok();
    let mut ranges = Vec::new();
    let mut items = array.items().take(3 * MAX_WIDTHS);
    while let (Some(first), Some(second)) = (items.next().and_then(cid), items.next())
        && ranges.len() < MAX_WIDTHS
    {
        if second.is_array() {
            let each = (first..=u32::MAX).zip(second.items().step_by(stride).take(MAX_WIDTHS));
            ranges.extend(each.map(|(cid, advance)| (cid, cid, advance.number().unwrap_or(0.0))));
        } else {
            let advance = items.next().and_then(Value::number);
            items.by_ref().take(stride - 1).for_each(drop);
            ranges.extend(cid(second).zip(advance).map(|(last, advance)| (first, last, advance)));
        }
    }
    ranges.sort_by_key(|range| range.0);
    ranges
}
