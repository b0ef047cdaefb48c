//! One module for each operation: typed options in, typed results out. This layer knows nothing of HTTP.

pub mod chunk;
pub mod code_query;
pub mod embed_style_map;
pub mod job;
pub mod operation;
pub mod search;
pub mod section;
pub mod sheet_export;
pub mod sheet_inspect;
pub mod slide_inspect;
pub mod table_inspect;
