//! What the Python package needs of the program. It is public for that package alone, and may
//! change in any release.

#![allow(missing_docs, clippy::exhaustive_structs)]

mod collector;
mod pools;
mod request;
mod solved;

pub use collector::Host;
pub use pools::beside;
pub use request::Request;
pub use solved::Solved;

use std::ffi::OsString;
use std::path::PathBuf;

/// Runs the command as the script at `program`, and returns its exit status.
pub fn command(program: PathBuf, arguments: Vec<OsString>) -> u8 {
    let _ = crate::sweep::slurm::PROGRAM.set(program);
    crate::cli::main_with([OsString::from("postbuckle")].into_iter().chain(arguments).collect())
}
