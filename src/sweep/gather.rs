//! The results of a sweep's cases in one table.

use super::outputs::{RESULTS, failure_factor};
use super::statistics::Sampling;
use super::store::CURVES;
use super::tally::Tally;
use super::{Sweep, SweepCase};
use crate::analysis::summary::{Step, Summary};
use crate::error::{Error, Result};
use crate::formats::keys::member;
use crate::formats::publish::Draft;
use crate::formats::{columns, csv};
use crate::report::page;
use crate::report::stored::STUDY_FILE;
use crate::report::study::{AT_FAILURE, StudyReport};
use crate::run::lock::{self, Access};
use serde_json::Value;
use std::fs;
use std::io::{self, BufWriter, Write};

pub(crate) const TABLE: &str = "results.csv";

pub(crate) const STATISTICS: &str = "statistics.csv";

impl Sweep {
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
        let mut sampling = Sampling::new(&self.study, &headings);
        let written = draft.write(TABLE, |table| {
            let mut rows = BufWriter::new(&rows);
            csv::write_row(table, headings.iter().map(|heading| heading.as_str().into()))?;
            for index in 0..self.study.count() {
                let (cells, path) = self.row(index, &mut tally);
                let curves = CURVES.map(|(_, get)| path.iter().map(get).collect::<Vec<_>>());
                steps += path.len();
                sampling.add(&cells);
                report.add(&cells, path.iter().map(|it| [it.max_displacement, it.load_factor]));
                rmp_serde::encode::write(&mut rows, &(&cells, curves)).map_err(io::Error::other)?;
                csv::write_row(table, cells)?;
            }
            rows.flush()
        });
        report.scatter = sampling.shown;
        let written = written.and_then(|()| {
            if !sampling.rows.is_empty() {
                let names = sampling.headings.iter().map(|it| it.as_str().into()).collect();
                let mut rows = [names].into_iter().chain(sampling.rows);
                draft.write(STATISTICS, |out| rows.try_for_each(|row| csv::write_row(out, row)))?;
            }
            let written =
                self.write_hdf5(&draft.add(STUDY_FILE), &headings, (&rows, steps), &report.scatter);
            written.map_err(|error| Error::file(folder.join(STUDY_FILE), error))
        });
        let published = written.and_then(|()| draft.publish(&[STATISTICS], true));
        let published = published.and_then(|()| report.finish().publish(folder, page::FILE_NAME));
        let _ = fs::remove_file(scratch);
        published.map(|()| tally)
    }

    /// The same two tables as JSON, each as its headings and rows.
    pub fn tables(&self) -> Value {
        let headings = self.headings();
        let mut sampling = Sampling::new(&self.study, &headings);
        let rows = (0..self.study.count()).map(|index| self.row(index, &mut Tally::default()).0);
        let rows: Vec<_> = rows.inspect(|cells| sampling.add(cells)).collect();
        serde_json::json!([[headings, rows], [sampling.headings, sampling.rows]])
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
        results.extend(self.study.interacting().iter().map(|key| format!("{AT_FAILURE}{key}")));
        results.extend(self.probes().flat_map(|probe| columns::probe_headings(probe)));
        results.extend(["warning_codes", "warnings", "message", "folder"].map(str::to_owned));
        // A user's label such as peak_load is renamed, so that our columns always mean the same.
        let inputs = self.study.columns.iter().map(|it| match &it.name {
            name if name == "case" || results.contains(name) => format!("table.{name}"),
            name => name.clone(),
        });
        ["case".to_owned()].into_iter().chain(inputs).chain(results.iter().cloned()).collect()
    }

    /// A case's cells under the headings, and its path.
    fn row(&self, index: usize, tally: &mut Tally) -> (Vec<Value>, Vec<Step>) {
        let member = self.member(index);
        let (state, summary) = tally.add(index, &member);
        let SweepCase { run, values, .. } = member;
        let solved = summary.as_ref().filter(|summary| summary.dofs > 0);
        let last = solved.and_then(|summary| summary.path.last());
        let mut cells = vec![(index + 1).into()];
        cells.extend(values);
        let sizes = cells[cells.len() - self.study.interacting().len()..].to_vec();
        // The value of a search that has not ended is no answer.
        if let Some(column) = self.study.sought_column().filter(|_| state != "completed") {
            cells[1 + column] = Value::Null;
        }
        cells.push(state.into());
        cells.extend(RESULTS.map(|(_, read)| solved.and_then(read).unwrap_or_default()));
        let factor = solved.filter(|_| state == "completed").and_then(failure_factor);
        cells.extend(
            sizes.iter().map(|size| size.as_f64().zip(factor).map(|it| it.0 * it.1).into()),
        );
        for probe in self.probes() {
            let last = last.filter(|step| step.probes.contains_key(probe));
            cells.extend((0..6).map(|i| last.map(|step| columns::readings(step, probe)[i]).into()));
        }
        let Summary { warnings, warning_codes, message, path, .. } = summary.unwrap_or_default();
        let folder = run.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        cells.extend(
            [warning_codes.join(" "), warnings.join(" | "), message.unwrap_or_default(), folder]
                .map(Value::from),
        );
        (cells, path)
    }
}
