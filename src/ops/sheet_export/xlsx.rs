//! Writes a workbook. Text is written as text, whatever it starts with.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError};
use rustc_hash::{FxHashMap, FxHashSet};

use super::SheetExportOptions;
use super::collect::Extract;
use crate::model::text::shorten;
use crate::model::workbook::{
    Address, Area, GENERAL_FORMAT, MAX_COLUMNS, MAX_ROWS, Moment, Name, SheetCell, SheetVisibility, Value,
};
use crate::model::{Budget, Error, ErrorCode, Limit, MessageCode, Messages, Result};

const MAX_NAME_CHARS: usize = 31;
const MAX_TEXT_CHARS: usize = 32_767;
/// What the writer holds for a cell, beside its text.
const CELL_BYTES: usize = 128;
/// What it holds for a sheet, however empty.
const SHEET_BYTES: usize = 64 * 1024;
const GRID: Area = Area { first: Address::new(0, 0), last: Address::new(MAX_ROWS - 1, MAX_COLUMNS - 1) };

struct Writer<'a> {
    /// Formulas are kept only where all that they may refer to is written too.
    keeps_formulas: bool,
    formats: FxHashMap<String, Format>,
    messages: &'a mut Messages,
    budget: &'a Budget,
}

pub fn write(
    extracts: &[Extract],
    names: &[Name],
    options: &SheetExportOptions,
    messages: &mut Messages,
    budget: &Budget,
) -> Result<Vec<u8>> {
    budget.spend(Limit::Text, extracts.len() * SHEET_BYTES)?;
    let mut book = Workbook::new();
    // A fixed date, so that the same request gives the same bytes.
    book.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1).map_err(failed)?),
    );
    let sheet_names = sheet_names(extracts, messages);
    let is_whole = options.sheet.is_none() && options.range.is_none() && options.max_rows.is_none();
    let is_renamed = extracts.iter().zip(&sheet_names).any(|(extract, name)| extract.sheet.name != *name);
    let keeps_formulas = is_whole && !is_renamed && define_names(&mut book, names, &sheet_names);
    let mut writer = Writer { keeps_formulas, formats: FxHashMap::default(), messages, budget };
    let active = extracts.iter().position(|extract| extract.sheet.is_visible()).unwrap_or(0);
    for (index, (extract, name)) in extracts.iter().zip(sheet_names).enumerate() {
        let sheet = book.add_worksheet().set_name(name).map_err(failed)?;
        match extract.sheet.visibility {
            _ if index == active => sheet.set_active(true),
            SheetVisibility::Visible => sheet,
            SheetVisibility::Hidden => sheet.set_hidden(true),
            SheetVisibility::VeryHidden => sheet.set_very_hidden(true),
        };
        writer.write_sheet(extract, sheet)?;
    }
    book.save_to_buffer().map_err(failed)
}

/// Names that Excel takes: short, distinct in any letter case, and free of the characters that it reserves.
fn sheet_names(extracts: &[Extract], messages: &mut Messages) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let valid = |extract: &Extract| {
        let given = &extract.sheet.name;
        let clean = given.replace(|c: char| "[]:*?/\\".contains(c) || c.is_control(), "_");
        let candidates = std::iter::once(String::new()).chain((extract.sheet.index + 1..).map(|n| format!(" ({n})")));
        let mut candidates = candidates.map(|suffix| {
            let stem: String = clean.chars().take(MAX_NAME_CHARS - suffix.len()).collect();
            Some(stem.trim_matches('\'')).filter(|stem| !stem.is_empty()).unwrap_or("Sheet").to_owned() + &suffix
        });
        let name = candidates.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
        if name != *given {
            let sentence = format!("Excel does not take the sheet name \"{given}\", so it became \"{name}\".");
            messages.warn(MessageCode::UnsupportedContent, sentence);
        }
        name
    };
    extracts.iter().map(valid).collect()
}

/// Whether every name could be defined.
fn define_names(book: &mut Workbook, names: &[Name], sheets: &[String]) -> bool {
    names.iter().filter(|name| !name.name.starts_with("_xl")).all(|name| {
        let scope = name.sheet.and_then(|index| sheets.get(index));
        let is_plain = !name.name.contains('!') && scope.is_none_or(|sheet| !sheet.contains(['\'', '!']));
        let full_name = scope.map_or_else(|| name.name.clone(), |sheet| format!("'{sheet}'!{}", name.name));
        is_plain && stands_alone(&name.formula) && book.define_name(full_name, &format!("={}", name.formula)).is_ok()
    })
}

/// Whether a formula needs no table and no other workbook, neither of which is written.
fn stands_alone(formula: &str) -> bool {
    !formula.is_empty() && !formula.contains('[')
}

