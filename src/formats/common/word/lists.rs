//! Lists, and the counters that turn them into the labels that an author sees.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::LEVELS;
use crate::formats::common::numerals::Numerals;
use crate::model::text::non_blank;
use crate::model::{ListItem, ListLevel};

/// Word's own bound on a label's pattern.
pub const MAX_PATTERN_CHARS: usize = 255;

type Counters = [Option<u32>; LEVELS as usize];

#[derive(Default)]
pub struct Lists {
    pub definitions: FxHashMap<i64, Definition>,
    /// What paragraphs refer to.
    pub instances: FxHashMap<i64, List>,
    /// By definition: the lists that share one also share its count.
    counters: FxHashMap<i64, Counters>,
}

/// `w:abstractNum`, LSTF or `\list`.
#[derive(Default)]
pub struct Definition {
    pub levels: BTreeMap<u8, Level>,
    /// The numbering style whose list this one stands for.
    pub linked_style: Option<String>,
}

/// `w:num`, LFO or `\listoverride`.
#[derive(Default)]
pub struct List {
    pub definition: i64,
    pub overrides: BTreeMap<u8, Level>,
    /// Where each level starts again when this list first uses it.
    pub restarts: Counters,
}

#[derive(Clone, Default)]
pub struct Level {
    pub marker: Marker,
    /// Such as `%1.%2`.
    pub pattern: String,
    pub start: u32,
    /// Only the levels above this one (from 0) start its count again.
    pub restarts_after: Option<u8>,
    /// Every number of the label is in digits.
    pub is_legal: bool,
    pub paragraph_style: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Marker {
    Bullet,
    Number(Numerals),
    /// The pattern's own text alone.
    Unnumbered,
}

impl Default for Marker {
    fn default() -> Self {
        Self::Number(Numerals::Decimal)
    }
}

impl Marker {
    /// From a number format code (MSONFC, [MS-OSHARED] 2.2.1.3), as DOC and RTF give it.
    pub fn of_code(code: u8) -> Self {
        const NAMES: &str = "decimal upperRoman lowerRoman upperLetter lowerLetter ordinal cardinalText ordinalText hex \
            chicago ideographDigital japaneseCounting aiueo iroha decimalFullWidth decimalHalfWidth japaneseLegal \
            japaneseDigitalTenThousand decimalEnclosedCircle decimalFullWidth2 aiueoFullWidth irohaFullWidth \
            decimalZero bullet ganada chosung decimalEnclosedFullstop decimalEnclosedParen \
            decimalEnclosedCircleChinese ideographEnclosedCircle ideographTraditional ideographZodiac \
            ideographZodiacTraditional taiwaneseCounting ideographLegalTraditional taiwaneseCountingThousand \
            taiwaneseDigital chineseCounting chineseLegalSimplified chineseCountingThousand decimal koreanDigital \
            koreanCounting koreanLegal koreanDigital2 hebrew1 arabicAlpha hebrew2 arabicAbjad hindiVowels \
            hindiConsonants hindiNumbers hindiCounting thaiLetters thaiNumbers thaiCounting vietnameseCounting \
            numberInDash russianLower russianUpper";
        match code {
            0x17 => Self::Bullet,
            0xff => Self::Unnumbered,
            _ => Self::Number(Numerals::from_word_name(NAMES.split(' ').nth(code.into()).unwrap_or_default())),
        }
    }
}

/// A pattern from the text of a level in DOC or RTF, where the characters 0 to 8 stand for the levels' numbers.
pub fn pattern_of(text: impl Iterator<Item = char>) -> String {
    let mut pattern = String::new();
    for character in text.take(MAX_PATTERN_CHARS) {
        match character {
            '\0'..='\u{8}' => pattern.extend(['%', char::from(b'1' + character as u8)]),
            other => pattern.push(other),
        }
    }
    pattern
}

impl Lists {
    /// Counts a paragraph, and gives its place and label if it is a list item.
    pub fn count(&mut self, list_id: i64, definition_id: i64, depth: u8) -> Option<ListItem> {
        let definition = self.definitions.get(&definition_id)?;
        let List { overrides, restarts, .. } = self.instances.get_mut(&list_id)?;
        let level_at = |depth: u8| overrides.get(&depth).or_else(|| definition.levels.get(&depth));
        let level = level_at(depth).filter(|_| depth < LEVELS)?;

        let counters = self.counters.entry(definition_id).or_default();
        for (other, (counter, restart)) in (0..LEVELS).zip(counters.iter_mut().zip(restarts)) {
            let start = level_at(other).map_or(1, |level| level.start);
            if other < depth {
                *counter = counter.or_else(|| restart.take()).or(Some(start));
            } else if other == depth {
                *counter = restart.take().or(counter.map(|count| count.saturating_add(1))).or(Some(start));
            } else if level_at(other).and_then(|level| level.restarts_after).is_none_or(|above| depth < above) {
                *counter = None;
            }
        }
        if level.marker == Marker::Bullet {
            return Some(ListItem { depth, label: None });
        }
        let label = level.label(|other| {
            let shown = level_at(other)?;
            Some((shown.marker, counters.get(usize::from(other))?.unwrap_or(shown.start)))
        });
        Some(ListItem { depth, label: Some(non_blank(&label)?.into()) })
    }
}

impl Level {
    pub fn at(&self, depth: u8) -> ListLevel {
        ListLevel { depth, is_ordered: self.marker != Marker::Bullet }
    }

    /// The pattern, with each `%1`..`%9` replaced by that level's number.
    fn label(&self, number_at: impl Fn(u8) -> Option<(Marker, u32)>) -> String {
        let mut pieces = self.pattern.split('%');
        let mut label = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let Some(digit @ b'1'..=b'9') = piece.bytes().next() else {
                label.extend(["%", piece]);
                continue;
            };
            if let Some((Marker::Number(numerals), number)) = number_at(digit - b'1') {
                let keeps_form = !self.is_legal || matches!(numerals, Numerals::Padded(_));
                label.push_str(&if keeps_form { numerals } else { Numerals::Decimal }.format(number));
            }
            label.push_str(&piece[1..]);
        }
        label
    }
}
