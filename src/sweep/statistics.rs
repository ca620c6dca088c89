//! The scatter of a study's results over its random samples.

use super::study::Study;
use crate::formats::keys::quote;
use crate::report::scatter::{FIGURES, ResultScatter};
use serde_json::Value;
use std::ops::Range;

const RESULTS: [&str; 8] = [
    "buckling_factor",
    "critical_stress",
    "peak_load_factor",
    "peak_load",
    "resistance_load_factor",
    "resistance_load",
    "utilisation",
    "last_max_displacement",
];
const MOST_SHOWN: usize = 60;

/// Is shown the rows of `results.csv` one at a time. The samples of a group follow each other.
pub(super) struct Sampling {
    /// Those of `statistics.csv`.
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Value>>,
    /// The first few, for the report.
    pub shown: Vec<ResultScatter>,
    /// The headings of `results.csv`, and its columns of the drawn values and of the results.
    columns: Vec<String>,
    drawn: Range<usize>,
    results: Vec<usize>,
    samples: usize,
    /// The present group's values in each of those columns.
    group: Vec<Vec<Option<f64>>>,
}

impl Sampling {
    pub fn new(study: &Study, columns: &[String]) -> Self {
        let (drawn, samples) = study.sampled().unwrap_or_default();
        let drawn = drawn.start + 1..drawn.end + 1;
        let results = RESULTS.iter().filter_map(|name| columns.iter().position(|it| it == name));
        let results: Vec<usize> =
            study.sought_column().map(|it| it + 1).into_iter().chain(results).collect();
        let mut headings = columns[1..drawn.start].to_vec();
        headings
            .extend(["result", "count", "left_out"].into_iter().chain(FIGURES).map(String::from));
        headings.extend(columns[drawn.clone()].iter().map(|key| format!("sensitivity.{key}")));
        let (group, columns) = (vec![Vec::new(); drawn.len() + results.len()], columns.to_vec());
        Self {
            headings,
            rows: Vec::new(),
            shown: Vec::new(),
            columns,
            drawn,
            results,
            samples,
            group,
        }
    }

    pub fn add(&mut self, cells: &[Value]) {
        if self.samples < 2 {
            return;
        }
        let status = self.columns.iter().position(|it| it == "status").unwrap_or(0);
        for (values, j) in
            self.group.iter_mut().zip(self.drawn.clone().chain(self.results.iter().copied()))
        {
            values.push(cells[j].as_f64().filter(|_| cells[status] == "completed"));
        }
        if self.group[0].len() == self.samples {
            self.close(&cells[1..self.drawn.start]);
        }
    }

