//! One case solved into one folder, so that a kill at any moment loses nothing.

use super::publish::Draft;
use super::record::{self, Header, Kind, Record};
use super::report::run::{Key, Report, without_fields};
use super::report::{Choice, page};
use super::{csv, results};
use crate::analysis::Job;
use crate::analysis::observer::{Checkpoint, Frame, Layout, Mode, Observer, Resume, Tried};
use crate::analysis::summary::{
    Buckling, BucklingMode, FORMAT_VERSION, MeshTrial, Status, Step, Summary,
};
use crate::case::Case;
use crate::case::read::fingerprint::Fingerprints;

use crate::error::{Error, Result};
use schemars::JsonSchema;
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io::Write};

const SUMMARY: &str = "summary.json";
const PATH: &str = "path.csv";
const SIGNATURE: &str = "signature.csv";
/// A shorter run is cheaper to repeat after a power cut than to sync every time.
const WORTH_SYNCING: Duration = Duration::from_secs(1);

/// How much of a case's results is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Keep {
    /// summary.json and path.csv.
    Summary,
    /// results.hdf as well.
    #[default]
    Fields,
    /// report.html and its plots as well.
    Report,
}

/// Where and how a case is run.
pub(crate) struct Run {
    pub folder: PathBuf,
    pub fingerprint: String,
    pub keep: Keep,
    /// Go on from the folder's record, or return its summary if the case is finished.
    pub resume: bool,
    /// A run that takes longer is stopped and called failed, but can be resumed.
    pub time_limit: Option<Duration>,
}

/// Solves a case and writes its results into `folder`, as `postbuckle run` does.
///
/// The work is done on the current rayon pool.
///
/// # Errors
///
/// If the case is unsound, or the folder is in use or cannot be written. An analysis that falls
/// short of its target is no error: see [`Summary::status`].
pub fn run(case: &Case, folder: impl AsRef<Path>) -> Result<Summary> {
    Run::new(case, folder.as_ref(), false).solve(case, Job::prepare(case)?, &mut ())
}

/// As [`run`], but goes on from where an earlier run into `folder` was cut short. If that run
/// finished its summary is returned, and if there was none this starts afresh.
///
/// # Errors
///
/// As [`run`], and if the run that was cut short was of another case.
pub fn resume(case: &Case, folder: impl AsRef<Path>) -> Result<Summary> {
    Run::new(case, folder.as_ref(), true).solve(case, Job::prepare(case)?, &mut ())
}

impl Run {
    pub fn new(case: &Case, folder: &Path, resume: bool) -> Self {
        let fingerprint = Fingerprints::default().of(&case.json, &case.folder);
        Self {
            folder: folder.to_owned(),
            fingerprint,
            keep: Keep::Report,
            resume,
            time_limit: None,
        }
    }

    /// `watcher` is told of steps and progress, and asked whether to stop; it is given no fields.
    pub fn solve(&self, case: &Case, job: Job, watcher: &mut dyn Observer) -> Result<Summary> {
        let started = Instant::now();
        let mut record = self.open()?;
        let mut header = Header {
            case: case.json.to_string(),
            summary: Summary { fingerprint: self.fingerprint.clone(), ..job.outline() },
            fields: self.keep >= Keep::Fields,
        };
        let mut resume = None;
        if self.resume {
            let earlier = record.header()?;
            if earlier.as_ref().is_some_and(|it| it.summary.fingerprint != self.fingerprint) {
                let message = "holds an interrupted run of a case that differs from this one; \
                               undo the change, or leave out --resume to start afresh";
                return Err(Error::input(self.folder.display().to_string(), message));
            }
            if let Some(summary) = self.finished(earlier.is_some()) {
                return record.remove().map(|()| summary);
            }
            if let Some(earlier) = earlier.filter(|it| it.fields || !header.fields) {
                resume = resumable(&mut record, &earlier)?;
                header.fields |= resume.is_some() && earlier.fields;
            }
        }
        match &resume {
            Some(resume) => {
                watcher.progress(&format!("resuming after step {}", resume.path.len()), None)
            }
            None => record.start(&header)?,
        }

        let deadline = self.time_limit.and_then(|limit| started.checked_add(limit));
        let mut recorder = Recorder { record: &mut record, watcher, header: &header, deadline };
        let solved = job.solve(&mut recorder, resume);
        let told_to_stop = recorder.interrupted();
        let mut summary = match solved {
            Ok(summary) => Summary {
                fingerprint: self.fingerprint.clone(),
                predictions: crate::design::beside(case, &summary),
                ..summary
            },
            // A search that is cut off finds nothing, which says nothing against the case.
            Err(Error::Analysis(_)) if told_to_stop => {
                so_far(&mut record, &header, Status::Interrupted, None)?
            }
            Err(Error::Analysis(why)) => so_far(&mut record, &header, Status::Failed, Some(why))?,
            Err(error @ Error::Input { .. }) => return record.remove().and(Err(error)),
            Err(error) => return Err(error),
        };
        let cut_short = summary.status == Status::Interrupted;
        if let Some(limit) = self.time_limit.filter(|_| cut_short && !watcher.interrupted()) {
            summary.status = Status::Failed;
            let seconds = limit.as_secs_f64();
            summary.message = Some(format!("stopped at the time limit of {seconds} s"));
        }
        let durable = started.elapsed() > WORTH_SYNCING;
        if cut_short && durable {
            record.sync()?;
        }
        publish(&self.folder, &mut record, &header, &summary, self.keep, durable)?;
        if !cut_short {
            record.remove()?;
        }
        Ok(summary)
    }

