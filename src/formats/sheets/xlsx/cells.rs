//! `<sheetData>`: rows and cells as the file spells them, and what they mean.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Shared, scanner, strings};
use crate::container::xml::Xml;
use crate::formats::sheets::feed::Feed;
use crate::formats::sheets::formula::write_moved;
use crate::formats::sheets::string_table::missing_string;
use crate::model::workbook::{Address, Area, CellStyle, Detail, Line, MarkedRun, Moment, Sheet, Value};
use crate::model::{Limit, Result};

#[derive(Clone, Copy, Debug, Default)]
pub struct RawRow {
    /// From 0.
    number: Option<u32>,
    is_hidden: bool,
    height: Option<f64>,
    level: u32,
}

#[derive(Debug, Default)]
pub struct RawCell<'a> {
    at: Option<Address>,
    style: u32,
    kind: Kind,
    pub value: Option<Cow<'a, str>>,
    pub formula: Option<RawFormula<'a>>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Kind {
    #[default]
    Number,
    SharedString,
    Text,
    Bool,
    Error,
    IsoDate,
}

#[derive(Debug, Default)]
pub struct RawFormula<'a> {
    pub text: Cow<'a, str>,
    /// The number of the formula that it shares with other cells.
    shared: Option<u32>,
    is_array: bool,
    range: Option<Area>,
}

impl RawRow {
    #[inline(always)]
    pub fn set(&mut self, attribute: &[u8], value: &[u8]) {
        match attribute {
            b"r" => self.number = whole_number(value).and_then(|number| number.checked_sub(1)),
            b"hidden" => self.is_hidden = matches!(value, b"1" | b"true"),
            b"ht" => self.height = fast_float2::parse(value).ok(),
            b"outlineLevel" => self.level = whole_number(value).unwrap_or(0),
            _ => {}
        }
    }
}

impl<'a> RawCell<'a> {
    #[inline(always)]
    pub fn set(&mut self, attribute: &[u8], value: &[u8]) {
        match attribute {
            b"r" => self.at = Address::from_bytes(value),
            b"s" => self.style = whole_number(value).unwrap_or(0),
            b"t" => {
                self.kind = match value {
                    b"s" => Kind::SharedString,
                    b"b" => Kind::Bool,
                    b"e" => Kind::Error,
                    b"d" => Kind::IsoDate,
                    b"str" | b"inlineStr" => Kind::Text,
                    _ => Kind::Number,
                };
            }
            _ => {}
        }
    }

    pub fn set_inline(&mut self, text: Cow<'a, str>) {
        (self.kind, self.value) = (Kind::Text, Some(text));
    }
}

impl RawFormula<'_> {
    #[inline]
    pub fn set(&mut self, attribute: &[u8], value: &[u8]) {
        match attribute {
            b"si" => self.shared = whole_number(value),
            b"t" => self.is_array = value == b"array",
            b"ref" => self.range = str::from_utf8(value).ok().and_then(Area::parse),
            _ => {}
        }
    }
}

/// Reads the `sheetData` element that `xml` stands on.
pub fn read(xml: &mut Xml<'_>, shared: &Shared<'_>, sheet: &mut Sheet, feed: &mut Feed<'_>) -> Result<()> {
    let data = xml.enter();
    let mut cells = Cells { shared, sheet, feed, next: Address::default(), next_row: 0, formulas: Formulas::default() };
    loop {
        let scanned = scanner::scan_rows(xml.unread()?, |row, raw_cells| {
            cells.start_row(row)?;
            raw_cells.iter().try_for_each(|cell| cells.put(cell, &[]))
        })?;
        xml.consume(scanned);
        if !xml.next_child(data)? {
            return Ok(());
        }
        match xml.local_name() {
            "row" => read_row(xml, &mut cells)?,
            _ => xml.skip()?,
        }
    }
}

fn read_row(xml: &mut Xml<'_>, cells: &mut Cells<'_, '_>) -> Result<()> {
    let (row, mut raw) = (xml.enter(), RawRow::default());
    xml.attributes().for_each(|(name, value)| raw.set(name.as_bytes(), value.as_bytes()));
    cells.start_row(raw)?;
    let (mut value, mut formula_text) = (String::new(), String::new());
    while xml.next_child(row)? {
        if xml.local_name() != "c" {
            continue;
        }
        let (element, mut cell, mut has_value, mut runs) = (xml.enter(), RawCell::default(), false, Vec::new());
        xml.attributes().for_each(|(name, value)| cell.set(name.as_bytes(), value.as_bytes()));
        while xml.next_child(element)? {
            match xml.local_name() {
                "f" => {
                    let formula = cell.formula.insert(RawFormula::default());
                    xml.attributes().for_each(|(name, value)| formula.set(name.as_bytes(), value.as_bytes()));
                    xml.read_text()?.clone_into(&mut formula_text);
                }
                "v" if !has_value => {
                    xml.read_text()?.clone_into(&mut value);
                    has_value = true;
                }
                "is" if cells.feed.detail == Detail::Appearance => {
                    let rich = cells.shared.looks.read_item(xml)?;
                    value = rich.runs.iter().map(|run| run.text.replace("_x", "_x005F_x")).collect();
                    let at = cell.at.unwrap_or(cells.next);
                    cells.sheet.appearance.rich_texts.extend(rich.is_rich().then(|| (at, rich.into())));
                    (cell.kind, has_value) = (Kind::Text, true);
                }
                "is" => {
                    value.clear();
                    runs = strings::read_item(xml, &mut value)?;
                    (cell.kind, has_value) = (Kind::Text, true);
                }
                _ => {}
            }
        }
        cell.value = has_value.then_some(Cow::Borrowed(&value));
        cell.formula.iter_mut().for_each(|formula| formula.text = Cow::Borrowed(&formula_text));
        cells.put(&cell, &runs)?;
    }
    Ok(())
}

