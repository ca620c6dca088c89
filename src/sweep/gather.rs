//! The state of a sweep's cases, and their results in one table and one HDF5 file.

use super::Sweep;
use crate::analysis::summary::{BucklingMode, Status, Step, Summary};
use crate::case::read::keys::member;
use crate::error::{Error, Result};
use crate::output::lock::{self, Access};
use crate::output::publish::Draft;
use crate::output::report::stored::{STUDY_FILE, STUDY_FORMAT};
use crate::output::report::{page, study::StudyReport};
use crate::output::{columns, csv, hdf5, record, run::Run};
use serde::Serialize;
use serde_json::Value;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Seek, Write};
use std::path::Path;

pub(crate) const TABLE: &str = "results.csv";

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
    fn add(&mut self, index: usize, run: &Run) -> (&'static str, Option<Summary>) {
        let record = run.folder.join(record::FILE_NAME);
        // The lock is looked at first: a case that ends meanwhile has then published its summary.
        let running = lock::is_held(&record);
        let summary = run.summary();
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

type Reading = (&'static str, fn(&Summary) -> Option<Value>);

fn first_mode(summary: &Summary) -> Option<&BucklingMode> {
    summary.buckling.as_ref()?.modes.first()
}

const RESULTS: [Reading; 16] = [
    ("buckling_factor", |it| Some(first_mode(it)?.factor.into())),
    ("peak_load_factor", |it| Some(it.peak.as_ref()?.load_factor.into())),
    ("k", |it| Some(first_mode(it)?.k?.into())),
    ("critical_stress", |it| Some(first_mode(it)?.critical_stress?.into())),
    ("critical_load", |it| Some(first_mode(it)?.critical_load?.into())),
    ("half_waves_x", |it| Some(first_mode(it)?.half_waves?[0].into())),
    ("half_waves_y", |it| Some(first_mode(it)?.half_waves?[1].into())),
    ("peak_load", |it| Some(it.peak.as_ref()?.load.into())),
    ("peak_load_displacement", |it| Some(it.peak.as_ref()?.load_displacement.into())),
    ("first_yield_load_factor", |it| Some(it.first_yield.as_ref()?.load_factor.into())),
    ("first_critical_load_factor", |it| Some(it.critical_points.first()?.load_factor.into())),
    ("last_load_factor", |it| Some(it.path.last()?.load_factor.into())),
    ("last_max_displacement", |it| Some(it.path.last()?.max_displacement.into())),
    ("steps", |it| Some(it.path.len().into())),
    ("dofs", |it| Some(it.dofs.into())),
    ("seconds", |it| Some(((it.timings.total * 1e4).round() / 1e4).into())),
];

type Curve = (&'static str, fn(&Step) -> f64);

const CURVES: [Curve; 4] = [
    ("load_factor", |step| step.load_factor),
    ("load", |step| step.load),
    ("load_displacement", |step| step.load_displacement),
    ("max_displacement", |step| step.max_displacement),
];

impl Sweep {
    pub fn tally(&self, indices: impl IntoIterator<Item = usize>) -> Tally {
        let mut tally = Tally::default();
        for index in indices {
            tally.add(index, &self.member(index).run);
        }
        tally
    }

    /// Writes `results.csv`, `study.hdf` and the report from whatever the cases' folders hold now.
    pub fn gather(&self) -> Result<Tally> {
        let folder = &self.folder;
        // The lock file doubles as scratch space, where rows wait to be turned into columns.
        let scratch = folder.join(".gathering");
        let rows = lock::acquire(&scratch, Access::Sole)?.ok_or_else(|| lock::busy(folder))?;
        let mut draft = Draft::new(folder);
        let (headings, mut tally, mut steps) = (self.headings(), Tally::default(), 0);
        let (title, case) = (self.study.title.as_deref(), &self.study.base.json);
        let mut report = StudyReport::new(title, case, &headings, self.study.count());
        let written = draft.write(TABLE, |table| {
            let mut rows = BufWriter::new(&rows);
            csv::write_row(table, headings.iter().map(|heading| heading.as_str().into()))?;
            for index in 0..self.study.count() {
                let (cells, path) = self.row(index, &mut tally);
                let curves = CURVES.map(|(_, get)| path.iter().map(get).collect::<Vec<_>>());
                steps += path.len();
                report.add(&cells, path.iter().map(|it| [it.max_displacement, it.load_factor]));
                rmp_serde::encode::write(&mut rows, &(&cells, curves)).map_err(io::Error::other)?;
                csv::write_row(table, cells)?;
            }
            rows.flush()
        });
        let written = written.and_then(|()| {
            let written = self.write_hdf5(&draft.add(STUDY_FILE), &headings, &rows, steps);
            written.map_err(|error| Error::file(folder.join(STUDY_FILE), error))
        });
        let published = written.and_then(|()| draft.publish(&[], true));
        let published = published.and_then(|()| report.finish().publish(folder, page::FILE_NAME));
        let _ = fs::remove_file(scratch);
        published.map(|()| tally)
    }

    /// The probes of the study's case, whose readings at the last step are gathered.
    fn probes(&self) -> impl Iterator<Item = &String> {
        member(&self.study.base.json, "probes")
            .and_then(Value::as_object)
            .into_iter()
            .flat_map(|it| it.keys())
    }

    fn headings(&self) -> Vec<String> {
        let mut results = vec!["status".to_owned()];
        results.extend(RESULTS.map(|(name, _)| name.to_owned()));
        results.extend(self.probes().flat_map(|probe| columns::probe_headings(probe)));
        results.extend(["warnings", "message", "folder"].map(str::to_owned));
        // A label such as peak_load gives way, so that our columns always mean the same.
        let inputs = self.study.columns.iter().map(|it| match &it.name {
            name if name == "case" || results.contains(name) => format!("table.{name}"),
            name => name.clone(),
        });
        ["case".to_owned()].into_iter().chain(inputs).chain(results.iter().cloned()).collect()
    }

    /// A case's cells under the headings, and its path.
    fn row(&self, index: usize, tally: &mut Tally) -> (Vec<Value>, Vec<Step>) {
        let run = self.member(index).run;
        let (state, summary) = tally.add(index, &run);
        let solved = summary.as_ref().filter(|summary| summary.dofs > 0);
        let last = solved.and_then(|summary| summary.path.last());
        let mut cells = vec![(index + 1).into()];
        cells.extend(self.study.values(index));
        cells.push(state.into());
        cells.extend(RESULTS.map(|(_, read)| solved.and_then(read).unwrap_or_default()));
        for probe in self.probes() {
            let last = last.filter(|step| step.probes.contains_key(probe));
            cells.extend((0..6).map(|i| last.map(|step| columns::readings(step, probe)[i]).into()));
        }
        let Summary { warnings, message, path, .. } = summary.unwrap_or_default();
        let folder = run.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        cells.extend([warnings.join(" | "), message.unwrap_or_default(), folder].map(Value::from));
        (cells, path)
    }

    fn write_hdf5(
        &self,
        path: &Path,
        headings: &[String],
        rows: &File,
        steps: usize,
    ) -> io::Result<()> {
        let file = hdf5::Writer::create(path)?;
        file.label(STUDY_FORMAT)?;
        file.text_attribute("/", "case", &self.study.base.json.to_string())?;
        if let Some(title) = &self.study.title {
            file.text_attribute("/", "title", title)?;
        }
        file.group("cases")?;
        let mut names: Vec<String> = Vec::new();
        // A few columns at a time, to take little memory and few passes.
        let batch = (50_000 / self.study.count()).max(1);
        for (pass, headings) in headings.chunks(batch).enumerate() {
            let mut columns = vec![Cells::default(); headings.len()];
            self.each_row(rows, |cells, _| {
                columns
                    .iter_mut()
                    .zip(&cells[pass * batch..])
                    .for_each(|(column, cell)| column.push(cell));
                Ok(())
            })?;
            for (heading, column) in headings.iter().zip(columns) {
                let mut name = heading.replace(['/', '\0'], "_");
                while name == "." || names.contains(&name) {
                    name.push('_');
                }
                column.write(&file, &format!("cases/{name}"))?;
                names.push(name);
            }
        }
        file.texts("columns", &names.iter().map(String::as_str).collect::<Vec<_>>())?;

        file.group("paths")?;
        let create =
            |(name, _): &(&str, _)| file.dataset::<f64>(&format!("paths/{name}"), &[steps]);
        let datasets = CURVES.iter().map(create).collect::<io::Result<Vec<_>>>()?;
        let mut offsets = vec![0];
        self.each_row(rows, |_, curves| {
            let first = offsets[offsets.len() - 1];
            offsets.push(first + curves[0].len());
            let mut filled = datasets.iter().zip(curves).filter(|(_, curve)| !curve.is_empty());
            filled.try_for_each(|(dataset, curve)| dataset.write_rows(first, curve))
        })?;
        file.list("paths/offset", offsets.into_iter().map(|offset| offset as i64))?;
        drop(datasets);
        file.close()
    }

    fn each_row(
        &self,
        mut rows: &File,
        mut visit: impl FnMut(&[Value], &[Vec<f64>; 4]) -> io::Result<()>,
    ) -> io::Result<()> {
        rows.rewind()?;
        let mut rows = BufReader::new(rows);
        for _ in 0..self.study.count() {
            let (cells, curves): (Vec<Value>, _) =
                rmp_serde::from_read(&mut rows).map_err(io::Error::other)?;
            visit(&cells, &curves)?;
        }
        Ok(())
    }
}

/// A column: numbers if every cell that is not empty is one, and otherwise text.
#[derive(Clone, Default)]
struct Cells {
    numbers: Vec<f64>,
    /// Each cell's text, ended by a zero byte.
    texts: String,
    is_text: bool,
}

impl Cells {
    fn push(&mut self, cell: &Value) {
        self.numbers.push(cell.as_f64().unwrap_or(f64::NAN));
        self.is_text |= !(cell.is_number() || cell.is_null());
        match cell {
            Value::Null => {}
            Value::String(text) => self.texts.push_str(&text.replace('\0', " ")),
            other => self.texts.push_str(&other.to_string()),
        }
        self.texts.push('\0');
    }

    fn write(self, file: &hdf5::Writer, path: &str) -> io::Result<()> {
        if self.is_text {
            file.texts(path, &self.texts.split_terminator('\0').collect::<Vec<_>>())
        } else {
            file.list(path, self.numbers)
        }
    }
}