    /// Records that the case could not be run at all, and why. Earlier steps stay resumable.
    pub fn refuse(&self, why: String) -> Result<Summary> {
        let record = self.open()?;
        let summary = Summary { status: Status::Failed, message: Some(why), ..self.blank() };
        let mut draft = Draft::new(&self.folder);
        write_summary(&mut draft, &summary)?;
        draft.publish(&[], false)?;
        if record.all(Kind::Checkpoint).is_empty() {
            record.remove()?;
        }
        Ok(summary)
    }

    /// The folder's summary, if it is of this case.
    pub fn summary(&self) -> Option<Summary> {
        let summary: Summary =
            serde_json::from_slice(&fs::read(self.folder.join(SUMMARY)).ok()?).ok()?;
        (summary.fingerprint == self.fingerprint).then_some(summary)
    }

    /// The folder's summary, if running the case again could add nothing to it.
    pub fn finished(&self, has_record: bool) -> Option<Summary> {
        self.summary().filter(|summary| self.is_finished(summary, has_record))
    }

    pub fn is_finished(&self, summary: &Summary, has_record: bool) -> bool {
        let has = |keep: Keep, name: &str| {
            self.keep < keep || fs::metadata(self.folder.join(name)).is_ok_and(|m| m.len() > 0)
        };
        match summary.status {
            Status::Completed => {
                has(Keep::Fields, results::FILE_NAME) && has(Keep::Report, page::FILE_NAME)
            }
            // One that was refused has no unknowns, and one stopped by the clock has a record.
            Status::Failed => summary.dofs > 0 && !has_record,
            Status::Interrupted => false,
        }
    }

    fn open(&self) -> Result<Record> {
        fs::create_dir_all(&self.folder).map_err(|error| Error::file(&self.folder, error))?;
        Record::open(&self.folder)
    }

    fn blank(&self) -> Summary {
        Summary {
            format_version: FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            fingerprint: self.fingerprint.clone(),
            ..Summary::default()
        }
    }
}

/// A solver's state means nothing to another version of it.
fn resumable(record: &mut Record, earlier: &Header) -> Result<Option<Resume>> {
    let has_state = !record.all(Kind::Checkpoint).is_empty();
    if has_state && earlier.summary.version != env!("CARGO_PKG_VERSION") {
        return Err(record.unreadable());
    }
    record.rewind()
}

/// Writes the steps that a killed run recorded as its results, and leaves it resumable.
pub(crate) fn recover(folder: &Path) -> Result<Summary> {
    let nothing = || {
        let message = format!(
            "has no steps to recover: a run that was cut short leaves them in {}",
            record::FILE_NAME
        );
        Error::input(folder.display().to_string(), message)
    };
    if !folder.join(record::FILE_NAME).exists() {
        return Err(nothing());
    }
    let mut record = Record::open(folder)?;
    let header = record.header()?.ok_or_else(nothing)?;
    let why = "recovered from a run that was cut short; resume it for critical points and the peak";
    let summary = so_far(&mut record, &header, Status::Interrupted, Some(why.to_owned()))?;
    publish(folder, &mut record, &header, &summary, Keep::Report, true)?;
    Ok(summary)
}

/// What the record alone can tell of a run that gave no summary.
fn so_far(
    record: &mut Record,
    header: &Header,
    status: Status,
    message: Option<String>,
) -> Result<Summary> {
    let mut buckling = Buckling::default();
    for entry in record.all(Kind::Mode) {
        let Mode { name, load_factor: factor, .. } = record.read(entry)?;
        if name.starts_with("mode_") {
            buckling.factors.push(factor);
            buckling.modes.push(BucklingMode { factor, ..BucklingMode::default() });
        }
    }
    Ok(Summary {
        status,
        message,
        buckling: Some(buckling).filter(|buckling| !buckling.factors.is_empty()),
        path: record.steps()?,
        ..header.summary.clone()
    })
}

