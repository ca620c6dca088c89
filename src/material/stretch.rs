//! From the shell's Green strain to the logarithmic strain that a yield curve is written in.
//!
//! With C = I + 2ε, the membrane strain is ½ ln C. The curvature is the symmetric part of C⁻¹ κ,
//! times the 1 / √det C by which a sheet that keeps its volume has thinned. All is worked in the
//! components (xx + yy, xx - yy, 2xy), in which C is (m, a, b) and has the determinant m² - a² - b².

use super::plasticity::mix;
use super::{Resultants, Strain};
use std::array::from_fn;

pub(super) type Matrix6 = [[f64; 6]; 6];

/// Half the second derivatives of the determinant.
const SIGNS: [f64; 3] = [1.0, -1.0, -1.0];

pub(super) struct Stretch {
    /// The logarithmic strain and the true curvature, then the transverse shear as it was.
    pub strain: Strain,
    metric: [f64; 3],
    curvature: [f64; 3],
    /// One over the determinant, and its power 1.5.
    inverse: f64,
    thinning: f64,
    /// See [`deviator_factor`].
    factor: [f64; 3],
}

/// The inverse of [`mix`].
#[inline(always)]
fn unmix([a, b, c]: [f64; 3]) -> [f64; 3] {
    [0.5 * (a + b), 0.5 * (a - b), c]
}

/// Applies a change of components to the membrane and to the bending half.
#[inline(always)]
fn halves(change: impl Fn([f64; 3]) -> [f64; 3], v: &[f64]) -> [f64; 6] {
    let ([a, b, c], [d, e, f]) = (change([v[0], v[1], v[2]]), change([v[3], v[4], v[5]]));
    [a, b, c, d, e, f]
}

/// The symmetric part of the adjugate of one tensor times another.
#[inline(always)]
fn adjugate_times([m, a, b]: [f64; 3], [u, v, w]: [f64; 3]) -> [f64; 3] {
    [m * u - a * v - b * w, m * v - a * u, m * w - b * u]
}

/// atanh(√s / m) / √s, which takes the deviator of C to that of the logarithm, and its first two
/// derivatives by s = a² + b². `inverse` is 1 / (m² - s).
#[inline(always)]
fn deviator_factor(m: f64, s: f64, inverse: f64) -> [f64; 3] {
    let (first, second) = (m * inverse, m * inverse * inverse);
    if s < 0.01 * m * m {
        // Near equal stretches the closed forms cancel, so they are run backwards from a series.
        let q = s / (m * m);
        let terms = [42.0 / 15.0, 30.0 / 13.0, 20.0 / 11.0, 12.0 / 9.0, 6.0 / 7.0, 2.0 / 5.0];
        let bend = terms.iter().fold(0.0, |sum, term| sum * q + term) / m.powi(5);
        let slope = (second - 2.0 * s * bend) / 3.0;
        [first - 2.0 * s * slope, slope, bend]
    } else {
        let value = (s.sqrt() / m).atanh() / s.sqrt();
        let slope = (first - value) / (2.0 * s);
        [value, slope, (second - 3.0 * slope) / (2.0 * s)]
    }
}

impl Stretch {
    /// Not a number if the strain squashes the surface to nothing, which fails the iteration.
    #[inline]
    pub fn of(green: &Strain) -> Self {
        let [spread, a, b, u, v, w] = halves(mix, green);
        let (m, s) = (1.0 + spread, a * a + b * b);
        let growth = if m > 0.0 { spread * (2.0 + spread) - s } else { f64::NAN };
        let inverse = 1.0 / (1.0 + growth);
        let (thinning, factor) = (inverse * inverse.sqrt(), deviator_factor(m, s, inverse));
        let [x, y, xy] = unmix([0.5 * growth.ln_1p(), a * factor[0], b * factor[0]]);
        let (metric, curvature) = ([m, a, b], [u, v, w]);
        let [kx, ky, kxy] = unmix(adjugate_times(metric, curvature).map(|k| thinning * k));
        let strain = [x, y, xy, kx, ky, kxy, green[6], green[7]];
        Self { strain, metric, curvature, inverse, thinning, factor }
    }

