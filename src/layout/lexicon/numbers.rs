//! The numbers that open headings and list items.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::first_word;
use super::languages::{Sense, look_up};
use crate::layout::script;

/// A part of a section number has at most this many digits, so that a year or an amount isn't taken for one.
const MAX_DIGITS: usize = 3;
const HAN_DIGITS: &str = "一二三四五六七八九十百〇";
/// What may stand between a number and its title.
const SEPARATORS: [char; 6] = ['.', ':', '-', '–', '—', ' '];

/// The way that a heading or list item is numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Numbering {
    /// A word and a number: `Chapter 3`, `Item 7A`, `§ 12`.
    Division(Division),
    /// `2`, `2.1` or `B.1`, with the count of its parts.
    Decimal(u8),
    Roman,
    Capital,
    /// `a)`, `(iv)` or `(2)`.
    Minor,
    /// `a)` and `(iv)`, once [`tell_letters_from_numerals`] has set them apart.
    MinorLetter,
    MinorRoman,
}

/// The word that names a division of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Division {
    /// 0 for parts, 1 for chapters, 2 for sections and articles, and [`Division::UNKNOWN`] for any other word.
    pub rank: u8,
    /// The count of its number's parts: 2 in `Section 6.04`.
    pub parts: u8,
    /// A hash of the word.
    name: u32,
}

impl Division {
    pub const UNKNOWN: u8 = 3;

    fn new(word: &str, parts: u8) -> Self {
        let entry = look_up(word);
        let rank = [Sense::Part, Sense::Chapter, Sense::Section].iter().position(|&sense| entry.is(sense));
        let mut hasher = FxHasher::default();
        word.chars().flat_map(char::to_lowercase).for_each(|letter| hasher.write_u32(letter.into()));
        Self { rank: rank.map_or(Self::UNKNOWN, |rank| rank as u8), parts, name: hasher.finish() as u32 }
    }
}

/// A place in a series. They sort as they are counted: `7`, `7A`, `8`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ordinal([u16; 5]);

impl Ordinal {
    /// Whether it may be the next after `before`, where a few between them may be missing.
    pub fn follows(self, before: Self) -> bool {
        const MAX_STEP: u16 = 3;
        let differing = self.0.into_iter().zip(before.0).find(|(ours, theirs)| ours != theirs);
        differing.is_some_and(|(ours, theirs)| ours > theirs && ours - theirs <= MAX_STEP)
    }

    /// Whether a series may start with it.
    pub fn is_first(self) -> bool {
        self.0.into_iter().rfind(|&part| part > 0).is_none_or(|last| last == 1)
    }

    /// Reads `2`, `6.04`, `B.1`, `7A`, `IV` or `C`, and gives the count of its parts too.
    fn parse(number: &str) -> Option<(Self, u8)> {
        let (mut ordinal, mut count) = (Self::default(), 0_u8);
        for part in number.split('.') {
            let digits =
                part.strip_suffix(|last: char| last.is_ascii_alphabetic()).filter(|rest| is_small_number(rest));
            let value = match digits.unwrap_or(part) {
                digits if is_small_number(digits) => digits.parse().ok()?,
                _ if count > 0 || part.starts_with(char::is_lowercase) => return None,
                _ => roman(part).filter(|_| part != "L").map(|value| value as u16).or_else(|| letter_value(part))?,
            };
            ordinal.0[usize::from(count).min(3)] = value;
            ordinal.0[4] = digits.and_then(|digits| letter_value(&part[digits.len()..])).unwrap_or(0);
            count = count.saturating_add(1);
        }
        Some((ordinal, count))
    }

    fn of(value: u32) -> Self {
        Self([value.min(u16::MAX.into()) as u16, 0, 0, 0, 0])
    }
}

fn letter_value(word: &str) -> Option<u16> {
    match word.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => Some(u16::from(letter.to_ascii_lowercase() - b'a') + 1),
        _ => None,
    }
}

/// The number that opens a heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub numbering: Numbering,
    pub ordinal: Ordinal,
    /// In bytes.
    pub length: usize,
    /// Whether it reads as a Roman numeral, and its place in the alphabet if it reads as a letter. `I.` does both.
    pub readings: (bool, Option<u16>),
}

