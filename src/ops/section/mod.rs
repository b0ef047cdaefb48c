//! `section`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{FileOperation, Tabular};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

/// The options of `section`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct SectionOptions {}

/// The answer of `section`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SectionResults {}

impl FileOperation for SectionOptions {
    const COMMAND: &'static str = "section";
    type Results = SectionResults;

    fn run(&self, _input: &Input, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for SectionResults {
    fn draw(&self, _screen: &mut Screen) {}
}
