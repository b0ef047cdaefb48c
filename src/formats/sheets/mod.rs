//! Reads workbooks.

use super::ReadOptions;
use super::detect::Opened;
use crate::model::{Document, Error, Input, Result};

pub fn read_document(_file: &Opened<'_>, _input: &Input, _options: &ReadOptions) -> Result<Document> {
    Err(Error::unsupported("This build has no reader for the format."))
}

/// What `/scan` says of a workbook.
pub struct WorkbookMetrics {
    pub sheets: u64,
    pub rows: u64,
    pub cells: u64,
    pub messages: crate::model::Messages,
}

pub fn measure(_file: &Opened<'_>, _input: &Input) -> Result<WorkbookMetrics> {
    Err(Error::unsupported("This build has no reader for the format."))
}
