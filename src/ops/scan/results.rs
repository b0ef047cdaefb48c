//! The answer of a scan.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::Message;
use crate::ops::structure::Structure;
use crate::source::{FileError, Skipped};

/// What a set of files holds.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Scan {
    /// The documents' metrics.
    pub documents: ScanDocuments,
    /// Lines by language, where source files were found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<Vec<LanguageLines>>,
    /// The heading trees, with `structure`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structures: Option<Vec<Structure>>,
    /// Files that were found but not read.
    pub skipped: Vec<Skipped>,
    /// Files that could not be read.
    pub errors: Vec<FileError>,
    /// What was read in part, left out or guessed, by file.
    pub messages: Vec<FileMessage>,
}

/// The documents' metrics.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ScanDocuments {
    /// One entry for each type, or for each file with `byFile`.
    pub files: Vec<ScanEntry>,
    /// The sums of all entries.
    pub totals: ScanTotals,
}

/// The metrics of one type of document, or of one file.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct ScanEntry {
    /// `Word`, `PDF`, `Excel`, `PowerPoint`, `ODT`, `ODS`, `ODP`, a further format's name, or `Unreadable`.
    #[serde(rename = "type")]
    pub kind: String,
    /// The file's name, with `byFile`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The file's path, with `byFile`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    /// The number of files.
    pub count: u64,
    /// What they hold.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// With `showConfidence`: how sure each metric is that the format has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<BTreeMap<String, Confidence>>,
}

/// The sums of all entries.
#[derive(Clone, Copy, Debug, Default, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ScanTotals {
    /// The number of documents, unreadable ones too.
    pub files: u64,
    /// What they hold.
    #[serde(flatten)]
    pub metrics: Metrics,
}

/// What documents hold. A metric that a format lacks is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Metrics {
    /// Runs of non-space characters; each Han or kana character is a word.
    pub words: u64,
    /// Exact for PDF, estimated for Word and ODT.
    pub pages: u64,
    /// Paragraphs that hold text.
    pub paragraphs: u64,
    /// Sheets.
    pub sheets: u64,
    /// The heights of the sheets' used ranges.
    pub rows: u64,
    /// The areas of the sheets' used ranges.
    pub cells: u64,
    /// Slides.
    pub slides: u64,
    /// Bytes.
    pub size: u64,
}

/// How sure a metric is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    /// Counted from what the file states.
    Exact,
    /// Inferred.
    Estimated,
}

/// The lines of one language, under scc's key names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "PascalCase")]
#[non_exhaustive]
pub struct LanguageLines {
    /// The language.
    pub name: String,
    /// The number of files.
    pub count: u64,
    /// All lines.
    pub lines: u64,
    /// Blank lines.
    pub blank: u64,
    /// Comment lines.
    pub comment: u64,
    /// Lines of code.
    pub code: u64,
    /// The files' size.
    pub bytes: u64,
}

/// A message about one of several files.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct FileMessage {
    /// The file's name or path.
    pub file: String,
    /// What is said of it.
    #[serde(flatten)]
    pub message: Message,
}

impl Metrics {
    pub(super) fn add(&mut self, other: &Self) {
        self.words += other.words;
        self.pages += other.pages;
        self.paragraphs += other.paragraphs;
        self.sheets += other.sheets;
        self.rows += other.rows;
        self.cells = self.cells.saturating_add(other.cells);
        self.slides += other.slides;
        self.size = self.size.saturating_add(other.size);
    }
}
