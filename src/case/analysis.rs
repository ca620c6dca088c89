//! The `analysis` key.

use crate::analysis::options::{
    BranchRule, DesignRule, DisplacementLimit, PathOptions, StepControl, StopRules,
};
use crate::model::{Component, ModeKind};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "type")]
pub(crate) enum Analysis {
    /// Small-displacement statics.
    Linear(Linear),
    /// The lowest positive buckling factors of the perfect structure.
    Buckling(BucklingKeys),
    /// The elastic large-deflection path.
    Postbuckling(PathKeys),
    /// The large-deflection path with plasticity.
    Collapse(PathKeys),
    /// The buckling factor of a prismatic member against the length of one half-wave.
    Signature(SignatureKeys),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Linear {}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SignatureKeys {
    /// In rising order. Default: 12 a decade, from local to overall buckling.
    pub half_wavelengths: Option<Vec<f64>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BucklingKeys {
    /// How many modes to find. Default 3.
    pub modes: Option<usize>,
    /// The kinds whose lowest mode is to be found too, however many others lie below it.
    #[serde(default)]
    pub kinds: Vec<ModeKind>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PathKeys {
    /// The path lands on each in turn and ends at the last. One below its predecessor unloads.
    #[serde(default)]
    pub load_factors: Vec<f64>,
    /// Instead of `load_factors`: loads applied or removed one group after another.
    #[serde(default)]
    pub stages: Vec<StageKeys>,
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
pub(crate) struct StageKeys {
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

impl PathKeys {
    /// Whether nothing but the fall from a peak ends the path.
    pub fn ends_after_peak(&self) -> bool {
        let Stop { load_factor, displacement, steps, .. } = &self.stop;
        self.load_factors.is_empty()
            && self.stages.is_empty()
            && load_factor.is_none()
            && displacement.is_none()
            && steps.is_none()
    }

    pub fn options(&self, design: Option<DesignRule>) -> PathOptions {
        let Stop { displacement, drop, steps, .. } = &self.stop;
        PathOptions {
            control: match self.control {
                Control::ArcLength => StepControl::ArcLength,
                Control::Load => StepControl::Load,
                Control::Displacement => StepControl::Displacement,
            },
            on_bifurcation: match self.on_bifurcation {
                OnBifurcation::Switch => BranchRule::Switch,
                OnBifurcation::Stay => BranchRule::Stay,
                OnBifurcation::Stop => BranchRule::Stop,
            },
            first_step: self.first_step,
            design,
            is_open_ended: self.ends_after_peak() && drop.is_none(),
            stop: StopRules {
                displacement: displacement.as_ref().map(|limit| DisplacementLimit {
                    probe: limit.probe.clone(),
                    axis: limit.component as usize,
                    value: limit.value,
                }),
                drop: *drop,
                steps: *steps,
                peak_above: None,
                at_first_fall: false,
            },
        }
    }
}

impl Analysis {
    pub fn path(&self) -> Option<&PathKeys> {
        match self {
            Self::Postbuckling(path) | Self::Collapse(path) => Some(path),
            _ => None,
        }
    }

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
