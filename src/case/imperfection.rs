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
    /// EN 1993-1-5 Annex C: buckles in the plate or web, or in each sub-panel between stiffeners.
    Panel(Buckles),
    /// Annex C: the longitudinal stiffeners bow, and take the plate with them.
    Bow(Equivalent),
    /// Annex C: open longitudinal stiffeners and a girder's flanges twist about their feet.
    Twist(Equivalent),
    /// Those of panel, bow and twist that apply: one leads, and the others accompany it at 0.7.
    AnnexC(Combination),
    /// A surface through measured points of the plate or web.
    Measured(Measured),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModeShape {
    /// The largest translation.
    pub amplitude: f64,
    /// Which mode, counted from 1. Default 1.
    pub mode: Option<usize>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Waves {
    pub amplitude: f64,
    /// [m, n] along x and y. Default [1, 1].
    pub half_waves: Option<[usize; 2]>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Buckles {
    /// Default: each sub-panel's shorter side over 200.
    pub amplitude: Option<f64>,
    /// Scales the amplitude: 0.7 for an accompanying imperfection. Default 1.
    pub factor: Option<f64>,
    /// [m, n] in each sub-panel. Default: nearly square buckles along the compression.
    pub half_waves: Option<[usize; 2]>,
    /// Whether a collapse analysis tries the opposite sign too. Default true.
    pub both_signs: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Equivalent {
    /// Default: for a bow, the shorter side of the bay over 400; for a twist, 1/50 radian.
    pub amplitude: Option<f64>,
    /// Scales the amplitude: 0.7 for an accompanying imperfection. Default 1.
    pub factor: Option<f64>,
    /// Along x, in each bay between transverse stiffeners. Default 1.
    pub half_waves: Option<usize>,
    /// Whether a collapse analysis tries the opposite sign too. Default true.
    pub both_signs: Option<bool>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Combination {
    /// Default: a collapse analysis tries each in turn.
    pub leading: Option<Leading>,
    /// Whether a collapse analysis tries each shape with both signs. Default true.
    pub both_signs: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Leading {
    Panel,
    Bow,
    Twist,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Measured {
    /// A CSV file with the columns x, y and z, relative to the case file. z is the departure from
    /// the perfect surface.
    pub file: String,
    /// Scales z. Default 1.
    pub factor: Option<f64>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}
