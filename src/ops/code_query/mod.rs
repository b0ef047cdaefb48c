//! `code.query`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::job::Isolator;
use super::operation::{Tabular, TreeOperation};
use crate::model::{Budget, Error, Result};
use crate::render::terminal::Screen;
use crate::source::Source;

/// The options of `code.query`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct CodeQueryOptions {}

/// The answer of `code.query`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct CodeQueryResults {}

impl TreeOperation for CodeQueryOptions {
    type Results = CodeQueryResults;

    fn run(&self, _source: &Source, _isolator: &dyn Isolator, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for CodeQueryResults {
    fn draw(&self, _screen: &mut Screen) {}
}
