//! A stress that varies along one coordinate.

/// Straight lines through points [coordinate, stress], and nothing beyond them.
#[derive(Clone, Debug, Default)]
pub(super) struct Profile(pub Vec<[f64; 2]>);

impl Profile {
    /// The integrals of the stress over a range, and of the stress times the coordinate.
    pub fn integrals(&self, [low, high]: [f64; 2]) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for pair in self.0.windows(2) {
            let ([start, first], [end, last]) = (pair[0], pair[1]);
            let (a, b) = (start.max(low), end.min(high));
            if b > a {
                let [p, q] = [a, b].map(|at| first + (last - first) * (at - start) / (end - start));
                sums[0] += (b - a) * (p + q) / 2.0;
                sums[1] += (b - a) * (p * (2.0 * a + b) + q * (a + 2.0 * b)) / 6.0;
            }
        }
        sums
    }

    /// The mean over a range. One of no length, as across a flange, takes the value there.
    pub fn mean(&self, [low, high]: [f64; 2], slack: f64) -> f64 {
        let (Some(first), Some(last)) = (self.0.first(), self.0.last()) else { return 0.0 };
        let range = match high - low > slack {
            true => [low, high],
            false => [(low - slack).max(first[0]), (high + slack).min(last[0])],
        };
        if range[1] > range[0] { self.integrals(range)[0] / (range[1] - range[0]) } else { 0.0 }
    }

    /// Adds one straight line to the stress in some stretches, so that neither a force nor a
    /// moment is left. Each stretch is given by the index of its first point, and has no point
    /// in common with a line that is to stay.
    pub fn balance(&mut self, stretches: &[usize]) {
        let [force, moment] = self.integrals([f64::NEG_INFINITY, f64::INFINITY]);
        let [length, first, second] = [1, 2, 3].map(|power| {
            let each = |&i: &usize| self.0[i + 1][0].powi(power) - self.0[i][0].powi(power);
            stretches.iter().map(each).sum::<f64>() / f64::from(power)
        });
        let centre = first / length;
        let slope = (moment - force * centre) / (second - first * centre);
        for &i in stretches {
            for [at, stress] in &mut self.0[i..i + 2] {
                *stress -= force / length + slope * (*at - centre);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_on_one_edge_is_balanced_by_a_straight_line() {
        let mut profile = Profile(vec![[0.0, 9.0], [1.0, 9.0], [1.0, 0.0], [10.0, 0.0]]);
        profile.balance(&[2]);
        // A force of 9 at a lever of 5 on a strip 9 wide: 9/9 ± 45/(81/6).
        assert!((profile.0[2][1] + 13.0 / 3.0).abs() < 1e-12, "{profile:?}");
        assert!((profile.0[3][1] - 7.0 / 3.0).abs() < 1e-12, "{profile:?}");
        assert_eq!(profile.mean([0.2, 0.7], 1e-9), 9.0);
        assert!((profile.mean([0.0, 0.0], 1e-6) - 9.0).abs() < 1e-9);
    }
}
