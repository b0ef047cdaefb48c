//! Counts lines of code.

/// One file's lines.
pub struct LineCount {
    pub language: &'static str,
    pub blank: u64,
    pub comment: u64,
    pub code: u64,
}

pub fn is_source_file(_name: &str) -> bool {
    false
}

/// Nothing where the file is no source code after all.
pub fn count(_name: &str, _bytes: &[u8]) -> Option<LineCount> {
    None
}
