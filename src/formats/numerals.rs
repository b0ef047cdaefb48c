//! Numbers as lists show them.
