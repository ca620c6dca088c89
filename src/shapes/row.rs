//! Equal holes, stiffeners or diaphragms in a row.

use crate::error::{Error, Result};
use crate::rules::{between, positive};

/// The most in one row, and in all the rows of a list. Checking for overlaps takes its square.
const MOST: usize = 1000;

/// The distance of each from the first. `usual` is the spacing if the entry `key` gives none.
pub(super) fn row(
    key: &str,
    count: Option<usize>,
    spacing: Option<f64>,
    usual: Option<f64>,
) -> Result<Vec<f64>> {
    between(&format!("{key}.count"), count.unwrap_or(1) as f64, 1.0, MOST as f64)?;
    spacing.map_or(Ok(()), |it| positive(&format!("{key}.spacing"), it))?;
    match (count, spacing.or(usual)) {
        (None, _) if spacing.is_some() => {
            Err(Error::input(format!("{key}.count"), "is missing; give it with `spacing`"))
        }
        (None | Some(1), _) => Ok(vec![0.0]),
        (Some(_), None) => Err(Error::input(
            format!("{key}.spacing"),
            "is missing; give the distance from centre to centre",
        )),
        (Some(count), Some(spacing)) => Ok((0..count).map(|i| i as f64 * spacing).collect()),
    }
}

/// Refuses the list `key` once its rows hold too many.
pub(super) fn check_total(key: &str, count: usize) -> Result<()> {
    let refusal =
        || Error::input(key, format!("are more than {MOST} in all; model a shorter piece"));
    (count <= MOST).then_some(()).ok_or_else(refusal)
}
