//! The `postbuckle` command.

fn main() -> std::process::ExitCode {
    postbuckle::command_line()
}

/// Ends with a message when memory runs out in spite of the estimate, where Rust would abort.
#[cfg(unix)]
mod allocator {
    use std::alloc::{GlobalAlloc, Layout, System};

    const MESSAGE: &str = "error: out of memory; coarsen the mesh, or give the run more (see \
                           `ulimit -a`) and go on with --resume\n";

    struct Checked;

    #[global_allocator]
    static ALLOCATOR: Checked = Checked;

    #[inline]
    fn checked(block: *mut u8) -> *mut u8 {
        if block.is_null() {
            // SAFETY: the message is static. Neither call allocates or takes a lock.
            unsafe {
                libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(2);
            }
        }
        block
    }

    // SAFETY: every call is passed on to the system's allocator as it is.
    unsafe impl GlobalAlloc for Checked {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            checked(unsafe { System.alloc(layout) })
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            checked(unsafe { System.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            checked(unsafe { System.realloc(block, layout, size) })
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
