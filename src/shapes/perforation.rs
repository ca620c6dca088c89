//! Holes in the walls of a section.

use super::hole::{Hole, PlacedHole};
use super::opening::{Obstacle, Opening, Plan};
use super::walls::PrismWall;
use crate::error::{Error, Result};
use crate::mesh::{Filter, Piece};

/// Those of each strip, in x and the distance across it. `diaphragms` are x and the number of the
/// entry.
pub(super) fn openings(
    holes: &[Hole<[f64; 3]>],
    strips: &[PrismWall],
    length: f64,
    diaphragms: &[(f64, usize)],
    filters: &[Filter],
) -> Result<Vec<Vec<Opening>>> {
    let mut strip_of = Vec::new();
    let placed = PlacedHole::all(holes, |key, &[x, y, z]| {
        let is_on = |strip: &PrismWall| {
            let [along, aside] = strip.piece.locate([y, z]);
            strip.piece.turn == 0.0
                && aside.abs() <= 0.5 * strip.thickness
                && (0.0..=strip.piece.length).contains(&along)
        };
        let strip = strips.iter().position(is_on).ok_or_else(|| {
            Error::input(format!("{key}.centre"), format!("is {:?}, which is on no flat wall; give a point of the mid-surface, clear of the corners", [x, y, z]))
        })?;
        strip_of.push(strip);
        Ok([x, strips[strip].piece.locate([y, z])[0]])
    })?;
    let of_strip = |(i, strip): (usize, &PrismWall)| {
        let named =
            |hole: &PlacedHole| PlacedHole { sheet: Some(strip.name.clone()), ..hole.clone() };
        let own: Vec<_> =
            placed.iter().filter(|hole| strip_of[hole.entry] == i).map(named).collect();
        let obstacle = |&(x, entry): &(f64, usize)| Obstacle {
            plan: [[x; 2], [0.0, strip.piece.length]],
            fault: format!("cuts into geometry.diaphragms.{entry} at x = {x}; move it"),
        };
        let places: Vec<Plan> = filters
            .iter()
            .filter_map(|it| Some([it.0[0].unwrap_or([0.0, length]), within(&strip.piece, it)?]))
            .collect();
        Opening::all(
            &own,
            &diaphragms.iter().map(obstacle).collect::<Vec<_>>(),
            &places,
            [length, strip.piece.length],
        )
    };
    strips.iter().enumerate().map(of_strip).collect()
}

/// The stretch of a straight piece that meets a filter's y and z.
fn within(piece: &Piece, filter: &Filter) -> Option<[f64; 2]> {
    let (mut stretch, tolerance) = ([0.0, piece.length], 1e-6 * piece.length);
    for i in 0..2 {
        let Some([low, high]) = filter.0[i + 1] else { continue };
        let (start, rise) = (piece.start[i], piece.at(piece.length)[i] - piece.start[i]);
        if rise.abs() > tolerance {
            let [a, b] = [low, high].map(|at| (at - start) / rise * piece.length);
            stretch = [stretch[0].max(a.min(b)), stretch[1].min(a.max(b))];
        } else if !(low - tolerance..=high + tolerance).contains(&start) {
            return None;
        }
    }
    (stretch[0] <= stretch[1] + tolerance).then_some(stretch)
}
