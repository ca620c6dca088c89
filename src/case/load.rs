//! The `loads` key.

use super::support::Components;
use crate::mesh::Selector;
use crate::shapes::PlateAxis;
use crate::shapes::demands::PatchDemand;
use schemars::JsonSchema;
use serde::Deserialize;

/// A load. It scales with the load factor unless it is `constant`, and keeps its direction.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "type")]
pub(crate) enum Load {
    Compression(Compression),
    Axial(Axial),
    Bending(Bending),
    Shear(Shear),
    Patch(Patch),
    Force(Force),
    Moment(Moment),
    Pressure(Pressure),
    Displacement(Displacement),
    Bearing(Bearing),
    Line(Line),
    Gravity(Gravity),
    Temperature(Temperature),
}

/// Declares a load's keys, with the two that every load has.
macro_rules! load {
    ($(#[$doc:meta])* $name:ident { $($keys:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            $($keys)*
            /// Applied in full before the other loads, and then held.
            #[serde(default)]
            pub constant: bool,
            /// What `analysis.stages` calls this load.
            pub name: Option<String>,
        }
    };
}

load! {
    /// Direct stress on both end sections, stiffeners included.
    Compression {
        /// Compression is positive.
        pub stress: f64,
        #[serde(default)]
        pub direction: PlateAxis,
        /// Stress at the bottom edge over `stress` at the top edge; for direction y, at the left
        /// edge over `stress` at the right. Default 1.
        pub psi: Option<f64>,
        /// Stress at the right end over that at the left, from -1 to 1. Default 1.
        pub end_ratio: Option<f64>,
        /// The long edges whose shear balances an `end_ratio`: on an outstand, the supported one.
        /// Default both.
        pub shear_edge: Option<Edge>,
    }
}

load! {
    /// A force along x, spread evenly over both end sections.
    Axial {
        /// Compression is positive.
        pub force: f64,
    }
}

load! {
    /// A bending moment, as the stresses of beam theory on both end sections.
    Bending {
        /// At the left end. Positive compresses the top, or about y the side towards +z.
        pub moment: f64,
        #[serde(default)]
        pub about: About,
        /// The moment at the right end over that at the left, from -1 to 1; shear forces on the
        /// ends balance the difference. Default 1.
        pub end_ratio: Option<f64>,
        /// Keeps the neutral axis of an unsymmetric section parallel to `about`, as bracing does.
        #[serde(default)]
        pub restrained: bool,
    }
}

load! {
    /// Shear stress on all four edges.
    Shear {
        /// Positive pushes the right edge towards +y.
        pub stress: f64,
    }
}

load! {
    /// A force into the plate or web over part of an edge: towards -y on the top edge.
    Patch {
        pub force: f64,
        /// The loaded length.
        pub length: f64,
        /// The x of its middle. Default mid-span.
        pub centre: Option<f64>,
        /// With both, the force acts on each. Default top.
        #[serde(default)]
        pub edge: Edge,
        #[serde(default)]
        pub ram: Ram,
        /// Holds the loaded stretch against sway and twist. Default: true on a girder only.
        pub hold: Option<bool>,
    }
}

load! {
    /// A total force, spread uniformly over a place.
    Force {
        pub on: Selector,
        pub force: [f64; 3],
    }
}

load! {
    /// A total moment, spread uniformly over a place.
    Moment {
        pub on: Selector,
        pub moment: [f64; 3],
    }
}

load! {
    /// Pressure along the surface's normal: towards +z on a plate.
    Pressure {
        pub pressure: Amount,
        /// Default: the plate, web, shell or walls, without any stiffeners.
        pub on: Option<Selector>,
        /// The side of the surface that it presses on. Default: behind the normal.
        pub side: Option<PressedSide>,
        /// Turn and stretch with the surface, as a fluid's pressure does.
        #[serde(default)]
        pub follower: bool,
    }
}

load! {
    /// Prescribed global components; rotations are in radians.
    Displacement {
        pub on: Selector,
        pub ux: Option<f64>,
        pub uy: Option<f64>,
        pub uz: Option<f64>,
        pub rx: Option<f64>,
        pub ry: Option<f64>,
        pub rz: Option<f64>,
    }
}

load! {
    /// A rigid plate that presses on the top or bottom of any structure, which may lift off it.
    Bearing {
        /// On each plate.
        pub force: f64,
        /// Of the plate, along x.
        pub length: f64,
        /// The x of its middle. Default mid-span.
        pub centre: Option<f64>,
        /// With both, there is a plate on each. Default top.
        #[serde(default)]
        pub edge: Edge,
        /// Bolts the middle of each flange to the plate.
        #[serde(default)]
        pub fastened: bool,
        /// Whether friction keeps the steel from sliding across the plate. Default true.
        pub hold: Option<bool>,
        /// Whether the plate rocks about its middle, as on a half round. Default: only a single one.
        pub pivots: Option<bool>,
    }
}

load! {
    /// A force on each unit of length of an edge, in the sheet and at right angles to the edge.
    Line {
        pub on: Selector,
        /// Compression is positive.
        pub intensity: Amount,
    }
}

