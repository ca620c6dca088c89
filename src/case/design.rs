//! The `design` key.

use schemars::JsonSchema;
use serde::Deserialize;

/// Inputs that only the hand methods use.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct DesignOptions {
    /// Whether the ends anchor the tension field, for shear by EN 1993-1-5.
    #[serde(default)]
    pub rigid_end_post: bool,
    /// The stress at which the material softens, for inelastic buckling. Default fy / 2.
    pub proportional_limit: Option<f64>,
    /// Makes the plate an aluminium one of this temper.
    pub aluminium: Option<Temper>,
    /// L_w of the yield arc mechanism of sheeting: from the corner to the yield line in the web.
    pub yield_line_distance: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Temper {
    /// Artificially aged: T5 to T9.
    Aged,
    /// O, H and T1 to T4.
    Unaged,
}
