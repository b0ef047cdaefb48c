//! `sheet.inspect`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{FileOperation, Tabular};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

/// The options of `sheet.inspect`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct SheetInspectOptions {}

/// The answer of `sheet.inspect`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SheetInspectResults {}

impl FileOperation for SheetInspectOptions {
    const COMMAND: &'static str = "sheet.inspect";
    type Results = SheetInspectResults;

    fn run(&self, _input: &Input, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for SheetInspectResults {
    fn draw(&self, _screen: &mut Screen) {}
}
