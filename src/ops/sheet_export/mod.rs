//! `sheet.export`: a workbook's cells as JSON, CSV, HTML or XLSX.

mod collect;
mod results;
#[cfg(test)]
mod tests;
mod text;
mod xlsx;

use collect::Extract;
pub use results::*;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{Answer, FileOperation, Form, Tabular};
use crate::model::workbook::{HeaderRow, SheetChoice};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

const CSV: &str = "text/csv; charset=utf-8";
const HTML: &str = "text/html; charset=utf-8";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/// The options of `sheet.export`.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct SheetExportOptions {
    /// What to answer.
    pub to: ExportTarget,
    /// Export only this sheet. For `csv` the default is the first visible one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<SheetChoice>,
    /// Export only these cells: `A1:D20`, `B:C` or `2:50`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<String>,
    /// For `json`: which row gives the keys. With `none` the rows are arrays.
    pub header_row: HeaderRow,
    /// Export only so many rows of each sheet; for `json`, so many under the header.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rows: Option<u32>,
    /// For `json`: typed values, or the shown text.
    pub values: ExportValues,
    /// For `csv`: the character between fields, or `tab`.
    pub delimiter: String,
    /// For `csv`: put `'` before text that a spreadsheet would run as a formula.
    pub escape_formulas: bool,
    /// Repeat a merged cell's value in every place that it covers.
    pub fill_merged: bool,
}

impl Default for SheetExportOptions {
    fn default() -> Self {
        Self {
            to: ExportTarget::Cells,
            sheet: None,
            range: None,
            header_row: HeaderRow::Auto,
            max_rows: None,
            values: ExportValues::Typed,
            delimiter: ",".to_owned(),
            escape_formulas: true,
            fill_merged: false,
        }
    }
}

/// What `sheet.export` answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExportTarget {
    /// Each cell by its address, with its type, value, shown text, formula, format, link and comments.
    Cells,
    /// Each row as an object, or as an array where there is no header.
    Json,
    /// Each formula, as `C2=A2*B2`.
    Formulae,
    /// One sheet's shown text as CSV.
    Csv,
    /// One HTML table for each sheet.
    Html,
    /// A workbook.
    Xlsx,
}

/// Which values the rows of `to=json` hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExportValues {
    /// Numbers, truth values and text, with dates in ISO 8601.
    Typed,
    /// The text that a spreadsheet shows.
    Text,
}

/// Exports a workbook, hidden sheets, rows and columns included. The input may also be JSON:
/// `{"sheets": [{"name": ..., "rows": [...]}]}`, with rows as arrays or objects.
pub fn sheet_export(input: &Input, options: &SheetExportOptions, budget: &Budget) -> Result<SheetExportResults> {
    let delimiter = parse_delimiter(&options.delimiter)?;
    let (extracts, mut book) = collect::read(input, options, budget)?;
    let (mut sheets, messages) = (Vec::new(), &mut book.messages);
    let bytes = match options.to {
        ExportTarget::Csv => Some(text::csv(extracts.first(), delimiter, options.escape_formulas, budget)?),
        ExportTarget::Html => Some(text::html(&extracts, messages, budget)?),
        ExportTarget::Xlsx => Some(xlsx::write(&extracts, &book.names, options, messages, budget)?),
        ExportTarget::Cells | ExportTarget::Json | ExportTarget::Formulae => {
            let export = |extract: Extract| ExportedSheet::new(extract, options, messages, budget);
            sheets = extracts.into_iter().map(export).collect::<Result<_>>()?;
            None
        }
    };
    Ok(SheetExportResults { sheets, bytes, messages: book.messages.to_vec() })
}

fn parse_delimiter(text: &str) -> Result<u8> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[delimiter] if !matches!(delimiter, b'"' | b'\r' | b'\n') => Ok(delimiter),
        _ => {
            Err(Error::invalid("The option `delimiter` takes `tab`, or one ASCII character but a quote or line break."))
        }
    }
}

impl FileOperation for SheetExportOptions {
    const COMMAND: &'static str = "sheet.export";
    const OTHER_MEDIA_TYPES: &'static [&'static str] = &[CSV, HTML, XLSX];
    const INLINE_INPUT: Option<&'static str> = Some("sheets");
    type Results = SheetExportResults;

    fn run(&self, input: &Input, budget: &Budget) -> Result<Self::Results> {
        sheet_export(input, self, budget)
    }

    fn answer(&self, input: &Input, form: Form, budget: &Budget) -> Result<Answer> {
        let results = self.run(input, budget)?;
        let media_type = match self.to {
            ExportTarget::Csv => CSV,
            ExportTarget::Html => HTML,
            ExportTarget::Xlsx => XLSX,
            _ => return self.enveloped(input, &results, form, budget),
        };
        Answer::bare(media_type, results.bytes.unwrap_or_default(), results.messages, budget)
    }
}

impl Tabular for SheetExportResults {
    fn draw(&self, screen: &mut Screen) {
        for sheet in &self.sheets {
            screen.rule(&format!("Sheet: {}", sheet.name));
            sheet.formulae.iter().flatten().for_each(|formula| screen.line(&format!("  {formula}")));
            sheet.cells.iter().for_each(|cells| cells.draw(screen));
            sheet.rows.iter().for_each(|rows| rows.draw(screen));
        }
        screen.messages(&self.messages);
    }
}
