//! Reads Markdown, HTML and plain text.

use super::ReadOptions;
use super::detect::Opened;
use crate::model::{Document, Error, Result};

pub fn read(_file: &Opened<'_>, _options: &ReadOptions) -> Result<Document> {
    Err(Error::unsupported("This build has no reader for the format."))
}
