//! Threads that are kept from one case to the next, as starting them costs more than all else that
//! a small case needs beside its solution.

use crate::error::Result;
use crate::memory::Limit;
use crate::run::threads::thread_pool;
use rayon::ThreadPool;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
/// For how long the free memory is taken to stay as it was found.
const FRESH: Duration = Duration::from_millis(200);

/// Each with its process, as a fork has none of its parent's threads.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());
static MEMORY: Mutex<Option<(Instant, Limit)>> = Mutex::new(None);

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does `work` on a pool of its own, and calls `look` on this thread now and then meanwhile.
pub fn beside<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
    mut look: impl FnMut(),
) -> Result<T> {
    let (threads, process) =
        (threads.unwrap_or_else(crate::cli::usual_threads), std::process::id());
    crate::rules::between("threads", threads as f64, 1.0, 4096.0)?;
    let fits =
        |it: &mut (u32, ThreadPool)| it.0 == process && it.1.current_num_threads() == threads;
    let idle = locked(&IDLE).extract_if(.., fits).next();
    let pool = idle.map_or_else(|| thread_pool(threads), |it| Ok(it.1))?;
    let result = pool.in_place_scope(|scope| {
        let (sender, receiver) = channel();
        scope.spawn(move |_| drop(sender.send(work())));
        loop {
            match receiver.recv_timeout(BETWEEN_LOOKS) {
                Err(RecvTimeoutError::Timeout) => look(),
                ended => return ended,
            }
        }
    });
    locked(&IDLE).push((process, pool));
    result.expect("the scope passes on the panic of work that sent nothing")
}

pub(super) fn free_memory() -> Limit {
    let mut known = locked(&MEMORY);
    known.take_if(|it| it.0.elapsed() > FRESH);
    known.get_or_insert_with(|| (Instant::now(), Limit::find(0))).1
}
