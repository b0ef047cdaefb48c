//! The records and formulas of an XLS file.

#![no_main]

use docscope_fuzz::{forgiving_isolated_libraries, read};

libfuzzer_sys::fuzz_target!(|data: &[u8]| forgiving_isolated_libraries(|| read("file.xls", data.to_vec())));
