//! docscope

mod model;
