//! The values that a study gives a key: a list, a range or random samples.

use crate::case::read::fingerprint::Digest;
use crate::error::{Error, Result};
use crate::rules::{not_negative, positive, require};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

/// The most cases that a study may have.
pub(super) const MAX_CASES: usize = 1_000_000;

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(untagged)]
pub(super) enum Values {
    /// Each of these in turn; null leaves the key out.
    #[serde(rename = "a list")]
    List(Vec<Value>),
    #[serde(rename = "an object")]
    Range(Range),
}

/// Numbers from one to another, by `step` or `count` of them.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Range {
    from: f64,
    /// Included, if a step lands on it.
    to: f64,
    step: Option<f64>,
    count: Option<usize>,
    #[serde(default)]
    spacing: RangeSpacing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "Spacing")]
enum RangeSpacing {
    /// Equal differences.
    #[default]
    Linear,
    /// Equal ratios; needs `count`.
    Log,
}

impl Values {
    /// How many values there are, once they are found sound.
    pub fn count(&self, place: &str) -> Result<usize> {
        let &Range { from, to, step, count, spacing } = match self {
            Self::List(list) if list.is_empty() => {
                return Err(Error::input(place, "is an empty list; give at least one value"));
            }
            Self::List(list) => return Ok(list.len()),
            Self::Range(range) => range,
        };
        if spacing == RangeSpacing::Log {
            require(from * to > 0.0, &format!("{place}.from"), from, "of the same sign as `to`")?;
        }
        match (step, count) {
            (None, Some(count)) => {
                let enough = count >= 2 || count == 1 && from == to;
                require(enough, &format!("{place}.count"), count as f64, "2 or more")?;
                Ok(count)
            }
            (Some(step), None) if spacing == RangeSpacing::Linear => {
                let rule = format!("a step that leads from {from} towards {to}");
                require(
                    step != 0.0 && (to - from) / step >= 0.0,
                    &format!("{place}.step"),
                    step,
                    &rule,
                )?;
                Ok(((to - from) / step + 1e-9 + 1.0) as usize)
            }
            _ => Err(Error::input(
                place,
                "needs `step` or `count`, not both; log spacing needs `count`",
            )),
        }
    }

    pub fn get(&self, i: usize) -> Value {
        let &Range { from, to, step, count, spacing } = match self {
            Self::List(list) => return list[i].clone(),
            Self::Range(range) => range,
        };
        let along = i as f64 / (count.unwrap_or(2).max(2) - 1) as f64;
        let value = match (step, spacing) {
            (_, RangeSpacing::Log) => return tidy(from * (to / from).powf(along)),
            (Some(step), _) => from + step * i as f64,
            (None, _) => from + (to - from) * along,
        };
        // -0.3 + 3 × 0.1 is meant to be zero.
        tidy(if value.abs() < 1e-12 * from.abs() { 0.0 } else { value })
    }
}

/// How a key's random values are spread.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[schemars(tag = "type")]
pub(super) enum Distribution {
    Uniform {
        from: f64,
        to: f64,
    },
    /// `sd` is the standard deviation.
    Normal {
        mean: f64,
        sd: f64,
    },
    /// `mean` and `sd` are those of the value itself, not of its logarithm.
    Lognormal {
        mean: f64,
        sd: f64,
    },
    /// One of `values`, each as likely as the next.
    Choice {
        values: Vec<Value>,
    },
}

impl Distribution {
    pub fn check(&self, place: &str) -> Result<()> {
        match *self {
            Self::Uniform { from, to } => {
                require(to >= from, &format!("{place}.to"), to, &format!("{from} or more"))
            }
            Self::Normal { sd, .. } => not_negative(&format!("{place}.sd"), sd),
            Self::Lognormal { mean, sd } => {
                positive(&format!("{place}.mean"), mean)?;
                not_negative(&format!("{place}.sd"), sd)
            }
            Self::Choice { ref values } if values.is_empty() => {
                Err(Error::input(format!("{place}.values"), "is empty; give at least one value"))
            }
            Self::Choice { .. } => Ok(()),
        }
    }

    /// A function of its arguments alone, so that more samples or more keys change no earlier draw.
    pub fn draw(&self, seed: u32, key: &str, sample: usize) -> Value {
        let uniform = |stream: u64| {
            let start =
                Digest::new().add_number(seed.into()).add_text(key).add_number(stream).finish();
            let bits = Digest::mix(
                start.wrapping_add(0x9e37_79b9_7f4a_7c15_u64.wrapping_mul(sample as u64)),
            );
            ((bits >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
        };
        // Box and Muller's transform.
        let normal =
            || (-2.0 * uniform(0).ln()).sqrt() * (std::f64::consts::TAU * uniform(1)).cos();
        match self {
            Self::Uniform { from, to } => tidy(from + (to - from) * uniform(0)),
            Self::Normal { mean, sd } => tidy(mean + sd * normal()),
            Self::Lognormal { mean, sd } => {
                let variance = (sd / mean).powi(2).ln_1p();
                tidy(mean * (variance.sqrt() * normal() - variance / 2.0).exp())
            }
            Self::Choice { values } => {
                values[((uniform(0) * values.len() as f64) as usize).min(values.len() - 1)].clone()
            }
        }
    }
}

/// Rounds to ten figures: 3 × 0.1 is then the 0.3 that a user would type, and machines whose
/// logarithms differ in the last bit still agree on a case.
pub(super) fn tidy(x: f64) -> Value {
    number(format!("{x:.9e}").parse().unwrap_or(x))
}

/// A whole number is written without a decimal point.
pub(super) fn number(x: f64) -> Value {
    if x.fract() == 0.0 && x.abs() < 1e15 { (x as i64).into() } else { x.into() }
}
