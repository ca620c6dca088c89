//! Reading cases and studies as people type and save them.

pub(crate) mod fingerprint;
pub(crate) mod set;
#[cfg(test)]
mod tests;
mod units;

use super::{Case, Keys, deck};
use crate::error::{Error, Result};
use crate::formats::{json, keys};
use crate::text;
use crate::warning::warning;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// The newest layout of cases and studies that this version reads.
const FORMAT_VERSION: u32 = 1;
/// The largest case or study file.
const MAX_MEGABYTES: u64 = 4;

/// A case or study file, parsed but with its keys not yet looked at.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    pub json: Value,
    /// What file names in it are relative to.
    pub folder: PathBuf,
    pub warnings: Vec<String>,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("inp")) {
            let folder = path.parent().map(Path::to_owned).unwrap_or_default();
            return Ok(Self { json: deck::case_of(path)?, folder, warnings: Vec::new() });
        }
        let text = text::read(path, MAX_MEGABYTES)?;
        let json = json::parse(&text.contents, &path.display().to_string());
        Ok(Self {
            // The encoding may be the cause: in some, half of a character reads as a backslash.
            json: json.map_err(|error| match &text.warning {
                Some(warning) => Error::input("", format!("{warning}. Read so: {error}")),
                None => error,
            })?,
            folder: path.parent().map(Path::to_owned).unwrap_or_default(),
            warnings: text.warning.into_iter().collect(),
        })
    }

    pub fn keys<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        // First, as a newer file would otherwise be refused for a key that is right.
        if let Some(version) = keys::member(&self.json, "format_version").and_then(Value::as_f64)
            && !(1.0..=FORMAT_VERSION.into()).contains(&version)
        {
            let message = format!(
                "is {version}, but postbuckle {} reads format {FORMAT_VERSION}",
                env!("CARGO_PKG_VERSION")
            );
            return Err(Error::input("format_version", message));
        }
        keys::from_value(&self.json)
    }

    pub fn into_case(self) -> Result<Case> {
        let keys: Keys = self.keys()?;
        keys.output.check()?;
        let Self { json, folder, warnings } = self;
        let of_text = warnings.into_iter().map(|text| warning!("encoding", "{text}"));
        let of_units =
            units::warnings(&json, keys.units).into_iter().map(|text| warning!("units", "{text}"));
        let warnings = of_text.chain(of_units).collect();
        Ok(Case { keys, json, folder, warnings })
    }
}

impl Case {
    /// Reads a case file, or a deck whose name ends in `.inp`. Files that it names are relative to it.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is not JSON, or has a key that is unknown, missing or of the
    /// wrong kind. Values are checked when the case is analysed.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Document::read(path.as_ref())?.into_case()
    }

    /// Reads a case from its text. Files that it names are relative to the current folder.
    ///
    /// # Errors
    ///
    /// As [`Case::read`].
    pub fn from_json(text: &str) -> Result<Self> {
        let json = json::parse(text, "the case")?;
        Document { json, folder: PathBuf::new(), warnings: Vec::new() }.into_case()
    }

    /// This case with one key replaced, as by `--set KEY=VALUE`: `key` is a path such as
    /// `loads.0.length`, and `value` is JSON or else plain text.
    ///
    /// # Errors
    ///
    /// If the path leads nowhere, or the changed case is not a case.
    pub fn with(&self, key: &str, value: &str) -> Result<Self> {
        let mut json = self.json.clone();
        set::set(&mut json, key, set::typed(value, key)?)?;
        Document { json, folder: self.folder.clone(), warnings: Vec::new() }.into_case()
    }
}
