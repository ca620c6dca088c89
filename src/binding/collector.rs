//! Keeps the fields of a run in memory, and tells another language how the work goes.

use crate::analysis::observer::{Checkpoint, Frame, Layout, Mode, Observer};
use crate::analysis::resume::Tried;
use crate::analysis::summary::{MeshTrial, Step, Summary};
use crate::error::Result;
use crate::report::figures::figure;
use crate::sweep::work::Watcher;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The program that has asked for the work.
pub trait Host: Sync {
    fn progress(&self, line: String);
    fn interrupted(&self) -> bool;
}

#[derive(Default)]
pub(super) struct Collected {
    pub layout: Layout,
    pub modes: Vec<Mode>,
    /// From the unloaded state on.
    pub frames: Vec<Frame>,
}

pub(super) struct Collector<'a> {
    host: &'a dyn Host,
    keeps_fields: bool,
    /// By imperfection trial, as any may turn out to govern.
    trials: BTreeMap<usize, Collected>,
    present: usize,
}

impl<'a> Collector<'a> {
    pub fn new(host: &'a dyn Host, keeps_fields: bool) -> Self {
        Self { host, keeps_fields, trials: BTreeMap::new(), present: 0 }
    }

    pub fn finish(mut self) -> Collected {
        self.trials.remove(&self.present).unwrap_or_default()
    }

    fn keep(&mut self, add: impl FnOnce(&mut Collected)) -> Result<()> {
        if self.keeps_fields {
            add(self.trials.entry(self.present).or_default());
        }
        Ok(())
    }
}

impl Observer for Collector<'_> {
    fn trial(&mut self, number: usize, _: Option<&Tried>) -> Result<()> {
        self.present = number;
        Ok(())
    }

    fn layout(&mut self, layout: &Layout) -> Result<()> {
        self.keep(|it| *it = Collected { layout: layout.clone(), ..Collected::default() })
    }

    fn mode(&mut self, mode: &Mode) -> Result<()> {
        self.keep(|it| it.modes.push(mode.clone()))
    }

    fn wants_frames(&self) -> bool {
        self.keeps_fields
    }

    fn unloaded(&mut self, frame: &Frame) -> Result<()> {
        self.keep(|it| it.frames.push(frame.clone()))
    }

    fn step(&mut self, step: &Step, frame: &Frame, _: Option<&Checkpoint>) -> Result<()> {
        let [factor, displacement] = [step.load_factor, step.max_displacement].map(figure);
        self.host.progress(format!("load factor {factor}, max displacement {displacement}"));
        self.keep(|it| it.frames.push(frame.clone()))
    }

    fn start_over(&mut self, meshes: &[MeshTrial], _: &Summary) -> Result<()> {
        (self.trials, self.present) = (BTreeMap::new(), 0);
        self.host.progress(format!("refining: mesh {}", meshes.len() + 1));
        Ok(())
    }

    fn progress(&mut self, doing: &str, fraction: Option<f64>) {
        if fraction.is_none() {
            self.host.progress(doing.to_owned());
        }
    }

    fn interrupted(&self) -> bool {
        self.host.interrupted()
    }
}

/// Counts the cases of a study.
pub(super) struct CaseCounter<'a> {
    pub host: &'a dyn Host,
    /// What is being done, to how many cases so far, and to how many in all.
    pub count: Mutex<(String, usize, usize)>,
}

impl Watcher for CaseCounter<'_> {
    fn begin(&self, doing: &str, total: usize) {
        *self.count.lock().unwrap_or_else(PoisonError::into_inner) = (doing.to_owned(), 0, total);
    }

    fn advance(&self) {
        let (doing, done, total) = &mut *self.count.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        self.host.progress(format!("{doing}: {done} of {total} done"));
    }

    /// The table has the reasons of the cases that failed.
    fn note(&self, _: &str) {}

    fn interrupted(&self) -> bool {
        self.host.interrupted()
    }
}
