//! The walls of a cross-section: how they join, and lower bounds on their buckling.

use crate::mesh::{LocalBuckling, Piece, SectionPoint};
use std::f64::consts::PI;

/// Walls that meet at less than this, in radians, buckle as one.
const SLIGHT_FOLD: f64 = 0.3;

/// A cylinder's classical buckling strain, over t / R.
pub(super) const CYLINDER_STRAIN: f64 = 0.6;

/// The share of that which a curved wall keeps, whatever holds its ends.
const WEAKLY_HELD: f64 = 0.5;
/// A mesh shows a half-wave of this many elements well enough to be refined for it.
const SHOWN: f64 = 1.5;

/// A flat wall or a rounded corner; each becomes a part.
#[derive(Clone)]
pub(super) struct PrismWall {
    pub name: String,
    pub piece: Piece,
    pub thickness: f64,
    /// One long edge is free.
    pub outstand: bool,
    /// It is of the corners' steel, if they have their own.
    pub cold_worked: bool,
    /// The number of its mid-line, of which the first is the section's own.
    pub chain: usize,
}

impl PrismWall {
    pub fn ends(&self) -> [SectionPoint; 2] {
        [self.piece.start, self.piece.at(self.piece.length)]
    }

    /// Its other end, if it has one at this point.
    fn leads_from(&self, point: SectionPoint) -> Option<SectionPoint> {
        let is_here =
            |&end: &SectionPoint| Piece::line(end, point).length < 1e-7 * self.piece.length;
        self.ends().iter().position(is_here).map(|end| self.ends()[1 - end])
    }
}

/// Whether two walls end at a point.
pub(super) fn is_joined(strips: &[PrismWall], point: SectionPoint) -> bool {
    strips.iter().filter_map(|strip| strip.leads_from(point)).count() > 1
}

/// The strips in runs that carry on from each other in nearly the same plane, and buckle as one.
pub(super) fn runs(strips: &[PrismWall]) -> impl Iterator<Item = &[PrismWall]> {
    strips.chunk_by(|a, b| {
        let gap = Piece::line(a.piece.at(a.piece.length), b.piece.start).length;
        let flat = a.piece.turn == 0.0 && b.piece.turn == 0.0;
        let branched = a.name == b.name && a.cold_worked == b.cold_worked;
        flat && !branched
            && gap < 1e-7 * a.piece.length
            && a.piece.turn_to(&b.piece).abs() < SLIGHT_FOLD
    })
}

/// For each strip, in the waves that are too short for elements of this length.
pub(super) fn local_buckles(strips: &[PrismWall], element_length: f64) -> Vec<LocalBuckling> {
    let of_run = |run: &[PrismWall]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let width: f64 = run.iter().map(|strip| strip.piece.length).sum();
        let outstand = run.iter().any(|strip| strip.outstand);
        let mut own = LocalBuckling::of_wall(width, first.thickness, outstand);
        if first.piece.turn != 0.0 {
            let classical = CYLINDER_STRAIN * first.thickness * first.piece.turn.abs() / width;
            own.critical_strain = own.critical_strain.max(WEAKLY_HELD * classical);
        } else {
            let folds = [(first, first.ends()[0]), (last, last.ends()[1])].into_iter();
            let each = folds.filter_map(|(wall, at)| {
                fold_strain(strips, wall, at, width, SHOWN * element_length)
            });
            own.fold_strain = each.fold(f64::INFINITY, f64::min);
        }
        vec![own; run.len()]
    };
    runs(strips).flat_map(of_run).collect()
}

/// The Euler strain of the walls that hold one edge of a flat of this width, as a strut that carries
/// half of the flat and bends out of its plane. Nothing at a free edge.
fn fold_strain(
    strips: &[PrismWall],
    wall: &PrismWall,
    at: SectionPoint,
    width: f64,
    half_wave: f64,
) -> Option<f64> {
    let (mut holding, mut pending) = (vec![wall], vec![at]);
    while let Some(point) = pending.pop() {
        for strip in strips {
            let is_new = !holding.iter().any(|known| std::ptr::eq(*known, strip));
            if let Some(beyond) = strip.leads_from(point).filter(|_| is_new) {
                holding.push(strip);
                // A rounded corner is a part of the fold, so the wall beyond it holds too.
                pending.extend((strip.piece.turn != 0.0).then_some(beyond));
            }
        }
    }
    // Their area, and its first and second moments about the plane of the flat.
    let [mut area, mut first, mut second] = [0.0; 3];
    for strip in &holding[1..] {
        let [from, to] = strip.ends().map(|end| wall.piece.locate(end)[1]);
        let own = strip.piece.length * strip.thickness;
        area += own;
        first += own * 0.5 * (from + to);
        second += own * (from * from + from * to + to * to) / 3.0;
    }
    let inertia = (second - first * first / area).max(0.0);
    (area > 0.0).then(|| (PI / half_wave).powi(2) * inertia / (area + 0.5 * width * wall.thickness))
}
