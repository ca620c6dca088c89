//! The report of a study: results against what was varied, and the cases that failed.

use super::figures::{figure, plain};
use super::inputs::{cell, write_case};
use super::page::Page;
use super::plot::{MOST_COLOURS, Plot, Series, Style};
use super::scatter::{self, ResultScatter};
use super::subject::bends;
use super::units::UnitLabels;
use crate::case::read::set::steps;
use crate::formats::keys::{alike, member};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

/// Begins the headings of the two loads of an interaction diagram.
pub(crate) const AT_FAILURE: &str = "at_failure.";
/// The heading of the direction of its loads.
pub(crate) const ANGLE: &str = "angle";

/// Of a larger study, a sample is plotted.
const MOST_PLOTTED: usize = 4000;
const MOST_LISTED: usize = 200;
const MOST_ABSCISSAE: usize = 4;

/// The columns that are shown, and their names; the first `PLOTTED` are plotted too.
const RESULTS: [(&str, &str); 11] = [
    ("k", "Buckling coefficient k"),
    ("buckling_factor", "Buckling factor"),
    ("peak_load_factor", "Peak load factor"),
    ("peak_load", "Peak load"),
    ("resistance_load_factor", "Resistance load factor"),
    ("utilisation", "Utilisation"),
    ("minimum_1_factor", "Factor at the first minimum"),
    ("minimum_2_factor", "Factor at the second minimum"),
    ("last_max_displacement", "Last displacement"),
    ("first_yield_load_factor", "First yield factor"),
    ("last_load_factor", "Last load factor"),
];
const PLOTTED: usize = 9;
const WIDTHS: [&str; 3] = ["geometry.width", "geometry.web.depth", "geometry.web.clear_depth"];
const THICKNESSES: [&str; 2] = ["geometry.thickness", "geometry.web.thickness"];

struct CaseRow {
    number: usize,
    inputs: Vec<Value>,
    results: [Option<f64>; RESULTS.len()],
}

/// Is shown the rows of `results.csv` one at a time.
pub(crate) struct StudyReport<'a> {
    title: &'a str,
    case: &'a Value,
    headings: &'a [String],
    /// The varied keys and labels.
    inputs: &'a [String],
    units: UnitLabels,
    count: usize,
    random: fastrand::Rng,
    states: BTreeMap<String, usize>,
    warned: usize,
    plotted: Vec<CaseRow>,
    listed: Vec<Vec<String>>,
    failed: Vec<Vec<String>>,
    paths: Vec<Series>,
    /// The points of an interaction diagram, by what else is varied.
    failures: Vec<(String, Vec<[f64; 2]>)>,
    pub scatter: Vec<ResultScatter>,
}

impl<'a> StudyReport<'a> {
    /// `headings` are `case`, the inputs, `status`, and the results.
    pub fn new(
        title: Option<&'a str>,
        case: &'a Value,
        headings: &'a [String],
        count: usize,
    ) -> Self {
        let status = headings.iter().position(|it| it == "status").unwrap_or(0);
        Self {
            title: title.unwrap_or("Untitled study"),
            case,
            headings,
            inputs: headings.get(1..status).unwrap_or_default(),
            units: UnitLabels::named(
                member(case, "units").and_then(Value::as_str).unwrap_or_default(),
            ),
            count,
            random: fastrand::Rng::with_seed(0),
            states: BTreeMap::new(),
            warned: 0,
            plotted: Vec::new(),
            listed: Vec::new(),
            failed: Vec::new(),
            paths: Vec::new(),
            failures: Vec::new(),
            scatter: Vec::new(),
        }
    }

