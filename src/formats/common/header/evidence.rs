//! Weighs whether a row holds labels or data, column by column against the rows below it.

use crate::formats::common::infer::wording::gives_units;
use crate::model::workbook::{SheetCell, Value};

/// A cell is compared with those in this many rows below it.
const BODY_ROWS: usize = 20;
const YEARS: std::ops::RangeInclusive<f64> = 1900.0..=2100.0;
/// Longer text is more likely a note or data than a label.
const MAX_LABEL_CHARS: usize = 120;
/// A longer text that stands alone above a header is a title.
const MAX_LONE_TIER_CHARS: usize = 60;
const COLONS: [char; 2] = [':', '：'];
/// What people write where a value is missing.
const PLACEHOLDERS: [&str; 5] = ["na", "n/a", "null", "nan", "none"];

/// A vote in full, and one that only leans.
const CLEAR: f32 = 1.0;
const SLIGHT: f32 = 0.4;

/// What a cell looks like, whatever type the file gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Letters and no digits.
    Word,
    /// Letters and digits.
    Mixed,
    /// Digits and punctuation that make no number, such as `18-24`, or an e-mail or web address.
    Code,
    Year,
    Number,
    Date,
    Bool,
    /// An error, a dash or a placeholder, which may stand anywhere.
    Missing,
}

/// A cell that shows something.
pub struct Label<'a> {
    pub column: u32,
    text: &'a str,
    kind: Kind,
    number: Option<f64>,
}

/// The cells of one row that show something, by rising column.
pub struct Line<'a> {
    pub row: u32,
    pub cells: Vec<Label<'a>>,
}

impl<'a> Label<'a> {
    pub fn new(cell: SheetCell<'a>) -> Option<Self> {
        let text = Some(cell.shown.trim()).filter(|text| !text.is_empty())?;
        let (kind, number) = match cell.value {
            Value::Number(number) => (Kind::of_number(number, text), Some(number)),
            Value::Date(_) => (Kind::Date, None),
            Value::Bool(_) => (Kind::Bool, None),
            Value::Text(_) => Kind::of_text(text),
            Value::Blank | Value::Error(_) => (Kind::Missing, None),
        };
        Some(Self { column: cell.at.column, text, kind, number })
    }

    pub fn reads_as(&self, other: &Label<'_>) -> bool {
        self.text == other.text
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Mixed)
    }

    /// Whether it speaks of the whole table, as a title, `(tonnes)` and `Unit: kg` do, whichever columns it stands over.
    pub fn is_caption(&self) -> bool {
        self.text.chars().nth(MAX_LONE_TIER_CHARS).is_some()
            || self.text.starts_with(['(', '（', '['])
            || self.text.trim_end_matches(COLONS).contains(COLONS)
            || gives_units(self.text)
    }

    /// The text with its digits left out: what `ID-17` and `ID-204` share.
    fn skeleton(&self) -> impl Iterator<Item = char> {
        self.text.chars().filter(|character| !character.is_ascii_digit())
    }
}

impl Line<'_> {
    pub fn at(&self, column: u32) -> Option<&Label<'_>> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }

    pub fn is_all_text(&self) -> bool {
        self.cells.iter().all(Label::is_text)
    }

    /// Whether it reads as `From | 2024-01-01 | Total | 90`: pairs of a label and a value, not all of them words.
    pub fn is_fields(&self) -> bool {
        let (pairs, rest) = self.cells.as_chunks();
        pairs.len() > 1
            && rest.is_empty()
            && pairs.iter().all(|[label, _]| label.is_text())
            && pairs.iter().any(|[_, value]| matches!(value.kind, Kind::Number | Kind::Date | Kind::Code))
    }

    pub fn has_no_repeats(&self) -> bool {
        self.cells
            .iter()
            .enumerate()
            .all(|(index, cell)| self.cells[..index].iter().all(|other| other.text != cell.text))
    }

    /// Whether this row has clearly more cells than `upper`, or `upper` reads as `label: value` notes.
    pub fn is_distinct_from(&self, upper: &Line<'_>) -> bool {
        self.cells.len() * 4 >= upper.cells.len() * 5 || upper.has_colons()
    }

    pub fn has_colons(&self) -> bool {
        self.cells.iter().any(|cell| cell.text.contains(COLONS))
    }

    /// Whether it starts as `# text` does. A `#` in a cell of its own names a column of numbers.
    pub fn is_comment(&self) -> bool {
        let first = self.cells[0].text;
        first.starts_with("# ")
            || first.starts_with("##") && self.cells[0].is_text()
            || first == "#" && self.cells.len() == 1
    }

    fn repeats(&self, other: &Line<'_>) -> bool {
        self.cells.iter().map(|cell| cell.text).eq(other.cells.iter().map(|cell| cell.text))
    }

    /// In `Name: | Age: | City:` no value can follow a label, so they name columns.
    fn is_run_of_colon_labels(&self) -> bool {
        self.cells.len() > 1
            && self
                .cells
                .iter()
                .zip(self.cells[0].column..)
                .all(|(cell, column)| cell.column == column && cell.text.ends_with(COLONS))
    }

    /// Whether its numbers count up in equal steps, as the days of a month do.
    fn counts_up(&self) -> bool {
        let numbers: Vec<f64> = self.cells.iter().filter_map(|cell| cell.number).collect();
        numbers.len() >= 3
            && numbers[1] > numbers[0]
            && numbers.windows(3).all(|run| run[1] - run[0] == run[2] - run[1])
    }
}