/// Settles by its neighbours whether each `I.` or `(i)` of a text's headings is a letter or a numeral.
pub fn tell_letters_from_numerals<'l>(labels: impl Iterator<Item = &'l mut Label>) {
    let lettered = labels.filter(|label| label.readings != (false, None));
    let (small, capital): (Vec<_>, Vec<_>) = lettered.partition(|label| label.numbering == Numbering::Minor);
    let ways = [(Numbering::MinorLetter, Numbering::MinorRoman), (Numbering::Capital, Numbering::Roman)];
    for (labels, (letters, numerals)) in [small, capital].into_iter().zip(ways) {
        let (mut labels, mut last_letter, mut has_numerals) = (labels.into_iter().peekable(), 0, false);
        while let Some(label) = labels.next() {
            let (is_numeral, letter) = label.readings;
            // Small numerals start anew under each letter, but capital ones run through the text.
            let opens_numerals = (letters == Numbering::MinorLetter || !has_numerals)
                && labels.peek().is_some_and(|next| next.readings == (true, None) && next.is_next_to(label));
            match letter.filter(|&letter| !is_numeral || letter == last_letter + 1 && !opens_numerals) {
                Some(letter) => {
                    (label.numbering, label.ordinal, last_letter) = (letters, Ordinal::of(letter.into()), letter)
                }
                None => (label.numbering, has_numerals) = (numerals, true),
            }
        }
    }
}

impl Label {
    fn new(numbering: Numbering, ordinal: Ordinal, length: usize) -> Self {
        Self { numbering, ordinal, length, readings: (false, None) }
    }

    /// Reads the label that opens `text`. Any capitalised word may name a division: only a series shows that it does.
    pub fn parse(text: &str) -> Option<Self> {
        east_asian_division(text)
            .or_else(|| east_asian_annex(text))
            .or_else(|| east_asian_label(text))
            .or_else(|| bare(text))
            .or_else(|| spelled_out(text))
            .or_else(|| named(text))
    }

    /// Whether it is a label by its wording alone, as `Step 3` and `Windows 10` are not.
    pub fn is_known(&self) -> bool {
        !matches!(self.numbering, Numbering::Division(Division { rank: Division::UNKNOWN, .. }))
    }

    /// Whether it may be the next after `before` within one parent, as `2.2` is after `2.1` and `3.1` is not.
    pub fn is_next_to(&self, before: &Self) -> bool {
        let parents = match self.numbering {
            Numbering::Decimal(parts) | Numbering::Division(Division { parts, .. }) => usize::from(parts - 1).min(3),
            _ => 0,
        };
        self.ordinal.follows(before.ordinal) && self.ordinal.0[..parents] == before.ordinal.0[..parents]
    }

    /// What follows it in the `text` that it opens.
    pub fn title<'t>(&self, text: &'t str) -> &'t str {
        text[self.length..].trim_start_matches(SEPARATORS)
    }
}

/// The way that `text` is numbered, and the length of its number in bytes.
pub fn numbering(text: &str) -> Option<(Numbering, usize)> {
    Label::parse(text).filter(Label::is_known).map(|label| (label.numbering, label.length))
}

fn bare(text: &str) -> Option<Label> {
    let word = first_word(text);
    let number = word.strip_suffix(['.', ':']).unwrap_or(word);
    let inner = number.trim_matches(['(', ')', '.']);
    let label = |numbering, ordinal| {
        let readings = (roman(inner).is_some() && inner != "L", letter_value(inner));
        Some(Label { numbering, ordinal, length: word.len(), readings })
    };
    match Ordinal::parse(number).filter(|(ordinal, _)| ordinal.0[4] == 0 || number != word) {
        // `1a.` is a way to write `1.1`.
        Some((Ordinal([first, .., letter @ (1..)]), 1)) => {
            label(Numbering::Decimal(2), Ordinal([first, letter, 0, 0, 0]))
        }
        // `2.0` is a way to write `2`.
        Some((ordinal, 2)) if number.ends_with(".0") => label(Numbering::Decimal(1), ordinal),
        Some((ordinal, parts)) if parts > 1 || is_small_number(number) => label(Numbering::Decimal(parts), ordinal),
        Some(_) if word.len() == 1 => None,
        Some((ordinal, _)) if roman(number).is_some() && number != "L" => label(Numbering::Roman, ordinal),
        Some((ordinal, _)) => label(Numbering::Capital, ordinal),
        None if is_list_label(word) && !word.starts_with('[') => {
            let value = inner.parse().ok().or_else(|| roman(inner)).or_else(|| letter_value(inner).map(u32::from));
            label(Numbering::Minor, Ordinal::of(value?))
        }
        None => None,
    }
}