    /// `shared` are the values that the group's cases have in common.
    fn close(&mut self, shared: &[Value]) {
        let names = self.columns[1..]
            .iter()
            .zip(shared)
            .map(|(name, it)| format!("{name} = {}", quote(it)));
        let (inputs, outputs) = self.group.split_at(self.drawn.len());
        // A group that has too few results for any figure still has its row.
        let counts = outputs.iter().map(|it| it.iter().flatten().count());
        let most = counts.max().unwrap_or(0);
        if most < 2 {
            let mut row =
                [shared, &["none".into(), most.into(), (self.samples - most).into()]].concat();
            row.resize(self.headings.len(), Value::Null);
            self.rows.push(row);
        }
        for (output, &j) in outputs.iter().zip(&self.results) {
            let mut values: Vec<f64> = output.iter().flatten().copied().collect();
            if values.len() < 2 {
                continue;
            }
            values.sort_by(f64::total_cmp);
            let keys = self.columns[self.drawn.clone()].iter().cloned();
            let scatter = ResultScatter {
                group: names.clone().collect::<Vec<_>>().join(", "),
                result: self.columns[j].clone(),
                counts: [values.len(), self.samples - values.len()],
                figures: figures(&values),
                histogram: histogram(&values),
                sensitivities: keys
                    .zip(inputs.iter().map(|it| rank_correlation(it, output)))
                    .collect(),
            };
            let mut row = [shared, &[scatter.result.as_str().into()]].concat();
            row.extend(
                scatter.counts.map(Value::from).into_iter().chain(scatter.figures.map(Value::from)),
            );
            row.extend(scatter.sensitivities.iter().map(|it| Value::from(it.1)));
            self.rows.push(row);
            self.shown.extend((self.shown.len() < MOST_SHOWN).then_some(scatter));
        }
        self.group.iter_mut().for_each(Vec::clear);
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The [`FIGURES`] of rising values. A fractile that lies beyond the samples is not given.
fn figures(values: &[f64]) -> [Option<f64>; FIGURES.len()] {
    let (count, mean) = (values.len(), mean(values));
    let sd = (values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1) as f64).sqrt();
    // The value of rank k is exceeded, on average, with the probability 1 - k / (n + 1).
    let fractile = |share: f64| {
        let rank = share * (count + 1) as f64 - 1.0;
        let below = (rank as usize).min(count - 2);
        let value = values[below] + (rank - below as f64) * (values[below + 1] - values[below]);
        (-1e-9..=(count - 1) as f64 + 1e-9).contains(&rank).then_some(value)
    };
    let cov = (mean != 0.0).then(|| sd / mean.abs());
    [
        Some(mean),
        Some(sd),
        cov,
        Some(values[0]),
        fractile(0.05),
        fractile(0.5),
        fractile(0.95),
        Some(values[count - 1]),
    ]
}

/// The counts in equal bins, from the least of some rising values to the greatest.
fn histogram(values: &[f64]) -> Vec<usize> {
    let bins = ((values.len() as f64).sqrt() as usize).clamp(2, 40);
    let (mut counts, span) = (vec![0; bins], values[values.len() - 1] - values[0]);
    for value in values {
        counts[(((value - values[0]) / span * bins as f64) as usize).min(bins - 1)] += 1;
    }
    counts
}

/// Spearman's, over the samples that have both values.
fn rank_correlation(a: &[Option<f64>], b: &[Option<f64>]) -> Option<f64> {
    let (a, b): (Vec<f64>, Vec<f64>) = a.iter().zip(b).filter_map(|(a, b)| a.zip(*b)).unzip();
    let [a, b] = [a, b].map(|values| {
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        // Equal values share their ranks. Each is doubled, and counted from the middle.
        let rank = |value: &f64| {
            sorted.partition_point(|it| it < value) + sorted.partition_point(|it| it <= value)
        };
        values.iter().map(|it| rank(it) as f64 - values.len() as f64).collect::<Vec<_>>()
    });
    let dot = crate::linalg::dense::dot;
    Some(dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()).filter(|it| it.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_of_the_numbers_to_99_are_those_of_the_closed_forms() {
        let values: Vec<f64> = (1..100).map(f64::from).collect();
        let sd = (99.0 * 100.0 / 12.0_f64).sqrt();
        for (found, expected) in
            figures(&values).into_iter().zip([50.0, sd, sd / 50.0, 1.0, 5.0, 50.0, 95.0, 99.0])
        {
            assert!((found.unwrap() - expected).abs() < 1e-9, "{found:?} against {expected}");
        }
        assert_eq!(histogram(&values), [11; 9]);
        assert_eq!(figures(&values[..10])[4], None);
    }

    #[test]
    fn ranks_correlate_as_spearman_has_it() {
        let of = |values: [f64; 5]| values.map(Some);
        let rising = of([1.0, 2.0, 3.0, 4.0, 5.0]);
        assert_eq!(rank_correlation(&rising, &of([9.0, 5.0, 0.0, -1.0, -99.0])), Some(-1.0));
        // 1 - 6 Σ d² / (n³ - n), with Σ d² = 4.
        assert_eq!(rank_correlation(&rising, &of([20.0, 10.0, 30.0, 90.0, 40.0])), Some(0.8));
        assert_eq!(rank_correlation(&rising, &of([1.0; 5])), None);
    }
}
