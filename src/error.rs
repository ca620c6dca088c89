//! What can go wrong, in the terms that a user needs to mend it.

use std::{fmt, io, path::PathBuf};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a case could not be read, solved or written.
///
/// A path that ends short of its target is no error: its summary says so and keeps the steps.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong.
    #[non_exhaustive]
    Input {
        /// Where: a key path such as `geometry.thickness`, or a file and line.
        place: String,
        /// The value at fault and how to mend it.
        message: String,
    },
    /// The input is sound, but no trustworthy answer was found.
    #[non_exhaustive]
    Analysis(String),
    /// A file could not be read or written.
    #[non_exhaustive]
    File {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}

impl Error {
    pub(crate) fn input(place: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Input { place: place.into(), message: message.into() }
    }

    pub(crate) fn file(path: impl Into<PathBuf>, source: io::Error) -> Self {
        Self::File { path: path.into(), source }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input { place, message } if place.is_empty() => f.write_str(message),
            Self::Input { place, message } => write!(f, "{place}: {message}"),
            Self::Analysis(message) => f.write_str(message),
            Self::File { path, source } => write!(f, "{}: {source}", path.display()),
        }
    }
}

impl std::error::Error for Error {}
