//! A section's tangent, factored so that an element's stiffness is a symmetric product.

use super::stretch::Matrix6;
use super::{Resultants, Strain};

/// The tangent as Rᵀ S R, with R lower triangular and S a diagonal of signs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Root {
    pub plane: Matrix6,
    /// The rows whose sign is minus. A section that thins faster than it hardens has some.
    pub softens: [bool; 6],
    pub shear: f64,
}

impl Root {
    /// Reads the lower triangle. Directions with no stiffness left give rows of zeros.
    #[inline]
    pub(super) fn of(mut tangent: Matrix6, shear: f64) -> Self {
        let floor: [f64; 6] = std::array::from_fn(|i| 1e-13 * tangent[i][i].abs());
        let mut root = Self { shear: shear.sqrt(), ..Self::default() };
        for i in (0..6).rev() {
            if tangent[i][i].abs() > floor[i] {
                root.softens[i] = tangent[i][i] < 0.0;
                let (sign, row) = (root.sign(i), &mut root.plane[i]);
                let inverse = tangent[i][i].abs().sqrt().recip();
                (0..=i).for_each(|j| row[j] = tangent[i][j] * inverse);
                for j in 0..i {
                    (0..=j).for_each(|k| tangent[j][k] -= sign * row[j] * row[k]);
                }
            }
        }
        root
    }

    pub fn sign(&self, row: usize) -> f64 {
        if self.softens[row] { -1.0 } else { 1.0 }
    }

    /// The tangent times a strain.
    pub fn apply(&self, strain: &Strain) -> Resultants {
        let mut result = [0.0; 8];
        for (i, row) in self.plane.iter().enumerate() {
            let share = self.sign(i) * row.iter().zip(strain).map(|(a, b)| a * b).sum::<f64>();
            result.iter_mut().zip(row).for_each(|(sum, a)| *sum += share * a);
        }
        (6..8).for_each(|i| result[i] = self.shear * self.shear * strain[i]);
        result
    }
}
