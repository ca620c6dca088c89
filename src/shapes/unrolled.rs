//! A cylinder or cone cut along a meridian and laid flat, where it is meshed as a plate is.
//!
//! The sheet's y is the arc at the greater radius. It runs against the angle, so that the sheet's z
//! points outwards.

use super::hole::PlacedHole;
use super::ribs::Rib;
use super::round::RoundShell;
use super::stiffener::{Face, PlateAxis, Profile, Stiffener};
use crate::error::{Error, Result};
use crate::mesh::{Distortion, Filter};
use crate::vector::Vec3;

pub(super) struct Unrolled<'a> {
    pub shell: &'a RoundShell,
    /// The angle of the first edge or the seam, and the angle that the sheet covers.
    start: f64,
    angle: f64,
}

impl<'a> Unrolled<'a> {
    /// The `holes` have their angles for y.
    pub fn new(
        shell: &'a RoundShell,
        angle: f64,
        ribs: &[Rib],
        holes: &[PlacedHole],
    ) -> Result<Self> {
        let arc = |middle: f64, width: f64, radius: f64| {
            let half = (0.5 * width / radius).to_degrees();
            [middle - half, middle + half]
        };
        let stringers = ribs.iter().filter(|it| !it.is_ring()).map(|it| {
            let [before, after] = it.profile.reach();
            arc(it.at, 2.0 * after.max(-before), shell.radii[0])
        });
        let holes =
            holes.iter().map(|it| arc(it.centre[1], it.size[1], shell.radius(it.centre[0])));
        let taken: Vec<_> = stringers.chain(holes).collect();
        let start = if angle == 360.0 { seam(&taken)? } else { 0.0 };
        Ok(Self { shell, start, angle })
    }

    pub fn is_whole(&self) -> bool {
        self.angle == 360.0
    }

    pub fn radius(&self) -> f64 {
        self.shell.radii[0].max(self.shell.radii[1])
    }

    pub fn width(&self) -> f64 {
        self.radius() * self.angle.to_radians()
    }

    /// The y of an angle. One that is off a sector is off the sheet.
    pub fn y_of(&self, angle: f64) -> f64 {
        let turned = (angle - self.start + 1e-9).rem_euclid(360.0) - 1e-9;
        let y = self.radius() * (self.angle - turned).to_radians();
        if y.abs() < 1e-9 * self.width() { 0.0 } else { y.min(self.width()) }
    }

    pub fn rolled(&self, Vec3([x, y, z]): Vec3) -> Vec3 {
        self.shell.point(x, (self.start + self.angle).to_radians() - y / self.radius(), z)
    }

    pub fn place_hole(&self, hole: &mut PlacedHole) {
        let (shell, [x, angle]) = (self.shell, hole.centre);
        let scales = [shell.slant(), shell.radius(x.clamp(0.0, shell.length)) / self.radius()];
        hole.centre[1] = self.y_of(angle);
        hole.distortion = Distortion { scales, taper: shell.slope() / self.radius(), drift: 0.0 };
        hole.sheet = Some("the shell".into());
    }

    /// Those that take their true sizes when the sheet is rolled.
    pub fn stiffeners(&self, ribs: &[Rib]) -> Result<Vec<Stiffener>> {
        let (mut all, sides) = (Vec::<Stiffener>::new(), [self.shell.length, self.width()]);
        for (rib, sign) in
            ribs.iter().flat_map(|rib| rib.signs().into_iter().map(move |it| (rib, it)))
        {
            let (direction, at) = match rib.is_ring() {
                true => (PlateAxis::Y, rib.at.min(self.shell.length)),
                false => (PlateAxis::X, self.y_of(rib.at)),
            };
            let own = Stiffener {
                direction,
                at,
                profile: self.profile(rib, sign),
                side: if sign > 0.0 { Face::Front } else { Face::Back },
                range: rib.range,
                material: rib.material.clone(),
                entry: Some(rib.entry),
            };
            let ([low, high], side) = (own.breadth(), sides[1 - own.along()]);
            let fault = match all.iter().find(|other| own.clashes_with(other, sides)) {
                Some(other) => {
                    format!("overlaps one of geometry.stiffeners.{}", other.entry.unwrap_or(0))
                }
                None if low < 0.0 || high > side => "overhangs an edge of the shell".into(),
                None => {
                    all.push(own);
                    continue;
                }
            };
            return Err(Error::input(
                rib.key(),
                format!("has one at {} that {fault}; move it", rib.at),
            ));
        }
        Ok(all)
    }

