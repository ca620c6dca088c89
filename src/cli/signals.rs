//! Signals that ask a run to stop where it can be resumed.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

static RECEIVED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub(super) fn received() -> bool {
    RECEIVED.load(Relaxed)
}

/// If a handler cannot be set the signal kills us, which the record is made to survive.
pub(super) fn listen() {
    use signal_hook::{consts::*, flag};
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register(signal, RECEIVED.clone());
    }
    #[cfg(unix)]
    {
        let _ = flag::register(SIGUSR1, RECEIVED.clone());
        // Caught, a file size limit is an error of the write, as a full disk is.
        let _ = flag::register(SIGXFSZ, Arc::default());
        if let Ok(signals) = signal_hook::iterator::Signals::new([SIGINT]) {
            let _ = std::thread::Builder::new().spawn(|| exit_on_repeat(signals));
        }
    }
}

/// A second Ctrl-C does not wait for a long factorization to end.
#[cfg(unix)]
fn exit_on_repeat(mut signals: signal_hook::iterator::Signals) {
    let mut first = None;
    for _ in signals.forever() {
        // `timeout` sends each signal twice in quick succession.
        if first.get_or_insert_with(std::time::Instant::now).elapsed().as_millis() > 500 {
            std::process::exit(super::Exit::Interrupted as i32);
        }
    }
}
