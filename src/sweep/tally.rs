//! The state of a sweep's cases.

use super::{Sweep, SweepCase};
use crate::analysis::summary::{Status, Summary};

use crate::run::{lock, record};
use serde::Serialize;

/// How many cases are in each state.
#[derive(Default, Serialize)]
pub(crate) struct Tally {
    pub cases: usize,
    pub completed: usize,
    pub failed: usize,
    pub running: usize,
    /// Begun and cut short.
    pub interrupted: usize,
    /// Not begun.
    pub missing: usize,
    /// Completed, but with warnings.
    pub warned: usize,
    /// The first few that failed.
    pub failures: Vec<Failure>,
}

#[derive(Serialize)]
pub(crate) struct Failure {
    /// Counted from 1.
    pub case: usize,
    pub message: String,
}

impl Tally {
    /// Counts a case, and returns the name of its state and its summary.
    pub(super) fn add(
        &mut self,
        index: usize,
        SweepCase { run, miss, .. }: &SweepCase,
    ) -> (&'static str, Option<Summary>) {
        let record = run.folder.join(record::FILE_NAME);
        // The lock is looked at first: a case that ends meanwhile has then published its summary.
        let running = lock::is_held(&record);
        let missed = |why: &String| Summary {
            status: Status::Failed,
            message: Some(why.clone()),
            ..Summary::default()
        };
        let summary = miss.as_ref().map(missed).or_else(|| run.summary());
        let (name, count) = match &summary {
            _ if running => ("running", &mut self.running),
            Some(it) if it.status == Status::Failed => ("failed", &mut self.failed),
            Some(it) if run.is_finished(it, false) => ("completed", &mut self.completed),
            _ if record.exists() => ("interrupted", &mut self.interrupted),
            _ => ("missing", &mut self.missing),
        };
        *count += 1;
        self.cases += 1;
        let has_warnings = summary.as_ref().is_some_and(|it| !it.warnings.is_empty());
        self.warned += usize::from(name == "completed" && has_warnings);
        if name == "failed" && self.failures.len() < 10 {
            let message = summary.as_ref().and_then(|it| it.message.clone()).unwrap_or_default();
            self.failures.push(Failure { case: index + 1, message });
        }
        (name, summary)
    }
}

impl Sweep {
    pub fn tally(&self, indices: impl IntoIterator<Item = usize>) -> Tally {
        let mut tally = Tally::default();
        for index in indices {
            tally.add(index, &self.member(index));
        }
        tally
    }
}