fn publish(
    folder: &Path,
    record: &mut Record,
    header: &Header,
    summary: &Summary,
    keep: Keep,
    durable: bool,
) -> Result<()> {
    let mut draft = Draft::new(folder);
    let (case, reported) = (&header.case, keep >= Keep::Report);
    let page = match record.all(Kind::Layout).last() {
        Some(&entry) => {
            let layout = record.read(entry)?;
            let shape = reported.then(|| key_shape(record, summary)).transpose()?;
            let begin =
                |shape: Vec<_>| Report::new(case, summary, &layout, &shape, &Choice::default());
            let mut report = shape.map(begin).transpose()?;
            let file = draft.add(results::FILE_NAME);
            results::write(&file, record, &layout, case, summary, report.as_mut())?;
            report.map(Report::finish)
        }
        None => reported.then(|| without_fields(case, summary)),
    };
    page.iter().try_for_each(|page| draft.write(page::FILE_NAME, |out| page.write(out)))?;
    draft.write(PATH, |out| csv::write_path(out, &summary.path))?;
    if let Some(signature) = &summary.signature {
        draft.write(SIGNATURE, |out| csv::write_signature(out, signature))?;
    }
    // The summary is removed first and renamed last: where it stands, the rest belongs to it.
    write_summary(&mut draft, summary)?;
    page::remove_plots(folder);
    draft.publish(&[SUMMARY, PATH, SIGNATURE, results::FILE_NAME, page::FILE_NAME], durable)?;
    page.map_or(Ok(()), |page| page.write_plots(folder))
}

/// The translation that a report's profiles pass through the crest of.
fn key_shape(record: &mut Record, summary: &Summary) -> Result<Vec<[f64; 3]>> {
    let shape = match Key::of(summary) {
        Key::Frame(number) => (record.all(Kind::Frame).get(number))
            .map(|&entry| record.read(entry).map(|frame: Frame| frame.displacement)),
        Key::FirstMode => (record.all(Kind::Mode).first())
            .map(|&entry| record.read(entry).map(|mode: Mode| mode.translation)),
    };
    shape.unwrap_or(Ok(Vec::new()))
}

fn write_summary(draft: &mut Draft, summary: &Summary) -> Result<()> {
    draft.write(SUMMARY, |out| {
        serde_json::to_writer_pretty(&mut *out, summary)?;
        out.write_all(b"\n")
    })
}

struct Recorder<'a> {
    record: &'a mut Record,
    watcher: &'a mut dyn Observer,
    header: &'a Header,
    deadline: Option<Instant>,
}

impl Recorder<'_> {
    fn field(&mut self, kind: Kind, value: &impl serde::Serialize) -> Result<()> {
        if self.header.fields { self.record.append(kind, value) } else { Ok(()) }
    }
}

impl Observer for Recorder<'_> {
    fn start_over(&mut self, meshes: &[MeshTrial]) -> Result<()> {
        self.record.start(self.header)?;
        self.record.append(Kind::Meshes, &meshes)?;
        self.watcher.start_over(meshes)
    }

    fn trial(&mut self, number: usize, tried: Option<&Tried>) -> Result<()> {
        self.record.append(Kind::Trial, &number)?;
        tried.map_or(Ok(()), |tried| self.record.append(Kind::Tried, tried))
    }

    fn layout(&mut self, layout: &Layout) -> Result<()> {
        self.field(Kind::Layout, layout)
    }

    fn mode(&mut self, mode: &Mode) -> Result<()> {
        self.field(Kind::Mode, mode)
    }

    fn wants_frames(&self) -> bool {
        self.header.fields
    }

    fn unloaded(&mut self, frame: &Frame) -> Result<()> {
        self.field(Kind::Frame, frame)
    }

    fn step(&mut self, step: &Step, frame: &Frame, checkpoint: Option<&Checkpoint>) -> Result<()> {
        // In this order, so that no entry is ever without those that it needs.
        self.field(Kind::Frame, frame)?;
        self.record.append(Kind::Step, step)?;
        if let Some(checkpoint) = checkpoint {
            self.record.append(Kind::Checkpoint, checkpoint)?;
        }
        self.watcher.step(step, &Frame::default(), None)
    }

    fn progress(&mut self, doing: &str, fraction: Option<f64>) {
        self.watcher.progress(doing, fraction);
    }

    fn interrupted(&self) -> bool {
        self.watcher.interrupted()
            || self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }
}
