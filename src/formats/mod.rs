//! Detection, and one reader for each format. Readers know nothing of operations or output.

mod content;
mod deck;
pub mod detect;
pub mod docx;
mod drawing;
pub mod encoding;
mod markup;
mod numerals;
mod odf;
mod omml;
pub mod package;
mod pdf;
mod pictures;
mod pptx;
pub mod sheets;
mod symbol_fonts;

use crate::model::{Budget, Document, Format, Input, Result};
use detect::Opened;

/// What an operation needs of a file, so that a reader can leave the rest unread.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// Keep hidden text, slides, sheets, rows and columns.
    pub include_hidden: bool,
    /// Read the bytes of pictures, not only their alt text.
    pub image_bytes: bool,
    /// Read what the text doesn't show: properties, comments and running text.
    pub facts: bool,
    /// Keep each run as the file cuts it, with its font, rather than joining neighbours.
    pub exact_runs: bool,
}

/// Reads a file of any format.
pub fn read_document(input: &Input, options: &ReadOptions, budget: &Budget) -> Result<Document> {
    read_opened(&detect::open(input, budget)?, input, options)
}

/// Reads a file whose format the caller has already looked at.
pub fn read_opened(file: &Opened<'_>, input: &Input, options: &ReadOptions) -> Result<Document> {
    let mut document = match file.format {
        Format::Docx => docx::read(file.package()?, options),
        Format::Pptx => pptx::read(file.package()?, options),
        Format::Odt => odf::read_text(file.package()?, options),
        Format::Odp => odf::read_presentation(file.package()?, options),
        Format::Pdf => pdf::read(input, options, file.budget),
        Format::Markdown | Format::Html | Format::Text => markup::read(file, &input.name, options),
        Format::Xlsx
        | Format::Xlsb
        | Format::Xls
        | Format::Ods
        | Format::Csv
        | Format::Tsv
        | Format::Spreadsheetml
        | Format::HtmlTable => sheets::read_document(file, input, options),
    }?;
    document.features.encrypted |= file.was_encrypted;
    Ok(document)
}
