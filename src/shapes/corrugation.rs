//! Trapezoidal and sinusoidal folds in a girder's web.

use crate::error::{Error, Result};
use crate::mesh::Filter;
use crate::rules::{positive, require};
use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::TAU;

const KEY: &str = "geometry.web.corrugation";
/// The steepest slope of a fold. The flanges' elements are skewed as much as the fold is.
const STEEPEST: f64 = 4.0;
/// The share of the way to the tip of a flange or stiffener that the web may take.
const WIDEST: f64 = 0.95;
const MOST_WAVES: f64 = 500.0;

/// Trapezoidal with `flat` and `run`, or sinusoidal with `wavelength`. It starts at x = 0 in the
/// middle of a crest at z = +depth/2.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Corrugation {
    /// Along z, between the mid-planes of the crests.
    pub depth: f64,
    /// The length of each flat along x.
    pub flat: Option<f64>,
    /// The length along x of each inclined fold.
    pub run: Option<f64>,
    /// Of a whole sine wave.
    pub wavelength: Option<f64>,
}

/// A checked corrugation. The walls on the web follow it at their roots, and keep straight tips.
#[derive(Clone, Copy)]
pub(super) struct WebFolds {
    depth: f64,
    pub wavelength: f64,
    /// Nothing for a sine.
    flat: Option<f64>,
    /// The z from which the walls are left as they are.
    reach: f64,
}

impl WebFolds {
    /// `tips` are the distances from z = 0 of the tips of the walls, each with what it is called.
    pub fn new(keys: &Corrugation, length: f64, tips: &[(f64, String)]) -> Result<Self> {
        let &Corrugation { depth, flat, run, wavelength } = keys;
        positive(&format!("{KEY}.depth"), depth)?;
        let at_least = |name: &str, value: f64, least: f64| {
            let rule = format!("at least {}, or the folds are too steep to mesh", least as f32);
            require(value >= least, &format!("{KEY}.{name}"), value, &rule)
        };
        let wavelength = match (flat, run, wavelength) {
            (Some(flat), Some(run), None) => {
                positive(&format!("{KEY}.flat"), flat)?;
                at_least("run", run, depth / STEEPEST).map(|()| 2.0 * (flat + run))?
            }
            (None, None, Some(wavelength)) => {
                at_least("wavelength", wavelength, 0.5 * TAU * depth / STEEPEST)
                    .map(|()| wavelength)?
            }
            _ => return Err(Error::input(KEY, "needs either `flat` and `run`, or a `wavelength`")),
        };
        if length > MOST_WAVES * wavelength {
            let message = format!(
                "makes {:.0} waves, but the limit is {MOST_WAVES}; check the units",
                length / wavelength
            );
            return Err(Error::input(KEY, message));
        }
        for (tip, name) in tips {
            let most = 2.0 * WIDEST * tip;
            let rule = format!("less than {}, for the web to stay within {name}", most as f32);
            require(depth < most, &format!("{KEY}.depth"), depth, &rule)?;
        }
        let reach = tips.iter().map(|tip| tip.0).fold(f64::INFINITY, f64::min);
        Ok(Self { depth, wavelength, flat, reach })
    }

    pub fn is_sine(&self) -> bool {
        self.flat.is_none()
    }

    /// The width of web that may buckle by itself.
    pub fn widest_fold(&self) -> f64 {
        self.flat.map_or(self.wavelength, |flat| {
            flat.max(self.depth.hypot(0.5 * self.wavelength - flat))
        })
    }

    /// The x of each sharp fold within a length.
    pub fn lines(&self, length: f64) -> Vec<f64> {
        let (Some(flat), half) = (self.flat, 0.5 * self.wavelength) else { return Vec::new() };
        let crests = (0..=(length / half).ceil() as u32).map(|i| f64::from(i) * half);
        let lines = crests.flat_map(|x| [x - 0.5 * flat, x + 0.5 * flat]);
        lines.filter(|&x| x > 0.0 && x < length).collect()
    }

    /// The z of the web.
    fn offset(&self, x: f64) -> f64 {
        let half = 0.5 * self.wavelength;
        let Some(flat) = self.flat else {
            return 0.5 * self.depth * (TAU * x / self.wavelength).cos();
        };
        let from_crest = half - (x.rem_euclid(self.wavelength) - half).abs();
        self.depth * (0.5 - ((from_crest - 0.5 * flat) / (half - flat)).clamp(0.0, 1.0))
    }

    /// The width of the web for a unit of x.
    pub fn slant(&self, x: f64) -> f64 {
        let step = 1e-6 * self.wavelength;
        ((self.offset(x + step) - self.offset(x)) / step).hypot(1.0)
    }

    /// The true z of a point that would be at `z` were the web flat.
    pub fn true_z(&self, x: f64, z: f64) -> f64 {
        z + self.offset(x) * (1.0 - z.abs() / self.reach).max(0.0)
    }

    /// A filter's range of z, were the web flat.
    pub fn plain_range(&self, Filter([x, _, z]): &Filter) -> Result<Option<[f64; 2]>> {
        let plain = |z: f64| match *x {
            _ if z.abs() >= self.reach => Ok(z),
            Some([x, same]) if x == same => {
                let web = self.offset(x);
                Ok((z - web) / (1.0 - web / self.reach.copysign(z - web)))
            }
            _ => Err(Error::input(
                KEY,
                format!(
                    "leaves no mesh line along z = {z}, where a support, load or cut is bounded; \
                 cut across x, give a place a single x, or use a name such as \"web\" or \"top_flange\""
                ),
            )),
        };
        z.map(|[low, high]| Ok([plain(low)?, plain(high)?])).transpose()
    }
}
