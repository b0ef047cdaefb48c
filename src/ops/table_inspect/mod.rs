//! `table.inspect`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{FileOperation, Tabular};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

/// The options of `table.inspect`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct TableInspectOptions {}

/// The answer of `table.inspect`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TableInspectResults {}

impl FileOperation for TableInspectOptions {
    const COMMAND: &'static str = "table.inspect";
    type Results = TableInspectResults;

    fn run(&self, _input: &Input, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for TableInspectResults {
    fn draw(&self, _screen: &mut Screen) {}
}