    /// `path` is the case's [largest displacement, load factor] at each step.
    pub fn add(&mut self, cells: &[Value], path: impl Iterator<Item = [f64; 2]>) {
        let column = |name: &str| {
            let found = self.headings.iter().position(|heading| heading == name);
            found.and_then(|j| cells.get(j)).unwrap_or(&Value::Null)
        };
        let (number, state) = (self.states.values().sum::<usize>() + 1, cell(column("status")));
        let inputs = cells.get(1..=self.inputs.len()).unwrap_or_default();
        let results = RESULTS.map(|(name, _)| column(name).as_f64());
        let opening = || [number.to_string()].into_iter().chain(inputs.iter().map(shown));
        let warnings = cell(column("warnings"));
        self.warned += usize::from(!warnings.is_empty());
        if state == "failed" && self.failed.len() < MOST_LISTED {
            self.failed.push(opening().chain([cell(column("message"))]).collect());
        }
        if self.listed.len() < MOST_LISTED {
            let results = results.map(|it| it.map(figure).unwrap_or_default());
            let cells = opening().chain([state.clone()]).chain(results);
            self.listed.push(cells.chain([warnings]).collect());
        }
        // At random, as every nth case might share its value of a varied key.
        if state == "completed" && self.random.usize(..self.count.max(1)) < MOST_PLOTTED {
            self.plotted.push(CaseRow { number, inputs: inputs.to_vec(), results });
        }
        if self.count <= 4 * MOST_COLOURS {
            let points: Vec<_> = [[0.0; 2]].into_iter().chain(path).collect();
            let style = [Style::Solid, Style::Dashed, Style::Dotted, Style::Beaded];
            let (i, all) = (number - 1, (0..inputs.len()).collect::<Vec<_>>());
            let label = match self.count <= MOST_COLOURS {
                true => self.describe(inputs, &all),
                false => format!("case {number}"),
            };
            let series = Series::new(&label, i, style[i / MOST_COLOURS % 4], points);
            self.paths.extend((series.points.len() > 2).then_some(series));
        }
        self.add_failure(cells);
        *self.states.entry(state).or_default() += 1;
    }

    fn interacting(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        self.headings
            .iter()
            .enumerate()
            .filter_map(|(j, it)| Some((j, it.strip_prefix(AT_FAILURE)?)))
    }

    fn add_failure(&mut self, cells: &[Value]) {
        let point: Vec<_> = self.interacting().filter_map(|it| cells.get(it.0)?.as_f64()).collect();
        let (&[x, y], Some(angle)) = (&point[..], self.inputs.iter().position(|it| it == ANGLE))
        else {
            return;
        };
        let (label, is_full) = (
            self.describe(&cells[1..], &Vec::from_iter(0..angle)),
            self.failures.len() == MOST_COLOURS,
        );
        match self.failures.iter_mut().find(|it| it.0 == label) {
            Some(curve) => curve.1.extend((curve.1.len() < MOST_PLOTTED).then_some([x, y])),
            None => self.failures.extend((!is_full).then(|| (label, vec![[x, y]]))),
        }
    }

    fn interaction(&self) -> Option<Plot> {
        let labels: Vec<String> = self.interacting().map(|it| self.label(it.1)).collect();
        let style = if self.scatter.is_empty() { Style::Beaded } else { Style::Dots };
        let curves = self
            .failures
            .iter()
            .enumerate()
            .map(|(i, it)| Series::new(&it.0, i, style, it.1.clone()));
        Some(Plot::new(
            "interaction".into(),
            "The loads at failure".into(),
            labels.try_into().ok()?,
            curves.collect(),
        ))
    }

    pub fn finish(self) -> Page {
        let subtitle =
            format!("study of {} cases · postbuckle {}", self.count, env!("CARGO_PKG_VERSION"));
        let mut page = Page::new(self.title, &subtitle);
        let count = |state: &str| self.states.get(state).copied().unwrap_or(0);
        let (completed, failed) = (count("completed"), count("failed"));
        let counts = [("Completed", completed), ("Failed", failed), ("With warnings", self.warned)];
        page.cards(&counts.map(|(caption, count)| (caption, count.to_string(), Vec::new())));
        if completed + failed < self.count {
            let left = self.count - completed - failed;
            page.alert("The study is unfinished:", &format!("{left} cases have no result yet."));
        }
        let opening =
            || ["Case".to_owned()].into_iter().chain(self.inputs.iter().map(|it| self.label(it)));
        let listed = |page: &mut Page, rows: usize, count: usize| {
            if rows < count {
                page.note(&format!("The first {rows} of {count}; results.csv has them all."));
            }
        };

        scatter::write(&mut page, &self.scatter);
        // The factors of an interaction diagram mean little without their directions.
        let mut plots = self.interaction().map_or_else(|| self.plots(), |it| vec![it]);
        let labels =
            [format!("Largest displacement ({})", self.units.length), "Load factor".into()];
        let (name, title) = ("paths".to_owned(), "Load against largest displacement".to_owned());
        plots.extend(
            (!self.paths.is_empty()).then(|| Plot::new(name, title, labels, self.paths.clone())),
        );
        if !plots.is_empty() {
            page.heading("Results");
            if self.plotted.len() < completed {
                page.note(&format!(
                    "{} of the completed cases, taken at random.",
                    self.plotted.len()
                ));
            } else if completed < self.count {
                page.note("Only completed cases are plotted against the inputs.");
            }
            page.plots(plots, true);
        }
        if failed > 0 {
            page.heading("Failed cases");
            page.table(&opening().chain(["Reason".into()]).collect::<Vec<_>>(), &self.failed);
            listed(&mut page, self.failed.len(), failed);
        }
        page.heading("Cases");
        let results = (0..RESULTS.len()).map(|result| self.result_label(result));
        let headings = opening().chain(["Status".into()]).chain(results).chain(["Warnings".into()]);
        page.table(&headings.collect::<Vec<_>>(), &self.listed);
        listed(&mut page, self.listed.len(), self.count);
        page.heading("Input");
        page.note("The case before the study's values are put into it.");
        write_case(&mut page, self.case, self.units);
        page
    }

