//! Work on another thread, while this one lets Python run and listens for Ctrl-C.

use postbuckle::binding::Host;
use pyo3::prelude::*;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

const BETWEEN_LOOKS: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Mailbox {
    line: Mutex<Option<String>>,
    is_stopped: AtomicBool,
}

impl Host for Mailbox {
    fn progress(&self, line: String) {
        *self.line.lock().unwrap_or_else(PoisonError::into_inner) = Some(line);
    }

    fn interrupted(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }
}

impl Mailbox {
    fn look(&self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        py.check_signals()?;
        let line = self.line.lock().unwrap_or_else(PoisonError::into_inner).take();
        progress.zip(line).map_or(Ok(()), |(progress, line)| progress.call1(py, (line,)).map(drop))
    }
}

/// An exception from a signal or from `progress` stops the work, and is raised once it has stopped.
pub(crate) fn wait_for<T: Send>(
    py: Python<'_>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&dyn Host) -> T + Send,
) -> PyResult<T> {
    let mailbox = &Mailbox::default();
    py.detach(|| {
        thread::scope(|scope| {
            let (alive, ended) = channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _alive = alive;
                work(mailbox)
            })?;
            let mut looked = Ok(());
            while looked.is_ok()
                && ended.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout)
            {
                looked = Python::attach(|py| mailbox.look(py, progress.as_ref()));
            }
            mailbox.is_stopped.store(looked.is_err(), Relaxed);
            let result = worker.join().unwrap_or_else(|panic| resume_unwind(panic));
            looked.map(|()| result)
        })
    })
}
