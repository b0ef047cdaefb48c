//! Gives types to fields that have none, as in CSV and HTML. A column's fields are all seen before any is typed.

use crate::formats::common::number_format::ENGLISH_MONTHS;
use crate::model::text::shorten;
use crate::model::workbook::{Address, CivilDate, MAX_COLUMNS, Moment, Value, column_letters};
use crate::model::{MessageCode, Messages};

/// A float holds this many digits exactly. A longer whole number is an id.
const MAX_EXACT_DIGITS: usize = 15;
/// No number or date is longer.
const MAX_TYPED_BYTES: usize = 48;
const CURRENCIES: [char; 8] = ['$', '€', '£', '¥', '￥', '₹', '₽', '₩'];
const GROUP_SPACES: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// A field's value by each of two conventions: decimal point and decimal comma, or day first and month first.
type Readings<T> = [Option<T>; 2];

/// What the fields of one column have shown so far.
#[derive(Clone, Default)]
struct Tally {
    numbers: Votes,
    dates: Votes,
    /// Whether a field has digits that a number would lose, as `007` has.
    has_ids: bool,
    /// The first date whose century is not written.
    short_year: Option<(Address, String)>,
}

#[derive(Clone, Default)]
struct Votes {
    /// Whether a field could be read by this convention alone.
    only: [bool; 2],
    /// The first field that the two conventions read differently.
    ambiguous: Option<(Address, String)>,
}

impl Votes {
    fn add<T: PartialEq>(&mut self, readings: &Readings<T>, at: Address, text: &str) {
        match readings {
            [Some(_), None] => self.only[0] = true,
            [None, Some(_)] => self.only[1] = true,
            [Some(one), Some(other)] if one != other && self.ambiguous.is_none() => {
                self.ambiguous = Some((at, text.to_owned()));
            }
            _ => {}
        }
    }

    /// The convention that this column shows, else the one that the whole file does.
    fn convention(&self, file: [bool; 2]) -> Option<usize> {
        match if self.only == [false; 2] { file } else { self.only } {
            [true, false] => Some(0),
            [false, true] => Some(1),
            _ => None,
        }
    }
}

/// The first pass over the fields.
#[derive(Default)]
pub struct Survey {
    columns: Vec<Tally>,
}

/// How each column's fields are read.
#[derive(Default)]
pub struct ColumnTypes(Vec<ColumnType>);

#[derive(Clone, Copy, Default)]
struct ColumnType {
    has_ids: bool,
    decimal: Option<usize>,
    date_order: Option<usize>,
}

impl Survey {
    pub fn observe(&mut self, at: Address, field: &str) {
        let Some(text) = figure(field).filter(|_| at.column < MAX_COLUMNS) else { return };
        if self.columns.len() <= at.column as usize {
            self.columns.resize(at.column as usize + 1, Tally::default());
        }
        let tally = &mut self.columns[at.column as usize];
        if is_id(text) {
            tally.has_ids = true;
            return;
        }
        match numbers(text) {
            [None, None] => match dates(text) {
                [None, None] if tally.short_year.is_none() && has_short_year(text) => {
                    tally.short_year = Some((at, text.to_owned()));
                }
                readings => tally.dates.add(&readings, at, text),
            },
            readings => tally.numbers.add(&readings, at, text),
        }
    }

    /// `separator` is what stands between the fields. A comma there speaks for decimal points.
    pub fn settle(self, separator: Option<u8>, messages: &mut Messages) -> ColumnTypes {
        let in_file = |votes: fn(&Tally) -> &Votes| [0, 1].map(|way| self.columns.iter().any(|c| votes(c).only[way]));
        let (file_numbers, file_dates) = (in_file(|tally| &tally.numbers), in_file(|tally| &tally.dates));
        let mut report = |(at, text): &(Address, String), doubt: &str, outcome: &str| {
            let (column, row, text) = (column_letters(at.column), at.row + 1, shorten(text, MAX_TYPED_BYTES));
            messages
                .warn(MessageCode::AmbiguousValue, format!("Column {column}, row {row}: `{text}` {doubt}, {outcome}."));
        };
        let settle = |tally: &Tally| {
            let mut decimal = tally.numbers.convention(file_numbers);
            if decimal.is_none() && separator == Some(b',') && !tally.numbers.only[1] {
                decimal = Some(0);
            }
            if let Some(field) = tally.numbers.ambiguous.as_ref().filter(|_| decimal.is_none() && !tally.has_ids) {
                report(
                    field,
                    "may have decimals or thousands",
                    "so such fields stay text. Write no thousands separators",
                );
            }
            let date_order = tally.dates.convention(file_dates);
            if let Some(field) = tally.dates.ambiguous.as_ref().filter(|_| date_order.is_none()) {
                report(
                    field,
                    "may have the day or the month first",
                    "so such fields stay text. Write dates as 2024-01-31",
                );
            }
            if let Some(field) = &tally.short_year {
                report(field, "may be a date with no century", "so such fields stay text. Write dates as 2024-01-31");
            }
            ColumnType { has_ids: tally.has_ids, decimal, date_order }
        };
        ColumnTypes(self.columns.iter().map(settle).collect())
    }
}