    /// Whether the case's units are those of every case.
    fn has_units(&self) -> bool {
        !self.inputs.iter().any(|input| alike(input, "units"))
    }

    fn label(&self, input: &str) -> String {
        let j = self.inputs.iter().position(|it| it == input);
        let numeric = j.is_some_and(|j| self.plotted.iter().any(|row| row.inputs[j].is_number()));
        match self.units.of_key(self.case, input) {
            unit if unit.is_empty() || !numeric || !is_key(input) || !self.has_units() => {
                input.to_owned()
            }
            unit => format!("{input} ({unit})"),
        }
    }

    fn result_label(&self, result: usize) -> String {
        let loads = member(self.case, "loads").and_then(Value::as_array).into_iter().flatten();
        let turns = |load: &Value| {
            bends(load) || ["moment", "rx", "ry", "rz"].iter().any(|it| member(load, it).is_some())
        };
        match RESULTS[result] {
            (_, name) if !self.has_units() => name.to_owned(),
            ("peak_load", name) if !loads.clone().any(turns) => {
                format!("{name} ({})", self.units.force)
            }
            ("last_max_displacement", name) => format!("{name} ({})", self.units.length),
            (_, name) => name.to_owned(),
        }
    }

    fn describe(&self, inputs: &[Value], columns: &[usize]) -> String {
        let name = |j: usize| {
            let last = |input: &'a str| input.rsplit('.').next().unwrap_or(input);
            let twins = self.inputs.iter().filter(|it| last(it) == last(&self.inputs[j])).count();
            let vague = twins > 1 || last(&self.inputs[j]).parse::<usize>().is_ok();
            if vague { &self.inputs[j] } else { last(&self.inputs[j]) }
        };
        let each = columns.iter().map(|&j| format!("{} = {}", name(j), shown(&inputs[j])));
        each.collect::<Vec<_>>().join(", ")
    }

    /// The number that one of these keys has in a case.
    fn number(&self, row: &CaseRow, keys: &[&str]) -> Option<f64> {
        keys.iter().find_map(|key| {
            let path = steps(key);
            let given = self.inputs.iter().zip(&row.inputs).rev().filter(|(_, it)| !it.is_null());
            let mut covering =
                given.map(|(input, value)| (steps(input), value)).filter(|(outer, _)| {
                    outer.len() <= path.len() && outer.iter().zip(&path).all(|(a, b)| alike(a, b))
                });
            let (depth, value) =
                covering.next().map_or((0, self.case), |(outer, it)| (outer.len(), it));
            path[depth..].iter().try_fold(value, |value, step| member(value, step))?.as_f64()
        })
    }

    fn distinct(&self, columns: &[usize]) -> usize {
        self.plotted.iter().map(|row| group(row, columns)).collect::<BTreeSet<_>>().len()
    }

    fn plots(&self) -> Vec<Plot> {
        let is_numeric = |&j: &usize| {
            self.plotted.iter().all(|row| row.inputs[j].is_number() || row.inputs[j].is_null())
        };
        let varied: Vec<usize> =
            (0..self.inputs.len()).filter(|&j| self.distinct(&[j]) > 1).collect();
        let mut abscissae: Vec<usize> = varied.iter().copied().filter(is_numeric).collect();
        abscissae.sort_by_cached_key(|&j| std::cmp::Reverse(self.distinct(&[j])));
        // A key with few values is already in the legend of one with many.
        let others = |j| {
            varied
                .iter()
                .copied()
                .filter(|&it| it != j && is_key(&self.inputs[it]))
                .collect::<Vec<_>>()
        };
        let fits = |j| self.distinct(&others(j)) <= MOST_COLOURS;
        if abscissae.first().is_some_and(|&j| fits(j)) {
            abscissae.retain(|&j| fits(j) || !is_key(&self.inputs[j]));
        }
        abscissae.truncate(MOST_ABSCISSAE);

        let has = |result: usize| self.plotted.iter().any(|row| row.results[result].is_some());
        let results = (0..PLOTTED).filter(|&it| has(it) && (it < PLOTTED - 1 || !has(2)));
        let mut plots = Vec::new();
        for result in results {
            if abscissae.is_empty() {
                let points = self
                    .plotted
                    .iter()
                    .filter_map(|row| Some([row.number as f64, row.results[result]?]));
                plots.push(self.plot(
                    result,
                    0,
                    "Case".into(),
                    vec![Series::new("", 0, Style::Dots, points.collect())],
                ));
            }
            plots.extend(
                abscissae.iter().enumerate().map(|(n, &j)| self.against(result, n, j, &others(j))),
            );
        }
        plots
    }

