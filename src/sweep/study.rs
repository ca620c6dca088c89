//! The study file: a case and the ways in which it is varied.

use super::goal::Goal;
use super::links::{self, Interaction};
use super::values::{Distribution, MAX_CASES, Values, number};
use crate::case::read::{Document, set};
use crate::error::{Error, Result};
use crate::formats::keys::{self, alike};
use crate::formats::table::Table;
use crate::rules::{between, suggestion};
use crate::run::outcome::Keep;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What a spreadsheet's last row is called when it sums the others.
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

/// A postbuckle study. It runs every combination of a table row, the varied values and a sample.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Study")]
pub(crate) struct StudyKeys {
    /// Where an editor finds the schema that `postbuckle schema study` prints.
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    /// The version of the study format: 1.
    #[serde(rename = "format_version")]
    _format_version: Option<u32>,
    /// A name for the study, repeated in its results.
    title: Option<String>,
    case: Base,
    /// A CSV file, relative to the study, with a case in each row and key paths as headings.
    table: Option<PathBuf>,
    /// Columns of the table that are not keys, and are copied to the results.
    #[serde(default)]
    labels: Vec<String>,
    /// Values for key paths such as `geometry.thickness`. The last key changes fastest.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, Values>")]
    vary: Map<String, Value>,
    samples: Option<RandomSamples>,
    /// A formula of other keys for each of some key paths, such as "length / 1000".
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, String>")]
    link: Map<String, Value>,
    interaction: Option<Interaction>,
    solve: Option<Goal>,
    /// How much is kept of each case. Default `fields`.
    #[serde(default)]
    keep: Keep,
    /// Seconds after which a case is stopped and counted as failed.
    time_limit: Option<f64>,
}

/// The case that is varied.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(untagged)]
enum Base {
    /// A case file, relative to the study.
    #[serde(rename = "text")]
    File(PathBuf),
    /// The case itself, which may leave out the keys that are varied.
    #[serde(rename = "an object")]
    Inline(Map<String, Value>),
}

/// Random cases, the same for the same seed.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Samples")]
struct RandomSamples {
    count: usize,
    /// Default 0.
    #[serde(default)]
    seed: u32,
    /// A distribution for each key path.
    #[schemars(with = "BTreeMap<String, Distribution>")]
    vary: Map<String, Value>,
}

/// A study found sound. Its cases are made on demand, so their number costs no memory.
pub(crate) struct Study {
    pub title: Option<String>,
    pub keep: Keep,
    pub time_limit: Option<f64>,
    pub warnings: Vec<String>,
    pub base: Document,
    /// Those of the axes, then the key that is solved for, the linked keys, and the interacting.
    pub columns: Vec<StudyColumn>,
    /// Each with its length, the slowest first.
    axes: Vec<(Dimension, usize)>,
    pub(super) goal: Option<Goal>,
    /// Key paths with their formulas.
    links: Vec<(String, String)>,
    interaction: Option<Interaction>,
}

/// A varied key or a label.
pub(crate) struct StudyColumn {
    pub name: String,
    pub is_key: bool,
    /// Whether a null, as an empty cell is, leaves the case's own value.
    from_table: bool,
}

enum Dimension {
    /// With the table's columns that have a heading.
    Table(Table, Vec<usize>),
    Values(Values),
    Samples(u32, Vec<(String, Distribution)>),
}

impl Study {
    pub fn read(path: &Path) -> Result<Self> {
        Self::new(Document::read(path)?)
    }

