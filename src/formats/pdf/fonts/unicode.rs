//! Turns what a font says of a glyph into the text that a reader would type.

use unicode_normalization::UnicodeNormalization;

use super::{glyph_names, standard};

/// Symbol fonts put their codes here in the private-use area.
const SYMBOL_PLANE: std::ops::RangeInclusive<char> = '\u{f020}'..='\u{f0ff}';

pub const SOFT_HYPHEN: &str = "\u{ad}";

pub fn is_private(character: char) -> bool {
    matches!(character, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..)
}

/// [`clean`] for one glyph of the font `font_name`. Gives nothing where `text` is no real character.
pub fn clean_glyph(text: String, font_name: &str) -> Option<String> {
    let mut characters = text.chars();
    match (characters.next()?, characters.next()) {
        ('!'..='~', None) if !is_pictorial(font_name) => Some(text),
        (only, None) if only.is_control() && !only.is_whitespace() => None,
        ('\u{fffd}'..='\u{ffff}', None) => None,
        (only, None) => Some(symbol(only, font_name).map_or_else(|| clean(&text), String::from)),
        _ => Some(clean(&text)),
    }
}

/// Spells out ligatures and presentation forms, makes every space a plain one, and drops what doesn't print.
pub fn clean(text: &str) -> String {
    let mut cleaned = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            _ if character.is_whitespace() => cleaned.push(' '),
            _ if character.is_control() => {}
            // It was drawn, so it shows.
            '\u{ad}' => cleaned.push('-'),
            '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}' | '\u{fffd}'..='\u{ffff}' => {}
            // Radicals that stand in for the ideographs they look like, ligatures, and Arabic and vertical forms.
            '\u{2e80}'..='\u{2fdf}' | '\u{fb00}'..='\u{fdff}' | '\u{fe10}'..='\u{fe19}' | '\u{fe30}'..='\u{fe48}' => {
                cleaned.extend(character.nfkc());
            }
            '\u{fe70}'..='\u{fefc}' => cleaned.extend(character.nfkc().filter(|&part| part != ' ')),
            // Adobe's old small capitals and old-style figures mirror Latin-1.
            '\u{f721}'..='\u{f7ff}' => cleaned.push(char::from(character as u8)),
            _ => cleaned.push(character),
        }
    }
    // A tab or no-break space that a writer lists beside the space, as one glyph serves for all, is one space.
    if cleaned.len() > 1 && cleaned.bytes().all(|byte| byte == b' ') {
        cleaned.truncate(1);
    }
    cleaned
}

/// Whether the font draws pictures at the codes of letters.
fn is_pictorial(font_name: &str) -> bool {
    font_name.starts_with("Wingdings") || font_name.starts_with("Webdings")
}

/// The real character for a code of a symbol font.
fn symbol(character: char, font_name: &str) -> Option<char> {
    let code = character as u8;
    if is_pictorial(font_name) && (SYMBOL_PLANE.contains(&character) || ('!'..='ÿ').contains(&character)) {
        return Some(wingding(code, font_name));
    }
    if !SYMBOL_PLANE.contains(&character) {
        return None;
    }
    match standard::find(font_name, false, false).filter(|font| font.is_symbolic) {
        Some(font) => glyph_names::text(font.name_of(code)?)?.chars().next(),
        None => matches!(code, 0xa7 | 0xb7).then_some('•').or((code == b' ').then_some(' ')),
    }
}

/// Nearly all of these are used as bullets, so only those that mean more are told apart.
fn wingding(code: u8, font_name: &str) -> char {
    let is_first_set = font_name.starts_with("Wingdings") && !font_name.contains(['2', '3']);
    match code {
        b' ' => ' ',
        _ if !is_first_set => '•',
        0x28 => '☎',
        0x2a => '✉',
        0x4a => '☺',
        0x4c => '☹',
        0x6e => '■',
        0x6f..=0x72 | 0xa8 => '☐',
        0x78 | 0xfd => '☒',
        0xa7 => '▪',
        0xd8 => '➢',
        0xdf | 0xe7 | 0xef => '←',
        0xe0 | 0xe8 | 0xf0 => '→',
        0xe1 | 0xe9 | 0xf1 => '↑',
        0xe2 | 0xea | 0xf2 => '↓',
        0xfb => '✗',
        0xfc => '✓',
        0xfe => '☑',
        _ => '•',
    }
}
