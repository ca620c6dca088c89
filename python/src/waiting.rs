//! Work on other threads, while this one lets Python run and listens for Ctrl-C.

use postbuckle::Error;
use postbuckle::binding::{Host, beside};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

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
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&dyn Host) -> Result<T, Error> + Send,
) -> PyResult<Result<T, Error>> {
    py.detach(|| {
        let (mailbox, mut looked) = (&Mailbox::default(), Ok(()));
        let look = || {
            if looked.is_ok() {
                looked = Python::attach(|py| mailbox.look(py, progress.as_ref()));
                mailbox.is_stopped.store(looked.is_err(), Relaxed);
            }
        };
        let result = beside(threads, || work(mailbox), look);
        looked.map(|()| result)
    })
}
