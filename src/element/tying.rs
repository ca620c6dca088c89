//! Where the MITC shell samples its strains, and how it spreads them to the integration points.
//!
//! A strain along r is sampled at the Gauss points of one order less along r. There the spurious
//! strain of a bent element vanishes, which is what keeps it from locking.

use super::lagrange::{MAX_ORDER, Shape, basis, gauss, line, quadrature};
use std::sync::LazyLock;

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
    pub fn of(order: usize) -> &'static Self {
        static ALL: LazyLock<[Tying; MAX_ORDER]> =
            LazyLock::new(|| std::array::from_fn(|i| Tying::new(i + 1)));
        &ALL[order - 1]
    }

    fn new(order: usize) -> Self {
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
            for (s, across) in stations(component != 0) {
                for (r, along) in stations(component != 1) {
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
