//! Gives large blocks huge pages, as NumPy does for its arrays.
//!
//! Linux otherwise supplies a long column 4 KiB at a time, which takes longer than decoding it.
//! A large block is a mapping of its own, so it grows without a copy and is returned when freed.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

const HUGE_PAGE_LEN: usize = 2 << 20;
/// Every mapping is aligned to at least this.
const PAGE_LEN: usize = 4096;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// The length of the mapping for a large block. Linux aligns whole huge pages suitably.
fn mapped_len(size: usize, align: usize) -> Option<usize> {
    (size > HUGE_PAGE_LEN && align <= PAGE_LEN).then(|| size.next_multiple_of(HUGE_PAGE_LEN))
}

fn null_if_failed(mapping: *mut libc::c_void) -> *mut u8 {
    if mapping == libc::MAP_FAILED { ptr::null_mut() } else { mapping.cast() }
}

/// `len` octets of zeros, or null.
fn map(len: usize) -> *mut u8 {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: The kernel chooses the address, so no memory in use is touched.
    let block = null_if_failed(unsafe { libc::mmap(ptr::null_mut(), len, access, kind, -1, 0) });
    if !block.is_null() {
        // SAFETY: The range is the new mapping. If the advice is refused, it gets ordinary pages.
        unsafe { libc::madvise(block.cast(), len, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: A block's layout decides whether it is a mapping or the system allocator's, and callers
// pass the same layout for as long as they hold it. A mapping is long enough and aligned.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match mapped_len(layout.size(), layout.align()) {
            Some(len) => map(len),
            // SAFETY: The caller's promises are passed on.
            None => unsafe { System.alloc(layout) },
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match mapped_len(layout.size(), layout.align()) {
            Some(len) => map(len),
            // SAFETY: The caller's promises are passed on.
            None => unsafe { System.alloc_zeroed(layout) },
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped_len(layout.size(), layout.align()) {
            // SAFETY: A block of this layout is a mapping of this length.
            Some(len) => _ = unsafe { libc::munmap(block.cast(), len) },
            // SAFETY: A block of this layout came from the system allocator.
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        match [layout.size(), new_size].map(|size| mapped_len(size, layout.align())) {
            // SAFETY: A block of this layout came from the system allocator.
            [None, None] => unsafe { System.realloc(block, layout, new_size) },
            // SAFETY: The block is a mapping of `len` octets. It stays as it is if this fails.
            [Some(len), Some(new_len)] => null_if_failed(unsafe {
                libc::mremap(block.cast(), len, new_len, libc::MREMAP_MAYMOVE)
            }),
            // SAFETY: The caller promises that the new layout is valid. The two blocks are apart,
            // and each holds the octets that are copied.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, layout.size().min(new_size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}
