//! Plane-stress von Mises plasticity by backward Euler, with its consistent tangent.
//!
//! In the components ((σx + σy)/2, (σx - σy)/2, τ) and (εx + εy, εx - εy, γ) both elasticity and
//! the yield function are diagonal, so the return to the yield surface is one scalar equation.

use super::YieldCurve;
use serde::{Deserialize, Serialize};

/// The weights of the squared components in the squared equivalent stress.
const MISES: [f64; 3] = [1.0, 3.0, 3.0];

#[derive(Clone, Debug)]
pub(crate) struct Plasticity {
    moduli: [f64; 3],
    pub curve: YieldCurve,
    /// The plastic modulus of linear kinematic hardening.
    pub kinematic: f64,
}

/// The history of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Flow {
    /// Plastic strain in the diagonal components.
    strain: [f64; 3],
    /// Accumulated equivalent plastic strain.
    pub equivalent: f64,
}

pub(crate) struct Update {
    pub stress: [f64; 3],
    pub tangent: [[f64; 3]; 3],
    pub flow: Flow,
}

pub(crate) fn equivalent_stress([x, y, shear]: [f64; 3]) -> f64 {
    (x * x - x * y + y * y + 3.0 * shear * shear).sqrt()
}

/// Takes (εx, εy, γ) to the diagonal components, and diagonal stresses to (σx, σy, τ).
#[inline(always)]
pub(super) fn mix([a, b, c]: [f64; 3]) -> [f64; 3] {
    [a + b, a - b, c]
}

#[inline(always)]
fn each(value: impl Fn(usize) -> f64) -> [f64; 3] {
    [value(0), value(1), value(2)]
}

impl Plasticity {
    pub fn new(modulus: f64, poisson: f64, curve: YieldCurve, kinematic: f64) -> Self {
        let shear = modulus / (2.0 * (1.0 + poisson));
        Self { moduli: [modulus / (2.0 * (1.0 - poisson)), shear, shear], curve, kinematic }
    }

    /// The strain of a tension test at a stress and a plastic strain.
    pub(super) fn test_strain(&self, stress: f64, plastic: f64) -> f64 {
        0.25 * stress * (1.0 / self.moduli[0] + 1.0 / self.moduli[1]) + plastic
    }

    #[inline]
    pub(super) fn update(&self, strain: [f64; 3], mut flow: Flow) -> Update {
        let (moduli, strain) = (self.moduli, mix(strain));
        let mut stress = each(|i| moduli[i] * (strain[i] - flow.strain[i]));
        let trial = each(|i| stress[i] - self.kinematic * flow.strain[i] / MISES[i]);
        let squares = each(|i| MISES[i] * trial[i] * trial[i]);
        let (mut diagonal, mut normal, mut softening) = (moduli, [0.0; 3], 0.0);
        // The margin keeps a point that was left on the surface from yielding by rounding alone.
        if squares.iter().sum::<f64>() > (1.0 + 1e-12) * self.curve.at(flow.equivalent).0.powi(2) {
            let rates = each(|i| moduli[i] * MISES[i] + self.kinematic);
            let growth = self.growth(squares, rates, flow.equivalent);
            flow.equivalent += growth;
            let (radius, slope) = self.curve.at(flow.equivalent);
            let multiplier = growth / radius;
            let shrink = each(|i| 1.0 / (1.0 + multiplier * rates[i]));
            let direction = each(|i| MISES[i] * trial[i] * shrink[i]);
            flow.strain = each(|i| flow.strain[i] + multiplier * direction[i]);
            stress = each(|i| moduli[i] * (strain[i] - flow.strain[i]));
            diagonal = each(|i| moduli[i] * (1.0 + multiplier * self.kinematic) * shrink[i]);
            normal = mix(each(|i| moduli[i] * direction[i] * shrink[i]));
            let stiffness: f64 = each(|i| squares[i] * rates[i] * shrink[i].powi(3)).iter().sum();
            // A trace of hardening in the tangent alone keeps a plastic mechanism solvable.
            let slope = slope.max(1e-7 * moduli[1]);
            let share = 1.0 - slope * multiplier;
            softening = share / (share * stiffness + slope * radius * radius);
        }
        let (sum, difference) = (diagonal[0] + diagonal[1], diagonal[0] - diagonal[1]);
        let elastic = [[sum, difference, 0.0], [difference, sum, 0.0], [0.0, 0.0, diagonal[2]]];
        let row = |i: usize| each(|j| elastic[i][j] - softening * normal[i] * normal[j]);
        Update { stress: mix(stress), tangent: [row(0), row(1), row(2)], flow }
    }

    /// The growth of equivalent plastic strain that brings the stress back to the yield surface.
    /// Yield stress over equivalent stress rises with it almost linearly, so Newton is quick.
    #[inline]
    fn growth(&self, squares: [f64; 3], rates: [f64; 3], before: f64) -> f64 {
        let (mut growth, mut low, mut high) = (0.0, 0.0, f64::INFINITY);
        for _ in 0..100 {
            let (radius, slope) = self.curve.at(before + growth);
            let (mean, rest) =
                (1.0 / (radius + growth * rates[0]), 1.0 / (radius + growth * rates[1]));
            let terms = [squares[0] * mean * mean, (squares[1] + squares[2]) * rest * rest];
            let ratio = (terms[0] + terms[1]).sqrt();
            let fall = terms[0] * mean * (slope + rates[0]) + terms[1] * rest * (slope + rates[1]);
            let next = growth + (ratio - 1.0) * ratio * ratio / fall;
            if (ratio - 1.0).abs() < 1e-7 || ratio.is_nan() {
                return next.max(0.0);
            }
            *(if ratio > 1.0 { &mut low } else { &mut high }) = growth;
            growth = if next > low && next < high { next } else { 0.5 * (low + high) };
        }
        growth
    }
}
