//! How a path is to be followed, and where it ends.

/// How closely a step lands on a displacement limit, as a share of it.
pub(crate) const LIMIT_WITHIN: f64 = 1e-5;
/// The same for a strain limit.
pub(crate) const STRAIN_WITHIN: f64 = 2e-3;
/// The limit on plastic strain of EN 1993-1-5 Annex C.
pub(crate) const USUAL_STRAIN_LIMIT: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct PathOptions {
    pub control: StepControl,
    pub on_bifurcation: BranchRule,
    /// The load factor to aim the first step at.
    pub first_step: Option<f64>,
    pub stop: StopRules,
    /// Set if a resistance is asked for.
    pub design: Option<DesignRule>,
    /// Whether nothing but the usual fall from a peak is to end the path.
    pub is_open_ended: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DesignRule {
    pub partial_factor: f64,
    /// On the equivalent plastic strain of the mid-surface. The path ends there.
    pub strain_limit: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StepControl {
    ArcLength,
    Load,
    Displacement,
}

/// What to do at a bifurcation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BranchRule {
    Switch,
    Stay,
    Stop,
}

/// The first to be met ends the path.
#[derive(Clone, Debug)]
pub(crate) struct StopRules {
    pub displacement: Option<DisplacementLimit>,
    /// The fall of the load, as a share of its peak.
    pub drop: Option<f64>,
    pub steps: Option<usize>,
    /// Whether the first clear fall ends the path, elastic or not: a shell's snap is its failure.
    pub at_first_fall: bool,
    /// A load above which the last stage's peak is of no interest, so that the path ends there.
    pub peak_above: Option<f64>,
}

/// A translation of a probe, reached in either sense.
#[derive(Clone, Debug)]
pub(crate) struct DisplacementLimit {
    pub probe: String,
    pub axis: usize,
    pub value: f64,
}
