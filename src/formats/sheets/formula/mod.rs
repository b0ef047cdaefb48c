//! The text of formulas: moving shared ones, and turning other syntaxes into Excel's A1.

mod odf;
mod r1c1;
#[cfg(test)]
mod tests;

use std::fmt::Write;

pub use odf::{from_odf, from_odf_reference};
pub use r1c1::from_r1c1;

use crate::model::workbook::{Address, MAX_COLUMNS, MAX_ROWS, column_index, column_letters};

/// Whether a formula refers to another workbook, as `[1]Sheet1!A1` and `'C:\[b.xlsx]Data'!A1` do.
/// The brackets of a table's column, as in `Sales[Price]`, do not.
pub fn is_external(formula: &str) -> bool {
    if !formula.contains('[') {
        return false;
    }
    let mut rest = formula;
    while !rest.is_empty() {
        let (piece, after) = split_piece(rest);
        let names_sheet = || after.trim_start_matches(|c| is_name_char(c) || c == ':').starts_with('!');
        if (piece.starts_with('[') || piece.starts_with('\'') && piece.contains('[')) && names_sheet() {
            return true;
        }
        rest = after;
    }
    false
}

/// Appends the formula written for `from` as it reads in `to`: its relative references move along.
pub fn write_moved(formula: &str, from: Address, to: Address, out: &mut String) {
    let by = (i64::from(to.row) - i64::from(from.row), i64::from(to.column) - i64::from(from.column));
    let mut rest = formula;
    while !rest.is_empty() {
        let (piece, after) = split_piece(rest);
        rest = after;
        let Some(start) = Reference::parse(piece).filter(|_| !after.starts_with(['(', '!', '['])) else {
            out.push_str(piece);
            continue;
        };
        if start.column.is_some() && start.row.is_some() {
            start.write_moved(by, out);
            continue;
        }
        // A column or a row alone is a reference only as one end of a range, such as `A:C`.
        let (piece_of_end, after_end) = split_piece(after.strip_prefix(':').unwrap_or_default());
        let is_alike = |end: &Reference| {
            (end.column.is_some(), end.row.is_some()) == (start.column.is_some(), start.row.is_some())
        };
        match Reference::parse(piece_of_end).filter(|end| is_alike(end) && !after_end.starts_with(['(', '!'])) {
            Some(end) => {
                start.write_moved(by, out);
                out.push(':');
                end.write_moved(by, out);
                rest = after_end;
            }
            None => out.push_str(piece),
        }
    }
}

/// A cell, a column or a row. Each part is its index from 0, and whether a `$` fixes it.
#[derive(Clone, Copy, PartialEq)]
struct Reference {
    column: Option<(i64, bool)>,
    row: Option<(i64, bool)>,
}

impl Reference {
    fn parse(word: &str) -> Option<Self> {
        let letters_end = word.rfind(|character: char| character.is_ascii_alphabetic()).map_or(0, |last| last + 1);
        let (letters, digits) = word.split_at(letters_end);
        let part = |text: &str, index: fn(&str) -> Option<u32>, end: u32| {
            if text.is_empty() {
                return Some(None);
            }
            let index = index(text.strip_prefix('$').unwrap_or(text)).filter(|&index| index < end)?;
            Some(Some((i64::from(index), text.starts_with('$'))))
        };
        let column = part(letters, |letters| column_index(letters.as_bytes()), MAX_COLUMNS)?;
        let row = part(digits, |digits| digits.parse::<u32>().ok()?.checked_sub(1), MAX_ROWS)?;
        (column.is_some() || row.is_some()).then_some(Self { column, row })
    }

    /// A reference that leaves the grid comes back in on the other side, as in Excel.
    fn write_moved(self, (rows, columns): (i64, i64), out: &mut String) {
        let moved = |(index, is_fixed): (i64, bool), by: i64, end: u32| {
            (if is_fixed { "$" } else { "" }, (index + if is_fixed { 0 } else { by }).rem_euclid(end.into()) as u32)
        };
        if let Some((mark, column)) = self.column.map(|column| moved(column, columns, MAX_COLUMNS)) {
            out.extend([mark, &column_letters(column)]);
        }
        if let Some((mark, row)) = self.row.map(|row| moved(row, rows, MAX_ROWS)) {
            let _ = write!(out, "{mark}{}", row + 1);
        }
    }
}

/// Splits off what must be kept whole: a string, a quoted sheet name, a bracket, a word, or else one character.
fn split_piece(text: &str) -> (&str, &str) {
    let length = match text.chars().next() {
        None => 0,
        Some(quote @ ('"' | '\'')) => quoted_length(text, quote),
        Some('[') => bracket_length(text),
        Some(first) if is_name_char(first) => text.find(|character| !is_name_char(character)).unwrap_or(text.len()),
        Some(other) => other.len_utf8(),
    };
    text.split_at(length)
}

/// A quote inside is doubled.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut end = 0;
    while text[end..].starts_with(quote) {
        end = text[end + 1..].find(quote).map_or(text.len(), |close| end + close + 2);
    }
    end
}

fn bracket_length(text: &str) -> usize {
    let mut depth = 0usize;
    let closes = |byte: u8| {
        depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
        depth == 0
    };
    text.bytes().position(closes).map_or(text.len(), |close| close + 1)
}

fn is_name_char(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '$' | '\\')
}

/// A sheet's name as a formula has it: in quotes unless it is one plain word.
pub fn quote_sheet(name: &str) -> String {
    let is_plain = name.chars().all(|character| character.is_alphanumeric() || character == '_')
        && !name.starts_with(|first: char| first.is_ascii_digit())
        && Address::parse(name).is_none_or(|at| at.column >= MAX_COLUMNS);
    if is_plain { name.to_owned() } else { format!("'{}'", name.replace('\'', "''")) }
}
