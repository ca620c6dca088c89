//! The memory that the cases of a sweep may take together.

use std::sync::{Condvar, Mutex, PoisonError};
use std::{env, fs};

/// What is left for the cases, once the program and the errors of its estimates are allowed for.
const USABLE: f64 = 0.8;

pub(crate) struct Budget {
    pub bytes: usize,
    queue: Mutex<Queue>,
    changed: Condvar,
}

/// First come, first served, so that small cases cannot keep a large one waiting for ever.
#[derive(Default)]
struct Queue {
    in_use: usize,
    issued: usize,
    served: usize,
}

/// Memory that is given back when this is dropped.
pub(super) struct Share<'a>(&'a Budget, usize);

impl Budget {
    /// With no figure given, most of what the job or the machine has.
    pub fn new(bytes: Option<usize>) -> Self {
        let bytes = bytes.or_else(|| available().map(|bytes| (bytes * USABLE) as usize));
        Self {
            bytes: bytes.unwrap_or(usize::MAX),
            queue: Mutex::default(),
            changed: Condvar::new(),
        }
    }

    /// Waits until `bytes` are free; more than the whole budget counts as the whole.
    pub(super) fn take(&self, bytes: usize) -> Share<'_> {
        let bytes = bytes.min(self.bytes);
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let ticket = queue.issued;
        queue.issued += 1;
        let must_wait =
            |queue: &mut Queue| queue.served != ticket || bytes > self.bytes - queue.in_use;
        let mut queue =
            self.changed.wait_while(queue, must_wait).unwrap_or_else(PoisonError::into_inner);
        queue.served += 1;
        queue.in_use += bytes;
        self.changed.notify_all();
        Share(self, bytes)
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        self.0.queue.lock().unwrap_or_else(PoisonError::into_inner).in_use -= self.1;
        self.0.changed.notify_all();
    }
}

/// The least, in bytes, of the Slurm allocation, the container's limit and the machine's free memory.
pub(crate) fn available() -> Option<f64> {
    let variable = |name| env::var(name).ok()?.parse::<f64>().ok();
    let per_cpu = || Some(variable("SLURM_MEM_PER_CPU")? * variable("SLURM_CPUS_ON_NODE")?);
    let slurm =
        variable("SLURM_MEM_PER_NODE").or_else(per_cpu).map(|megabytes| megabytes * 1048576.0);
    let container = || fs::read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok();
    let machine = || {
        let text = fs::read_to_string("/proc/meminfo").ok()?;
        let kilobytes = text.split_once("MemAvailable:")?.1.split_whitespace().next()?;
        Some(kilobytes.parse::<f64>().ok()? * 1024.0)
    };
    [slurm, container(), machine()]
        .into_iter()
        .flatten()
        .filter(|&bytes| bytes > 0.0)
        .reduce(f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    #[test]
    fn shares_never_add_up_to_more_than_the_budget() {
        let (budget, held) = (Budget::new(Some(10)), AtomicUsize::new(0));
        std::thread::scope(|scope| {
            for size in [3, 4, 6, 10] {
                let (budget, held) = (&budget, &held);
                scope.spawn(move || {
                    for _ in 0..50 {
                        let _share = budget.take(size);
                        assert!(held.fetch_add(size, SeqCst) + size <= 10);
                        std::thread::yield_now();
                        held.fetch_sub(size, SeqCst);
                    }
                });
            }
        });
    }
}
