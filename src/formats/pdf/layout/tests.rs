//! Layout on pages built in code.
