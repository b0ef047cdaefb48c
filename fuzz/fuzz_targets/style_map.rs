//! A style map, applied to a Word file.

#![no_main]

use docscope::{ConvertOptions, ConvertTarget, Input, convert};

libfuzzer_sys::fuzz_target!(|style_map: &str| {
    let mut options = ConvertOptions::default();
    options.text.style_map = Some(style_map.to_owned());
    options.to = if style_map.len().is_multiple_of(4) { ConvertTarget::Markdown } else { ConvertTarget::Html };
    let input = Input::new("handbook.docx", include_bytes!("../../samples/handbook.docx").to_vec());
    drop(convert(&input, &options, &docscope_fuzz::budget()));
});
