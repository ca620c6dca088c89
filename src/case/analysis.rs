//! The `analysis` key.

use super::support::Component;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "type")]
pub(crate) enum Analysis {
    /// Small-displacement statics.
    Linear(Linear),
    /// The lowest positive buckling factors of the perfect structure.
    Buckling(Buckling),
    /// The elastic large-deflection path.
    Postbuckling(Path),
    /// The large-deflection path with plasticity.
    Collapse(Path),
    /// The buckling factor of a prismatic member against the length of one half-wave.
    Signature(Signature),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Linear {}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Signature {
    /// In rising order. Default: 12 a decade, from local to overall buckling.
    pub half_wavelengths: Option<Vec<f64>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Buckling {
    /// How many modes to find. Default 3.
    pub modes: Option<usize>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Path {
    /// The path lands on each in turn and ends at the last. One below its predecessor unloads.
    #[serde(default)]
    pub load_factors: Vec<f64>,
    /// Instead of `load_factors`: loads applied or removed one group after another.
    #[serde(default)]
    pub stages: Vec<Stage>,
    #[serde(default)]
    pub control: Control,
    #[serde(default)]
    pub on_bifurcation: OnBifurcation,
    /// Rules that end the path early; the first to be met does.
    #[serde(default)]
    pub stop: Stop,
    /// The load factor to aim the first step at. Default: chosen from the structure.
    pub first_step: Option<f64>,
    /// How many buckling modes of the perfect structure to report too. Default 1.
    pub modes: Option<usize>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stage {
    /// Names of the loads that the load factor scales; the rest stay as they were left.
    /// Default: all that are not constant.
    #[serde(default)]
    pub loads: Vec<String>,
    pub load_factors: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Control {
    /// Steps along the path itself; passes limit points and snap-back.
    #[default]
    ArcLength,
    /// Steps in load; ends at a limit point.
    Load,
    /// Steps in the displacement of `stop.displacement`, or else in the one that the loads work
    /// through; ends at a snap-back.
    Displacement,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum OnBifurcation {
    /// Take the branch that the structure would.
    #[default]
    Switch,
    /// Keep to the present path though it is unstable.
    Stay,
    /// End the path there.
    Stop,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stop {
    /// End on reaching this load factor.
    pub load_factor: Option<f64>,
    /// End when a probe has moved this far.
    pub displacement: Option<ProbeLimit>,
    /// End when the load has fallen by this fraction of its peak.
    pub drop: Option<f64>,
    /// End after this many steps.
    pub steps: Option<usize>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProbeLimit {
    pub probe: String,
    /// ux, uy or uz.
    pub component: Component,
    /// Reached in either sense.
    pub value: f64,
}

impl Analysis {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Linear(_) => "linear",
            Self::Buckling(_) => "buckling",
            Self::Postbuckling(_) => "postbuckling",
            Self::Collapse(_) => "collapse",
            Self::Signature(_) => "signature",
        }
    }
}
