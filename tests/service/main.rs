//! Runs the real binary on loopback, and calls it as a client would.

mod access;
mod clients;
mod errors;
mod harness;
mod inputs;
#[cfg(target_os = "linux")]
mod isolation;
#[cfg(target_os = "linux")]
mod load;
mod mutation;
mod offsets;
mod specification;