impl Kind {
    /// `2,000` and `2000.00` are amounts.
    fn of_number(number: f64, shown: &str) -> Self {
        if number.fract() == 0.0 && YEARS.contains(&number) && !shown.contains([',', '.']) {
            Self::Year
        } else {
            Self::Number
        }
    }

    fn of_text(text: &str) -> (Self, Option<f64>) {
        let has_letters = text.chars().take(MAX_LABEL_CHARS).any(char::is_alphabetic);
        let has_digits = text.bytes().take(MAX_LABEL_CHARS).any(|byte| byte.is_ascii_digit());
        let is_amount = || {
            let core = text.trim_matches(|character: char| !character.is_ascii_digit());
            core.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',' | b' '))
        };
        let is_address = text.starts_with("https://")
            || text.starts_with("http://")
            || text.find('@').is_some_and(|at| at > 0 && text[at..].contains('.'));
        let kind = match (has_letters, has_digits) {
            _ if is_address && !text.contains(' ') => Self::Code,
            (false, true) if is_year_with_note(text) => Self::Year,
            (true, true) => Self::Mixed,
            (true, false) if PLACEHOLDERS.iter().any(|word| word.eq_ignore_ascii_case(text)) => Self::Missing,
            (true, false) => Self::Word,
            (false, true) => match text.parse() {
                Ok(number) => return (Self::of_number(number, text), Some(number)),
                Err(_) if is_amount() => Self::Number,
                Err(_) => Self::Code,
            },
            (false, false) if text.contains(['#', '№', '%']) => Self::Word,
            (false, false) => Self::Missing,
        };
        (kind, None)
    }

    /// The kind that most of `cells` have. Years count as numbers unless they are nearly all.
    fn dominant(cells: &[&Label<'_>]) -> Option<Self> {
        let count = |kinds: &[Self]| cells.iter().filter(|cell| kinds.contains(&cell.kind)).count();
        if !cells.is_empty() && count(&[Self::Year]) * 5 >= cells.len() * 4 {
            return Some(Self::Year);
        }
        // Text with and without digits is one kind against figures.
        let is_text = count(&[Self::Word, Self::Mixed]) * 2 > cells.len();
        let families: [&[Self]; 6] =
            [&[Self::Word], &[Self::Mixed], &[Self::Code], &[Self::Bool], &[Self::Date], &[Self::Number, Self::Year]];
        let families = families.into_iter().take(if is_text { 2 } else { families.len() });
        families.max_by_key(|kinds| count(kinds)).filter(|_| !cells.is_empty()).map(|kinds| kinds[0])
    }
}

/// `2022 1)`, `2022¹` or `2022*`.
fn is_year_with_note(text: &str) -> bool {
    let Some((year, note)) = text.split_at_checked(4) else { return false };
    let is_mark = |sign: char| matches!(sign, ')' | '*') || sign.is_numeric() && !sign.is_ascii();
    year.parse().is_ok_and(|year: u16| YEARS.contains(&year.into())) && note.len() <= 8 && note.ends_with(is_mark)
}

/// The votes of a row's cells: above zero for a label, below for data.
#[derive(Default)]
pub struct Evidence {
    cells: usize,
    sum: f32,
    clear_labels: usize,
    clear_data: usize,
    has_labels: bool,
    /// Data may count up too, so such a row is never preferred to an earlier one.
    relies_on_steps: bool,
}

