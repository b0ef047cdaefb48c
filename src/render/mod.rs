//! Writers: the model as Markdown, HTML, plain text and tables for a terminal. They know no file format.

pub mod html;
pub mod markdown;
pub mod style_map;
pub mod target;
pub mod terminal;
pub mod text;