struct Cells<'a, 'f> {
    shared: &'a Shared<'a>,
    sheet: &'a mut Sheet,
    feed: &'a mut Feed<'f>,
    /// Where a cell and a row that don't say so stand.
    next: Address,
    next_row: u32,
    formulas: Formulas,
}

#[derive(Default)]
struct Formulas {
    /// Each shared formula, and the cell that it is written for.
    shared: FxHashMap<u32, (Address, String)>,
    moved: String,
}

impl Cells<'_, '_> {
    fn start_row(&mut self, row: RawRow) -> Result<()> {
        let number = row.number.unwrap_or(self.next_row);
        (self.next, self.next_row) = (Address::new(number, 0), number.saturating_add(1));
        self.feed.add_row(self.sheet, number, Line::new(row.height, row.level))?;
        if row.is_hidden { self.feed.hide(&mut self.sheet.hidden_rows, number, 1, u32::MAX) } else { Ok(()) }
    }

    /// Keeps what the stream of cells has no room for: an array's range, a style and rich text.
    fn keep_beside(&mut self, cell: &RawCell<'_>, at: Address) -> Result<()> {
        if let Some(array) = cell.formula.as_ref().filter(|formula| formula.is_array && !formula.text.is_empty()) {
            self.feed.add_array(self.sheet, array.range.filter(|range| range.first == at).unwrap_or(Area::cell(at)))?;
        }
        let (looks, appearance) = (&self.shared.looks, &mut self.sheet.appearance);
        let number = cell.value.as_ref().filter(|_| matches!(cell.kind, Kind::SharedString));
        let rich = number.and_then(|number| looks.rich_strings.get(&whole_number(number.as_bytes())?));
        let style = looks.style(cell.style);
        if rich.is_none() && style.is_none() {
            return Ok(());
        }
        appearance.rich_texts.extend(rich.map(|rich| (at, rich.clone())));
        appearance.styles.extend(style.map(|style| (at, style)));
        self.feed.budget.spend(Limit::Text, 2 * size_of::<(Address, CellStyle)>())
    }

    #[inline]
    fn put(&mut self, cell: &RawCell<'_>, inline_runs: &[MarkedRun]) -> Result<()> {
        let at = cell.at.unwrap_or(self.next);
        self.next = Address::new(at.row, at.column.saturating_add(1));
        self.next_row = self.next_row.max(at.row.saturating_add(1));
        let unescaped;
        let mut runs = inline_runs;
        let value = match (cell.value.as_deref(), cell.kind) {
            (Some(text), Kind::Text) => {
                unescaped = strings::unescape(text);
                Value::Text(&unescaped)
            }
            (None | Some(""), _) => Value::Blank,
            (Some(text), Kind::Number) if let Some(whole) = whole_number(text.as_bytes()) => {
                Value::Number(whole.into())
            }
            (Some(text), Kind::Number) => match fast_float2::parse(text.trim_ascii()) {
                Ok(number) => Value::Number(number),
                Err(_) => Value::Text(text),
            },
            (Some(text), Kind::SharedString) => {
                let index = whole_number(text.as_bytes().trim_ascii()).map_or(usize::MAX, |index| index as usize);
                let found = self.shared.strings.get(index);
                runs = self.shared.strings.runs(index);
                found.map_or_else(|| missing_string(self.sheet, self.feed), Value::Text)
            }
            (Some(text), Kind::Bool) => Value::Bool(!matches!(text.trim_ascii(), "0" | "false" | "FALSE" | "False")),
            (Some(text), Kind::Error) => Value::Error(text),
            (Some(text), Kind::IsoDate) => Moment::parse_iso(text).map_or(Value::Text(text), Value::Date),
        };
        self.feed.add_marks(self.sheet, at, value, self.shared.marks.of_style(cell.style), runs)?;
        if self.feed.detail >= Detail::Formulas {
            self.keep_beside(cell, at)?;
        }
        let formula = match &cell.formula {
            Some(formula) => self.formulas.text_of(formula, at, self.feed)?,
            None => None,
        };
        self.feed.put(at, value, self.shared.formats.of_style(cell.style as usize), formula)
    }
}

impl Formulas {
    fn text_of<'t>(&'t mut self, formula: &'t RawFormula<'_>, at: Address, feed: &Feed<'_>) -> Result<Option<&'t str>> {
        match formula.shared {
            // An empty element marks a member of an array or of a what-if table.
            None => Ok(Some(&*formula.text).filter(|text| !text.is_empty())),
            Some(_) if feed.detail < Detail::Facts => Ok(Some("")),
            Some(number) if !formula.text.is_empty() => {
                feed.hold(&formula.text)?;
                self.shared.insert(number, (at, formula.text.to_string()));
                Ok(Some(&formula.text))
            }
            Some(number) => Ok(Some(match self.shared.get(&number) {
                Some((first, text)) if feed.detail >= Detail::Formulas => {
                    self.moved.clear();
                    write_moved(text, *first, at, &mut self.moved);
                    &self.moved
                }
                shared => shared.map_or("", |(_, text)| text),
            })),
        }
    }
}

#[inline(always)]
fn whole_number(digits: &[u8]) -> Option<u32> {
    let add = |number: u32, digit: u8| Some(number * 10 + char::from(digit).to_digit(10)?);
    if (1..=9).contains(&digits.len()) { digits.iter().copied().try_fold(0, add) } else { None }
}