    /// The resultants and the tangent for Green strain, from those for [`Self::strain`].
    #[inline]
    pub fn pull_back(&self, resultants: &Resultants, tangent: &Matrix6) -> (Resultants, Matrix6) {
        let rates = self.rates();
        let mut forces = *resultants;
        forces[..6].copy_from_slice(&combine(&rates, resultants));
        let pushed: Matrix6 = from_fn(|i| combine(&rates, &tangent[i]));
        let mut whole = self.second_rates(halves(unmix, resultants)).map(|row| halves(mix, &row));
        for i in 0..6 {
            let column = halves(mix, &from_fn::<_, 6, _>(|k| whole[k][i]));
            let material = combine(&rates, &from_fn::<_, 6, _>(|k| pushed[k][i]));
            (0..6).for_each(|k| whole[k][i] = column[k] + material[k]);
        }
        (forces, whole)
    }

    /// The derivatives of ½ ln det C, and of the deviator's factor, by m, a and b.
    #[inline(always)]
    fn slopes(&self) -> [[f64; 3]; 2] {
        let ([_, a, b], slope) = (self.metric, 2.0 * self.factor[1]);
        [
            from_fn(|i| SIGNS[i] * self.metric[i] * self.inverse),
            [-self.inverse, a * slope, b * slope],
        ]
    }

    /// A row of derivatives by Green strain for each of the six true strains.
    #[inline(always)]
    fn rates(&self) -> Matrix6 {
        let ([area, factor], bent) = (self.slopes(), adjugate_times(self.metric, self.curvature));
        let mut columns = [[0.0; 6]; 6];
        for j in 0..3 {
            let unit = from_fn(|i| f64::from(i == j));
            let (by_metric, by_curvature) =
                (adjugate_times(unit, self.curvature), adjugate_times(self.metric, unit));
            for i in 0..3 {
                columns[j][i] = self.metric[i] * factor[j] + unit[i] * self.factor[0];
                columns[j][i + 3] = self.thinning * (by_metric[i] - 3.0 * bent[i] * area[j]);
                columns[j + 3][i + 3] = self.thinning * by_curvature[i];
            }
            columns[j][0] = area[j];
        }
        let columns = columns.map(|column| halves(unmix, &column));
        from_fn(|i| halves(mix, &from_fn::<_, 6, _>(|j| columns[j][i])))
    }

    /// The second derivatives of the work that fixed resultants do through the true strains.
    #[inline(always)]
    fn second_rates(&self, [mean, along_a, along_b, p, q, r]: [f64; 6]) -> Matrix6 {
        let ([m, a, b], [area, factor]) = (self.metric, self.slopes());
        let ([_, slope, bend], square) = (self.factor, self.inverse * self.inverse);
        let (deviator, pull) = ([0.0, along_a, along_b], along_a * a + along_b * b);
        let factor_rates = [
            [2.0 * m * square, -2.0 * a * square, -2.0 * b * square],
            [-2.0 * a * square, 2.0 * slope + 4.0 * a * a * bend, 4.0 * a * b * bend],
            [-2.0 * b * square, 4.0 * a * b * bend, 2.0 * slope + 4.0 * b * b * bend],
        ];
        // The moments' work is the metric times this matrix times the curvature, less the thinning.
        let form =
            [[p, q, r], [-q, -p, 0.0], [-r, 0.0, -p]].map(|row| row.map(|x| x * self.thinning));
        let by_metric: [f64; 3] = from_fn(|i| (0..3).map(|j| form[i][j] * self.curvature[j]).sum());
        let by_curvature: [f64; 3] = from_fn(|j| (0..3).map(|i| form[i][j] * self.metric[i]).sum());
        let work: f64 = (0..3).map(|i| by_metric[i] * self.metric[i]).sum();
        let mut second = [[0.0; 6]; 6];
        for i in 0..3 {
            for j in 0..3 {
                let own = if i == j { SIGNS[i] * self.inverse } else { 0.0 };
                second[i][j] = (mean - 3.0 * work) * (own - 2.0 * area[i] * area[j])
                    + pull * factor_rates[i][j]
                    + deviator[i] * factor[j]
                    + deviator[j] * factor[i]
                    + 9.0 * work * area[i] * area[j]
                    - 3.0 * (by_metric[i] * area[j] + by_metric[j] * area[i]);
                second[i][j + 3] = form[i][j] - 3.0 * area[i] * by_curvature[j];
                second[j + 3][i] = second[i][j + 3];
            }
        }
        second
    }
}

/// The sum of the rows, each times its weight.
#[inline(always)]
fn combine(rows: &Matrix6, weights: &[f64]) -> [f64; 6] {
    let mut sum = [0.0; 6];
    for (row, weight) in rows.iter().zip(weights) {
        (0..6).for_each(|j| sum[j] += weight * row[j]);
    }
    sum
}
