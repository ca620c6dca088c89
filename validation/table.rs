//! The verdicts as a table, with the sources as numbered notes.

use super::Validation;
use std::fmt;

const HEADINGS: [&str; 9] =
    ["problem", "quantity", "computed", "reference", "error", "limit", "steps/iter.", "source", ""];

impl fmt::Display for Validation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sources = Vec::new();
        let mut rows = vec![HEADINGS.map(String::from)];
        for problem in &self.problems {
            let note = sources.iter().position(|&s| s == problem.source).unwrap_or_else(|| {
                sources.push(problem.source);
                sources.len() - 1
            });
            let outcome = &problem.outcome;
            let mut name = problem.name.clone();
            let mut effort = match outcome.steps {
                0 | 1 => String::new(),
                steps => format!("{steps}/{}", outcome.iterations),
            };
            rows.extend(outcome.checks.iter().map(|check| {
                let mark = if check.curve.is_some() { " *" } else { "" };
                [
                    std::mem::take(&mut name),
                    format!("{}{mark}", check.quantity),
                    figure(check.computed),
                    figure(check.reference),
                    format!("{:+.2} %", 100.0 * check.error),
                    format!("{:.1} %", 100.0 * check.tolerance),
                    std::mem::take(&mut effort),
                    format!("[{}]", note + 1),
                    if check.passed() { "ok" } else { "MISS" }.into(),
                ]
            }));
        }
        let width = |i: usize| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0);
        let widths: [usize; 9] = std::array::from_fn(width);
        for row in &rows {
            let cells = row.iter().zip(widths).enumerate().map(|(i, (cell, width))| match i {
                2..=7 => format!("{cell:>width$}"),
                _ => format!("{cell:width$}"),
            });
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        writeln!(f, "\n* A curve, at its worst point; the error is of its largest value.")?;
        for (i, source) in sources.iter().enumerate() {
            writeln!(f, "[{}] {source}", i + 1)?;
        }
        writeln!(f)?;
        for problem in self.problems.iter().filter(|problem| !problem.passed) {
            let why = problem.failure.as_deref().unwrap_or("outside its limit");
            writeln!(f, "MISS {}: {why}", problem.name)?;
        }
        let passed = self.problems.iter().filter(|problem| problem.passed).count();
        writeln!(f, "{passed} of {} problems pass.", self.problems.len())
    }
}

/// Five significant figures.
pub(super) fn figure(value: f64) -> String {
    if (1e-3..1e6).contains(&value.abs()) {
        let decimals = (4.0 - value.abs().log10().floor()).max(0.0) as usize;
        format!("{value:.decimals$}")
    } else {
        format!("{value:.4e}")
    }
}
