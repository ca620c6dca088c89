//! Checking and running the cases of a sweep, one to a thread.

use super::budget::Budget;
use super::{Sweep, SweepCase};
use crate::analysis::observer::Observer;
use crate::analysis::summary::{Status, Summary};
use crate::case::Case;
use crate::case::read::Document;
use crate::error::{Error, Result};
use crate::formats::publish::create_folder;
use crate::run::lock::Access;
use crate::run::threads::thread_pool;
use crate::run::{Job, Size, lock, record};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{io, thread, time::Duration};

/// The memory kept for a case with a `mesh.tolerance`, over that of its first mesh: two
/// refinements.
const ROOM_TO_REFINE: usize = 5;

/// Is told how a sweep goes, by several threads at once.
pub(crate) trait Watcher: Sync {
    /// A pass over `total` cases begins.
    fn begin(&self, doing: &str, total: usize);
    fn advance(&self);
    fn note(&self, line: &str);
    fn interrupted(&self) -> bool;
}

pub(crate) struct Workers<'a> {
    pub sweep: &'a Sweep,
    /// The indices of the cases to work on, if other tasks have the rest.
    pub shard: Option<Vec<usize>>,
    pub threads: usize,
    pub budget: Budget,
    pub watcher: &'a dyn Watcher,
}

/// What checking found. Indices are in order.
#[derive(Default)]
pub(crate) struct Worklist {
    pub unsound: Vec<usize>,
    pub finished: usize,
    pub largest: Option<Size>,
    /// Each with the memory that it needs.
    pub sound: Vec<(usize, usize)>,
}

