//! `slide.inspect`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::operation::{FileOperation, Tabular};
use crate::model::{Budget, Error, Input, Result};
use crate::render::terminal::Screen;

/// The options of `slide.inspect`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct SlideInspectOptions {}

/// The answer of `slide.inspect`.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SlideInspectResults {}

impl FileOperation for SlideInspectOptions {
    const COMMAND: &'static str = "slide.inspect";
    type Results = SlideInspectResults;

    fn run(&self, _input: &Input, _budget: &Budget) -> Result<Self::Results> {
        Err(Error::unsupported("This build has no such operation."))
    }
}

impl Tabular for SlideInspectResults {
    fn draw(&self, _screen: &mut Screen) {}
}
