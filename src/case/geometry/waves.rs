//! An estimate of how a rectangular field buckles, good enough to size its elements.
//!
//! The shapes sin(mπx/a) sin(nπy/b) are ranked by their energy quotient, and the shortest
//! half-waves among the lowest few are shortened further for clamping, shear and stress gradients.

use super::demands::Stress;

/// A rectangle of plate between supports, folds or stiffeners.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub sides: [f64; 2],
    /// On each axis, how many of the two edges are clamped; a fraction for partial restraint.
    pub clamped: [f64; 2],
    pub stress: Stress,
}

/// More half-waves or modes than this are not searched.
const MOST_WAVES: f64 = 2000.0;
const MOST_MODES: usize = 200;

impl Field {
    /// The shortest half-waves along x and y in the lowest `modes` modes.
    pub fn half_waves(&self, modes: usize) -> [f64; 2] {
        let (sides, direct) = self.compressed();
        let shear = self.stress.shear.abs();
        let (direct, shear) = if direct[0].max(direct[1]).max(shear) > 0.0 {
            (direct, shear)
        } else {
            ([1.0; 2], 0.0)
        };
        let modes = modes.min(MOST_MODES);
        let driving = direct[0].max(direct[1]).max(shear);
        let reach = 2.0 * (1.0 - 2.0 * direct[0].min(direct[1]).min(0.0) / driving).sqrt();
        let most = sides
            .map(|side| (reach * side / sides[0].min(sides[1])).min(MOST_WAVES) as usize + modes);
        let mut shapes = Vec::new();
        for m in 1..=most[0] {
            for n in 1..=most[1] {
                let [p, q] = [(m, 0), (n, 1)]
                    .map(|(count, i)| (count as f64 + 0.25 * self.clamped[i]) / sides[i]);
                let work = direct[0] * p * p + direct[1] * q * q + 0.5 * shear * p * q;
                if work > 0.0 {
                    shapes.push(((p * p + q * q).powi(2) / work, [m, n]));
                }
            }
        }
        shapes.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Shapes nearly tied with the last one wanted may take its place.
        let last = shapes.get(modes - 1).map_or(f64::INFINITY, |shape| shape.0);
        let wanted = shapes.iter().take_while(|shape| shape.0 <= 1.05 * last);
        let counts =
            wanted.fold([1, 1], |most, (_, counts)| [0, 1].map(|i| most[i].max(counts[i])));
        // Shear skews the buckles, which takes the next harmonic each way.
        let skew = (2.0 * shear / driving).min(1.0) / sides[0].min(sides[1]);
        [0, 1].map(|i| 1.0 / ((counts[i] as f64 + 0.5 * self.clamped[i]) / sides[i] + skew))
    }

    /// The sides of the region that buckles, and the greatest compression along each axis.
    fn compressed(&self) -> ([f64; 2], [f64; 2]) {
        let mut sides = self.sides;
        let direct = [0, 1].map(|axis| {
            let [a, b] = self.stress.direct[axis];
            let (most, least) = (a.max(b), a.min(b));
            if most > 0.0 {
                let psi = (least / most).max(-20.0);
                sides[1 - axis] *= (1.2 / (1.0 - psi)).min(1.0);
            }
            most
        });
        (sides, direct)
    }
}