impl Workers<'_> {
    pub fn indices(&self) -> Vec<usize> {
        self.shard.clone().unwrap_or_else(|| (0..self.sweep.study.count()).collect())
    }

    /// Checks every case that is not finished, and writes nothing. If none of the whole study is
    /// sound, the fault is the study's and is returned.
    pub fn check(&self) -> Result<Worklist> {
        let (study, indices) = (&self.sweep.study, self.indices());
        let plan = Mutex::new(Worklist::default());
        self.watcher.begin("checking", indices.len());
        self.each(&indices, |&index| {
            let SweepCase { document, run, .. } = self.sweep.member(index);
            let has_record = run.folder.join(record::FILE_NAME).exists();
            let finished = !has_record && run.finished(false).is_some();
            let size = (!finished).then(|| self.measure(document));
            let mut plan = plan.lock().unwrap_or_else(PoisonError::into_inner);
            match size {
                None => plan.finished += 1,
                Some(Err(_)) => plan.unsound.push(index),
                Some(Ok(size)) => {
                    plan.sound.push((index, size.memory_bytes));
                    if plan.largest.as_ref().is_none_or(|it| it.dofs < size.dofs) {
                        plan.largest = Some(size);
                    }
                }
            }
            Ok(())
        })?;
        let mut plan = plan.into_inner().unwrap_or_else(PoisonError::into_inner);
        plan.sound.sort_unstable();
        plan.unsound.sort_unstable();
        if plan.unsound.len() == study.count() {
            let place = format!("no case of the study can be run; {}", study.describe(0));
            return Err(Error::input(place, self.fault(0)));
        }
        for &index in plan.unsound.iter().take(10) {
            self.watcher.note(&format!("{}: {}", study.describe(index), self.fault(index)));
        }
        if plan.unsound.len() > 10 {
            self.watcher.note(&format!("{} cases in all cannot be run", plan.unsound.len()));
        }
        Ok(plan)
    }

    /// Runs what is left to run. Only a fault of the file system is an error.
    pub fn run(&self, plan: &Worklist) -> Result<()> {
        let folder = &self.sweep.folder;
        create_folder(folder)?;
        let access = if self.shard.is_some() { Access::Shared } else { Access::Sole };
        let _lock =
            lock::acquire(&folder.join(".lock"), access)?.ok_or_else(|| lock::busy(folder))?;
        self.watcher.begin("running", plan.unsound.len() + plan.sound.len());
        self.each(&plan.unsound, |&index| {
            self.patiently(index, |member| member.run.refuse(self.fault(index))).map(drop)
        })?;
        self.each(&plan.sound, |&(index, bytes)| {
            let _share = self.budget.take(bytes);
            let mut summary = self.patiently(index, |member| self.solve(member))?;
            // Each solve of a search shows the next value to try.
            while self.sweep.study.goal.is_some()
                && let Some(last) = &summary
                && last.status == Status::Completed
                && self.sweep.member(index).run.fingerprint != last.fingerprint
            {
                summary = self.patiently(index, |member| self.solve(member))?;
            }

            if let Some(Summary { status: Status::Failed, message, .. }) = summary {
                let case = self.sweep.study.describe(index);
                self.watcher.note(&format!("{case} failed: {}", message.unwrap_or_default()));
            }
            Ok(())
        })
    }

    /// Waits for a folder that an identical case, or another task, is working in.
    fn patiently(
        &self,
        index: usize,
        work: impl Fn(SweepCase) -> Result<Summary>,
    ) -> Result<Option<Summary>> {
        while !self.watcher.interrupted() {
            let member = self.sweep.member(index);
            let record = member.run.folder.join(record::FILE_NAME);
            match work(member) {
                Err(Error::File { source, .. }) if source.kind() == io::ErrorKind::ResourceBusy => {
                    while lock::is_held(&record) && !self.watcher.interrupted() {
                        thread::sleep(Duration::from_millis(200));
                    }
                }
                other => return other.map(Some),
            }
        }
        Ok(None)
    }

    fn solve(&self, SweepCase { document, run, .. }: SweepCase) -> Result<Summary> {
        let solve = |case: Case| {
            let job = of_case(|| Job::prepare(&case))?.within(self.budget.limit);
            contained(|| run.solve(&case, job, &mut Interrupter(self.watcher)))
        };
        match document.and_then(Document::into_case).and_then(solve) {
            Err(error @ (Error::Input { .. } | Error::Analysis(_))) => {
                run.refuse(error.to_string())
            }
            other => other,
        }
    }

    /// The size of a case that is sound and fits in the budget.
    fn measure(&self, document: Result<Document>) -> Result<Size> {
        let case = document?.into_case()?;
        let least = of_case(|| Job::least_memory(&case))?;
        self.budget.limit.require("at least", least)?;
        let _share = self.budget.take(least);
        let (mut size, may_refine) =
            of_case(|| Job::prepare(&case).map(|job| (job.size(), job.may_refine())))?;
        self.budget.limit.require("about", size.memory_bytes)?;
        if may_refine {
            size.memory_bytes *= ROOM_TO_REFINE;
        }
        Ok(size)
    }

    /// Why a case cannot be run. It is found again when wanted, as a million messages would take
    /// much memory.
    fn fault(&self, index: usize) -> String {
        let fault = self.measure(self.sweep.member(index).document).err();
        fault.map_or_else(|| "could not be read when it was checked".into(), |it| it.to_string())
    }

    /// Deals `items` out in order, until they run out, one gives an error or we are told to stop.
    fn each<T: Sync>(&self, items: &[T], work: impl Fn(&T) -> Result<()> + Sync) -> Result<()> {
        let (next, fault) = (AtomicUsize::new(0), OnceLock::new());
        let worker = || {
            while fault.get().is_none()
                && !self.watcher.interrupted()
                && let Some(item) = items.get(next.fetch_add(1, Relaxed))
            {
                match work(item) {
                    Ok(()) => self.watcher.advance(),
                    Err(error) => drop(fault.set(error)),
                }
            }
        };
        // A pool of one for each worker: a case then gives the same bits however a study is split.
        let pools = (0..self.threads.min(items.len())).map(|_| thread_pool(1));
        let pools = pools.collect::<Result<Vec<_>>>()?;
        thread::scope(|scope| {
            for pool in &pools {
                scope.spawn(|| pool.install(worker));
            }
        });
        fault.into_inner().map_or(Ok(()), Err)
    }
}

/// A file that a case names is that case's fault, and must not stop the others.
fn of_case<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    contained(work).map_err(|error| Error::input("", error.to_string()))
}

/// Turns a panic into an error, so that one case cannot end a night's work.
fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(Error::Analysis(format!("a fault in postbuckle, which we ask you to report: {text}")))
    })
}

struct Interrupter<'a>(&'a dyn Watcher);

impl Observer for Interrupter<'_> {
    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}
