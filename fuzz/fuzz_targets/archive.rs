//! A file's own bytes: detection, and the zip, tar and gzip layers.

#![no_main]

use docscope::{Input, ScanOptions, Source, scan};
use docscope_fuzz::{budget, forgiving_isolated_libraries};

libfuzzer_sys::fuzz_target!(|data: &[u8]| forgiving_isolated_libraries(|| {
    drop(scan(&Source::from_inputs([Input::new("file", data.to_vec())]), &ScanOptions::default(), &budget()));
}));
