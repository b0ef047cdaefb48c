//! Reads Markdown, HTML and plain text.
//!
//! Markdown may hold HTML anywhere, so both are read as a stream of elements into one [`builder::Builder`].

mod builder;
mod element;
mod html;
mod lists;
mod markdown;
mod plain;
mod sink;
mod tables;
#[cfg(test)]
mod tests;

use super::detect::Opened;
use super::{ReadOptions, encoding};
use crate::model::{Document, Format, HeadingSource, Result};
use builder::Builder;

/// `name` tells source code from other plain text.
pub fn read(file: &Opened<'_>, name: &str, options: &ReadOptions) -> Result<Document> {
    let mut document = Document::new(file.format, HeadingSource::Markup);
    let declared = if file.format == Format::Html { html::declared_encoding(&file.bytes) } else { None };
    let text = encoding::decode(&file.bytes, declared, &mut document.messages, file.budget)?;
    if file.format == Format::Text {
        let blocks = plain::read(&text, name, file.budget)?;
        return Ok(Document { blocks, heading_source: HeadingSource::None, ..document });
    }
    let mut builder = Builder::new(document, options.include_hidden, file.budget);
    if file.format == Format::Html {
        html::read(&text, &mut builder)?;
    } else {
        markdown::read(&text, &mut builder)?;
    }
    builder.finish()
}
