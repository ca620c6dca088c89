//! A text file as numbered lines, with the numbers on them.

use super::gmsh_binary;
use crate::error::{Error, Result};
use std::{fmt, fs, path::Path, rc::Rc};

/// Room for more nodes than can be solved.
const MAX_MEGABYTES: u64 = 128;

/// A line of a file, for messages.
#[derive(Clone, Debug)]
pub(crate) struct SourceLine {
    file: Rc<str>,
    pub line: usize,
}

/// A line that is not blank, trimmed.
#[derive(Clone, Debug)]
pub(super) struct TextLine {
    pub at: SourceLine,
    pub text: String,
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file, self.line)
    }
}

impl SourceLine {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(self.to_string(), message)
    }

    /// A real number, Fortran's `1.5D3` included. The bound keeps products of lengths finite.
    pub fn real(&self, word: &str, what: &str) -> Result<f64> {
        let value = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse::<f64>());
        value.ok().filter(|value| value.abs() < 1e30).ok_or_else(|| self.wrong(word, what, "a"))
    }

    pub fn whole(&self, word: &str, what: &str) -> Result<usize> {
        word.parse().map_err(|_| self.wrong(word, what, "a whole"))
    }

    fn wrong(&self, word: &str, what: &str, kind: &str) -> Error {
        if word.is_empty() {
            return self.error(format!("{what} is missing"));
        }
        self.error(format!("{what} is \"{}\", but must be {kind} number", excerpt(word)))
    }
}

/// The start of some text, fit to be quoted in a message.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

pub(super) fn load(path: &Path) -> Result<Vec<TextLine>> {
    let name = path.display().to_string();
    // Reading a pipe or a device might never end.
    let metadata = fs::metadata(path).map_err(|e| Error::file(path, e))?;
    if !metadata.is_file() {
        return Err(Error::input(name, "is not a file"));
    }
    if metadata.len() > MAX_MEGABYTES << 20 {
        return Err(Error::input(name, format!("is larger than the limit of {MAX_MEGABYTES} MB")));
    }
    lines(&fs::read(path).map_err(|e| Error::file(path, e))?, &name)
}

pub(super) fn lines(bytes: &[u8], name: &str) -> Result<Vec<TextLine>> {
    let text = if gmsh_binary::is_binary(bytes) {
        let message = "is binary, but is cut short or is not a mesh of surfaces in version 4.1 or 2.2; \
                       save it again (gmsh -2 -format msh41)";
        gmsh_binary::to_text(bytes).ok_or_else(|| Error::input(name, message))?
    } else {
        // A wrong guess at the code page could only alter names and comments.
        crate::text::decode(bytes, name)?.contents
    };
    let file: Rc<str> = name.into();
    let lines = text.lines().map(str::trim).zip(1..).filter(|(text, _)| !text.is_empty());
    Ok(lines
        .map(|(text, line)| TextLine {
            at: SourceLine { file: file.clone(), line },
            text: text.to_owned(),
        })
        .collect())
}
