//! XLS and XLSB, which share their formulas' tokens. XLS is read from its records alone. In XLSB calamine streams the
//! cells' values, and a pass over the records gives the rest.

mod functions;
mod marks;
mod references;
#[cfg(test)]
mod tests;
mod tokens;
mod xls;
mod xlsb;

use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{CellErrorType, DataRef};
use references::Book;
use rustc_hash::FxHashMap;
use tokens::Tokens;
pub use xls::read as read_xls;
pub use xlsb::read as read_xlsb;

use super::feed::Feed;
use super::report_undecoded_formula;
use crate::model::text::shorten;
use crate::model::workbook::{Address, Detail, Name, SheetVisibility, Value};
use crate::model::{Error, Limit, MessageCode, Result};

/// A defined name whose formula waits for the workbook's other records.
struct RawName {
    name: String,
    sheet: Option<usize>,
    /// Whether it stands for a function, not for cells or a value.
    is_function: bool,
    tokens: Tokens,
}

/// Gives `book` the names for its formulas, and the workbook those that people defined.
fn add_names(names: Vec<RawName>, book: &mut Book, feed: &mut Feed<'_>) -> Result<()> {
    book.names = names.iter().map(|name| name.name.clone()).collect();
    for RawName { name, sheet, tokens, .. } in names.into_iter().filter(|name| !name.is_function) {
        feed.budget.tick()?;
        // A name that formulas use but nobody defined has no tokens.
        let formula =
            if tokens.is_empty() { Some(String::new()) } else { tokens.decode(book, Address::default(), true) };
        let formula = formula.unwrap_or_else(|| report_undecoded_formula(feed));
        feed.add_name(Name { name, formula, sheet })?;
    }
    Ok(())
}

/// The formulas of one sheet.
struct Formulas<'b> {
    book: &'b Book,
    /// Those that stand once for many cells, by the cell that their members point to. True marks an array.
    shared: FxHashMap<Address, (Tokens, bool)>,
}

impl<'b> Formulas<'b> {
    fn new(book: &'b Book) -> Self {
        Self { book, shared: FxHashMap::default() }
    }

    /// Keeps the shared or array formula whose record follows that of the cell with the tokens `member`.
    fn share(&mut self, member: &Tokens, formula: Tokens, is_array: bool, feed: &Feed<'_>) -> Result<()> {
        feed.budget.spend(Limit::Text, formula.held_bytes())?;
        self.shared.extend(member.pointer(self.book.dialect).map(|first| (first, (formula, is_array))));
        Ok(())
    }

    /// Nothing for the other members of an array, and for a what-if table.
    fn text(&self, tokens: &Tokens, at: Address, feed: &mut Feed<'_>) -> Result<Option<String>> {
        let (tokens, has_offsets) =
            match tokens.pointer(self.book.dialect).map(|first| (first, self.shared.get(&first))) {
                None if tokens.is_what_if() => return Ok(None),
                None | Some((_, None)) => (tokens, false),
                Some((first, Some((_, true)))) if first != at => return Ok(None),
                Some((_, Some((shared, is_array)))) => (shared, !is_array),
            };
        // Facts need the text only to find references to other workbooks.
        if feed.detail < Detail::Facts || feed.detail == Detail::Facts && !self.book.has_other_books() {
            return Ok(Some(String::new()));
        }
        feed.budget.tick()?;
        Ok(Some(tokens.decode(self.book, at, has_offsets).unwrap_or_else(|| report_undecoded_formula(feed))))
    }
}

fn visibility(state: u32) -> SheetVisibility {
    match state & 3 {
        1 => SheetVisibility::Hidden,
        2 => SheetVisibility::VeryHidden,
        _ => SheetVisibility::Visible,
    }
}

/// A date comes back as its serial number, since our own number formats decide what is one.
fn value_of<'a>(data: &'a DataRef<'_>) -> Value<'a> {
    match data {
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::DateTime(moment) => Value::Number(moment.as_f64()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::Text(text),
        DataRef::SharedString(text) => Value::Text(text),
        DataRef::Bool(truth) => Value::Bool(*truth),
        DataRef::Error(error) => Value::Error(error_text(error)),
        DataRef::Empty => Value::Blank,
    }
}

fn error_text(error: &CellErrorType) -> &'static str {
    match error {
        CellErrorType::Div0 => "#DIV/0!",
        CellErrorType::NA => "#N/A",
        CellErrorType::Name => "#NAME?",
        CellErrorType::Null => "#NULL!",
        CellErrorType::Num => "#NUM!",
        CellErrorType::Ref => "#REF!",
        CellErrorType::GettingData => "#GETTING_DATA",
        _ => "#VALUE!",
    }
}

/// calamine indexes past the end of some damaged records. That is the file's fault, not a bug to report.
fn guarded<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|_| Err(damage("one is shorter than its kind must be")))
}

fn damage(cause: impl std::fmt::Display) -> Error {
    Error::corrupt(format!("The workbook's records are damaged ({}).", shorten(&cause.to_string(), 200)))
}

/// Says so where a record is shorter than its kind must be.
fn note_short_record(outcome: Option<Result<()>>, feed: &mut Feed<'_>) -> Result<()> {
    outcome.unwrap_or_else(|| {
        feed.book.messages.error(MessageCode::DamagedPart, "Some records are cut short and were passed over.");
        Ok(())
    })
}
