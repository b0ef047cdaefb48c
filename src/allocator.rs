//! The binary's allocator: jemalloc, and the system's own for very large blocks.
//!
//! jemalloc gives freed memory back within seconds, where glibc keeps most of it. But it grows a large buffer by
//! copying, and keeps each outgrown copy for those seconds, so a text of 500 MB would peak at three times that. The
//! system maps such a block on its own, grows it by moving pages, and frees it at once.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use tikv_jemallocator::Jemalloc;

/// glibc never takes a block of this size from its heap.
const LARGE_BYTES: usize = 32 << 20;

/// Up to this size a new block and a copy cost less than jemalloc's `realloc`, which has no fast path.
const COPIED_BYTES: usize = 4096;

pub struct Allocator;

// SAFETY: A block's size alone says which allocator owns it, and every call is given the block's current size.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { if layout.size() < LARGE_BYTES { Jemalloc.alloc(layout) } else { System.alloc(layout) } }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { if layout.size() < LARGE_BYTES { Jemalloc.alloc_zeroed(layout) } else { System.alloc_zeroed(layout) } }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if layout.size() < LARGE_BYTES { Jemalloc.dealloc(block, layout) } else { System.dealloc(block, layout) }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (layout.size() < LARGE_BYTES, size < LARGE_BYTES) {
            (true, true) if size > COPIED_BYTES => unsafe { Jemalloc.realloc(block, layout, size) },
            (false, false) => unsafe { System.realloc(block, layout, size) },
            // SAFETY: The caller promises that `size` fits the alignment. Both blocks hold the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_keeps_its_bytes_as_it_moves_between_the_allocators() {
        let mut buffer = b"kept".to_vec();
        for size in [LARGE_BYTES - 1, LARGE_BYTES, 3 * LARGE_BYTES, LARGE_BYTES, 4, 9, COPIED_BYTES + 1, 5] {
            buffer.resize(size, 0);
            buffer.shrink_to_fit();
            assert!(buffer.starts_with(b"kept"), "{size}");
        }
    }
}
