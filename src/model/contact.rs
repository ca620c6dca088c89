//! One-sided, frictionless contact of the mid-surface with a flat obstacle that turns little.
//!
//! The obstacle pushes on points of the surface in proportion to their penetration: the penalty
//! method. The force has a potential, so the tangent stays symmetric. Each point stays paired with
//! the same point of the obstacle, which is valid for small sliding.

use crate::vector::Vec3;

/// A point of the surface that may touch an obstacle.
#[derive(Clone, Debug)]
pub(crate) struct Contact {
    /// Each node with its shape function's value.
    pub shares: Vec<(usize, f64)>,
    /// The nodes that the obstacle moves with, each with its share: two if it pivots, and none for a
    /// foundation, which stands still.
    pub carriers: Vec<(usize, f64)>,
    /// Whether it is fastened to the obstacle, which then pulls as well as pushes.
    pub is_bonded: bool,
    /// The way that the obstacle pushes.
    pub normal: Vec3,
    /// From the obstacle to the perfect surface.
    pub clearance: f64,
    /// Whether it is the only support against some rigid-body motion, so that it must start closed.
    pub holds: bool,
    pub law: Penalty,
}

/// Force against penetration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Penalty {
    pub stiffness: f64,
    /// The share of the stiffness that acts at first touch.
    pub onset: f64,
    /// The penetration from which all of it acts.
    pub easing: f64,
}

impl Penalty {
    pub fn linear(stiffness: f64) -> Self {
        Self { stiffness, onset: 1.0, easing: 0.0 }
    }

    /// The force and its slope. Only a linear law takes a negative penetration.
    pub(super) fn respond(self, depth: f64) -> [f64; 2] {
        let gained = if depth.abs() < self.easing {
            [0.5 * depth * depth / self.easing, depth / self.easing]
        } else {
            [depth - 0.5 * self.easing, 1.0]
        };
        let linear = [depth, 1.0];
        [0, 1].map(|i| self.stiffness * (self.onset * linear[i] + (1.0 - self.onset) * gained[i]))
    }
}

impl Contact {
    /// Each node with the penetration that a unit of its motion along the normal causes.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        let own = self.shares.iter().map(|&(node, share)| (node, -share));
        own.chain(self.carriers.iter().copied())
    }

    pub(super) fn is_on_foundation(&self) -> bool {
        self.carriers.is_empty()
    }

    /// The force of each node on the obstacle, at a penetration.
    pub(super) fn forces(&self, depth: f64) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        let force = self.normal * self.law.respond(depth)[0];
        self.terms().map(move |(node, weight)| (node, [force * weight, Vec3::ZERO]))
    }

    pub(super) fn touches(&self, depth: f64) -> bool {
        self.is_bonded || depth > 0.0 || (depth == 0.0 && self.holds)
    }

    pub(super) fn approach(&self, translation: impl Fn(usize) -> Vec3) -> f64 {
        self.terms().map(|(node, weight)| weight * self.normal.dot(translation(node))).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::Penalty;

    #[test]
    fn the_slope_is_that_of_the_force() {
        let law = Penalty { stiffness: 50.0, onset: 0.1, easing: 0.2 };
        assert_eq!(law.respond(0.0), [0.0, 5.0]);
        for depth in [0.05, 0.2, 0.7] {
            let slope = (law.respond(depth + 1e-7)[0] - law.respond(depth - 1e-7)[0]) / 2e-7;
            assert!((slope - law.respond(depth)[1]).abs() < 1e-4, "{slope} at {depth}");
        }
    }
}
