//! File locks. The system drops them when a process dies, so none is ever left stale.

use crate::error::{Error, Result};
use std::fs::{File, TryLockError};
use std::{io, path::Path, thread, time::Duration};

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Sole,
    Shared,
}

/// Opens or creates `path` and locks it; none if another holds it.
pub(crate) fn acquire(path: &Path, access: Access) -> Result<Option<File>> {
    let fault = |error| Error::file(path, error);
    // Someone who only looks, as `is_held` does, holds the lock for an instant.
    for _ in 0..20 {
        let mut options = File::options();
        let file = options.read(true).write(true).create(true).open(path).map_err(fault)?;
        let locked = match access {
            Access::Sole => file.try_lock(),
            Access::Shared => file.try_lock_shared(),
        };
        match locked {
            Ok(()) if is_at(&file, path) => return Ok(Some(file)),
            // The last holder removed the file between our opening and our locking it.
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(5)),
            // Lustre can be mounted without locks; better to run unguarded than not at all.
            Err(TryLockError::Error(error)) if error.kind() == io::ErrorKind::Unsupported => {
                return Ok(Some(file));
            }
            Err(TryLockError::Error(error)) => return Err(fault(error)),
        }
    }
    Ok(None)
}

/// Whether someone has sole access to `path`.
pub(crate) fn is_held(path: &Path) -> bool {
    File::open(path)
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// The error for a folder that is locked.
pub(crate) fn busy(folder: &Path) -> Error {
    let message = "is in use by another postbuckle; wait for it, or choose another with --out";
    Error::file(folder, io::Error::new(io::ErrorKind::ResourceBusy, message))
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(open), Ok(named)) if open.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
