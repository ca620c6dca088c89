//! The mid-line of a cross-section: straight pieces and arcs in the y-z plane.

use super::{MeshBuilder, Place, Stations};
use crate::error::Result;
use crate::vector::Vec3;
use std::f64::consts::{PI, TAU};

/// [y, z].
pub(crate) type SectionPoint = [f64; 2];

/// A straight line or a circular arc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub start: SectionPoint,
    /// The direction at the start, in radians from y towards z.
    pub heading: f64,
    pub length: f64,
    /// The change of heading from start to end.
    pub turn: f64,
}

impl Piece {
    pub fn line(start: SectionPoint, end: SectionPoint) -> Self {
        let [dy, dz] = [end[0] - start[0], end[1] - start[1]];
        Self { start, heading: dz.atan2(dy), length: dy.hypot(dz), turn: 0.0 }
    }

    /// The change of heading from this line to the next, less than half a turn either way.
    pub fn turn_to(&self, next: &Self) -> f64 {
        (next.heading - self.heading + PI).rem_euclid(TAU) - PI
    }

    /// The point at distance `s` along it.
    pub fn at(&self, s: f64) -> SectionPoint {
        let half = 0.5 * self.turn * s / self.length;
        let chord = if half == 0.0 { s } else { s * half.sin() / half };
        let (sin, cos) = (self.heading + half).sin_cos();
        // A wall along an axis must not pick up the rounding of π in the other coordinate.
        let step = |share: f64| if share.abs() < 1e-14 { 0.0 } else { chord * share };
        [self.start[0] + step(cos), self.start[1] + step(sin)]
    }

    /// The same at an x.
    pub fn point(&self, x: f64, s: f64) -> Vec3 {
        let [y, z] = self.at(s);
        Vec3::new(x, y, z)
    }

    /// How far along and to the side of a straight piece a point lies.
    pub fn locate(&self, point: SectionPoint) -> [f64; 2] {
        let (sin, cos) = self.heading.sin_cos();
        let [dy, dz] = [point[0] - self.start[0], point[1] - self.start[1]];
        [dy * cos + dz * sin, dz * cos - dy * sin]
    }

    /// The distances along it at which coordinate `i` passes through `value`.
    pub fn crossings(&self, i: usize, value: f64) -> Vec<f64> {
        const SAMPLES: usize = 16;
        let miss = |s: f64| self.at(s)[i] - value;
        if (0..=2).all(|k| miss(0.5 * self.length * f64::from(k)).abs() < 1e-9 * self.length) {
            return Vec::new();
        }
        let mut crossings = Vec::new();
        for pair in Stations::even([0.0, self.length], SAMPLES).0.windows(2) {
            let (mut low, mut high) = (pair[0], pair[1]);
            if miss(low) * miss(high) <= 0.0 {
                for _ in 0..50 {
                    let middle = 0.5 * (low + high);
                    if miss(low) * miss(middle) <= 0.0 { high = middle } else { low = middle }
                }
                crossings.push(high);
            }
        }
        crossings
    }

    /// Meshes the piece drawn out along x; `across` are distances along it.
    pub fn extrude(
        &self,
        builder: &mut MeshBuilder,
        part: usize,
        xs: &Stations,
        across: &Stations,
    ) -> Result<Place> {
        builder.patch(part, [xs, across], |x, s| self.point(x, s))
    }
}

/// Consecutive lines with the corner after each rounded to its radius in `radii`.
///
/// Gives for each line what is left of it, which may have no length, and the arc that follows;
/// or else the index of a line too short for its corners.
pub(crate) fn rounded(
    lines: &[Piece],
    radii: &[f64],
) -> std::result::Result<Vec<[Piece; 2]>, usize> {
    let count = lines.len();
    let turn = |i: usize| lines[i].turn_to(&lines[(i + 1) % count]);
    let setback = |i: usize| radii[i] * (0.5 * turn(i).abs()).tan();
    let pieces = lines.iter().enumerate().map(|(i, line)| {
        let (before, after) = (setback((i + count - 1) % count), setback(i));
        let length = line.length - before - after;
        if length < -1e-12 * line.length {
            return Err(i);
        }
        let flat = Piece { start: line.at(before), length: length.max(0.0), ..*line };
        let start = line.at(line.length - after);
        Ok([flat, Piece { start, length: radii[i] * turn(i).abs(), turn: turn(i), ..*line }])
    });
    pieces.collect()
}
