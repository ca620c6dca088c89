//! Many cases from one study file, on a workstation or a cluster.
//!
//! Each case has a folder named by its fingerprint, and that folder is all there is to know of it.
//! So tasks need share only a file system, and a study can be edited without losing finished work.

pub(crate) mod budget;
pub(crate) mod gather;
mod goal;
mod links;
mod outputs;
pub(crate) mod shard;
pub(crate) mod slurm;
mod statistics;
mod store;
pub(crate) mod study;
pub(crate) mod tally;
#[cfg(test)]
mod tests;
mod values;
pub(crate) mod work;

use crate::analysis::summary::Status;
use crate::case::read::Document;
use crate::case::read::fingerprint::Fingerprints;
use crate::error::Result;
use crate::run::folder::Run;
use goal::{GoalSearch, GoalStep};
use serde_json::Value;
use std::path::PathBuf;
use std::time::Duration;
use study::Study;

/// A study and the folder of its results.
pub(crate) struct Sweep {
    pub study: Study,
    pub folder: PathBuf,
    fingerprints: Fingerprints,
}

/// One case of a sweep.
struct SweepCase {
    /// An error if the study's values could not be put into the case.
    document: Result<Document>,
    run: Run,
    /// One for each of the study's columns.
    values: Vec<Value>,
    /// Why the search that it ends has found nothing.
    miss: Option<String>,
}

impl Sweep {
    pub fn new(study: Study, folder: PathBuf) -> Self {
        Self { study, folder, fingerprints: Fingerprints::default() }
    }

    /// In a search, the first trial that is not solved, or else the last. The search is played
    /// again from the folders, so it needs no record of its own.
    fn member(&self, index: usize) -> SweepCase {
        let Some(goal) = &self.study.goal else { return self.trial(index, None) };
        let (mut search, mut value) = (GoalSearch::new(goal), goal.from);
        loop {
            let member = self.trial(index, Some(value));
            let solved = member.run.finished(false).filter(|it| it.status == Status::Completed);
            match solved.map(|summary| search.after(value, &summary)) {
                None => return member,
                Some(GoalStep::Try(next)) => value = next,
                Some(GoalStep::Found(found)) => return self.trial(index, Some(found)),
                Some(GoalStep::Missed(why)) => return SweepCase { miss: Some(why), ..member },
            }
        }
    }

    fn trial(&self, index: usize, sought: Option<f64>) -> SweepCase {
        let (document, values) = self.study.case(index, sought);
        let fingerprint = match &document {
            Ok(document) => self.fingerprints.of(&document.json, &document.folder),
            Err(error) => self.fingerprints.of(&error.to_string().into(), &self.folder),
        };
        let run = Run {
            folder: self.folder.join(format!("case-{fingerprint}")),
            fingerprint,
            keep: self.study.keep,
            resume: true,
            time_limit: self.study.time_limit.map(Duration::from_secs_f64),
        };
        SweepCase { document, run, values, miss: None }
    }
}
