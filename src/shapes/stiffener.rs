//! Stiffeners on a plate or web: their keys, checks and walls.

use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{InclinedPlane, Wall};
use crate::rules::{positive, require};
use schemars::JsonSchema;
use serde::Deserialize;

/// A stiffener, modelled as shells.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stiffener {
    /// The axis that it runs along.
    pub direction: PlateAxis,
    /// Its position on the other axis: y for direction x.
    pub at: f64,
    pub profile: Profile,
    #[serde(default)]
    pub side: Face,
    /// [from, to] along its direction. Default: the whole plate or web.
    pub range: Option<[f64; 2]>,
    pub material: Option<Material>,
    /// The number of its entry in `stiffeners`, if an entry may stand for several.
    #[serde(skip)]
    pub entry: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Face {
    /// Towards +z.
    #[default]
    Front,
    Back,
    Both,
}

/// The side of a wall or a shell that a stiffener stands on.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WallSide {
    Inside,
    Outside,
    /// Along the normal.
    Front,
    Back,
    Both,
}

impl WallSide {
    /// Along the normal, on a wall whose outside has the sign `outwards`.
    pub(super) fn signs(self, outwards: f64) -> Vec<f64> {
        match self {
            Self::Inside => vec![-outwards],
            Self::Outside => vec![outwards],
            Self::Front => vec![1.0],
            Self::Back => vec![-1.0],
            Self::Both => vec![1.0, -1.0],
        }
    }
}

