//! What an embedded font program knows about its glyphs, for fonts whose dictionaries don't say.

use read_fonts::ps::cff::CffFontRef;
use read_fonts::tables::cmap::{CmapIterLimits, PlatformId};
use read_fonts::tables::head::MacStyle;
use read_fonts::tables::post::DEFAULT_GLYPH_NAMES;
use read_fonts::types::{GlyphId, Tag};
use read_fonts::{FontRef, TableProvider};
use rustc_hash::FxHashMap;

use super::standard::Encoding;
use super::{glyph_names, unicode};
use crate::formats::pdf::lexer::{Lexer, Token};
use crate::formats::pdf::objects::Value;

/// More entries than any real character map has.
const MAX_MAPPINGS: usize = 1 << 17;
/// These keep their glyphs in the Macintosh order, from the space up to the last one given here.
const COMMON_FAMILIES: [&str; 7] =
    ["Arial", "TimesNewRoman", "CourierNew", "Verdana", "Tahoma", "Georgia", "Trebuchet"];
const SPACE_GLYPH: u32 = 3;
const LAST_COMMON_GLYPH: usize = 97;
const SYMBOL_FAMILIES: [&str; 2] = ["Symbol", "Wingdings"];

fn stream(descriptor: Value) -> Value {
    descriptor.get("FontFile").or(descriptor.get("FontFile2")).or(descriptor.get("FontFile3"))
}

pub fn is_embedded(descriptor: Value) -> bool {
    stream(descriptor).exists()
}

/// Whether an embedded TrueType program calls itself bold, and italic.
pub fn style(descriptor: Value) -> Option<(bool, bool)> {
    let data = descriptor.get("FontFile2").data()?;
    let style = FontRef::new(&data).ok()?.head().ok()?.mac_style();
    Some((style.contains(MacStyle::BOLD), style.contains(MacStyle::ITALIC)))
}

/// The text for each code by the program's own encoding.
pub fn encoding(descriptor: Value) -> FxHashMap<u8, String> {
    let Some(data) = stream(descriptor).data() else { return FxHashMap::default() };
    // The key that holds a program is often the wrong one for its format.
    let found = match FontRef::new(&data) {
        Ok(font) => match font.table_data(Tag::new(b"CFF ")) {
            Some(table) => cff_encoding(table.as_bytes()),
            None => true_type_encoding(&font),
        },
        Err(_) if data.first() == Some(&1) => cff_encoding(&data),
        Err(_) => Some(type1_encoding(&data)),
    };
    found.unwrap_or_default()
}

/// The encoding stands in the program's clear text, so the glyphs needn't be decrypted.
fn type1_encoding(data: &[u8]) -> FxHashMap<u8, String> {
    let mut texts = FxHashMap::default();
    let start = memchr::memmem::find(data, b"/Encoding").unwrap_or(data.len());
    let mut last = [Token::Open; 2];
    for token in Lexer::new(&data[start..]) {
        match (last, token) {
            (_, Token::Word(b"StandardEncoding")) => {
                return (0..=u8::MAX).filter_map(|code| Some((code, Encoding::Standard.text(code)?))).collect();
            }
            ([Token::Number(code), Token::Name(name)], Token::Word(b"put")) => {
                texts.extend(glyph_names::text(name).map(|text| (code as u8, text)));
            }
            (_, Token::Word(b"def" | b"eexec")) => break,
            _ => {}
        }
        last = [last[1], token];
    }
    texts
}

fn cff_encoding(data: &[u8]) -> Option<FxHashMap<u8, String>> {
    let font = CffFontRef::new_cff(data, 0, None).ok()?;
    let encoding = font.encoding()?;
    let text = |code| glyph_names::text(font.string(encoding.charset().string_id(encoding.map(code)?)?)?);
    Some((0..=u8::MAX).filter_map(|code| Some((code, text(code)?))).collect())
}