impl Evidence {
    pub fn of(line: &Line<'_>, below: &[Line<'_>]) -> Self {
        let body = &below[..below.len().min(BODY_ROWS)];
        let count = |kind: Kind| line.cells.iter().filter(|cell| cell.kind == kind).count();
        let has_corner = line.cells[0].is_text() || body.iter().any(|next| next.cells[0].column < line.cells[0].column);
        let periods = Periods {
            years: count(Kind::Year) > count(Kind::Number) * 3,
            dates: count(Kind::Date) > 1 && count(Kind::Number) == 0,
            steps: has_corner && line.counts_up() && !body.iter().take(2).any(Line::counts_up),
        };
        let mut evidence = Self { relies_on_steps: periods.steps && !periods.years, ..Self::default() };
        // A report may repeat its header on every page.
        let body: Vec<_> = body.iter().filter(|next| next.row == line.row + 1 || !next.repeats(line)).collect();
        let colons_mark_notes = !line.is_run_of_colon_labels();
        let mut column = Vec::with_capacity(body.len());
        for cell in &line.cells {
            column.clear();
            column
                .extend(body.iter().filter_map(|next| next.at(cell.column)).filter(|next| next.kind != Kind::Missing));
            let vote = vote(cell, &column, periods, colons_mark_notes);
            evidence.cells += 1;
            evidence.sum += vote;
            evidence.clear_labels += usize::from(vote >= CLEAR);
            evidence.clear_data += usize::from(vote <= -CLEAR);
            evidence.has_labels |= cell.is_text() || vote >= CLEAR;
        }
        evidence
    }

    /// Nothing speaks against a header on balance. Text over text is taken as one.
    pub fn allows_header(&self) -> bool {
        self.has_labels && self.sum >= 0.0 && self.clear_data * 3 <= self.cells
    }

    pub fn has_no_data(&self) -> bool {
        self.allows_header() && self.clear_data * 10 <= self.cells
    }

    pub fn has_clear_label(&self) -> bool {
        self.clear_labels > 0
    }

    pub fn is_positive(&self) -> bool {
        self.clear_labels > 0 && self.sum > 0.0 && !self.relies_on_steps
    }

    pub fn is_strong(&self) -> bool {
        self.has_no_data() && self.is_positive() && self.clear_labels * 4 >= self.cells
    }
}

/// Which figures of a row may be the names of periods.
#[derive(Clone, Copy)]
struct Periods {
    years: bool,
    dates: bool,
    steps: bool,
}

fn vote(cell: &Label<'_>, column: &[&Label<'_>], periods: Periods, colons_mark_notes: bool) -> f32 {
    use Kind::{Bool, Code, Date, Missing, Mixed, Number, Word, Year};
    let share = |is_alike: &dyn Fn(&Label<'_>) -> bool| {
        column.iter().filter(|below| is_alike(below)).count() as f32 / column.len().max(1) as f32
    };
    if colons_mark_notes && cell.text.ends_with(COLONS) || cell.text.chars().nth(MAX_LABEL_CHARS).is_some() {
        return if Kind::dominant(column) == Some(Number) { 0.0 } else { -SLIGHT };
    }
    let is_like_cell = |below: &Label<'_>| below.skeleton().eq(cell.skeleton());
    match (cell.kind, Kind::dominant(column)) {
        (Missing, _) => -SLIGHT,
        (Word | Mixed | Code, None) => 0.0,
        (Word | Mixed, Some(Year | Number | Date | Bool)) | (Word, Some(Code)) => CLEAR,
        (Word | Mixed, _) if share(&|below| below.text == cell.text) > 0.1 => -SLIGHT,
        (Word, Some(Mixed)) if share(&|below| below.kind == Mixed) > 0.8 => SLIGHT,
        (Mixed, _) if is_like_cell(column[0]) || share(&is_like_cell) > 0.5 => -CLEAR,
        (Mixed, Some(Code)) => SLIGHT,
        (Word | Mixed, _) => 0.0,
        (Code, Some(Number | Year)) => CLEAR,
        (Year, below) if periods.years && below != Some(Year) => CLEAR,
        (Date, below) if periods.dates && below != Some(Date) => CLEAR,
        (Number | Year, _) if periods.steps => CLEAR,
        (Date, Some(Number)) => 0.0,
        (_, None | Some(Word | Mixed)) => -SLIGHT,
        _ => -CLEAR,
    }
}
