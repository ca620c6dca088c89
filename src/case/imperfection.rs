//! The `imperfections` key.

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "type")]
pub(crate) enum Imperfection {
    /// A buckling mode of the perfect structure.
    Mode(ModeShape),
    /// sin(mπx/a) sin(nπy/b) towards +z on the plate or web.
    Sine(Waves),
    /// The square of the sine shape: level at clamped edges.
    Cosine(Waves),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModeShape {
    /// The largest translation.
    pub amplitude: f64,
    /// Which mode, counted from 1. Default 1.
    pub mode: Option<usize>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Waves {
    pub amplitude: f64,
    /// [m, n] along x and y. Default [1, 1].
    pub half_waves: Option<[usize; 2]>,
}
