//! The keys of the rings and stringers of a cylinder.

use super::round::RoundShell;
use super::row::{check_total, row};
use super::stiffener::{Profile, WallSide};
use crate::error::{Error, Result};
use crate::material::Material;
use crate::rules::require;
use schemars::JsonSchema;
use serde::Deserialize;

/// A ring or a stringer, modelled as shells.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rib {
    pub direction: RibDirection,
    /// The x of a ring, or the angle of a stringer.
    pub at: f64,
    pub profile: Profile,
    /// Default outside.
    pub side: Option<WallSide>,
    /// [from, to]: the x of the ends of a stringer. Default: the whole length.
    pub range: Option<[f64; 2]>,
    /// Makes it the first of so many.
    pub count: Option<usize>,
    /// From one to the next. Default: stringers go evenly round a whole cylinder.
    pub spacing: Option<f64>,
    pub material: Option<Material>,
    /// The number of its entry in `stiffeners`.
    #[serde(skip)]
    pub entry: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RibDirection {
    /// Round the hoop, in a plane across x.
    Ring,
    /// Along a meridian.
    Stringer,
    /// The same as `stringer`.
    X,
}

impl Rib {
    pub(super) fn is_ring(&self) -> bool {
        self.direction == RibDirection::Ring
    }

    pub(super) fn key(&self) -> String {
        format!("geometry.stiffeners.{}", self.entry)
    }

    /// 1 for the outside, and -1 for the inside.
    pub(super) fn signs(&self) -> Vec<f64> {
        self.side.unwrap_or(WallSide::Outside).signs(1.0)
    }

    /// Each of the rows, checked, on a shell that goes round by an `angle`.
    pub(super) fn each(entries: &[Self], shell: &RoundShell, angle: f64) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for (entry, first) in entries.iter().enumerate() {
            let first = Self { entry, ..first.clone() };
            let is_round = !first.is_ring() && angle == 360.0;
            let even = first.count.filter(|_| is_round).map(|count| angle / count as f64);
            for shift in row(&first.key(), first.count, first.spacing, even)? {
                let rib = Self { at: first.at + shift, ..first.clone() };
                rib.check(shell, angle)?;
                all.push(rib);
            }
            check_total("geometry.stiffeners", all.len())?;
        }
        Ok(all)
    }

    fn check(&self, shell: &RoundShell, angle: f64) -> Result<()> {
        let (key, height) = (self.key(), self.profile.height());
        self.profile.check(&format!("{key}.profile"), shell.thickness)?;
        let (end, narrowest) = match self.is_ring() {
            true => (shell.length, shell.radius(self.at)),
            false => (angle, shell.radii[0].min(shell.radii[1]) / shell.slant()),
        };
        let is_anywhere = !self.is_ring() && angle == 360.0;
        if !is_anywhere && !(0.0..=end * (1.0 + 1e-9)).contains(&self.at) {
            let message =
                format!("has one at {}, off the shell, which runs from 0 to {end}", self.at);
            return Err(Error::input(key, message));
        }
        let rule = format!("less than {}, to stay clear of the axis", (0.9 * narrowest) as f32);
        let fits = height < 0.9 * narrowest || !self.signs().contains(&-1.0);
        require(fits, &format!("{key}.profile.height"), height, &rule)?;
        if self.is_ring() && self.range.is_some() {
            return Err(Error::input(
                format!("{key}.range"),
                "is for stringers, as a ring goes all round; remove it",
            ));
        }
        if !self.is_ring() && shell.slope() != 0.0 && !matches!(self.profile, Profile::Flat(_)) {
            let message = "would change its width along a cone, whose stringers must be flat; \
                           choose a flat, or import a mesh";
            return Err(Error::input(format!("{key}.profile"), message));
        }
        Ok(())
    }
}
