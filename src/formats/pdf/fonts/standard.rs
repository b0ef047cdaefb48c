//! The 14 standard fonts, which a file may use without giving widths, and the named encodings.

use std::sync::OnceLock;

use lopdf::{Dictionary, Document};
use pdf_core_14_font_afms as afm;
use read_fonts::ps::agl;
use rustc_hash::FxHashMap;

use super::glyph_names;

/// Regular, bold, italic and bold italic of each family, and then the two symbol fonts.
const METRICS: [&str; 14] = [
    afm::HELVETICA,
    afm::HELVETICA_BOLD,
    afm::HELVETICA_OBLIQUE,
    afm::HELVETICA_BOLD_OBLIQUE,
    afm::TIMES_ROMAN,
    afm::TIMES_BOLD,
    afm::TIMES_ITALIC,
    afm::TIMES_BOLD_ITALIC,
    afm::COURIER,
    afm::COURIER_BOLD,
    afm::COURIER_OBLIQUE,
    afm::COURIER_BOLD_OBLIQUE,
    afm::SYMBOL,
    afm::ZAPF_DINGBATS,
];
const FIRST_SYMBOLIC: usize = 12;

pub struct StandardFont {
    /// It has an encoding of its own.
    pub is_symbolic: bool,
    names: FxHashMap<u8, &'static str>,
    widths: FxHashMap<char, f32>,
}

/// The standard font that `name` stands for.
pub fn find(name: &str, bold: bool, italic: bool) -> Option<&'static StandardFont> {
    let style = usize::from(bold) + 2 * usize::from(italic);
    let families = [("Helvetica", 0), ("Arial", 0), ("Times", 4), ("Courier", 8), ("Symbol", 12), ("ZapfDingbats", 13)];
    let (_, first) = families.into_iter().find(|(family, _)| name.starts_with(family))?;
    Some(font(if first < FIRST_SYMBOLIC { first + style } else { first }))
}

/// What stands in for a font whose widths aren't known.
pub fn helvetica() -> &'static StandardFont {
    font(0)
}

fn font(index: usize) -> &'static StandardFont {
    static FONTS: [OnceLock<StandardFont>; 14] = [const { OnceLock::new() }; 14];
    FONTS[index].get_or_init(|| {
        let (mut names, mut widths) = (FxHashMap::default(), FxHashMap::default());
        for line in METRICS[index].lines().take_while(|line| !line.starts_with("EndCharMetrics")) {
            let words: Vec<_> = line.split_whitespace().collect();
            if let ["C", code, ";", "WX", width, ";", "N", name, ..] = words[..] {
                names.extend(code.parse::<u8>().ok().map(|code| (code, name)));
                widths.extend(agl::name_to_char(name).zip(width.parse::<f32>().ok()));
            }
        }
        StandardFont { is_symbolic: index >= FIRST_SYMBOLIC, names, widths }
    })
}

impl StandardFont {
    pub fn name_of(&self, code: u8) -> Option<&'static [u8]> {
        self.names.get(&code).map(|name| name.as_bytes())
    }

    /// In thousandths of an em.
    pub fn width(&self, character: char) -> Option<f32> {
        self.widths.get(&character).copied()
    }
}

/// An encoding that a file can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Standard,
    Windows,
    Mac,
    MacExpert,
}

impl Encoding {
    pub fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"StandardEncoding" => Some(Self::Standard),
            b"WinAnsiEncoding" | b"PDFDocEncoding" => Some(Self::Windows),
            b"MacRomanEncoding" => Some(Self::Mac),
            b"MacExpertEncoding" => Some(Self::MacExpert),
            _ => None,
        }
    }

    pub fn text(self, code: u8) -> Option<String> {
        let decode =
            |encoding: &'static encoding_rs::Encoding| encoding.decode_without_bom_handling(&[code]).0.into_owned();
        match self {
            Self::Standard => glyph_names::text(helvetica().name_of(code)?),
            // The specification gives the bullet to every unused code.
            Self::Windows if matches!(code, 0x7f | 0x81 | 0x8d | 0x8f | 0x90 | 0x9d) => Some("•".to_owned()),
            Self::Windows => Some(decode(encoding_rs::WINDOWS_1252)),
            Self::Mac => Some(decode(encoding_rs::MACINTOSH)),
            Self::MacExpert => {
                // lopdf has this table, but only hands it out for a font.
                let font = Dictionary::from_iter([("Type", "Font".into()), ("Encoding", "MacExpertEncoding".into())]);
                font.get_font_encoding(&Document::new()).ok()?.bytes_to_string(&[code]).ok()
            }
        }
    }
}
