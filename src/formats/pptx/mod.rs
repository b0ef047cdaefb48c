//! Reads PPTX.

use super::ReadOptions;
use super::package::Package;
use crate::model::{Document, Error, Result};

pub fn read(_package: &Package<'_>, _options: &ReadOptions) -> Result<Document> {
    Err(Error::unsupported("This build has no reader for the format."))
}
