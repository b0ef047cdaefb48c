//! The plain text writer.
