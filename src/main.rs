//! The `docscope` command.

use std::process::ExitCode;

/// jemalloc gives freed memory back to the system within seconds; glibc's allocator keeps most of it.
#[global_allocator]
static ALLOCATOR: tikv_jemallocator::Jemalloc = tikv_jemallocator::Jemalloc;

fn main() -> ExitCode {
    docscope::run_command_line()
}
