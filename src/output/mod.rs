//! What a run writes: its record while it solves, and its results when it ends.

pub(crate) mod columns;
pub(crate) mod csv;
pub(crate) mod design;
pub(crate) mod export;
pub(crate) mod hdf5;
pub(crate) mod lock;
pub(crate) mod outcome;
pub(crate) mod publish;
pub(crate) mod record;
mod recorder;
pub(crate) mod report;
pub(crate) mod results;
pub(crate) mod run;
pub(crate) mod table;
#[cfg(test)]
mod tests;
