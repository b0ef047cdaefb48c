//! Reads ODT and ODP.

use super::ReadOptions;
use super::package::Package;
use crate::model::{Document, Error, Result};

pub fn read_text(_package: &Package<'_>, _options: &ReadOptions) -> Result<Document> {
    Err(Error::unsupported("This build has no reader for the format."))
}

pub fn read_presentation(_package: &Package<'_>, _options: &ReadOptions) -> Result<Document> {
    Err(Error::unsupported("This build has no reader for the format."))
}
