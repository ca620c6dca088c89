//! The keys of holes, and the holes that they place on a flat sheet.

use super::row::{check_total, row};
use crate::error::{Error, Result};
use crate::mesh::Distortion;
use crate::rules::{positive, require};
use schemars::JsonSchema;
use serde::Deserialize;

/// A round hole with `diameter`, or a rectangular one with `size`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Hole<C = [f64; 2]> {
    /// [x, y] on a plate or web, and [x, y, z] on a wall. On a cylinder it may be [x, angle].
    pub centre: C,
    pub diameter: Option<f64>,
    /// Makes a round hole a slot with round ends, this long along x.
    pub length: Option<f64>,
    /// The sides along x and across it.
    pub size: Option<[f64; 2]>,
    /// Makes it the first of so many in a row along x.
    pub count: Option<usize>,
    /// From centre to centre in that row.
    pub spacing: Option<f64>,
}

/// One hole in the coordinates of its sheet.
#[derive(Clone, Debug)]
pub(crate) struct PlacedHole {
    /// The number of its entry in `holes`, and its own among all the holes.
    pub entry: usize,
    pub number: usize,
    pub centre: [f64; 2],
    /// Its true sides.
    pub size: [f64; 2],
    pub is_round: bool,
    pub distortion: Distortion,
    /// The name of the sheet, if its coordinates are not those of the case.
    pub sheet: Option<String>,
}

impl PlacedHole {
    pub fn key(&self) -> String {
        format!("geometry.holes.{}", self.entry)
    }

    /// Those of a plate or web.
    pub fn on_panel(holes: &[Hole]) -> Result<Vec<Self>> {
        Self::all(holes, |_, &centre| Ok(centre))
    }

    /// `locate` gives the place on the sheet of the first of each row, from its key and `centre`.
    pub(super) fn all<C>(
        holes: &[Hole<C>],
        mut locate: impl FnMut(&str, &C) -> Result<[f64; 2]>,
    ) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for (entry, hole) in holes.iter().enumerate() {
            let key = format!("geometry.holes.{entry}");
            let (size, [x, y]) = (hole.sides(&key)?, locate(&key, &hole.centre)?);
            for shift in row(&key, hole.count, hole.spacing, None)? {
                all.push(Self {
                    entry,
                    number: all.len(),
                    centre: [x + shift, y],
                    size,
                    is_round: hole.diameter.is_some(),
                    distortion: Distortion::NONE,
                    sheet: None,
                });
            }
            check_total("geometry.holes", all.len())?;
        }
        Ok(all)
    }
}

impl<C> Hole<C> {
    fn sides(&self, key: &str) -> Result<[f64; 2]> {
        match (self.diameter, self.size) {
            (Some(diameter), None) => {
                positive(&format!("{key}.diameter"), diameter)?;
                let (length, rule) =
                    (self.length.unwrap_or(diameter), format!("at least the diameter, {diameter}"));
                require(length >= diameter, &format!("{key}.length"), length, &rule)?;
                Ok([length, diameter])
            }
            (None, Some(_)) if self.length.is_some() => {
                Err(Error::input(format!("{key}.length"), "goes with `diameter`; remove it"))
            }
            (None, Some(size)) => {
                (0..2).try_for_each(|i| positive(&format!("{key}.size.{i}"), size[i]))?;
                Ok(size)
            }
            _ => Err(Error::input(key, "needs either `diameter` or `size`, and not both")),
        }
    }
}
