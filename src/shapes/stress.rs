//! The nominal stress that the loads cause in a panel, from which its buckles are estimated.

/// The nominal in-plane stress of a panel, compression positive.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NominalStress {
    /// Along x at the bottom and top edges, and along y at the left and right.
    pub direct: [[f64; 2]; 2],
    pub shear: f64,
}

impl NominalStress {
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
}

/// The loads that stress a structure in its plane, summed by kind. Compression is positive.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EdgeActions {
    /// As [`NominalStress::direct`].
    pub direct: [[f64; 2]; 2],
    pub shear: f64,
    pub axial_force: f64,
    /// The moments that compress the bottom and the top edge.
    pub moments: [f64; 2],
    /// By how much they change from end to end.
    pub moment_change: f64,
    /// Along x and y. They count as spread over an edge.
    pub forces: [f64; 2],
    /// On a unit length of any edge.
    pub line: f64,
    /// On a unit volume, along x and y.
    pub weight: [f64; 2],
    /// About x.
    pub torque: f64,
    /// The uniform pressure against the normal.
    pub suction: f64,
    /// Whether the stresses in a cylinder are more than these sums tell.
    pub is_uneven: bool,
}

impl EdgeActions {
    /// On a panel of these sides and thickness, with flanges of this area each.
    pub(super) fn stress(&self, sides: [f64; 2], thickness: f64, flange: f64) -> NominalStress {
        let web = sides[1] * thickness;
        let spread = [0, 1].map(|axis| {
            (self.forces[axis] / sides[1 - axis] + self.line) / thickness
                + self.weight[axis] * sides[axis]
        });
        let mut direct = [0, 1].map(|axis| self.direct[axis].map(|stress| stress + spread[axis]));
        for (stress, moment) in direct[0].iter_mut().zip(self.moments) {
            *stress += self.axial_force / (web + 2.0 * flange)
                + moment / ((flange + web / 6.0) * sides[1]);
        }
        NominalStress { direct, shear: self.shear + self.moment_change / (sides[0] * web) }
    }
}
