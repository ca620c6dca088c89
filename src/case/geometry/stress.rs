//! The nominal stress that the loads cause in a panel, from which its buckles are estimated.

use super::demands::targets;
use crate::case::Keys;
use crate::case::load::{About, Load};

/// The nominal in-plane stress of a panel, compression positive.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stress {
    /// Along x at the bottom and top edges, and along y at the left and right.
    pub direct: [[f64; 2]; 2],
    pub shear: f64,
}

impl Stress {
    pub fn compresses(&self, axis: usize) -> bool {
        self.direct[axis].iter().any(|&stress| stress > 0.0)
    }

    /// The stress on the part of a panel of these sides that lies within ranges of x and y.
    pub fn over(&self, plan: [[f64; 2]; 2], sides: [f64; 2]) -> Self {
        let direct = [0, 1].map(|axis| {
            let [low, high] = self.direct[axis];
            plan[1 - axis].map(|at| low + (high - low) * at / sides[1 - axis])
        });
        Self { direct, ..*self }
    }

    /// From the loads on a panel of these sides and thickness, with flanges of this area each.
    /// Forces count as spread over an edge.
    pub fn of(keys: &Keys, sides: [f64; 2], thickness: f64, flange: f64) -> Self {
        let web = sides[1] * thickness;
        let mut stress = Self::default();
        let targets = targets(keys);
        let [forwards, backwards] =
            [1.0, -1.0].map(|sign| targets.iter().any(|target| sign * target > 0.0));
        let mut shear = 0.0;
        for load in &keys.loads {
            let felt = |value: f64| match (backwards && !load.staging().0, forwards) {
                (false, _) => value,
                (true, false) => -value,
                (true, true) => value.abs(),
            };
            let mut add = |axis: usize, low: f64, high: f64| {
                stress.direct[axis][0] += felt(low);
                stress.direct[axis][1] += felt(high);
            };
            match load {
                Load::Compression(load) => {
                    let axis = load.direction as usize;
                    add(axis, load.stress * load.psi.unwrap_or(1.0), load.stress);
                }
                Load::Axial(load) => {
                    let mean = load.force / (web + 2.0 * flange);
                    add(0, mean, mean);
                }
                Load::Bending(load) => {
                    let edge = load.moment / ((flange + web / 6.0) * sides[1]);
                    let reversed = load.end_ratio.is_some_and(|ratio| ratio < 0.0);
                    match load.about {
                        About::Z if !reversed => add(0, -edge, edge),
                        // Either edge may be the compressed one.
                        _ => add(0, felt(edge.abs()), felt(edge.abs())),
                    }
                    shear += (load.moment * (1.0 - load.end_ratio.unwrap_or(1.0))).abs()
                        / (sides[0] * web);
                }
                Load::Shear(load) => shear += load.stress.abs(),
                Load::Force(load) => {
                    for axis in 0..2 {
                        let mean = load.force[axis].abs() / (sides[1 - axis] * thickness);
                        add(axis, felt(0.5 * mean), felt(0.5 * mean));
                    }
                }
                _ => {}
            }
        }
        Self { shear, ..stress }
    }
}
