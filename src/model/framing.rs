//! How a structure is laid out, which gives meaning to the kinds of its buckling modes.

use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ModeKind {
    /// The walls buckle between fold lines that stay straight.
    Local,
    /// Fold lines move and the cross-section changes its shape, or stiffeners trip.
    Distortional,
    /// A member bends or twists as a whole, or a plate takes its stiffeners with it.
    Global,
}

impl ModeKind {
    pub const ALL: [Self; 3] = [Self::Local, Self::Distortional, Self::Global];

    pub fn name(self) -> &'static str {
        ["local", "distortional", "global"][self as usize]
    }
}

/// A plane of symmetry.
#[derive(Clone)]
pub(crate) struct MirrorPlane {
    pub normal: Vec3,
    /// Rising.
    pub nodes: Vec<usize>,
    /// Whether it is held for antisymmetric motion instead.
    pub antisymmetric: bool,
}

#[derive(Clone)]
pub(crate) struct Framing {
    /// It is a plate with any stiffeners on it, and not a member.
    pub is_plate: bool,
    /// It is a cylinder or a cone.
    pub is_round: bool,
    /// The direction that it runs in.
    pub along: Vec3,
    pub mirrors: Vec<MirrorPlane>,
}

impl Default for Framing {
    fn default() -> Self {
        Self { is_plate: false, is_round: false, along: Vec3::X, mirrors: Vec::new() }
    }
}

impl Framing {
    /// The planes of symmetry that run along it.
    pub fn lengthwise_mirrors(&self) -> impl Iterator<Item = &MirrorPlane> {
        self.mirrors.iter().filter(|plane| plane.normal.dot(self.along).abs() < 0.5)
    }

    pub fn is_mirrored(&self, nodes: &[usize]) -> bool {
        self.mirrors.iter().any(|it| nodes.iter().all(|node| it.nodes.binary_search(node).is_ok()))
    }
}
