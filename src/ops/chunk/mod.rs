//! A document as citable chunks that fit a token limit.
//!
//! The text is tokenized once into a [`ruler::Ruler`]. [`runs`] parts it at sections and joins small neighbours,
//! and [`cutter`] cuts each run at the best [`seams::Seam`] that fits, counting every chunk exactly.

mod boxes;
mod confidence;
mod context;
mod cutter;
mod groups;
mod intros;
mod ruler;
mod runs;
mod seams;
mod source;
#[cfg(test)]
mod tests;
mod tokenizer;
mod wide;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use xxhash_rust::xxh3::xxh3_128;

pub use self::tokenizer::{register_tokenizer, register_tokenizer_lazily};
use self::{
    context::Contexts, cutter::Cutter, intros::Intros, ruler::Ruler, runs::Planner, seams::Seams, tokenizer::Tokenizer,
};
use super::canonical::{Canonical, TextOptions};
use super::offsets::{OffsetUnit, Offsets};
use super::operation::{Answer, BoundedBody, FileOperation, Form, JSON_LINES, Tabular};
use super::outline::node_id;
use super::section::{citation_path, page_span};
use crate::model::text::squeeze;
use crate::model::{Budget, Error, Format, HeadingSource, Input, Limit, Message, MessageCode, PageBox, Pages, Result};
use crate::render::terminal::{Screen, counted, thousands};

/// The options of [`chunk`].
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct ChunkOptions {
    /// The most tokens that a chunk's `context` and `text` may have together.
    #[schema(minimum = 1, maximum = 1_000_000)]
    pub max_tokens: usize,
    /// The most tokens that a chunk repeats from the one before it in the same section. Less than `maxTokens`.
    pub overlap: usize,
    /// `cl100k_base`, `o200k_base`, `estimate` (a quarter of the characters), or the name of a registered tokenizer.
    pub tokenizer: String,
    /// What offsets count.
    pub offsets: OffsetUnit,
    /// What changes the canonical text.
    #[serde(flatten)]
    pub text: TextOptions,
}

impl Default for ChunkOptions {
    fn default() -> Self {
        Self {
            max_tokens: 512,
            overlap: 0,
            tokenizer: tokenizer::DEFAULT.to_owned(),
            offsets: OffsetUnit::default(),
            text: TextOptions::default(),
        }
    }
}

impl ChunkOptions {
    pub(crate) const MAX_TOKENS: usize = 1_000_000;

    /// Refuses options that could cut no file.
    pub(crate) fn check(&self) -> Result<()> {
        self.checked_tokenizer().map(drop)
    }

    fn checked_tokenizer(&self) -> Result<Tokenizer> {
        if !(1..=Self::MAX_TOKENS).contains(&self.max_tokens) {
            return Err(Error::invalid(format!("The option `maxTokens` must be from 1 to {}.", Self::MAX_TOKENS)));
        }
        if self.overlap >= self.max_tokens {
            return Err(Error::invalid("The option `overlap` must be less than `maxTokens`."));
        }
        Tokenizer::named(&self.tokenizer)
    }
}

/// A document's chunks.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ChunkResults {
    /// The file's format.
    pub format: Format,
    /// In reading order. Without overlap they hold all the non-blank text once.
    pub chunks: Vec<Chunk>,
    /// Whether page numbers are estimates, as they are for Word and ODT.
    pub pages_estimated: bool,
    /// What was read in part, left out or guessed. Where there are no chunks, this says why.
    pub messages: Vec<Message>,
}

/// A piece of the canonical text, with what it takes to embed and cite it.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Chunk {
    /// Its place in the document, from 0.
    pub index: usize,
    /// A hash of `context + text`, which stays the same when other parts of the document are edited.
    pub id: String,
    /// Exactly the canonical text from `startChar` to `endChar`.
    pub text: String,
    /// What to put before `text` when embedding: the heading path and, in a table, its caption, units, header and row group.
    pub context: String,
    /// The tokens of `context + text`.
    pub tokens: usize,
    /// Where it starts in the canonical text.
    pub start_char: usize,
    /// Where it ends.
    pub end_char: usize,
    /// The first page or slide that it stands on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_page: Option<u32>,
    /// The last page or slide that it stands on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_page: Option<u32>,
    /// Whether these pages are estimates. Given with them, so that a chunk can be stored on its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pages_estimated: Option<bool>,
    /// The deepest section that holds all of it, leaving aside the title and headings that it starts with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_id: Option<String>,
    /// That section's place in the tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure_code: Option<String>,
    /// The titles from the top of the tree down to that section.
    pub path: Vec<String>,
    /// The name of the attached or embedded file that it lies in. Its pages count within that file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attachment: Option<String>,
    /// In a PDF or a picture, the boxes of the paragraphs and table rows that it holds or is a part of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub boxes: Option<Vec<PageBox>>,
    /// How sure OCR was of the text that it read here, from 0 to 1: the mean over its characters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ocr_confidence: Option<f32>,
}

/// Cuts a file of any format into chunks: at sections first, then at blocks, sentences and words.
pub fn chunk(input: &Input, options: &ChunkOptions, budget: &Budget) -> Result<ChunkResults> {
    let tokenizer = options.checked_tokenizer()?;
    chunks_of(&*Canonical::read(input, &options.text, budget)?, tokenizer, options, budget)
}

