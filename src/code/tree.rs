//! The files of one tree, read but not yet related to each other.

use std::sync::Arc;

use super::facts::Facts;
use super::language::Language;

/// A file's place in the list of the tree's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// A row of this file's facts.
    pub fn at<I>(self, id: I) -> At<I> {
        At { file: self, id }
    }
}

/// A row of the facts of one of the tree's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct At<I> {
    pub file: FileId,
    pub id: I,
}

pub struct SourceFile<'a> {
    pub path: &'a str,
    pub relative_path: &'a str,
    pub language: Language,
    pub facts: Arc<Facts>,
}

/// A file that says where modules are, such as `tsconfig.json` or `go.mod`.
pub struct Manifest<'a> {
    pub path: &'a str,
    pub text: Arc<str>,
}

pub fn numbered<'f, 'a>(files: &'f [SourceFile<'a>]) -> impl Iterator<Item = (FileId, &'f SourceFile<'a>)> {
    (0..).map(FileId).zip(files)
}
