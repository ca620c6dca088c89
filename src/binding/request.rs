//! A case or a study, and what to do with it.

use super::collector::{CaseCounter, Collector, Host};
use super::pools::free_memory;
use super::solved::Solved;
use crate::analysis::summary::Summary;
use crate::case::read::{Document, set};
use crate::error::{Error, Result};
use crate::formats::{json, results};
use crate::run::Job;
use crate::run::folder::Run;
use crate::run::matrices::{BucklingMatrices, buckling_matrices};
use crate::sweep::Sweep;
use crate::sweep::budget::Budget;
use crate::sweep::study::Study;
use crate::sweep::work::Workers;
use std::path::{Path, PathBuf};

/// Its work is done on the current rayon pool.
pub struct Request {
    /// The JSON itself, if there is no `file`.
    pub text: String,
    pub file: Option<PathBuf>,
    /// Key paths, each with its new value as JSON.
    pub changes: Vec<(String, String)>,
}

impl Request {
    fn document(&self) -> Result<Document> {
        let mut document = match &self.file {
            Some(file) => Document::read(file)?,
            None => Document {
                json: json::parse(&self.text, "the input")?,
                folder: PathBuf::new(),
                warnings: Vec::new(),
            },
        };
        for (key, value) in &self.changes {
            set::set(&mut document.json, key, set::typed(value, key)?)?;
        }
        Ok(document)
    }

    /// Nothing is written unless there is a `folder`.
    pub fn solve(
        &self,
        folder: Option<&Path>,
        resume: bool,
        fields: bool,
        host: &dyn Host,
    ) -> Result<Solved> {
        let case = self.document()?.into_case()?;
        let job = Job::prepare_within(&case, free_memory())?;
        let run = Run::new(&case, folder.unwrap_or(Path::new("")), resume);
        let mut collector = Collector::new(host, fields && folder.is_none());
        let summary = match folder {
            Some(_) => run.solve(&case, job, &mut collector)?,
            None => {
                let summary = job.solve(&mut collector, None)?;
                let predictions = crate::design::beside(&case, &summary);
                Summary { fingerprint: run.fingerprint, predictions, ..summary }
            }
        };
        match folder.map(|it| it.join(results::FILE_NAME)).filter(|it| fields && it.exists()) {
            Some(file) => Solved::open(&file),
            None => Ok(Solved {
                case: case.json.to_string(),
                summary,
                collected: collector.finish(),
                file: None,
            }),
        }
    }

    /// Returns the tables of results and of statistics as JSON, and the study's warnings.
    pub fn sweep(&self, folder: &Path, host: &dyn Host) -> Result<(String, Vec<String>)> {
        let (sweep, threads) = (
            Sweep::new(Study::new(self.document()?)?, folder.to_owned()),
            rayon::current_num_threads(),
        );
        let watcher = &CaseCounter { host, count: Default::default() };
        let workers =
            Workers { sweep: &sweep, shard: None, threads, budget: Budget::find(threads), watcher };
        workers.run(&workers.check()?)?;
        if host.interrupted() {
            return Err(Error::Analysis("the study was interrupted".into()));
        }
        sweep.gather()?;
        Ok((sweep.tables().to_string(), sweep.study.warnings.clone()))
    }

    pub fn matrices(&self) -> Result<BucklingMatrices> {
        buckling_matrices(&self.document()?.into_case()?)
    }
}