impl ColumnTypes {
    pub fn value<'t>(&self, column: u32, field: &'t str) -> Value<'t> {
        let Some(text) = figure(field) else {
            return match trimmed(field) {
                word if word.eq_ignore_ascii_case("true") => Value::Bool(true),
                word if word.eq_ignore_ascii_case("false") => Value::Bool(false),
                word => Value::error(word).unwrap_or(Value::Text(field)),
            };
        };
        let column = self.0.get(column as usize).copied().unwrap_or_default();
        let typed = match numbers(text) {
            [None, None] => pick(dates(text), column.date_order).map(Value::Date),
            _ if column.has_ids => None,
            readings => pick(readings, column.decimal).map(Value::Number),
        };
        typed.or_else(|| Value::error(text)).unwrap_or(Value::Text(field))
    }
}

fn pick<T: PartialEq + Copy>(readings: Readings<T>, convention: Option<usize>) -> Option<T> {
    match (readings, convention) {
        ([Some(one), Some(other)], None) => (one == other).then_some(one),
        ([Some(_), Some(_)], Some(way)) => readings[way],
        ([one, other], _) => one.or(other),
    }
}

/// The trimmed field, where it may be a number or a date.
#[inline]
fn figure(field: &str) -> Option<&str> {
    let text = trimmed(field);
    let (first, last) = (text.bytes().next()?, text.bytes().next_back()?);
    // Only a date starts with a word, and it ends in its year.
    let is_words = first.is_ascii_alphabetic() && !last.is_ascii_digit();
    (!is_words && text.len() <= MAX_TYPED_BYTES && text.bytes().any(|byte| byte.is_ascii_digit())).then_some(text)
}

#[inline]
fn trimmed(field: &str) -> &str {
    match field.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => field,
        _ => field.trim(),
    }
}

/// Digits that would not come back from a number: leading zeros, too many of them, or a telephone's `+`.
fn is_id(text: &str) -> bool {
    let digits = text.strip_prefix('+').filter(|digits| digits.len() > 7).unwrap_or(text);
    digits.bytes().all(|byte| byte.is_ascii_digit())
        && (digits.len() > MAX_EXACT_DIGITS
            || digits.len() > 1 && !text.starts_with(|first| ('1'..='9').contains(&first)))
}

/// Takes a sign, accounting brackets, a currency sign and a percent sign.
#[inline]
fn numbers(text: &str) -> Readings<f64> {
    let (whole, rest) = split_digits(text);
    match rest.as_bytes() {
        [] if whole.len() <= MAX_EXACT_DIGITS => [Some(append_digits(0, whole) as f64); 2],
        [b'-' | b'/' | b':', b'0'..=b'9', ..] if !whole.is_empty() => [None; 2],
        [first, ..] if first.is_ascii_alphabetic() && whole.is_empty() => [None; 2],
        _ => decorated_numbers(text),
    }
}

fn decorated_numbers(text: &str) -> Readings<f64> {
    let is_padding = |character: char| CURRENCIES.contains(&character) || character.is_whitespace();
    let unpadded = |text| match str::as_bytes(text) {
        [b'0'..=b'9' | b'-', .., b'0'..=b'9' | b'%'] => text,
        _ => text.trim_matches(is_padding),
    };
    let text = unpadded(text);
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    let negative = text.strip_prefix(['-', '−']).or_else(bracketed).or_else(|| text.strip_suffix('-'));
    let text = negative.or(text.strip_prefix('+')).unwrap_or(text);
    let (text, shift) = text.strip_suffix('%').map_or((text, 0), |text| (text, 2));
    let (text, sign) = (unpadded(text), if negative.is_some() { -1.0 } else { 1.0 });
    [magnitude(text, '.', ',', shift), magnitude(text, ',', '.', shift)].map(|reading| Some(sign * reading?))
}