    pub fn new(document: Document) -> Result<Self> {
        if keys::member(&document.json, "geometry").is_some() {
            let message =
                "this is a case, not a study; use `postbuckle run`, or see `postbuckle new study`";
            return Err(Error::input("", message));
        }
        let keys: StudyKeys = document.keys()?;
        let Document { folder, mut warnings, .. } = document;
        let base = match keys.case {
            Base::File(file) => Document::read(&folder.join(file))?,
            Base::Inline(case) => {
                Document { json: case.into(), folder: folder.clone(), warnings: Vec::new() }
            }
        };
        warnings.extend(base.warnings.iter().cloned());
        keys.time_limit.map(|limit| between("time_limit", limit, 0.001, 1e9)).transpose()?;
        let StudyKeys { title, keep, time_limit, .. } = keys;
        let (columns, axes) = (Vec::new(), Vec::new());
        let formula = |(key, text): (&String, &Value)| {
            Ok((key.clone(), keys::from_value_at(text, &format!("link.{key}"))?))
        };
        let (links, goal, interaction) =
            (keys.link.iter().map(formula).collect::<Result<_>>()?, keys.solve, keys.interaction);
        let mut study = Self {
            title,
            keep,
            time_limit,
            warnings,
            base,
            columns,
            axes,
            goal,
            links,
            interaction,
        };

        match keys.table {
            Some(file) => study.add_table(&folder.join(file), &keys.labels)?,
            None if keys.labels.is_empty() => {}
            None => return Err(Error::input("labels", "names columns, but there is no `table`")),
        }
        for (key, values) in &keys.vary {
            let place = format!("vary.{key}");
            let values: Values = keys::from_value_at(values, &place)?;
            study.add_input(key, &place)?;
            let count = values.count(&place)?;
            study.axes.push((Dimension::Values(values), count));
        }
        if let Some(angles) = study.interaction.as_ref().map(Interaction::angles).transpose()? {
            study.add_column(links::ANGLE, "interaction", false, false)?;
            let count = angles.len();
            study.axes.push((Dimension::Values(Values::List(angles)), count));
        }
        if let Some(samples) = keys.samples {
            study.add_samples(samples)?;
        }
        study.add_derived()?;
        let total: f64 = study.axes.iter().map(|&(_, count)| count as f64).product();
        if total > MAX_CASES as f64 {
            let message = format!("makes {total:e} cases, past the limit of {MAX_CASES}; split it");
            return Err(Error::input("the study", message));
        }
        Ok(study)
    }

    fn add_table(&mut self, path: &Path, labels: &[String]) -> Result<()> {
        let is_label = |cell: &str| labels.iter().any(|label| alike(label, cell));
        let table = Table::read(path, |cell| is_label(cell) || is_key_path(cell))?;
        let named: Vec<usize> =
            (0..table.header.len()).filter(|&j| !table.header[j].is_empty()).collect();
        if named.is_empty() {
            return Err(Error::input(
                &table.name,
                "needs a header of key paths, such as geometry.thickness",
            ));
        }
        if let Some(label) =
            labels.iter().find(|label| !table.header.iter().any(|it| alike(it, label)))
        {
            let hint = suggestion(label, named.iter().map(|&j| table.header[j].as_str()));
            return Err(Error::input(
                "labels",
                format!("{} has no column {label:?}{hint}", table.name),
            ));
        }
        for heading in named.iter().map(|&j| &table.header[j]) {
            let place = format!("{}, column {heading:?}", table.name);
            self.add_column(heading, &place, !is_label(heading), true)?;
        }
        self.check_rows(&table, &named)?;
        self.warnings.extend(table.warning.clone());
        let count = table.row_count();
        self.axes.push((Dimension::Table(table, named), count));
        Ok(())
    }