/// `TERCERA.-` or `SEGUNDO:`, as the clauses of a contract are counted in Spanish and Portuguese.
fn spelled_out(text: &str) -> Option<Label> {
    let (word, rest) = text.split_at(text.find(|letter: char| !letter.is_uppercase())?);
    let after = rest.strip_prefix(['.', ':'])?;
    let (ordinal, length) =
        (Ordinal::of(look_up(word).number?), text.len() - after.trim_start_matches(['-', '–']).len());
    Some(Label::new(Numbering::Division(Division::new("clause", 1)), ordinal, length))
}

fn named(text: &str) -> Option<Label> {
    let (name, rest) = text.strip_prefix('§').map(|rest| ("§", rest)).or_else(|| text.split_once(' '))?;
    let rest = rest.trim_start();
    // The title may follow with no space: `Item 7.Results`, `Note 3—Debt`.
    let word = first_word(rest).split(['—', '–', ':']).next()?;
    let is_title = |after: &str| after.len() > 1 && after.chars().take(2).all(char::is_alphabetic);
    let end = word.match_indices(['.', '-']).map(|(at, _)| at).find(|&at| is_title(&word[at + 1..]));
    let number = word[..end.unwrap_or(word.len())].trim_end_matches(['.', 'ª', 'º', '°']);
    let spelled = || Some((Ordinal::of(look_up(number).number?), 1));
    let name = name.strip_suffix('.').unwrap_or(name);
    if !(name == "§" || name.starts_with(char::is_uppercase) && name.chars().all(char::is_alphabetic)) {
        return None;
    }
    let (ordinal, parts) = Ordinal::parse(number).or_else(spelled)?;
    let (division, entry) = (Division::new(name, parts), look_up(name));
    let is_other = [Sense::Table, Sense::Figure, Sense::Theorem, Sense::Page, Sense::Month, Sense::Joiner];
    // `Exhibit A` is an annex, where `Exhibit 3` may be a table.
    let is_annex = entry.is(Sense::Chapter) && letter_value(number).is_some();
    if !is_annex && is_other.into_iter().any(|sense| entry.is(sense)) {
        return None;
    }
    let after = &rest[end.unwrap_or(word.len())..];
    let length = text.len() - after.strip_prefix(['.', ':']).unwrap_or(after).len();
    Some(Label::new(Numbering::Division(division), ordinal, length))
}

/// `第三章`, `第 2 节` or `제1장`.
fn east_asian_division(text: &str) -> Option<Label> {
    let number = text.strip_prefix(['第', '제'])?;
    let rest = number.trim_start_matches(|c: char| c.is_numeric() || c == ' ' || HAN_DIGITS.contains(c));
    let unit = &rest[..rest.chars().next().filter(|_| rest.len() < number.len())?.len_utf8()];
    let ordinal = east_asian_value(&number[..number.len() - rest.len()]);
    let length = text.len() - rest.len() + unit.len();
    Some(Label::new(Numbering::Division(Division::new(unit, 1)), ordinal, length)).filter(Label::is_known)
}

/// `附件三` or `別紙 2`, where the word comes first.
fn east_asian_annex(text: &str) -> Option<Label> {
    let (word, number) =
        text.split_at_checked("附件".len()).filter(|_| text.starts_with(|first| first >= '\u{3000}'))?;
    let digits = number.trim_start_matches(' ');
    let rest = digits.trim_start_matches(|c: char| c.is_numeric() || HAN_DIGITS.contains(c));
    (rest.len() < digits.len() && look_up(word).is(Sense::Chapter)).then(|| {
        let ordinal = east_asian_value(&digits[..digits.len() - rest.len()]);
        let length = text.len() - rest.strip_prefix('：').unwrap_or(rest).len();
        Label::new(Numbering::Division(Division::new(word, 1)), ordinal, length)
    })
}