    fn plot(&self, result: usize, n: usize, along: String, series: Vec<Series>) -> Plot {
        let (name, words) = RESULTS[result];
        let title = format!("{words} against {}", along.split(" (").next().unwrap_or_default());
        Plot::new(format!("{name}-{}", n + 1), title, [along, self.result_label(result)], series)
    }

    /// A line joins the cases that differ in column `j` and in none of the `others`.
    fn against(&self, result: usize, n: usize, j: usize, others: &[usize]) -> Plot {
        let is_any = |keys: &[&str]| keys.iter().any(|key| alike(key, &self.inputs[j]));
        let length = ["geometry.length"];
        // As engineers plot them: k against the aspect ratio, and strength against slenderness.
        let ratio: Option<(&str, &[&str], &[&str])> = match RESULTS[result].0 {
            "k" if is_any(&length) || is_any(&WIDTHS) => {
                Some(("aspect ratio a/b", &length, &WIDTHS))
            }
            "peak_load_factor" if is_any(&THICKNESSES) || is_any(&WIDTHS) => {
                Some(("slenderness b/t", &WIDTHS, &THICKNESSES))
            }
            _ => None,
        };
        let quotient =
            |row: &CaseRow, over, under| Some(self.number(row, over)? / self.number(row, under)?);
        let ratio =
            ratio.filter(|it| self.plotted.iter().all(|row| quotient(row, it.1, it.2).is_some()));
        let abscissa =
            |row: &CaseRow| ratio.map_or(row.inputs[j].as_f64(), |it| quotient(row, it.1, it.2));

        let few = |columns: &[usize]| self.distinct(columns) <= MOST_COLOURS;
        let coloured = if few(others) {
            others
        } else {
            others.chunks(1).find(|it| few(it)).unwrap_or_default()
        };
        let mut labels: Vec<String> = Vec::new();
        let mut lines: BTreeMap<(usize, Vec<String>), Vec<[f64; 2]>> = BTreeMap::new();
        for row in &self.plotted {
            let label = self.describe(&row.inputs, coloured);
            let colour = labels.iter().position(|it| *it == label).unwrap_or(labels.len());
            labels.extend((colour == labels.len()).then_some(label));
            let point = abscissa(row).zip(row.results[result]).map(<[f64; 2]>::from);
            lines.entry((colour, group(row, others))).or_default().extend(point);
        }
        // Cases that share an abscissa, or have no neighbours, are a scatter.
        lines.values_mut().for_each(|line| line.sort_by(|a, b| a[0].total_cmp(&b[0])));
        let joined = self.plotted.len() >= 2 * lines.len()
            && lines.values().all(|line| line.windows(2).all(|pair| pair[0][0] < pair[1][0]));
        let style = if joined { Style::Beaded } else { Style::Dots };
        let mut series: Vec<_> = labels
            .iter()
            .enumerate()
            .map(|(i, it)| Series::new(it, i, style, Vec::new()))
            .collect();
        for ((colour, _), line) in lines {
            series[colour].points.extend(line.into_iter().chain([Series::BREAK]));
        }
        let along = ratio.map_or_else(|| self.label(&self.inputs[j]), |it| it.0.to_owned());
        self.plot(result, n, along, series)
    }
}

fn is_key(input: &str) -> bool {
    crate::case::Keys::names().iter().any(|key| alike(key, steps(input)[0]) && !alike(key, "title"))
}

fn shown(value: &Value) -> String {
    value.as_f64().map_or_else(|| cell(value), plain)
}

fn group(row: &CaseRow, columns: &[usize]) -> Vec<String> {
    columns.iter().map(|&j| cell(&row.inputs[j])).collect()
}
