//! `style-map.embed`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{FileOperation, Tabular};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

/// The options of `style-map.embed`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct EmbedStyleMapOptions {}

/// The answer of `style-map.embed`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct EmbedStyleMapResults {}

impl FileOperation for EmbedStyleMapOptions {
    const COMMAND: &'static str = "style-map.embed";
    type Results = EmbedStyleMapResults;

    fn run(&self, _input: &Input, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for EmbedStyleMapResults {
    fn draw(&self, _screen: &mut Screen) {}
}
