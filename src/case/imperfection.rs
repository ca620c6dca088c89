//! The `imperfections` key.

use crate::model::ModeKind;
use crate::shapes::fabrication::Fabrication;
use crate::shapes::imperfections::BowCurve;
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
    /// A surface through measured points.
    Measured(Measured),
    /// The whole cross-section moves in a half sine along x.
    MemberBow(MemberBow),
    /// The whole cross-section turns in a half sine along x.
    MemberTwist(MemberTwist),
    /// Offsets as formulas of the perfect x, y and z.
    Formula(FormulaShape),
    /// A cylinder is drawn inwards along a weld round it.
    WeldDepression(WeldDepression),
    /// A round dent in a cylinder.
    Dimple(Dimple),
    /// The worst combination of the equivalent imperfections that the structure calls for.
    Auto(Auto),
}

impl Imperfection {
    /// The kind of mode that it asks for.
    pub fn kind(&self) -> Option<ModeKind> {
        match self {
            Self::Mode(shape) => shape.kind,
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModeShape {
    /// The largest translation.
    pub amplitude: f64,
    /// Which mode, counted from 1. Default 1.
    pub mode: Option<usize>,
    /// Instead of `mode`: the lowest of this kind, however many others lie below it.
    pub kind: Option<ModeKind>,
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
    /// the perfect plate or web, unless `departures` are named.
    pub file: String,
    /// For any geometry: the further columns that hold the departures at the perfect x, y and z.
    #[serde(default)]
    pub departures: Vec<SurveyColumn>,
    /// Scales the departures. Default 1.
    pub factor: Option<f64>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SurveyColumn {
    Ux,
    Uy,
    Uz,
    Normal,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Across {
    Y,
    Z,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MemberBow {
    /// The axis that it moves along.
    pub direction: Across,
    pub amplitude: f64,
    /// Along x. Default 1.
    pub half_waves: Option<usize>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MemberTwist {
    /// In radians, about +x.
    pub amplitude: f64,
    /// [y, z] of the axis. Default: the centroid.
    pub about: Option<[f64; 2]>,
    /// Along x. Default 1.
    pub half_waves: Option<usize>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FormulaShape {
    /// Along global x, such as "2 * sin(pi * x / 1000)".
    pub ux: Option<String>,
    pub uy: Option<String>,
    pub uz: Option<String>,
    /// Along the normal of each wall.
    pub normal: Option<String>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Auto {
    /// How it is made, which sets the sizes. Default: as is usual for the geometry.
    pub fabrication: Option<Fabrication>,
    /// The buckling curve that sets a member's bow. Default: from the section and its fabrication.
    pub curve: Option<BowCurve>,
    /// Whether to solve every combination, and not only those that promise a lower peak.
    #[serde(default)]
    pub exhaustive: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WeldDepression {
    /// Its x.
    pub at: f64,
    /// Inwards. Default: that of EN 1993-1-6 for the cylinder's `quality`.
    pub amplitude: Option<f64>,
    /// Along the meridian. Default 2.444 √(r t).
    pub half_wavelength: Option<f64>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Dimple {
    /// [x, angle], the angle in degrees from +y towards +z.
    pub centre: [f64; 2],
    /// Inwards. Default: that of EN 1993-1-6 for the cylinder's `quality`.
    pub amplitude: Option<f64>,
    /// Default 4 √(r t).
    pub diameter: Option<f64>,
    /// Whether a collapse analysis tries the opposite sign too, and reports the lower peak.
    #[serde(default)]
    pub both_signs: bool,
}
