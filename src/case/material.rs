//! The `material` key.

use schemars::JsonSchema;
use serde::Deserialize;

/// A material. On a part it overrides single keys of the case's material.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Material {
    /// Young's modulus.
    #[serde(rename = "E")]
    pub modulus: Option<f64>,
    /// Poisson's ratio.
    pub nu: Option<f64>,
    /// Yield stress.
    pub fy: Option<f64>,
    /// Plastic modulus H: the yield stress is fy + H × plastic strain.
    pub hardening: Option<f64>,
}

impl Material {
    /// This material with the keys that `part` gives replaced.
    pub fn overridden_by(&self, part: &Self) -> Self {
        Self {
            modulus: part.modulus.or(self.modulus),
            nu: part.nu.or(self.nu),
            fy: part.fy.or(self.fy),
            hardening: part.hardening.or(self.hardening),
        }
    }
}
