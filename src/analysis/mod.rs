//! Linear statics, buckling, postbuckling and collapse of a case.

pub(crate) mod observer;
pub(crate) mod prediction;
pub(crate) mod summary;

use crate::case::Case;
use crate::error::Result;
use observer::{Observer, Resume};
use summary::Summary;

/// A case meshed, numbered and found sound, with nothing solved yet.
pub(crate) struct Job {}

/// How large a job is.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Size {
    pub nodes: usize,
    pub elements: usize,
    pub element: &'static str,
    pub dofs: usize,
    /// The most memory that solving should take.
    pub memory_bytes: usize,
}

impl Job {
    /// Finds every fault of the input that can be found without solving.
    pub fn prepare(case: &Case) -> Result<Self> {
        todo!("{case:?}")
    }

    pub fn size(&self) -> Size {
        todo!()
    }

    pub fn warnings(&self) -> &[String] {
        todo!()
    }

    /// Runs on the current rayon pool.
    pub fn solve(self, _observer: &mut dyn Observer, _resume: Option<Resume>) -> Result<Summary> {
        todo!()
    }
}

/// Solves a case and returns its summary, writing nothing.
pub fn analyse(case: &Case) -> Result<Summary> {
    Job::prepare(case)?.solve(&mut (), None)
}
