//! The code graph.

pub mod lines;
