//! A document as Markdown, HTML or plain text.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::canonical::{TextOptions, write_markdown};
use super::operation::{FileOperation, Tabular};
use crate::formats;
use crate::model::{Budget, Format, Input, Message, Result};
use crate::render::style_map;
use crate::render::terminal::Screen;

/// The options of [`convert`].
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct ConvertOptions {
    /// What to convert to.
    pub to: ConvertTarget,
    /// What changes the canonical text.
    #[serde(flatten)]
    pub text: TextOptions,
}

/// What a document is converted to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ConvertTarget {
    /// The canonical text.
    #[default]
    Markdown,
    /// An HTML fragment.
    Html,
    /// Each paragraph followed by two newlines.
    Text,
}

/// A converted document.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Converted {
    /// The format of the file that was read.
    pub format: Format,
    /// The Markdown, HTML or text.
    pub value: String,
    /// What was read in part, left out or guessed.
    pub messages: Vec<Message>,
}

/// Converts a file of any format.
pub fn convert(input: &Input, options: &ConvertOptions, budget: &Budget) -> Result<Converted> {
    let mut document = formats::read_document(input, &options.text.for_reader(), budget)?;
    style_map::shape(&mut document, options.text.style_map.as_deref(), budget)?;
    // Estimating pages counts every word, so it is done only where the text depends on them.
    if options.text.needs_pages() {
        options.text.arrange_pages(&mut document, budget)?;
    }
    let value = write_markdown(&mut document, options.text.for_writer(), budget)?.text;
    Ok(Converted { format: document.format, value, messages: document.messages.to_vec() })
}

impl FileOperation for ConvertOptions {
    const COMMAND: &'static str = "convert";
    type Results = Converted;

    fn run(&self, input: &Input, budget: &Budget) -> Result<Converted> {
        convert(input, self, budget)
    }
}

impl Tabular for Converted {
    fn draw(&self, screen: &mut Screen) {
        screen.lines(&self.value);
        screen.messages(&self.messages);
    }
}