/// `三、`, `（二）`, `2、` or `（2）`, which no space parts from the text.
pub fn east_asian_label(text: &str) -> Option<Label> {
    let number = text.strip_prefix('（').unwrap_or(text);
    let rest = number.trim_start_matches(|c: char| c.is_numeric() || !c.is_ascii() && HAN_DIGITS.contains(c));
    let end = rest.chars().next().filter(|_| rest.len() < number.len())?;
    let numbering = match (number.len() < text.len(), number.starts_with(char::is_numeric), end) {
        (false, false, '、') => Numbering::Roman,
        (true, false, '）') => Numbering::Capital,
        (_, true, '、' | '．' | '）') => Numbering::Minor,
        _ => return None,
    };
    let ordinal = east_asian_value(&number[..number.len() - rest.len()]);
    Some(Label::new(numbering, ordinal, text.len() - rest.len() + end.len_utf8()))
}

fn east_asian_value(number: &str) -> Ordinal {
    let (mut total, mut digits) = (0_u32, 0_u32);
    for character in number.chars().filter(|&character| character != ' ') {
        let digit = match character {
            '十' | '百' => {
                let unit = if character == '十' { 10 } else { 100 };
                total = total.saturating_add(std::mem::take(&mut digits).max(1).saturating_mul(unit));
                continue;
            }
            '０'..='９' => Some(u32::from(character) - u32::from('０')),
            _ => character.to_digit(10).or_else(|| look_up(character.encode_utf8(&mut [0; 4])).number),
        };
        digits = digits.saturating_mul(10).saturating_add(digit.unwrap_or(0));
    }
    Ordinal::of(total.saturating_add(digits))
}

/// Whether `word` numbers a list item: `3.`, `(b)`, `iv)`, `[12]`.
pub fn is_list_label(word: &str) -> bool {
    let enclosed = |open, close| word.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    if let Some(inner) = enclosed('[', ']') {
        return is_small_number(inner);
    }
    let Some(inner) = enclosed('(', ')').or_else(|| word.strip_suffix(['.', ')'])) else { return false };
    is_small_number(inner) || letter_value(inner).is_some() || roman(inner).is_some()
}

/// Whether `word` numbers a line of a form: `2a`, or `b` for the line below that.
pub fn is_line_label(word: &str) -> bool {
    word.strip_suffix(|last: char| last.is_ascii_lowercase())
        .is_some_and(|rest| rest.is_empty() || is_small_number(rest))
}

pub fn is_small_number(word: &str) -> bool {
    (1..=MAX_DIGITS).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_page_number(word: &str) -> bool {
    (1..=MAX_DIGITS + 1).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit())
        || roman(word).is_some()
}

/// Whether `text` is nothing but a page's number: `12`, `- iv -`, `F-4`, `Page 3 of 5`, `3/80`.
pub fn is_folio(text: &str) -> bool {
    const MAX_BYTES: usize = 32;
    if text.len() > MAX_BYTES {
        return false;
    }
    let parts: Vec<&str> = text.split([' ', '-', '–', '—', '/', '|']).filter(|part| !part.is_empty()).collect();
    let is_page = |word: &str| look_up(word.trim_end_matches(['.', ':'])).is(Sense::Page);
    match parts[..] {
        // A leading dash alone is a minus sign.
        [number] => is_page_number(number) && text.starts_with(['-', '–']) == text.ends_with(['-', '–']),
        [prefix, number] if is_page_number(number) => {
            is_page(prefix)
                || !text.contains(' ') && letter_value(prefix).is_some()
                || is_page_number(prefix) && text.contains('/')
        }
        [page, number, .., total] => {
            parts.len() <= 4 && is_page(page) && is_page_number(number) && is_page_number(total)
        }
        _ => false,
    }
}

