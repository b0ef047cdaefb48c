//! Source files of any language, through the language modules and the resolver.

#![no_main]

use docscope::{CodeCommand, CodeQueryOptions, Input, Source, code_query};
use docscope_fuzz::{budget, pieces};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let files = pieces(data).into_iter().map(|(name, content)| Input::new(name, content.to_vec()));
    let mut options = CodeQueryOptions::default();
    options.command = Some(CodeCommand::Graph);
    drop(code_query(&Source::from_inputs(files), &options, &budget()));
});
