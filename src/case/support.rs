//! The `supports` key.

use crate::mesh::Selector;
use crate::model::Component;
use crate::shapes::DefaultSupport;
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

/// What holds a place. Give at least one of `type`, `fix`, `spring` and `foundation`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Support {
    pub on: Selector,
    #[serde(rename = "type")]
    pub kind: Option<SupportKind>,
    /// Gives its resultant in each step, as `reactions.NAME`.
    pub name: Option<String>,
    /// Whether a `straight` edge may turn. Default: only if a load bends or shears it directly.
    pub turns: Option<bool>,
    /// The normal of a plane of `symmetry`. Default: found from the place.
    pub normal: Option<[f64; 3]>,
    /// Global components to hold; on a cylinder also `radial` and `hoop`.
    #[serde(default)]
    #[schemars(with = "Vec<FixName>")]
    pub fix: Fix,
    /// Stiffness at a point, per unit length of a line, or per unit area of a surface.
    pub spring: Option<Components>,
    /// Torsional rigidity GJ of a member along a line, which resists uneven turning about it.
    pub torsion: Option<f64>,
    /// A one-way foundation against a surface: it pushes, and never pulls.
    pub foundation: Option<Foundation>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Foundation {
    /// The side of the surface that it lies on.
    #[serde(default)]
    pub side: FoundationSide,
    /// Pressure for a unit of settlement. Left out, the foundation is rigid.
    pub modulus: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FoundationSide {
    /// Behind the surface's normal: the -z side of a plate.
    #[default]
    Back,
    /// The +z side of a plate.
    Front,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SupportKind {
    /// No deflection and no slope along the edge; free in the plate's plane.
    Simple,
    /// No deflection and no slope either way; free in the plate's plane.
    Clamped,
    /// In the plate's plane the edge stays straight, and parallel to itself unless it `turns`.
    Straight,
    /// The place lies in a plane of symmetry.
    Symmetry,
    /// The place moves as one rigid body. `fix`, `spring` and loads on it act at its centroid.
    Rigid,
    /// An end diaphragm or fork: the end keeps its shape in its own plane, which turns with it. It
    /// is free to warp, and held against moving across the member and against twist.
    Pinned,
}

/// A value for some of the global translations and rotations.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Components {
    pub ux: Option<f64>,
    pub uy: Option<f64>,
    pub uz: Option<f64>,
    pub rx: Option<f64>,
    pub ry: Option<f64>,
    pub rz: Option<f64>,
}

impl Support {
    pub fn of_geometry(support: &DefaultSupport) -> Self {
        Self {
            on: support.on.clone(),
            kind: support.pinned.then_some(SupportKind::Pinned),
            name: None,
            turns: None,
            normal: None,
            fix: Fix { global: support.fix.clone(), ..Fix::default() },
            spring: None,
            torsion: None,
            foundation: None,
        }
    }
}

impl Components {
    /// The given values, each with its index into [`Component::NAMES`].
    pub fn given(self) -> impl Iterator<Item = (usize, f64)> {
        let all = [self.ux, self.uy, self.uz, self.rx, self.ry, self.rz];
        all.into_iter().enumerate().filter_map(|(i, value)| Some((i, value?)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum FixName {
    Ux,
    Uy,
    Uz,
    Rx,
    Ry,
    Rz,
    /// The translation away from the x axis.
    Radial,
    /// The translation round the x axis.
    Hoop,
}

/// The components that a support holds. It stands for the list of its global ones.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "Vec<FixName>")]
pub(crate) struct Fix {
    global: Vec<Component>,
    pub radial: bool,
    pub hoop: bool,
}

impl From<Vec<FixName>> for Fix {
    fn from(names: Vec<FixName>) -> Self {
        use Component::*;
        let global =
            names.iter().filter_map(|&it| [Ux, Uy, Uz, Rx, Ry, Rz].get(it as usize).copied());
        Self {
            global: global.collect(),
            radial: names.contains(&FixName::Radial),
            hoop: names.contains(&FixName::Hoop),
        }
    }
}

impl std::ops::Deref for Fix {
    type Target = [Component];

    fn deref(&self) -> &[Component] {
        &self.global
    }
}

impl Fix {
    pub fn is_empty(&self) -> bool {
        self.global.is_empty() && !self.radial && !self.hoop
    }

    pub fn translations(&self) -> usize {
        self.global.iter().filter(|&&it| (it as usize) < 3).count()
            + usize::from(self.radial)
            + usize::from(self.hoop)
    }

    /// The radial and hoop directions that it holds at a point.
    pub fn about_axis(&self, point: Vec3) -> Vec<Vec3> {
        let radial = point.across(Vec3::X).unit();
        [self.radial.then_some(radial), self.hoop.then(|| Vec3::X.cross(radial))]
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn names(&self) -> Vec<&'static str> {
        let round = [self.radial.then_some("radial"), self.hoop.then_some("hoop")];
        self.global
            .iter()
            .map(|&it| Component::NAMES[it as usize])
            .chain(round.into_iter().flatten())
            .collect()
    }
}
