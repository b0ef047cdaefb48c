//! Splits delimited text into fields. Most are borrowed from the text, which makes this several times faster than a
//! CSV reader. A test holds the two to the same fields.

use std::borrow::Cow;

use crate::model::search::first_where;
use crate::model::workbook::Address;
use crate::model::{Budget, Limit, Result};

/// Visits the fields that aren't empty. Gives the last row if a quote in it runs over the lines to the end of the file.
pub fn for_each_field(
    text: &str,
    separator: u8,
    budget: &Budget,
    mut visit: impl FnMut(Address, &str) -> Result<()>,
) -> Result<Option<u32>> {
    let mut splitter = Splitter { text, at: 0, separator, is_unclosed: false };
    let (mut fields, mut row) = (Vec::new(), 0u32);
    while splitter.at < text.len() {
        budget.tick()?;
        fields.clear();
        for column in 0..u32::MAX {
            let field = splitter.field();
            if !field.is_empty() {
                fields.push((column, field));
                budget.allow(Limit::Text, 2 * size_of_val(&*fields))?;
            }
            if text.as_bytes().get(splitter.at) != Some(&separator) {
                break;
            }
            splitter.at += 1;
        }
        if !fields.iter().all(|(_, field)| field.bytes().all(|byte| byte == b' ')) {
            fields.iter().try_for_each(|(column, field)| visit(Address::new(row, *column), field))?;
        }
        if splitter.is_unclosed {
            return Ok(Some(row));
        }
        // A careless writer doubles the `\r`.
        splitter.at += match text.as_bytes()[splitter.at..] {
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        row = row.saturating_add(1);
    }
    Ok(None)
}

struct Splitter<'t> {
    text: &'t str,
    at: usize,
    separator: u8,
    is_unclosed: bool,
}

impl<'t> Splitter<'t> {
    #[inline(always)]
    fn field(&mut self) -> Cow<'t, str> {
        if self.text.as_bytes().get(self.at) == Some(&b'"') { self.quoted() } else { Cow::Borrowed(self.plain()) }
    }

    #[inline(always)]
    fn plain(&mut self) -> &'t str {
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
        let separator = self.separator;
        self.at +=
            first_where(rest, |byte| (byte == separator) | (byte == b'\r') | (byte == b'\n')).unwrap_or(rest.len());
        &self.text[start..self.at]
    }

    /// What follows the closing quote belongs to the field too.
    fn quoted(&mut self) -> Cow<'t, str> {
        let (inside, mut end, mut has_quotes) = (&self.text[self.at + 1..], 0, false);
        loop {
            end += memchr::memchr(b'"', &inside.as_bytes()[end..]).unwrap_or(inside.len() - end);
            if !inside[end..].starts_with("\"\"") {
                break;
            }
            (end, has_quotes) = (end + 2, true);
        }
        self.is_unclosed = end == inside.len() && inside.trim_end_matches(['\r', '\n']).contains(['\r', '\n']);
        self.at = self.text.len().min(self.at + end + 2);
        match (has_quotes, self.plain()) {
            (false, "") => Cow::Borrowed(&inside[..end]),
            (_, after) => Cow::Owned(inside[..end].replace("\"\"", "\"") + after),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fields_are_those_of_a_csv_reader() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..3000 {
            let text: String = (0..random.usize(..16))
                .filter_map(|_| random.choice("aé,,\"\"\r\n".chars().collect::<Vec<_>>()))
                .collect();
            let mut ours = Vec::new();
            let keep = |at: Address, field: &str| {
                ours.push((at.column, field.to_owned()));
                Ok(())
            };
            for_each_field(&text, b',', &Budget::default(), keep).unwrap();
            let records: Vec<_> = super::super::reader(text.as_bytes(), b',').into_records().flatten().collect();
            let theirs = records.iter().flat_map(|record| (0..).zip(record.iter().map(str::to_owned)));
            assert_eq!(ours, theirs.filter(|(_, field)| !field.is_empty()).collect::<Vec<_>>(), "{text:?}");
        }
    }
}
