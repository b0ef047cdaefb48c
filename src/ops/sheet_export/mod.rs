//! `sheet.export`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{FileOperation, Tabular};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

/// The options of `sheet.export`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct SheetExportOptions {}

/// The answer of `sheet.export`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SheetExportResults {}

impl FileOperation for SheetExportOptions {
    const COMMAND: &'static str = "sheet.export";
    type Results = SheetExportResults;

    fn run(&self, _input: &Input, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for SheetExportResults {
    fn draw(&self, _screen: &mut Screen) {}
}