    fn profile(&self, rib: &Rib, sign: f64) -> Profile {
        let (mut profile, slant) = (rib.profile.clone(), self.shell.slant());
        // What a width at the shell and at the tip must be on the sheet, over the true one.
        let [at_root, at_tip] = match rib.is_ring() {
            true => [slant.recip(); 2],
            false => [1.0, self.radius() / (self.radius() + sign * profile.height())],
        };
        match &mut profile {
            Profile::Flat(flat) if !rib.is_ring() => flat.height *= slant,
            Profile::Flat(_) => {}
            Profile::Tee(shape) | Profile::Angle(shape) => {
                shape.flange_width *= at_tip;
                shape.mirrored ^= !rib.is_ring();
            }
            Profile::Trapezoid(shape) => {
                (shape.base, shape.top) = (shape.base * at_root, shape.top * at_tip)
            }
        }
        profile
    }

    /// The stretches of the sheet that lie within a filter.
    pub fn filters(&self, &Filter([x, y, z]): &Filter) -> Result<Vec<Filter>> {
        let ends = x.unwrap_or([0.0, self.shell.length]).map(|x| x.clamp(0.0, self.shell.length));
        let (radii, mut lines) = (ends.map(|x| self.shell.radius(x)), vec![0.0, self.width()]);
        let tolerance = 1e-6 * self.radius();
        for (axis, range) in [y, z].into_iter().enumerate() {
            for at in range
                .into_iter()
                .flatten()
                .filter(|at| at.abs() <= radii[0].max(radii[1]) + tolerance)
            {
                if radii[0] != radii[1] && at != 0.0 {
                    let message = format!(
                        "makes a cone, with no mesh line along {} = {at}, where a support, load \
                         or cut is bounded; give that place a single x, or a bound of 0",
                        ["y", "z"][axis]
                    );
                    return Err(Error::input("geometry.end_radius", message));
                }
                let turn = (at / radii[0]).clamp(-1.0, 1.0).acos().to_degrees();
                lines.extend([turn, -turn].map(|turn| self.y_of(90.0 * axis as f64 + turn)));
            }
        }
        lines.retain(|&line| line >= 0.0);
        lines.sort_by(f64::total_cmp);
        let is_within = |[from, to]: &[f64; 2]| {
            let point = self.rolled(Vec3::new(ends[0], from.midpoint(*to), 0.0));
            let meets =
                |at: f64, [low, high]: [f64; 2]| (low - tolerance..=high + tolerance).contains(&at);
            y.is_none_or(|y| meets(point[1], y)) && z.is_none_or(|z| meets(point[2], z))
        };
        let pieces = lines.windows(2).flat_map(|it| [[it[0]; 2], [it[0], it[1]], [it[1]; 2]]);
        let mut ranges: Vec<[f64; 2]> = pieces.filter(is_within).collect();
        ranges.dedup_by(|next, kept| {
            let joins = next[0] <= kept[1];
            kept[1] = if joins { next[1] } else { kept[1] };
            joins
        });
        Ok(match ranges[..] {
            // It may still select a part of a stiffener.
            [] => vec![Filter([x, None, None])],
            _ => ranges.into_iter().map(|range| Filter([x, Some(range), None])).collect(),
        })
    }
}

/// The angle in the middle of the widest gap between the arcs that are `taken`.
fn seam(taken: &[[f64; 2]]) -> Result<f64> {
    let gap_after = |&[_, end]: &[f64; 2]| {
        let is_covered = |&[from, to]: &[f64; 2]| (end - from).rem_euclid(360.0) < to - from - 1e-9;
        let ahead = taken.iter().map(|arc| 360.0 - (end - arc[0]).rem_euclid(360.0));
        (!taken.iter().any(is_covered)).then(|| (end, ahead.fold(360.0, f64::min)))
    };
    match taken.iter().filter_map(gap_after).reduce(|a, b| if b.1 > a.1 + 1e-9 { b } else { a }) {
        None if taken.is_empty() => Ok(0.0),
        Some((from, gap)) => Ok(from + 0.5 * gap),
        None => Err(Error::input(
            "geometry",
            "has holes or stringers at every angle, but its mesh needs one clear meridian; move \
             some, or import a mesh",
        )),
    }
}