fn chunks_of(
    canonical: &Canonical,
    mut tokenizer: Tokenizer,
    options: &ChunkOptions,
    budget: &Budget,
) -> Result<ChunkResults> {
    let (Canonical { document, markdown, outline, .. }, &ChunkOptions { max_tokens, overlap, .. }) =
        (canonical, options);
    let ruler = &Ruler::new(&markdown.text, &mut tokenizer, budget)?;
    let intros = &Intros::find(canonical, ruler, max_tokens);
    let seams = &Seams::new(markdown, &intros.leading);
    let contexts = Contexts::new(canonical, seams, intros, max_tokens, budget)?;
    let mut cutter = Cutter { seams, ruler, contexts, tokenizer, max_tokens, overlap, budget };
    let (offsets, pages_estimated) = (Offsets::new(&markdown.text, options.offsets), document.has_estimated_pages());
    let (mut chunks, mut messages) = (Vec::new(), document.messages.clone());
    let runs = match document.heading_source {
        HeadingSource::Code => source::runs(canonical, ruler, max_tokens),
        _ => Planner { canonical, seams, ruler, max_tokens }.runs(),
    };
    for run in runs.into_iter().flat_map(|run| markdown.by_file(run)) {
        cutter.cut(run, |piece, setting| {
            let (text, pages) = (&markdown.text[piece.range.clone()], markdown.pages_of(piece.range.clone()));
            let kind_of_pages = markdown.kind_of_pages(piece.range.start, document);
            let chunk = Chunk {
                index: chunks.len(),
                id: format!("{:032x}", xxh3_128([&piece.context.text, text].concat().as_bytes())),
                text: text.to_owned(),
                context: piece.context.text.to_string(),
                tokens: piece.tokens,
                start_char: offsets.of_byte(piece.range.start),
                end_char: offsets.of_byte(piece.range.end),
                start_page: pages.map(|pages| pages.0),
                end_page: pages.map(|pages| pages.1),
                pages_estimated: pages.map(|_| kind_of_pages == Pages::Estimated),
                node_id: setting.section.map(node_id),
                structure_code: setting.section.map(|section| outline.sections[section].code.clone()),
                path: citation_path(setting.section, canonical),
                attachment: markdown.attachment_at(piece.range.start).map(|file| file.name.clone()),
                ocr_confidence: confidence::of(piece.range.clone(), canonical),
                boxes: (kind_of_pages == Pages::Drawn).then(|| boxes::boxes_of(piece.range, canonical)),
            };
            if piece.context.cuts_header {
                let sentence = "A table's header is too long for `context`, and was cut there. Raise maxTokens.";
                messages.warn(MessageCode::Truncated, sentence);
            }
            budget.spend(Limit::Answer, chunks.push_mut(chunk).held_bytes())
        })?;
    }
    Ok(ChunkResults { format: document.format, chunks, pages_estimated, messages: messages.to_vec() })
}

impl Chunk {
    fn held_bytes(&self) -> usize {
        let texts = [&self.id, &self.text, &self.context].into_iter().chain(&self.path).chain(&self.attachment);
        size_of::<Self>() + texts.map(String::len).sum::<usize>() + self.boxes.as_deref().map_or(0, size_of_val)
    }
}

impl FileOperation for ChunkOptions {
    const COMMAND: &'static str = "chunk";
    const OTHER_MEDIA_TYPES: &'static [&'static str] = &[JSON_LINES];
    type Results = ChunkResults;

    fn run(&self, input: &Input, budget: &Budget) -> Result<ChunkResults> {
        chunk(input, self, budget)
    }

    fn answer(&self, input: &Input, form: Form, budget: &Budget) -> Result<Answer> {
        let results = self.run(input, budget)?;
        if form != Form::JsonLines {
            return self.enveloped(input, &results, form, budget);
        }
        let mut body = BoundedBody::new(budget);
        results.chunks.into_iter().try_for_each(|chunk| body.write_json_line(&chunk))?;
        Answer::bare(JSON_LINES, body.finish(), results.messages, budget)
    }
}

impl Tabular for ChunkResults {
    fn draw(&self, screen: &mut Screen) {
        let row_of = |chunk: &Chunk| {
            vec![
                chunk.index.to_string(),
                thousands(chunk.tokens as u64),
                page_span(chunk.start_page.zip(chunk.end_page), self.pages_estimated),
                chunk.structure_code.clone().unwrap_or_default(),
                squeeze(&chunk.text),
            ]
        };
        screen.rule("Chunks");
        let rows: Vec<_> = self.chunks.iter().map(row_of).collect();
        screen.table(&["#", "Tokens", "Pages", "Section", "Text"], &rows);
        screen.gap();
        let tokens = self.chunks.iter().map(|chunk| chunk.tokens as u64).sum();
        let estimate = if self.pages_estimated { " (~ pages are estimated)" } else { "" };
        screen.line(&format!("{}, {}{estimate}", counted(rows.len() as u64, "chunk"), counted(tokens, "token")));
        screen.messages(&self.messages);
    }
}
