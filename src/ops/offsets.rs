//! Byte positions in the canonical text, in the unit that the caller counts in.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A position is found by counting from the last checkpoint, so through this many bytes at most.
const CHECKPOINT_BYTES: usize = 256;

/// What `startChar` and `endChar` count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OffsetUnit {
    /// Unicode code points, as Python counts.
    #[default]
    #[serde(alias = "chars")]
    Codepoints,
    /// UTF-16 units, as JavaScript and Java count.
    Utf16,
    /// UTF-8 bytes, as Rust and Go count.
    Bytes,
}

/// Converts positions, each in constant time.
pub struct Offsets<'t> {
    text: &'t str,
    unit: OffsetUnit,
    /// The units before each checkpoint; empty where a unit is a byte.
    before: Vec<usize>,
}

impl<'t> Offsets<'t> {
    pub fn new(text: &'t str, unit: OffsetUnit) -> Self {
        let mut before = Vec::new();
        if unit != OffsetUnit::Bytes && !text.is_ascii() {
            before.push(0);
            before.extend(text.as_bytes().chunks(CHECKPOINT_BYTES).scan(0, |total, chunk| {
                *total += units_in(chunk, unit);
                Some(*total)
            }));
        }
        Self { text, unit, before }
    }

    /// The position of `byte` in the caller's unit.
    pub fn of_byte(&self, byte: usize) -> usize {
        let (byte, checkpoint) = (byte.min(self.text.len()), byte.min(self.text.len()) / CHECKPOINT_BYTES);
        let since = &self.text.as_bytes()[checkpoint * CHECKPOINT_BYTES..byte];
        self.before.get(checkpoint).map_or(byte, |before| before + units_in(since, self.unit))
    }

    /// The start of the character at `offset`; nothing past the text's end.
    pub fn to_byte(&self, offset: usize) -> Option<usize> {
        if offset > self.of_byte(self.text.len()) {
            return None;
        }
        let Some(checkpoint) = self.before.partition_point(|&before| before <= offset).checked_sub(1) else {
            return Some(self.text.floor_char_boundary(offset));
        };
        let start = self.text.floor_char_boundary((checkpoint * CHECKPOINT_BYTES).min(self.text.len()));
        let mut units = self.of_byte(start);
        let passes = |&(_, character): &(usize, char)| {
            units += if self.unit == OffsetUnit::Utf16 { character.len_utf16() } else { 1 };
            units > offset
        };
        Some(self.text[start..].char_indices().find(passes).map_or(self.text.len(), |(at, _)| start + at))
    }
}

/// A character counts at its first byte.
fn units_in(bytes: &[u8], unit: OffsetUnit) -> usize {
    let characters = bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
    characters + if unit == OffsetUnit::Utf16 { bytes.iter().filter(|&&byte| byte >= 0xf0).count() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_position_converts_both_ways_in_each_unit() {
        let mut random = fastrand::Rng::with_seed(5);
        let text: String = (0..700).map(|_| ['a', 'é', '語', '😀'][random.usize(..4)]).collect();
        for unit in [OffsetUnit::Codepoints, OffsetUnit::Utf16, OffsetUnit::Bytes] {
            let offsets = Offsets::new(&text, unit);
            for byte in (0..=text.len()).filter(|&byte| text.is_char_boundary(byte)) {
                let wanted = match unit {
                    OffsetUnit::Codepoints => text[..byte].chars().count(),
                    OffsetUnit::Utf16 => text[..byte].encode_utf16().count(),
                    OffsetUnit::Bytes => byte,
                };
                assert_eq!((offsets.of_byte(byte), offsets.to_byte(wanted)), (wanted, Some(byte)));
            }
            assert_eq!(offsets.to_byte(offsets.of_byte(text.len()) + 1), None);
        }
    }
}
