//! Where the MITC shell samples its strains, and how it spreads them to the integration points.
//!
//! A strain along r is sampled at the Gauss points of one order less along r. There the spurious
//! strain of a bent element vanishes, which is what keeps it from locking.

use super::lagrange::{MAX_ORDER, Shape, basis, gauss, line, quadrature};
use std::sync::OnceLock;

/// Beyond this ratio of its sides, an element's in-plane shear is sampled in full along the long
/// one. Otherwise a shear that the samples miss would let it buckle falsely in its plane, under a
/// stress across it of about 2 E over the square of the ratio.
const SLENDER: f64 = 6.0;

type Row = [f64; MAX_ORDER + 1];

pub(super) struct Tying {
    /// The shape functions and weight of each integration point.
    pub points: Vec<(Shape, f64)>,
    /// The membrane samples: for the strain along r, along s, and in shear.
    pub membrane: Vec<MembraneSample>,
    /// Values and slopes of a line's shape functions at the reduced Gauss points. Transverse
    /// shear is sampled there on each line of nodes, so that neighbours agree along a shared side.
    pub reduced: Vec<[Row; 2]>,
    /// For each full Gauss point of a line, the share of each reduced one.
    pub from_reduced: Vec<Row>,
    /// For each full Gauss point of a line, the share of each node.
    pub from_nodes: Vec<Row>,
}

pub(super) struct MembraneSample {
    pub shape: Shape,
    /// 0, 1 or 2: along r, along s, or shear.
    pub component: usize,
    /// Integration points that it contributes to, with its share in each.
    pub shares: Vec<(usize, f64)>,
}

impl Tying {
    /// For an element whose sides along r and s have these lengths.
    pub fn of(order: usize, [along_r, along_s]: [f64; 2]) -> &'static Self {
        static ALL: [OnceLock<Tying>; 3 * MAX_ORDER] = [const { OnceLock::new() }; 3 * MAX_ORDER];
        let long = [along_r > SLENDER * along_s, along_s > SLENDER * along_r];
        let kind = usize::from(long[0]) + 2 * usize::from(long[1]);
        ALL[3 * (order - 1) + kind].get_or_init(|| Self::new(order, long))
    }

    fn new(order: usize, long: [bool; 2]) -> Self {
        let (full, reduced) = (gauss(order + 1), gauss(order));
        let from_reduced: Vec<Row> =
            full.iter().map(|&(x, _)| basis(order, |i| reduced[i].0, x)[0]).collect();
        // Each station of a line, with its share in every full Gauss point.
        let stations = |is_reduced: bool| -> Vec<(f64, Vec<f64>)> {
            let share = |k: usize, g: usize| {
                if is_reduced { from_reduced[g][k] } else { f64::from(g == k) }
            };
            let rule = if is_reduced { reduced } else { full };
            rule.iter()
                .enumerate()
                .map(|(k, &(x, _))| (x, (0..=order).map(|g| share(k, g)).collect()))
                .collect()
        };
        let mut membrane = Vec::new();
        for component in 0..3 {
            let is_reduced =
                |direction: usize| component == direction || (component == 2 && !long[direction]);
            for (s, across) in stations(is_reduced(1)) {
                for (r, along) in stations(is_reduced(0)) {
                    let shares = across.iter().flat_map(|a| along.iter().map(move |b| a * b));
                    let shares = shares.enumerate().filter(|&(_, share)| share != 0.0).collect();
                    membrane.push(MembraneSample {
                        shape: Shape::at(order, [r, s]),
                        component,
                        shares,
                    });
                }
            }
        }
        Self {
            points: quadrature(order).map(|(at, weight)| (Shape::at(order, at), weight)).collect(),
            membrane,
            reduced: reduced.iter().map(|&(x, _)| line(order, x)).collect(),
            from_nodes: full.iter().map(|&(x, _)| line(order, x)[0]).collect(),
            from_reduced,
        }
    }
}
