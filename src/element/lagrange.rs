//! Lagrange interpolation and Gauss quadrature on [-1, 1] and its square.

use crate::vector::Vec3;

/// The highest polynomial order of an element.
pub(crate) const MAX_ORDER: usize = 3;
/// The most nodes that an element has.
pub(crate) const MAX_NODES: usize = (MAX_ORDER + 1) * (MAX_ORDER + 1);

/// Position and weight of each point of the Gauss rule with `count` points, 1 to 4.
pub(crate) fn gauss(count: usize) -> &'static [(f64, f64)] {
    const A: f64 = 0.577_350_269_189_625_8;
    const B: f64 = 0.774_596_669_241_483_4;
    const C: (f64, f64) = (0.339_981_043_584_856_3, 0.652_145_154_862_546_1);
    const D: (f64, f64) = (0.861_136_311_594_052_6, 0.347_854_845_137_453_9);
    match count {
        1 => &[(0.0, 2.0)],
        2 => &[(-A, 1.0), (A, 1.0)],
        3 => &[(-B, 5.0 / 9.0), (0.0, 8.0 / 9.0), (B, 5.0 / 9.0)],
        _ => &[(-D.0, D.1), (-C.0, C.1), C, D],
    }
}

/// The natural coordinate of node `i` of a line; nodes are evenly spaced.
pub(crate) fn station(order: usize, i: usize) -> f64 {
    2.0 * i as f64 / order as f64 - 1.0
}

/// Values and slopes at `x` of the polynomials that are 1 at one of `count` knots and 0 at the
/// rest.
pub(crate) fn basis(
    count: usize,
    knot: impl Fn(usize) -> f64,
    x: f64,
) -> [[f64; MAX_ORDER + 1]; 2] {
    let [mut values, mut slopes] = [[0.0; MAX_ORDER + 1]; 2];
    for i in 0..count {
        let (mut value, mut slope) = (1.0, 0.0);
        for j in (0..count).filter(|&j| j != i) {
            let gap = knot(i) - knot(j);
            slope = (slope * (x - knot(j)) + value) / gap;
            value *= (x - knot(j)) / gap;
        }
        (values[i], slopes[i]) = (value, slope);
    }
    [values, slopes]
}

/// Values and slopes at `x` of the shape functions of a line.
pub(crate) fn line(order: usize, x: f64) -> [[f64; MAX_ORDER + 1]; 2] {
    basis(order + 1, |i| station(order, i), x)
}

/// The shape functions of a quadrilateral at one point. Node `j * (order + 1) + i` stands at
/// station `i` along r and `j` along s.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub value: [f64; MAX_NODES],
    pub along_r: [f64; MAX_NODES],
    pub along_s: [f64; MAX_NODES],
}

impl Shape {
    pub fn at(order: usize, [r, s]: [f64; 2]) -> Self {
        let ([f, df], [g, dg]) = (line(order, r), line(order, s));
        let mut shape = Self::default();
        for j in 0..=order {
            for i in 0..=order {
                let node = j * (order + 1) + i;
                shape.value[node] = f[i] * g[j];
                shape.along_r[node] = df[i] * g[j];
                shape.along_s[node] = f[i] * dg[j];
            }
        }
        shape
    }
}

/// The weighted sum of nodal vectors.
pub(crate) fn blend(weights: &[f64], vectors: impl IntoIterator<Item = Vec3>) -> Vec3 {
    weights.iter().zip(vectors).map(|(&weight, vector)| vector * weight).sum()
}

/// Position and weight of each point of the full Gauss rule of a quadrilateral, in node order.
pub(crate) fn quadrature(order: usize) -> impl Iterator<Item = ([f64; 2], f64)> {
    let rule = gauss(order + 1);
    rule.iter().flat_map(move |&(s, ws)| rule.iter().map(move |&(r, wr)| ([r, s], wr * ws)))
}
