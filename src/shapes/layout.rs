//! A plate or web with its stiffeners and holes, before it is meshed.

use super::hole::PlacedHole;
use super::mesher::Mesher;
use super::opening::{Obstacle, Opening};
use super::stiffener::{self, AttachedWall, Stiffener};
use crate::error::Result;
use crate::mesh::{InclinedPlane, Rectangle};

/// What a geometry says of its panel.
pub(super) struct StiffenedPlate<'a> {
    pub panel: Rectangle,
    pub stiffeners: &'a [Stiffener],
    pub holes: Vec<PlacedHole>,
    /// The x of each fold of a corrugated web.
    pub folds: Vec<f64>,
    /// Whether the edges across x and y have walls: end plates and flanges.
    pub walled: [bool; 2],
}

impl StiffenedPlate<'_> {
    pub fn sides(&self) -> [f64; 2] {
        [self.panel.length, self.panel.width]
    }

    pub fn members(&self) -> impl Iterator<Item = AttachedWall> {
        self.stiffeners.iter().flat_map(|stiffener| stiffener.members(self.sides()))
    }

    pub fn check(&self, mesher: &Mesher) -> Result<()> {
        if !self.stiffeners.is_empty() {
            mesher.require_shell("stiffeners")?;
        }
        if self.holes.iter().any(|hole| hole.is_round) {
            mesher.require_shell("a round hole")?;
        }
        stiffener::check(self.stiffeners, self.sides(), self.panel.thickness, self.walled)
    }

    /// Its holes, checked.
    pub fn openings(&self, mesher: &Mesher) -> Result<Vec<Opening>> {
        let sides = self.sides();
        // A web keeps its size across the breadth of a stiffener, and tapers only beside it.
        let tapers = self.holes.iter().any(|hole| hole.distortion.taper != 0.0);
        let stiffeners = self.stiffeners.iter().enumerate().map(|(i, stiffener)| {
            let mut plan =
                [if tapers { stiffener.breadth() } else { stiffener.junction_lines() }; 2];
            plan[stiffener.along()] = stiffener.span(sides);
            let fault = format!(
                "cuts into geometry.stiffeners.{}; move it, or end the stiffener short of it \
             with `range`",
                stiffener.entry.unwrap_or(i)
            );
            Obstacle { plan, fault }
        });
        let folds = self.folds.iter().map(|&x| Obstacle {
            plan: [[x; 2], [0.0, sides[1]]],
            fault: format!(
                "runs across the fold of the web at x = {x}; move it, or make it smaller"
            ),
        });
        let filters = mesher.demands.filters.iter();
        let places: Vec<_> =
            filters.map(|it| [0, 1].map(|i| it.0[i].unwrap_or([0.0, sides[i]]))).collect();
        Opening::all(&self.holes, &stiffeners.chain(folds).collect::<Vec<_>>(), &places, sides)
    }

    /// The inclined planes of the lattice across `axis`, on the side of the panel that `sign`
    /// points to; none if all are upright.
    pub fn inclines(&self, axis: usize, sign: f64) -> Vec<InclinedPlane> {
        let standing = |s: &&Stiffener| s.along() != axis && s.signs().contains(&sign);
        let mut inclines: Vec<InclinedPlane> =
            self.stiffeners.iter().filter(standing).flat_map(Stiffener::inclines).collect();
        if inclines.iter().all(|plane| plane.base == plane.top) {
            return Vec::new();
        }
        inclines.extend([0.0, self.sides()[axis]].map(|at| InclinedPlane {
            base: at,
            top: at,
            height: 1.0,
        }));
        inclines.sort_by(|a, b| a.base.total_cmp(&b.base));
        inclines.dedup_by_key(|plane| plane.base);
        inclines
    }
}