/// `shift` moves the decimal mark to the left.
#[inline(always)]
fn magnitude(text: &str, decimal: char, group: char, shift: usize) -> Option<f64> {
    let (mut part, mut rest) = split_digits(text);
    let (mut digits, mut count) = (append_digits(0, part), part.len());
    // India groups by two above the thousands.
    let (mut lengths, inner_lengths) = (1..=3, if group == ',' { 2..=3 } else { 3..=3 });
    while let Some(after) = rest.strip_prefix(|mark| mark == group || GROUP_SPACES.contains(&mark)) {
        if !std::mem::replace(&mut lengths, inner_lengths.clone()).contains(&part.len()) {
            return None;
        }
        (part, rest) = split_digits(after);
        (digits, count) = (append_digits(digits, part), count + part.len());
    }
    let (whole, after_mark) = (&text[..text.len() - rest.len()], rest.strip_prefix(decimal));
    let (fraction, exponent) = after_mark.map_or(("", rest), split_digits);
    // `12E3` is as likely a part number, and `1.` the number of a list item.
    let is_code = after_mark.map_or(!exponent.is_empty() && !exponent.contains(['+', '-']), |_| fraction.is_empty());
    let is_misgrouped = whole.len() > part.len() && part.len() != 3;
    if is_code || is_misgrouped || whole.len() > 1 && whole.starts_with('0') {
        return None;
    }
    if exponent.is_empty() && (1..=MAX_EXACT_DIGITS).contains(&(count + fraction.len())) {
        // Both are exact, so their quotient is the nearest float.
        return Some(append_digits(digits, fraction) as f64 / 10u64.pow((fraction.len() + shift) as u32) as f64);
    }
    exponent.bytes().next().is_none_or(|first| first.eq_ignore_ascii_case(&b'e')).then_some(())?;
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    let plain = [whole.as_str(), ".", fraction, exponent, if shift > 0 { "e-2" } else { "" }].concat();
    fast_float2::parse(plain).ok().filter(|number: &f64| number.is_finite())
}

#[inline(always)]
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// It wraps round for more digits than any caller then uses.
#[inline(always)]
fn append_digits(number: u64, digits: &str) -> u64 {
    digits.bytes().fold(number, |number, digit| number.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

/// A date with a four-digit year, a time of day, or both.
fn dates(text: &str) -> Readings<Moment> {
    let timed = || Some([Some(Moment::time(clock(text)?)); 2]);
    let named = || Some([Some(Moment::new(named_date(text)?, 0.0)); 2]);
    numeric_dates(text).or_else(timed).or_else(named).unwrap_or_default()
}

fn numeric_dates(text: &str) -> Option<Readings<Moment>> {
    let (parts, separator, rest) = date_parts(text)?;
    let time = if rest.is_empty() { 0.0 } else { clock(rest.strip_prefix(['T', ' '])?.trim().trim_end_matches('Z'))? };
    let [first, second, third] = parts.map(|part| append_digits(0, part) as u32);
    let moment = |year: u32, month, day| Some(Moment::new(CivilDate::new(year as i32, month, day)?, time));
    match parts.map(str::len) {
        [4, ..=2, ..=2] => Some([moment(first, second, third); 2]),
        // Those who write dots put the day first.
        [..=2, ..=2, 4] if separator == '.' => Some([moment(third, second, first); 2]),
        [..=2, ..=2, 4] => Some([moment(third, second, first), moment(third, first, second)]),
        _ => None,
    }
}

/// `31 Jan 2024`, `31-Jan-2024` or `January 31, 2024`.
fn named_date(text: &str) -> Option<CivilDate> {
    const GAPS: [char; 3] = [' ', '-', ','];
    // The year comes first, since it rules out most other text at once.
    let (rest, year) = text.trim_end_matches(GAPS).rsplit_once(GAPS).filter(|(_, year)| year.len() == 4)?;
    let mut words = rest.split(GAPS).filter(|word| !word.is_empty());
    let (first, second) = (words.next()?, words.next().filter(|_| words.next().is_none())?);
    let (day, name) = if first.starts_with(|c: char| c.is_ascii_digit()) { (first, second) } else { (second, first) };
    let is_named = |month: &str| month.eq_ignore_ascii_case(name) || month[..3].eq_ignore_ascii_case(name);
    let month = ENGLISH_MONTHS.split('|').position(is_named)?;
    CivilDate::new(year.parse().ok()?, month as u32 + 1, day.parse().ok()?)
}

/// Three runs of digits, the mark between them, and what follows.
#[inline]
fn date_parts(text: &str) -> Option<([&str; 3], char, &str)> {
    let (first, rest) = split_digits(text);
    let separator = rest.chars().next().filter(|found| matches!(found, '-' | '/' | '.'))?;
    let (second, rest) = split_digits(&rest[1..]);
    let (third, rest) = split_digits(rest.strip_prefix(separator)?);
    let parts = [first, second, third];
    (!parts.contains(&"")).then_some((parts, separator, rest))
}

fn has_short_year(text: &str) -> bool {
    let parts = date_parts(text).filter(|(.., rest)| rest.is_empty() || rest.starts_with(' '));
    parts.is_some_and(|(parts, separator, _)| match parts.map(str::len) {
        [2, 2, 2] => true,
        [..=2, ..=2, 2] => separator == '/',
        _ => false,
    })
}

/// `14:30`, `14:30:15` or `2:30 PM`, as a fraction of a day.
fn clock(text: &str) -> Option<f64> {
    const HOUR: f64 = 1.0 / 24.0;
    let Some(time) = text.strip_suffix(['M', 'm']) else { return Moment::parse_time(text) };
    let after_noon = time.strip_suffix(['P', 'p']);
    let time = Moment::parse_time(after_noon.or(time.strip_suffix(['A', 'a']))?.trim_end())?;
    (HOUR..13.0 * HOUR).contains(&time).then(|| time % 0.5 + if after_noon.is_some() { 0.5 } else { 0.0 })
}