fn true_type_encoding(font: &FontRef) -> Option<FxHashMap<u8, String>> {
    let cmap = font.cmap().ok()?;
    let characters = characters_by_glyph(font);
    let tables = || {
        cmap.encoding_records().iter().filter_map(|record| Some((record, record.subtable(cmap.offset_data()).ok()?)))
    };
    let (record, table) = tables()
        .find(|(record, _)| record.is_symbol())
        .or_else(|| tables().find(|(record, _)| record.is_mac_roman()))?;
    let text = |code: u8| {
        let glyph = [0xf000, 0].into_iter().find_map(|plane| table.map_codepoint(plane + u32::from(code)))?;
        let by_platform = || Encoding::Mac.text(code).filter(|_| record.is_mac_roman());
        characters.get(&glyph.to_u32()).map(char::to_string).or_else(by_platform)
    };
    Some((0..=u8::MAX).filter_map(|code| Some((code, text(code)?))).collect())
}

/// The Unicode character map turned round, with the glyphs' names for the rest.
fn characters_by_glyph(font: &FontRef) -> FxHashMap<u32, char> {
    let mut characters = FxHashMap::default();
    if let Ok(cmap) = font.cmap()
        && let Some(record) = cmap.encoding_records().iter().rev().find(|record| match record.platform_id() {
            PlatformId::Unicode => record.encoding_id() != 5,
            PlatformId::Windows => matches!(record.encoding_id(), 1 | 10),
            _ => false,
        })
        && let Ok(table) = record.subtable(cmap.offset_data())
    {
        for (code, glyph) in table.iter_with_limits(CmapIterLimits::default_for_font(font)).take(MAX_MAPPINGS) {
            let character = char::from_u32(code).filter(|&it| !it.is_control() && !unicode::is_private(it));
            if let Some(character) = character.filter(|_| glyph != GlyphId::NOTDEF) {
                let known = characters.entry(glyph.to_u32()).or_insert(character);
                // Radicals share their glyphs with ideographs, and come first.
                if ('\u{2e80}'..='\u{2fdf}').contains(known) {
                    *known = character;
                }
            }
        }
    }
    if let Ok(post) = font.post() {
        for (glyph, name) in post.glyph_names() {
            if let Some(character) = read_fonts::ps::agl::name_to_char(name) {
                characters.entry(glyph.to_u32()).or_insert(character);
            }
        }
    }
    characters
}

/// The character for each CID of a CID font, through its glyph.
pub fn characters_by_cid(font: Value) -> FxHashMap<u32, char> {
    let data = stream(font.get("FontDescriptor")).data().unwrap_or_default();
    let mut by_glyph = FontRef::new(&data).map(|program| characters_by_glyph(&program)).unwrap_or_default();
    let name = super::face::base_name(font).replace(' ', "");
    let is_one_of =
        |families: &[&str]| families.iter().any(|family| name.starts_with(family)) && keeps_glyph_numbers(font);
    if is_one_of(&SYMBOL_FAMILIES) {
        // Their glyphs follow their codes, which stand for pictures and so are private-use characters.
        by_glyph = (SPACE_GLYPH..).zip(('\u{f020}'..='\u{f07e}').chain('\u{f0a1}'..='\u{f0fe}')).collect();
    } else if by_glyph.is_empty() && is_one_of(&COMMON_FAMILIES) {
        let names = (0..).zip(&DEFAULT_GLYPH_NAMES[..=LAST_COMMON_GLYPH]);
        by_glyph.extend(names.filter_map(|(glyph, name)| Some((glyph, read_fonts::ps::agl::name_to_char(name)?))));
    }
    let characters = match font.get("CIDToGIDMap").data() {
        Some(map) => {
            let glyphs = (0..=u32::from(u16::MAX)).zip(map.chunks_exact(2).map(super::code_of));
            glyphs.filter_map(|(cid, glyph)| Some((cid, *by_glyph.get(&glyph)?))).collect()
        }
        None => by_glyph,
    };
    font.file.hold(characters.capacity() * size_of::<(u32, char)>());
    characters
}

/// A subset that was numbered afresh gives itself away by listing widths from its very first glyphs on.
fn keeps_glyph_numbers(font: Value) -> bool {
    let widths = font.get("W");
    let is_renumbered =
        widths.at(0).integer().is_some_and(|first| first < SPACE_GLYPH.into()) && widths.at(1).items().len() > 1;
    font.get("Subtype").is("CIDFontType2") && !is_renumbered
}
