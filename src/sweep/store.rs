//! `study.hdf`: the gathered rows turned into columns, and the paths end to end.

use super::Sweep;
use crate::analysis::summary::Step;
use crate::formats::hdf5;
use crate::report::scatter::ResultScatter;
use crate::report::stored::STUDY_FORMAT;
use serde_json::Value;
use std::fs::File;
use std::io::{self, BufReader, Seek};
use std::path::Path;

type PathColumn = (&'static str, fn(&Step) -> f64);

pub(super) const CURVES: [PathColumn; 4] = [
    ("load_factor", |step| step.load_factor),
    ("load", |step| step.load),
    ("load_displacement", |step| step.load_displacement),
    ("max_displacement", |step| step.max_displacement),
];

impl Sweep {
    /// `rows` holds each case's cells and [`CURVES`], of which there are so many `steps` in all.
    pub(super) fn write_hdf5(
        &self,
        path: &Path,
        headings: &[String],
        (rows, steps): (&File, usize),
        scatter: &[ResultScatter],
    ) -> io::Result<()> {
        let file = hdf5::Writer::create(path)?;
        file.label(STUDY_FORMAT)?;
        file.text_attribute("/", "case", &self.study.base.json.to_string())?;
        if let Some(title) = &self.study.title {
            file.text_attribute("/", "title", title)?;
        }
        if !scatter.is_empty() {
            file.text_attribute("/", "statistics", &serde_json::to_string(scatter)?)?;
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
