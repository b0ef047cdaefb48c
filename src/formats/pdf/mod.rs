//! Reads PDF.

use super::ReadOptions;
use crate::model::{Budget, Document, Error, Input, Result};

pub fn read(_input: &Input, _options: &ReadOptions, _budget: &Budget) -> Result<Document> {
    Err(Error::unsupported("This build has no reader for the format."))
}
