//! Gives types to fields that have none, as in CSV and HTML. A column's fields are all seen before any is typed.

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
            return match field.trim() {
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
fn figure(field: &str) -> Option<&str> {
    let text = field.trim();
    (text.len() <= MAX_TYPED_BYTES && text.bytes().any(|byte| byte.is_ascii_digit())).then_some(text)
}

/// Digits that would not come back from a number: leading zeros, too many of them, or a telephone's `+`.
fn is_id(text: &str) -> bool {
    let digits = text.strip_prefix('+').filter(|digits| digits.len() > 7).unwrap_or(text);
    digits.bytes().all(|byte| byte.is_ascii_digit())
        && (digits.len() > MAX_EXACT_DIGITS
            || digits.len() > 1 && !text.starts_with(|first| ('1'..='9').contains(&first)))
}

/// Takes a sign, accounting brackets, a currency sign and a percent sign.
fn numbers(text: &str) -> Readings<f64> {
    if text.len() <= MAX_EXACT_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return [text.parse::<u64>().ok().map(|whole| whole as f64); 2];
    }
    let is_padding = |character: char| CURRENCIES.contains(&character) || character.is_whitespace();
    let text = text.trim_matches(is_padding);
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    let negative = text.strip_prefix(['-', '−']).or_else(bracketed).or_else(|| text.strip_suffix('-'));
    let text = negative.or(text.strip_prefix('+')).unwrap_or(text);
    let (text, power) = text.strip_suffix('%').map_or((text, ""), |text| (text, "e-2"));
    let sign = if negative.is_some() { -1.0 } else { 1.0 };
    let read = |(decimal, group)| Some(sign * magnitude(text.trim_matches(is_padding), decimal, group, power)?);
    [('.', ','), (',', '.')].map(read)
}

fn magnitude(text: &str, decimal: char, group: char, power: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    // `12E3` is as likely a part number, and `1.` the number of a list item.
    let is_code = whole == mantissa && !exponent.is_empty() && !exponent.contains(['+', '-']);
    if is_code || !is_digits(fraction) || mantissa.ends_with(decimal) || whole.len() > 1 && whole.starts_with('0') {
        return None;
    }
    let groups = whole.split(|character| character == group || GROUP_SPACES.contains(&character));
    let count = groups.clone().count();
    let fits = |(index, part): (usize, &str)| {
        // India groups by two above the thousands.
        let lengths = if index == 0 {
            1..=3
        } else if index + 1 < count && group == ',' {
            2..=3
        } else {
            3..=3
        };
        is_digits(part) && (count == 1 || lengths.contains(&part.len()))
    };
    if !groups.clone().enumerate().all(fits) {
        return None;
    }
    let (mut plain, mut length) = ([0; MAX_TYPED_BYTES + 4], 0);
    for part in groups.chain([".", fraction, exponent, power]) {
        plain.get_mut(length..length + part.len())?.copy_from_slice(part.as_bytes());
        length += part.len();
    }
    fast_float2::parse(&plain[..length]).ok().filter(|number: &f64| number.is_finite())
}

/// A date with a four-digit year, a time of day, or both.
fn dates(text: &str) -> Readings<Moment> {
    if let Some(time) = clock(text) {
        return [Some(Moment::time(time)); 2];
    }
    let named = || Some([Some(Moment::new(named_date(text)?, 0.0)); 2]);
    numeric_dates(text).or_else(named).unwrap_or_default()
}

fn numeric_dates(text: &str) -> Option<Readings<Moment>> {
    let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, "0:00"));
    let (parts, separator) = date_parts(date)?;
    let time = clock(time.trim().trim_end_matches('Z'))?;
    let [first, second, third] = parts.map(|part| part.parse::<u32>().unwrap_or(0));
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
    const MONTHS: &str = "january february march april may june july august september october november december";
    let mut words = text.split([' ', '-', ',']).filter(|word| !word.is_empty());
    let (first, second, year) = (words.next()?, words.next()?, words.next().filter(|year| year.len() == 4)?);
    let (day, name) = if first.starts_with(|c: char| c.is_ascii_digit()) { (first, second) } else { (second, first) };
    let is_named = |month: &str| month.eq_ignore_ascii_case(name) || month[..3].eq_ignore_ascii_case(name);
    let month = MONTHS.split(' ').position(is_named).filter(|_| words.next().is_none())?;
    CivilDate::new(year.parse().ok()?, month as u32 + 1, day.parse().ok()?)
}

fn date_parts(date: &str) -> Option<([&str; 3], char)> {
    let separator =
        date.chars().find(|character| !character.is_ascii_digit()).filter(|found| "-/.".contains(*found))?;
    let mut parts = date.splitn(3, separator);
    let parts = [parts.next()?, parts.next()?, parts.next()?];
    let is_digits = |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    parts.iter().all(is_digits).then_some((parts, separator))
}

fn has_short_year(text: &str) -> bool {
    let parts = date_parts(text.split(' ').next().unwrap_or(text));
    parts.is_some_and(|(parts, separator)| match parts.map(str::len) {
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
