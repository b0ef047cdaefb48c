//! Markdown, HTML, plain text, CSV, SpreadsheetML and HTML tables, each under its own name.

#![no_main]

use docscope_fuzz::{pieces, read};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((name, content)) = pieces(data).first() {
        read(name, content.to_vec());
    }
});
