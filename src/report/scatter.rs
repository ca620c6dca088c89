//! The statistics of a study's random samples, as its report shows them.

use super::figures::figure;
use super::page::Page;
use super::plot::{Plot, Series, Style};
use serde::{Deserialize, Serialize};

pub(crate) const FIGURES: [&str; 8] =
    ["mean", "sd", "cov", "least", "fractile_5", "median", "fractile_95", "greatest"];
const MOST_HISTOGRAMS: usize = 8;

/// Of one result, over the samples of one group of cases.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ResultScatter {
    /// What the cases share, in words.
    pub group: String,
    pub result: String,
    /// The samples that give the result, and those that do not.
    pub counts: [usize; 2],
    pub figures: [Option<f64>; FIGURES.len()],
    /// In equal bins, from the least to the greatest.
    pub histogram: Vec<usize>,
    /// The rank correlation with each key that is drawn.
    pub sensitivities: Vec<(String, Option<f64>)>,
}

pub(super) fn write(page: &mut Page, all: &[ResultScatter]) {
    let Some(first) = all.first() else { return };
    page.heading("Statistics");
    if all.iter().any(|it| it.counts[1] > 0) {
        page.alert(
            "Some samples gave no result.",
            "They may be the weakest, and the figures leave them out.",
        );
    }
    let opening = |it: &ResultScatter| [it.group.clone(), it.result.clone()].into_iter();
    let shown = |value: Option<f64>| value.map(figure).unwrap_or_default();
    let headings = [
        "Cases",
        "Result",
        "Samples",
        "Mean",
        "Standard deviation",
        "CoV",
        "Least",
        "5 %",
        "Median",
        "95 %",
        "Greatest",
    ];
    let row = |it: &ResultScatter| {
        opening(it).chain([it.counts[0].to_string()]).chain(it.figures.map(shown)).collect()
    };
    page.table(&headings, &all.iter().map(row).collect::<Vec<_>>());
    page.subheading("Sensitivities");
    page.note("The rank correlation of each result with each random key, from −1 to 1.");
    let keys = first.sensitivities.iter().map(|it| it.0.as_str());
    let row = |it: &ResultScatter| {
        let each = (0..first.sensitivities.len())
            .map(|i| it.sensitivities.get(i)?.1.map(|it| format!("{it:.2}")));
        opening(it).chain(each.map(Option::unwrap_or_default)).collect()
    };
    page.table(
        &["Cases", "Result"].into_iter().chain(keys).collect::<Vec<_>>(),
        &all.iter().map(row).collect::<Vec<_>>(),
    );
    page.plots(
        all.iter().zip(1..).filter_map(|(it, number)| it.plot(number)).take(MOST_HISTOGRAMS),
        true,
    );
}

impl ResultScatter {
    fn plot(&self, number: usize) -> Option<Plot> {
        let (least, greatest) = self.figures[3].zip(self.figures[7]).filter(|it| it.1 > it.0)?;
        let edge = |i: usize| least + (greatest - least) * i as f64 / self.histogram.len() as f64;
        let bars = self.histogram.iter().enumerate().flat_map(|(i, &count)| {
            [
                [edge(i), 0.0],
                [edge(i), count as f64],
                [edge(i + 1), count as f64],
                [edge(i + 1), 0.0],
            ]
        });
        let series = vec![Series::new(&self.group, 0, Style::Solid, bars.collect())];
        let labels = [self.result.clone(), "Samples".into()];
        Some(Plot::new(
            format!("histogram-{number}"),
            format!("Histogram of {}", self.result),
            labels,
            series,
        ))
    }
}