/// The value of a Roman numeral below 90, all in one letter case.
pub fn roman(word: &str) -> Option<u32> {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    const TENS: [&str; 9] = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx"];
    let is_of = |letters: &[u8]| word.bytes().all(|byte| letters.contains(&byte));
    if word.is_empty() || !(is_of(b"ivxl") || is_of(b"IVXL")) {
        return None;
    }
    let word = word.to_ascii_lowercase();
    TENS.iter().zip(0..).find_map(|(ten, tens)| {
        let rest = word.strip_prefix(ten)?;
        UNITS.iter().zip(0..).find_map(|(&unit, units)| (unit == rest).then_some(tens * 10 + units))
    })
}

/// Whether `text` is half of a label such as `CHAPTER FIVE`, on a line of its own.
pub fn is_half_a_division(text: &str) -> bool {
    text.eq_ignore_ascii_case("chapter") || script::is_capital(text) && look_up(text).number.is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Option<&str> {
        numbering(text).map(|(_, length)| &text[..length])
    }

    #[test]
    fn numbers_of_headings_are_told_from_years_and_words() {
        assert_eq!(numbering("2.1. Scope"), Some((Numbering::Decimal(2), 4)));
        assert_eq!(numbering("IV. Results"), Some((Numbering::Roman, 3)));
        let texts = ["Chapter Two Owls", "第三章总则", "Item 7A.Risks", "§12 Miete", "TÍTULO SÉPTIMO", "Art. 3—Fees"];
        let numbers = ["Chapter Two", "第三章", "Item 7A.", "§12", "TÍTULO SÉPTIMO", "Art. 3"];
        assert_eq!(texts.map(number), numbers.map(Some));
        assert_eq!(
            ["2024 in review", "A history", "Part Number", "第一次", "3M wins", "Step 3"].map(number),
            [None; 6]
        );
    }

    #[test]
    fn labels_count_in_any_notation() {
        let follows = |later, earlier| {
            let (later, earlier) = (Label::parse(later).unwrap(), Label::parse(earlier).unwrap());
            later.numbering == earlier.numbering && later.ordinal.follows(earlier.ordinal)
        };
        assert!(follows("ITEM 7A.", "Item 7.") && follows("Item 8.", "Item 7A.") && follows("Step 2", "Step 1"));
        assert!(follows("Article IX", "Article VIII") && follows("Section 7.01", "Section 6.12"));
        assert!(follows("第二十一条", "第二十条") && follows("Annex C", "Annex B"));
        assert!(follows("TERCERA.- Renta", "SEGUNDA: Plazo") && number("TWO-FACTOR LOGIN").is_none());
        assert!(follows("附件十一：业绩", "附件十") && follows("別紙 2", "別紙1") && number("附件清单").is_none());
        assert!(!follows("Item 7", "Item 7A") && !follows("Item 15", "Item 2") && !follows("Note 2", "Item 1"));
    }

    #[test]
    fn an_i_is_a_letter_after_an_h_unless_numerals_start_there() {
        let kinds = |labels: &str| {
            let mut labels: Vec<_> = labels.split(' ').map(|label| Label::parse(label).unwrap()).collect();
            tell_letters_from_numerals(labels.iter_mut());
            let is_numeral = |label: &Label| matches!(label.numbering, Numbering::Roman | Numbering::MinorRoman);
            labels.iter().map(|label| if is_numeral(label) { 'n' } else { 'l' }).collect::<String>()
        };
        assert_eq!(kinds("I. G. H. I. II. A."), "nlllnl");
        assert_eq!(kinds("(h) (i) (ii) (i) (j) (i)"), "lnnlln");
    }

    #[test]
    fn a_label_ends_on_a_character_boundary_whatever_the_text() {
        let pieces =
            ["Item", "§", " ", "7", "A", ".", "—", "é", "第", "十", "条", "（", "）", "-", ":", "IV", "º", "("];
        let mut random = fastrand::Rng::with_seed(14);
        for _ in 0..20_000 {
            let text: String = (0..random.usize(0..7)).map(|_| pieces[random.usize(0..pieces.len())]).collect();
            assert!(Label::parse(&text).is_none_or(|label| text.is_char_boundary(label.length)), "{text}");
        }
    }
}
