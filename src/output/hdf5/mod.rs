//! The few HDF5 operations that we need, on either library. Objects go by their full paths.

#[cfg(not(feature = "libhdf5"))]
mod pure;
mod reader;
#[cfg(feature = "libhdf5")]
mod reference;

#[cfg(not(feature = "libhdf5"))]
pub(crate) use pure::{Number, Writer};
pub(crate) use reader::Reader;
#[cfg(feature = "libhdf5")]
pub(crate) use reference::{Number, Writer};

use std::io;

impl Writer {
    /// Writes a whole array of `shape`.
    pub fn array<T: Number>(&self, path: &str, shape: &[usize], values: &[T]) -> io::Result<()> {
        let dataset = self.dataset::<T>(path, shape)?;
        if values.is_empty() { Ok(()) } else { dataset.write_rows(0, values) }
    }

    /// Writes a whole array of one dimension.
    pub fn list<T: Number>(
        &self,
        path: &str,
        values: impl IntoIterator<Item = T>,
    ) -> io::Result<()> {
        let values: Vec<T> = values.into_iter().collect();
        self.array(path, &[values.len()], &values)
    }

    /// Says on the root group what the file is and which layout it has.
    pub fn label(&self, (format, format_version): (&str, i64)) -> io::Result<()> {
        self.text_attribute("/", "format", format)?;
        self.number_attribute("/", "format_version", format_version)?;
        self.text_attribute("/", "version", env!("CARGO_PKG_VERSION"))
    }
}