load! {
    /// The weight of the whole structure, from `material.density`.
    Gravity {
        /// As [0, -9810, 0] in N and mm.
        pub acceleration: [f64; 3],
    }
}

load! {
    /// A change of temperature, even through the thickness, with `material.expansion`.
    Temperature {
        pub change: Amount,
        /// Default: the whole structure.
        pub on: Option<Selector>,
    }
}

/// A number, or a formula of the perfect x, y and z.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Amount {
    #[serde(rename = "a number")]
    Number(f64),
    #[serde(rename = "text")]
    Formula(String),
}

impl Amount {
    pub fn uniform(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Formula(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum About {
    Y,
    #[default]
    Z,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum PressedSide {
    /// `inside` or `outside` of a curved or folded surface.
    #[serde(rename = "text")]
    Named(String),
    /// A point [x, y, z] on that side.
    #[serde(rename = "a list")]
    Point([f64; 3]),
}

/// The edges along x of a plate or web.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Edge {
    #[default]
    Top,
    Bottom,
    Both,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ram {
    /// The force is spread evenly.
    #[default]
    Uniform,
    /// The loaded stretch, across the whole flange, stays straight, and pivots about its middle in
    /// the web's plane. It slides freely but cannot lift off.
    Stiff,
}

impl Edge {
    /// 0 for the bottom and 1 for the top.
    pub fn ends(self) -> &'static [usize] {
        match self {
            Self::Top => &[1],
            Self::Bottom => &[0],
            Self::Both => &[0, 1],
        }
    }
}

impl Patch {
    /// The x of its two ends, on a panel of length `span`.
    pub fn ends(&self, span: f64) -> [f64; 2] {
        self.demand().ends(span)
    }

    pub fn demand(&self) -> PatchDemand {
        let Self { force, length, centre, hold, .. } = *self;
        PatchDemand {
            force,
            length,
            centre,
            edges: self.edge.ends(),
            stiff: self.ram == Ram::Stiff,
            hold,
        }
    }
}

impl Bearing {
    pub fn demand(&self) -> PatchDemand {
        let Self { force, length, centre, .. } = *self;
        PatchDemand {
            force,
            length,
            centre,
            edges: self.edge.ends(),
            stiff: true,
            hold: Some(false),
        }
    }
}

impl Pressure {
    /// Against the normal of a cylinder, if it is even over the whole of one.
    pub fn inward(&self) -> Option<f64> {
        let sense = match &self.side {
            Some(PressedSide::Named(name)) if name.eq_ignore_ascii_case("outside") => 1.0,
            None | Some(PressedSide::Named(_)) => -1.0,
            Some(PressedSide::Point(_)) => return None,
        };
        let is_whole = |on: &Selector| matches!(on, Selector::Name(name) if name.eq_ignore_ascii_case("shell"));
        self.pressure
            .uniform()
            .filter(|_| self.on.as_ref().is_none_or(is_whole))
            .map(|it| sense * it)
    }
}

impl Displacement {
    pub fn components(&self) -> Components {
        let Self { ux, uy, uz, rx, ry, rz, .. } = *self;
        Components { ux, uy, uz, rx, ry, rz }
    }
}

impl Load {
    /// Whether the load is constant, and its name.
    pub fn staging(&self) -> (bool, Option<&str>) {
        match self {
            Self::Compression(Compression { constant, name, .. })
            | Self::Axial(Axial { constant, name, .. })
            | Self::Bending(Bending { constant, name, .. })
            | Self::Shear(Shear { constant, name, .. })
            | Self::Patch(Patch { constant, name, .. })
            | Self::Force(Force { constant, name, .. })
            | Self::Moment(Moment { constant, name, .. })
            | Self::Pressure(Pressure { constant, name, .. })
            | Self::Bearing(Bearing { constant, name, .. })
            | Self::Line(Line { constant, name, .. })
            | Self::Gravity(Gravity { constant, name, .. })
            | Self::Temperature(Temperature { constant, name, .. })
            | Self::Displacement(Displacement { constant, name, .. }) => {
                (*constant, name.as_deref())
            }
        }
    }

    /// The place that the case gives for this load, if it gives one.
    pub fn on(&self) -> Option<&Selector> {
        match self {
            Self::Force(Force { on, .. })
            | Self::Moment(Moment { on, .. })
            | Self::Line(Line { on, .. })
            | Self::Displacement(Displacement { on, .. }) => Some(on),
            Self::Pressure(Pressure { on, .. }) | Self::Temperature(Temperature { on, .. }) => {
                on.as_ref()
            }
            Self::Compression(_)
            | Self::Axial(_)
            | Self::Bending(_)
            | Self::Shear(_)
            | Self::Bearing(_)
            | Self::Gravity(_)
            | Self::Patch(_) => None,
        }
    }

    /// Whether its size is a formula.
    pub fn varies(&self) -> bool {
        let (Self::Pressure(Pressure { pressure: amount, .. })
        | Self::Line(Line { intensity: amount, .. })
        | Self::Temperature(Temperature { change: amount, .. })) = self
        else {
            return false;
        };
        amount.uniform().is_none()
    }
}
