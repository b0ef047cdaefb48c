//! From glyphs to the blocks of the model.
//!
//! Each page goes through [`read_text`] (words and lines), the table finder, and [`lay_out`] (paragraphs in reading
//! order), after which its glyphs can be dropped. [`assemble`] then decides what takes the whole document to decide:
//! running text, notes, headings, and what goes on over a column or page break.

mod assemble;
mod bidi;
mod blocks;
mod figures;
mod flow;
mod headings;
mod hyphens;
mod ink;
mod labels;
mod laid;
mod line_numbers;
mod lines;
mod notes;
mod order;
mod page;
mod paragraphs;
mod running;
mod script;
mod stacks;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub use assemble::assemble;

pub use lines::read_text;
pub use page::lay_out;
pub use text::{Line, PageText, Word};