impl Writer<'_> {
    fn write_sheet(&mut self, extract: &Extract, sheet: &mut Worksheet) -> Result<()> {
        if extract.area.is_some_and(|area| !GRID.contains(area.last)) {
            let detail =
                format!("An XLSX sheet holds {MAX_ROWS} rows at most. Export a part with `range` or `maxRows`.");
            return Err(Error::new(ErrorCode::LimitExceeded, detail));
        }
        let merges = extract.wanted.intersection(GRID).into_iter().flat_map(|area| extract.merges_in(area));
        for merge in merges.filter(|merge| merge.cell_count() > 1) {
            // The writer holds a cell for every place of a merge.
            self.budget.spend(
                Limit::Text,
                usize::try_from(merge.cell_count()).unwrap_or(usize::MAX).saturating_mul(CELL_BYTES),
            )?;
            let (first, last) = (merge.first, merge.last);
            if sheet
                .merge_range(first.row, first.column as u16, last.row, last.column as u16, "", &Format::new())
                .is_err()
            {
                self.messages.warn(MessageCode::UnsupportedContent, "Merges that overlap others were left out.");
            }
        }
        for cell in extract.cells() {
            self.budget.spend(Limit::Text, CELL_BYTES + cell.shown.len())?;
            self.write_cell(&cell, sheet).map_err(failed)?;
        }
        let Some(area) = extract.area else { return Ok(()) };
        for row in extract.grid.rows_in(area.rows()).filter(|row| extract.sheet.hidden_rows.contains(row.number)) {
            sheet.set_row_hidden(row.number).map_err(failed)?;
        }
        for column in area.columns().filter(|&column| extract.sheet.hidden_columns.contains(column)) {
            sheet.set_column_hidden(column as u16).map_err(failed)?;
        }
        if !(extract.sheet.comments.is_empty() && extract.sheet.links.is_empty()) {
            self.messages.warn(MessageCode::UnsupportedContent, "Comments and links are not written to XLSX.");
        }
        Ok(())
    }

    fn write_cell(&mut self, cell: &SheetCell<'_>, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let (row, column) = (cell.at.row, cell.at.column as u16);
        let code = match cell.value {
            Value::Date(moment) if cell.format == GENERAL_FORMAT => iso_format(moment),
            _ => cell.format,
        };
        if !self.formats.contains_key(code) {
            self.formats.insert(code.to_owned(), Format::new().set_num_format(code));
        }
        let format = &self.formats[code];
        if let Some(formula) = cell.formula {
            if let Some(result) = saved_result(cell.value).filter(|_| self.keeps_formulas && stands_alone(formula)) {
                return sheet
                    .write_formula_with_format(row, column, Formula::new(formula).set_result(result), format)
                    .map(drop);
            }
            self.messages.warn(MessageCode::UnsupportedContent, "Some formulas were replaced by their results.");
        }
        match cell.value {
            Value::Blank => sheet.write_blank(row, column, format),
            Value::Number(number) => sheet.write_number_with_format(row, column, number, format),
            Value::Bool(truth) => sheet.write_boolean_with_format(row, column, truth, format),
            Value::Date(moment) if is_serial(moment) => {
                sheet.write_number_with_format(row, column, moment.serial(), format)
            }
            Value::Date(_) => sheet.write_string(row, column, cell.shown),
            Value::Error(error) if Value::error(error).is_some() => {
                sheet.write_formula(row, column, Formula::new(error).set_result(error))
            }
            Value::Text(text) | Value::Error(text) => {
                if text.chars().nth(MAX_TEXT_CHARS).is_some() {
                    let sentence =
                        format!("A cell holds {MAX_TEXT_CHARS} characters at most, so longer texts were cut.");
                    self.messages.error(MessageCode::Truncated, sentence);
                }
                sheet.write_string_with_format(row, column, shorten(text, MAX_TEXT_CHARS), format)
            }
        }
        .map(drop)
    }
}

/// The writer takes a formula's result as text and guesses its type, so a result that it would misread gives nothing.
fn saved_result(value: Value<'_>) -> Option<String> {
    match value {
        Value::Number(number) => Some(number.to_string()),
        Value::Date(moment) => is_serial(moment).then(|| moment.serial().to_string()),
        Value::Bool(truth) => Some(truth.to_string().to_uppercase()),
        Value::Error(error) => Value::error(error).map(|_| error.to_owned()),
        Value::Text(text) => {
            let is_misread = text.is_empty()
                || text.parse::<f64>().is_ok()
                || text.starts_with('#')
                || ["TRUE", "FALSE"].contains(&text);
            (!is_misread).then(|| text.to_owned())
        }
        Value::Blank => Some(String::new()),
    }
}

/// Excel has no number for a day before 1900.
fn is_serial(moment: Moment) -> bool {
    !moment.has_date() || moment.serial() >= 1.0
}

fn iso_format(moment: Moment) -> &'static str {
    match (moment.has_date(), moment.has_time()) {
        (true, true) => "yyyy-mm-dd hh:mm:ss",
        (true, false) => "yyyy-mm-dd",
        (false, _) => "hh:mm:ss",
    }
}

fn failed(error: XlsxError) -> Error {
    Error::invalid(format!("The sheets can't be written as XLSX: {}", shorten(&error.to_string(), 200)))
}