    /// Reads every cell of the `named` columns now, so that a fault of the file is not taken for
    /// one of a case.
    fn check_rows(&mut self, table: &Table, named: &[usize]) -> Result<()> {
        let mut gaps = Vec::new();
        for row in 0..table.row_count() {
            let cells = table.row(row);
            if TOTALS.iter().any(|word| alike(word, cells[0].trim_end_matches(':')))
                && row + 1 == table.row_count()
                && !self.columns[0].is_key
            {
                let message = format!(
                    "looks like a row of totals; delete it, or rename {:?} if it is a case",
                    cells[0]
                );
                return Err(Error::input(table.place(row), message));
            }
            if let Some(j) =
                (0..cells.len()).find(|&j| table.header[j].is_empty() && !cells[j].is_empty())
            {
                let message = format!("has a value in column {}, which has no heading", j + 1);
                return Err(Error::input(table.place(row), message));
            }
            for (&j, column) in named.iter().zip(&self.columns) {
                if cell_value(table, row, &cells[j], column)?.is_null()
                    && column.is_key
                    && !gaps.contains(&j)
                {
                    gaps.push(j);
                    let (place, name) = (table.place(row), &column.name);
                    self.warnings.push(format!(
                        "{place}: {name} is empty, so there and in any later gap the case's own \
                         value is used"
                    ));
                }
            }
        }
        Ok(())
    }

    fn add_samples(&mut self, samples: RandomSamples) -> Result<()> {
        between("samples.count", samples.count as f64, 1.0, MAX_CASES as f64)?;
        if samples.vary.is_empty() {
            return Err(Error::input(
                "samples.vary",
                "is empty; give a distribution for at least one key",
            ));
        }
        let mut draws = Vec::new();
        for (key, distribution) in &samples.vary {
            let place = format!("samples.vary.{key}");
            let distribution: Distribution = keys::from_value_at(distribution, &place)?;
            distribution.check(&place)?;
            self.add_input(key, &place)?;
            draws.push((key.to_lowercase(), distribution));
        }
        self.axes.push((Dimension::Samples(samples.seed, draws), samples.count));
        Ok(())
    }

    fn add_derived(&mut self) -> Result<()> {
        if let Some(goal) = &self.goal {
            goal.check()?;
            self.add_input(&goal.key.clone(), "solve.key")?;
        }
        for (key, _) in self.links.clone() {
            self.add_input(&key, &format!("link.{key}"))?;
        }
        for key in self.interacting().to_vec() {
            self.add_column(&key, "interaction.keys", true, false)?;
        }
        Ok(())
    }

    /// A key of the case, or a parameter of the study's own that a link uses.
    fn add_input(&mut self, name: &str, place: &str) -> Result<()> {
        let is_parameter =
            !is_key_path(name) && self.links.iter().any(|it| links::uses(&it.1, name));
        self.add_column(name, place, !is_parameter, false)
    }

    /// The sizes of the two loads of an interaction diagram.
    pub(super) fn interacting(&self) -> &[String] {
        self.interaction.as_ref().map_or(&[], |it| &it.keys)
    }

    pub(super) fn sought_column(&self) -> Option<usize> {
        self.goal
            .as_ref()
            .map(|_| self.columns.len() - self.interacting().len() - self.links.len() - 1)
    }

    /// The columns that are drawn at random, and the number of samples.
    pub(super) fn sampled(&self) -> Option<(std::ops::Range<usize>, usize)> {
        let (Dimension::Samples(_, draws), count) = self.axes.last()? else { return None };
        let end = self.values(0).len();
        Some((end - draws.len()..end, *count))
    }

    fn add_column(
        &mut self,
        name: &str,
        place: &str,
        is_key: bool,
        from_table: bool,
    ) -> Result<()> {
        if is_key && !is_key_path(name) {
            let hint = suggestion(
                set::steps(name)[0],
                crate::case::Keys::names().iter().map(String::as_str),
            );
            let or_label =
                if from_table { " (a column that is no key goes in `labels`)" } else { "" };
            return Err(Error::input(
                place,
                format!("is not a key path of a case{or_label}{hint}"),
            ));
        }
        // A later key that holds an earlier one would silently undo it.
        let covers = |earlier: &&StudyColumn| {
            let (outer, inner) = (set::steps(name), set::steps(&earlier.name));
            outer.len() <= inner.len() && outer.iter().zip(inner).all(|(a, b)| alike(a, b))
        };
        if let Some(earlier) = self.columns.iter().find(covers) {
            return Err(Error::input(
                place,
                format!("would replace {}, which is varied already", earlier.name),
            ));
        }
        if self.columns.len() == 1000 {
            return Err(Error::input(place, "is past the limit of 1000 varied keys"));
        }
        self.columns.push(StudyColumn { name: name.trim().to_owned(), is_key, from_table });
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.axes.iter().map(|&(_, count)| count).product()
    }

