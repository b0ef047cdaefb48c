//! R1C1 formulas, as SpreadsheetML 2003 has them.

use super::{Reference, is_name_char, split_piece};
use crate::model::workbook::Address;

/// The formula of the cell `at` in A1 syntax, without its `=`.
pub fn from_r1c1(formula: &str, at: Address) -> String {
    let mut rest = formula.strip_prefix('=').unwrap_or(formula);
    let mut out = String::with_capacity(rest.len());
    let by = (i64::from(at.row), i64::from(at.column));
    while !rest.is_empty() {
        let Some((start, after)) = reference(rest) else {
            let (piece, after) = split_piece(rest);
            out.push_str(piece);
            rest = after;
            continue;
        };
        let end = after.strip_prefix(':').and_then(reference);
        rest = end.map_or(after, |(_, after)| after);
        start.write_moved(by, &mut out);
        // A1 syntax writes one whole row or column as a range.
        if let Some(end) = end.map(|(end, _)| end).or((start.row.is_none() || start.column.is_none()).then_some(start))
        {
            out.push(':');
            end.write_moved(by, &mut out);
        }
    }
    out
}

/// The reference that `text` starts with, as it reads in cell A1, and what follows it.
fn reference(text: &str) -> Option<(Reference, &str)> {
    let mut rest = text;
    let (row, column) = (axis(&mut rest, 'R'), axis(&mut rest, 'C'));
    let goes_on = rest.starts_with(|next| is_name_char(next) || matches!(next, '(' | '!' | '['));
    ((row.is_some() || column.is_some()) && !goes_on).then_some((Reference { column, row }, rest))
}

/// `R`, `R[-2]` or `R7`.
fn axis(rest: &mut &str, letter: char) -> Option<(i64, bool)> {
    let text = rest.strip_prefix(letter)?;
    let inside = text.strip_prefix('[');
    let is_figure = |character: char| character.is_ascii_digit() || inside.is_some() && character == '-';
    let figures = inside.unwrap_or(text);
    let (number, after) = figures.split_at(figures.find(|character| !is_figure(character)).unwrap_or(figures.len()));
    let part = match inside {
        Some(_) => (number.parse::<i32>().ok()?.into(), false),
        None if number.is_empty() => (0, false),
        None => (i64::from(number.parse::<u32>().ok()?) - 1, true),
    };
    *rest = if inside.is_some() { after.strip_prefix(']')? } else { after };
    Some(part)
}