/// Heights run from the plate's mid-plane to the tip, or to the mid-plane of a flange.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "type")]
pub(crate) enum Profile {
    Flat(Flat),
    Tee(Flanged),
    /// The flange points towards +y or +x, unless `mirrored`.
    Angle(Flanged),
    Trapezoid(Trapezoid),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flat {
    pub height: f64,
    pub thickness: f64,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flanged {
    pub height: f64,
    pub thickness: f64,
    /// The whole width of a tee's flange; from the stem's mid-plane to the tip of an angle's.
    pub flange_width: f64,
    /// Default: `thickness`.
    pub flange_thickness: Option<f64>,
    /// Turns an angle's flange the other way.
    #[serde(default)]
    pub mirrored: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Trapezoid {
    /// The width between the walls' mid-planes at the plate.
    pub base: f64,
    /// The width of the wall furthest from the plate.
    pub top: f64,
    pub height: f64,
    pub thickness: f64,
}

/// A wall of a stiffener, with what decides its mesh.
#[derive(Clone, Copy, Debug)]
pub(super) struct AttachedWall {
    pub wall: Wall,
    pub thickness: f64,
    /// Its true width, along its slope.
    pub width: f64,
    /// One long edge is free.
    pub outstand: bool,
    pub is_flange: bool,
}

impl Profile {
    pub fn height(&self) -> f64 {
        match self {
            Self::Flat(Flat { height, .. })
            | Self::Tee(Flanged { height, .. })
            | Self::Angle(Flanged { height, .. })
            | Self::Trapezoid(Trapezoid { height, .. }) => *height,
        }
    }

    pub fn thickness(&self) -> f64 {
        match self {
            Self::Flat(Flat { thickness, .. })
            | Self::Tee(Flanged { thickness, .. })
            | Self::Angle(Flanged { thickness, .. })
            | Self::Trapezoid(Trapezoid { thickness, .. }) => *thickness,
        }
    }

    /// How far it reaches either side of the stiffener's position.
    pub(super) fn reach(&self) -> [f64; 2] {
        match self {
            Self::Flat(_) => [0.0; 2],
            Self::Tee(tee) => [-0.5 * tee.flange_width, 0.5 * tee.flange_width],
            Self::Angle(angle) if angle.mirrored => [-angle.flange_width, 0.0],
            Self::Angle(angle) => [0.0, angle.flange_width],
            Self::Trapezoid(shape) => [-0.5, 0.5].map(|half| half * shape.base.max(shape.top)),
        }
    }

    pub(super) fn check(&self, key: &str, plate_thickness: f64) -> Result<()> {
        let rule = format!("more than {}, half the plate's thickness", 0.5 * plate_thickness);
        let height = self.height();
        require(height > 0.5 * plate_thickness, &format!("{key}.height"), height, &rule)?;
        let mut sizes = vec![("thickness", self.thickness())];
        match self {
            Self::Flat(_) => {}
            Self::Tee(shape) | Self::Angle(shape) => {
                sizes.push(("flange_width", shape.flange_width));
                sizes.extend(shape.flange_thickness.map(|value| ("flange_thickness", value)));
            }
            Self::Trapezoid(shape) => sizes.extend([("base", shape.base), ("top", shape.top)]),
        }
        sizes.into_iter().try_for_each(|(name, value)| positive(&format!("{key}.{name}"), value))
    }
}

impl Stiffener {
    /// The axis that it runs along.
    pub fn along(&self) -> usize {
        self.direction as usize
    }

    /// The signs of z that it stands towards.
    pub fn signs(&self) -> &'static [f64] {
        match self.side {
            Face::Front => &[1.0],
            Face::Back => &[-1.0],
            Face::Both => &[1.0, -1.0],
        }
    }

    pub(super) fn span(&self, sides: [f64; 2]) -> [f64; 2] {
        self.range.unwrap_or([0.0, sides[self.along()]])
    }

    /// The range that it covers across its direction.
    pub(super) fn breadth(&self) -> [f64; 2] {
        self.profile.reach().map(|reach| self.at + reach)
    }

    /// The lowest and highest line along which it meets the plate.
    pub fn junction_lines(&self) -> [f64; 2] {
        match &self.profile {
            Profile::Trapezoid(shape) => [-0.5, 0.5].map(|half| self.at + half * shape.base),
            _ => [self.at; 2],
        }
    }

    /// The planes of the lattice that it needs to be inclined, or to stay upright.
    pub(super) fn inclines(&self) -> [InclinedPlane; 2] {
        let height = self.profile.height();
        match &self.profile {
            Profile::Trapezoid(shape) => [-0.5, 0.5].map(|half| InclinedPlane {
                base: self.at + half * shape.base,
                top: self.at + half * shape.top,
                height,
            }),
            _ => self.breadth().map(|at| InclinedPlane { base: at, top: at, height }),
        }
    }

    /// Its walls, each following on from the last so that their normals agree.
    pub(super) fn members(&self, sides: [f64; 2]) -> Vec<AttachedWall> {
        let (height, thickness) = (self.profile.height(), self.profile.thickness());
        let member = |edges: [[f64; 2]; 2], width: f64, outstand: bool| AttachedWall {
            wall: Wall { along: self.along(), range: self.span(sides), edges },
            thickness,
            width,
            outstand,
            is_flange: false,
        };
        let mut members = Vec::new();
        for &sign in self.signs() {
            let (at, z) = (self.at, sign * height);
            let stem = [[at, z.min(0.0)], [at, z.max(0.0)]];
            match &self.profile {
                Profile::Flat(_) => members.push(member(stem, height, true)),
                Profile::Tee(shape) | Profile::Angle(shape) => {
                    members.push(member(stem, height, false));
                    let [low, high] = self.breadth();
                    for [from, to] in [[low, at], [at, high]].into_iter().filter(|[a, b]| b > a) {
                        members.push(AttachedWall {
                            thickness: shape.flange_thickness.unwrap_or(thickness),
                            is_flange: true,
                            ..member([[from, z], [to, z]], to - from, true)
                        });
                    }
                }
                Profile::Trapezoid(shape) => {
                    let [a, b] = [-0.5, 0.5].map(|half| at + sign * half * shape.base);
                    let slant = height.hypot(0.5 * (shape.base - shape.top));
                    members.push(member([[a, 0.0], [a, z]], slant, false));
                    members.push(member([[a, z], [b, z]], shape.top, false));
                    members.push(member([[b, z], [b, 0.0]], slant, false));
                }
            }
        }
        members
    }

    pub(super) fn clashes_with(&self, other: &Self, sides: [f64; 2]) -> bool {
        let gap = |[a, b]: [f64; 2], [c, d]: [f64; 2]| (c - b).max(a - d);
        // A trapezoid inclines the mesh lines from end to end of the panel, whatever its range.
        let leaning = [self, other].iter().any(|s| matches!(s.profile, Profile::Trapezoid(_)));
        self.direction == other.direction
            && self.signs().iter().any(|sign| other.signs().contains(sign))
            && (leaning || gap(self.span(sides), other.span(sides)) < 0.0)
            && gap(self.breadth(), other.breadth()) <= 1e-5 * sides[1 - self.along()]
    }
}

/// The values of x, and of y, that bound the fields between stiffeners on a panel of these sides.
pub(super) fn field_lines(stiffeners: &[Stiffener], sides: [f64; 2]) -> [Vec<f64>; 2] {
    [0, 1].map(|axis| {
        let crossing = stiffeners.iter().filter(|stiffener| stiffener.along() != axis);
        let mut lines: Vec<f64> =
            crossing.flat_map(Stiffener::junction_lines).chain([0.0, sides[axis]]).collect();
        lines.sort_by(f64::total_cmp);
        lines.dedup_by(|a, b| *a - *b < 1e-5 * sides[axis]);
        lines
    })
}

/// Checks stiffeners on a panel of these sides. Where the edges across an axis are `walled` by
/// flanges or end plates, nothing may lie on them.
pub(super) fn check(
    stiffeners: &[Stiffener],
    sides: [f64; 2],
    thickness: f64,
    walled: [bool; 2],
) -> Result<()> {
    for (i, stiffener) in stiffeners.iter().enumerate() {
        let key = format!("geometry.stiffeners.{}", stiffener.entry.unwrap_or(i));
        stiffener.profile.check(&format!("{key}.profile"), thickness)?;
        let (along, across) = (stiffener.along(), 1 - stiffener.along());
        let [before, after] = stiffener.profile.reach();
        let (low, high) = (0.0 - before, sides[across] - after);
        let open = walled[across] || matches!(stiffener.profile, Profile::Trapezoid(_));
        let margin = if open { 1e-5 * sides[across] } else { 0.0 };
        let rule = format!(
            "{} {low} {} {high} for the stiffener to lie on the plate or web",
            if open { "between" } else { "from" },
            if open { "and" } else { "to" },
        );
        let inside = (low + margin..=high - margin).contains(&stiffener.at);
        require(inside, &format!("{key}.at"), stiffener.at, &rule)?;
        let [from, to] = stiffener.span(sides);
        if from < 0.0 || to > sides[along] || to - from <= 1e-5 * sides[along] {
            let message = format!("is [{from}, {to}], but must rise, within 0 to {}", sides[along]);
            return Err(Error::input(format!("{key}.range"), message));
        }
        if let Some(j) = stiffeners[..i].iter().position(|o| stiffener.clashes_with(o, sides)) {
            let message = format!(
                "at {} overlaps geometry.stiffeners.{j} at {}; move one, or put it on the other \
                 `side`",
                stiffener.at, stiffeners[j].at
            );
            return Err(Error::input(key, message));
        }
    }
    Ok(())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PlateAxis {
    #[default]
    X,
    Y,
}
