//! docscope

mod code;
mod formats;
mod model;
mod ops;
mod render;
mod source;
