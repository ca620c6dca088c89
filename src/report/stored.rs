//! The report of a results file or a study file that was written earlier.

use super::Choice;
use super::page::Page;
use super::run::{Key, Report};
use super::study::StudyReport;
use crate::error::{Error, Result};
use crate::formats::hdf5::Reader;
use crate::formats::results::{self, Stored};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub(crate) const STUDY_FILE: &str = "study.hdf";
pub(crate) const STUDY_FORMAT: (&str, i64) = ("postbuckle study", 1);

/// The file that a path means: itself, or the results in it if it is a folder.
pub(crate) fn locate(path: &Path) -> Result<PathBuf> {
    if !path.is_dir() {
        return Ok(path.to_owned());
    }
    let found =
        [results::FILE_NAME, STUDY_FILE].map(|it| path.join(it)).into_iter().find(|it| it.exists());
    found.ok_or_else(|| {
        let message = "holds neither results.hdf nor study.hdf; run the case first, or use \
                       `postbuckle recover` if it was killed";
        Error::input(path.display().to_string(), message)
    })
}

pub(crate) fn page(path: &Path, choice: &Choice) -> Result<Page> {
    Reader::with(path, &[results::FORMAT, STUDY_FORMAT], |file| match file.text("format")? {
        format if format == STUDY_FORMAT.0 => of_study(file, choice),
        _ => of_run(&Stored::read(file)?, choice),
    })
}

fn of_run(stored: &Stored, choice: &Choice) -> Result<Page> {
    stored.require_reported_fields()?;
    let shape = match Key::of(&stored.summary) {
        Key::Frame(number) => stored.frame(number)?.displacement,
        Key::FirstMode if stored.modes.is_empty() => Vec::new(),
        Key::FirstMode => stored.mode(0)?.translation,
    };
    let mut report = Report::new(&stored.case, &stored.summary, &stored.layout, &shape, choice)?;
    for (i, name) in stored.modes.iter().enumerate().rev() {
        if report.wants_mode(name) {
            report.add_mode(&stored.mode(i)?);
        }
    }
    for number in 0..=stored.summary.path.len() {
        if report.wants_frame(number) {
            report.add_frame(number, &stored.frame(number)?);
        }
    }
    Ok(report.finish())
}

fn of_study(file: &Reader, choice: &Choice) -> Result<Page> {
    if !choice.planes.is_empty() || !choice.steps.is_empty() || choice.part.is_some() {
        let message =
            "--line, --part and --step are for one case; name its folder within the study's";
        return Err(Error::input("", message));
    }
    let case: Value =
        serde_json::from_str(&file.text("case")?).map_err(|_| file.damaged("case"))?;
    let (title, headings) = (file.text("title").ok(), file.texts("columns")?);
    let offsets = file.counts("paths/offset")?;
    let count = offsets.len().saturating_sub(1);
    let mut columns = Vec::new();
    for heading in &headings {
        let name = format!("cases/{heading}");
        let cells: Vec<Value> = match file.texts(&name) {
            Ok(texts) => texts.into_iter().map(Value::from).collect(),
            Err(_) => file.numbers::<f64>(&name)?.into_iter().map(Value::from).collect(),
        };
        columns
            .push(Some(cells).filter(|it| it.len() == count).ok_or_else(|| file.damaged(&name))?);
    }
    let along = file.numbers::<f64>("paths/max_displacement")?;
    let up = file.numbers::<f64>("paths/load_factor")?;
    let mut report = StudyReport::new(title.as_deref(), &case, &headings, count);
    let scatter = file.text("statistics").ok().and_then(|it| serde_json::from_str(&it).ok());
    report.scatter = scatter.unwrap_or_default();
    for (i, range) in offsets.windows(2).map(|pair| pair[0]..pair[1]).enumerate() {
        let cells: Vec<Value> = columns.iter_mut().map(|column| column[i].take()).collect();
        let (along, up) =
            along.get(range.clone()).zip(up.get(range)).ok_or_else(|| file.damaged("paths"))?;
        report.add(&cells, along.iter().zip(up).map(|(&x, &y)| [x, y]));
    }
    Ok(report.finish())
}