    /// A case's value in each column of the axes.
    pub fn values(&self, index: usize) -> Vec<Value> {
        let (mut values, mut stride) = (Vec::new(), self.count());
        for (axis, count) in &self.axes {
            stride /= count;
            let i = index / stride % count;
            match axis {
                Dimension::Table(table, named) => {
                    let cells = table.row(i);
                    let read = |(&j, column): (&usize, _)| cell_value(table, i, &cells[j], column);
                    values.extend(
                        named.iter().zip(&self.columns).map(|it| read(it).unwrap_or_default()),
                    );
                }
                Dimension::Values(list) => values.push(list.get(i)),
                Dimension::Samples(seed, draws) => {
                    values.extend(draws.iter().map(|(key, spread)| spread.draw(*seed, key, i)));
                }
            }
        }
        values
    }

    /// With its value in each of the columns. `sought` is that of the key that is solved for.
    pub fn case(&self, index: usize, sought: Option<f64>) -> (Result<Document>, Vec<Value>) {
        let (mut case, mut values) = (self.base.clone(), self.values(index));
        values.extend(sought.map(number));
        let filled = self.fill(&mut case.json, &mut values);
        values.resize(self.columns.len(), Value::Null);
        (filled.map(|()| case), values)
    }

    /// Puts the values into the case, and works out those that follow from them.
    fn fill(&self, case: &mut Value, values: &mut Vec<Value>) -> Result<()> {
        let first_link = values.len();
        for (j, column) in self.columns.iter().enumerate() {
            if j >= first_link {
                let names = self.columns.iter().map(|it| it.name.as_str());
                let known: Vec<_> = names.zip(values.iter()).collect();
                let value = match self.links.get(j - first_link) {
                    Some((key, formula)) => links::evaluate(key, formula, case, &known)?,
                    None => links::turned(&column.name, j + 1 == self.columns.len(), case, &known)?,
                };
                values.push(value);
            }
            if column.is_key && !(column.from_table && values[j].is_null()) {
                set::set(case, &column.name, values[j].clone())?;
            }
        }
        Ok(())
    }

    /// A case's number and values, for a message.
    pub fn describe(&self, index: usize) -> String {
        let values = self.columns.iter().zip(self.values(index)).take(4);
        let values: Vec<_> =
            values.map(|(it, value)| format!("{} = {}", it.name, keys::quote(&value))).collect();
        let more = if self.values(index).len() > values.len() { ", ..." } else { "" };
        match values.as_slice() {
            [] => format!("case {}", index + 1),
            _ => format!("case {} ({}{more})", index + 1, values.join(", ")),
        }
    }
}

fn is_key_path(text: &str) -> bool {
    let first = set::steps(text)[0];
    !text.contains([',', ';', '\t', '|'])
        && crate::case::Keys::names().iter().any(|key| alike(key, first))
}

fn cell_value(table: &Table, row: usize, cell: &str, column: &StudyColumn) -> Result<Value> {
    if cell.is_empty() {
        return Ok(Value::Null);
    }
    if column.is_key && !alike(&column.name, "title") {
        return table
            .number(row, cell)?
            .map_or_else(|| set::typed(cell, &table.place(row)), |x| Ok(number(x)));
    }
    // Specimens 007 and 1E3 are names, but a test load is a number in the results too.
    let is_name = cell.contains(['e', 'E']) || matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let plain = table
        .number(row, cell)
        .ok()
        .flatten()
        .filter(|x| !column.is_key && !is_name && x.abs() < 1e15);
    Ok(plain.map_or_else(|| cell.into(), number))
}
