//! Counts lines of code, with tokei.

use std::path::Path;

use tokei::{Config, LanguageType};

use crate::formats::encoding;
use crate::model::{Budget, Messages, file_name_of};

/// The names with no extension that tell a language. For any other, tokei would open the path to look for a `#!` line.
const BARE_NAMES: [&str; 7] =
    ["dockerfile", "makefile", "gnumakefile", "rakefile", "justfile", "sconstruct", "sconscript"];

/// One file's lines.
pub struct LineCount {
    pub language: &'static str,
    pub blank: u64,
    pub comment: u64,
    pub code: u64,
}

pub fn is_source_file(name: &str) -> bool {
    language(name).is_some()
}

/// Nothing where the file is no source code after all.
pub fn count(name: &str, bytes: &[u8]) -> Option<LineCount> {
    let language = language(name)?;
    encoding::text_head(bytes)?;
    let text = encoding::decode(bytes, None, &mut Messages::default(), &Budget::default()).ok()?;
    // Code inside Markdown or HTML, and the Markdown of doc comments, count for the file that holds them.
    let stats = language.parse_from_str(super::reading::with_line_feeds(text), &Config::default()).summarise();
    let (blank, comment, code) = (stats.blanks as u64, stats.comments as u64, stats.code as u64);
    Some(LineCount { language: language.name(), blank, comment, code })
}

fn language(path: &str) -> Option<LanguageType> {
    let name = file_name_of(path).to_lowercase();
    let is_told_by_name = Path::new(&name).extension().is_some() || BARE_NAMES.contains(&&*name);
    is_told_by_name.then(|| LanguageType::from_path(&name, &Config::default())).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(name: &str, bytes: &[u8]) -> Option<(&'static str, u64, u64, u64)> {
        count(name, bytes).map(|lines| (lines.language, lines.blank, lines.comment, lines.code))
    }

    #[test]
    fn lines_are_told_apart_in_any_encoding_and_letter_case() {
        let text = "// one\n\nlet a = \"// no comment\";\n/* two\n three */\n";
        let wide: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in
            [text.as_bytes(), text.replace('\n', "\r\n").as_bytes(), text.replace('\n', "\r").as_bytes(), &wide]
        {
            assert_eq!(counted("src/A.TS", bytes), Some(("TypeScript", 1, 3, 1)));
        }
    }

    #[test]
    fn a_name_alone_can_tell_the_language() {
        assert!(is_source_file("build/Makefile"));
        assert!(!is_source_file("LICENSE") && !is_source_file("report.docx"));
    }

    #[test]
    fn a_video_that_ends_in_ts_is_no_source() {
        assert_eq!(counted("clip.ts", b"G@\0\x10\0\0\xb0\x0d\0\x01\xc1\0\0\0\x01"), None);
    }
}
