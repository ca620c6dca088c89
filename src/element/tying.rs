//! Where the MITC shell samples its strains, and how it spreads them to the integration points.
//!
//! A strain along r is sampled at the Gauss points of one order less along r. There the spurious
//! strain of a bent element vanishes, which is what keeps it from locking.

use super::lagrange::{MAX_ORDER, Shape, basis, gauss, line, quadrature};
use std::sync::OnceLock;

/// The ratio of its sides beyond which an element needs a [`Ripple`].
const SLENDER: f64 = 6.0;

type Row = [f64; MAX_ORDER + 1];

pub(super) struct Tying {
    /// The shape functions and weight of each integration point.
    pub points: Vec<(Shape, f64)>,
    /// The membrane samples: for the strain along r, along s, and in shear.
    pub membrane: Vec<MembraneSample>,
    /// None unless the element is slender. They count as further membrane samples.
    pub ripples: Vec<Ripple>,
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

/// The part of the tangent across a slender element that vanishes at the reduced points along it.
///
/// The shear samples miss it, as they must if the element is to bend in its plane without locking.
/// Its square in the strain across would then buckle the element falsely, under a stress across of
/// about 2 E over the square of the ratio of its sides. So most of that square is taken out again.
pub(super) struct Ripple {
    /// The samples of the strain across, on one line along the element, each with the weight of
    /// its tangent.
    pub sources: Vec<(usize, f64)>,
    /// 0 or 1: the direction across.
    pub component: usize,
    pub shares: Vec<(usize, f64)>,
}

/// The share of a [`Ripple`]'s square to take out, for this ratio of sides. What stays keeps the
/// false buckling stress at that of [`SLENDER`], so nothing changes abruptly there.
pub(super) fn ripple_relief(ratio: f64) -> f64 {
    (1.0 - (SLENDER / ratio).powi(2)).max(0.0)
}

impl Tying {
    /// `long` is the direction, r or s, of a slender element's long sides.
    pub fn of(order: usize, long: Option<usize>) -> &'static Self {
        static ALL: [OnceLock<Tying>; 3 * MAX_ORDER] = [const { OnceLock::new() }; 3 * MAX_ORDER];
        ALL[3 * (order - 1) + long.unwrap_or(2)].get_or_init(|| Self::new(order, long))
    }

    /// The component and the shares of a membrane sample, or of a ripple after those.
    #[inline(always)]
    pub fn spread(&self, sample: usize) -> (usize, &[(usize, f64)]) {
        match self.membrane.get(sample) {
            Some(sample) => (sample.component, &sample.shares),
            None => {
                let ripple = &self.ripples[sample - self.membrane.len()];
                (ripple.component, &ripple.shares)
            }
        }
    }

    fn new(order: usize, long: Option<usize>) -> Self {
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
            let is_reduced = |direction: usize| component == direction || component == 2;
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
            ripples: long.map_or(Vec::new(), |long| ripples(order, long, &membrane)),
            membrane,
            reduced: reduced.iter().map(|&(x, _)| line(order, x)).collect(),
            from_nodes: full.iter().map(|&(x, _)| line(order, x)[0]).collect(),
            from_reduced,
        }
    }
}

/// One for each reduced point across the element.
fn ripples(order: usize, long: usize, membrane: &[MembraneSample]) -> Vec<Ripple> {
    let (full, reduced, component) = (gauss(order + 1), gauss(order), 1 - long);
    // Legendre's polynomial, whose roots are the reduced points.
    let legendre = |x: f64| reduced.iter().map(|root| x - root.0).product::<f64>();
    let square: f64 = full.iter().map(|&(x, weight)| weight * legendre(x).powi(2)).sum();
    let on_line = |line: usize| {
        let (mut sources, mut shares) = (Vec::new(), Vec::new());
        for (k, &(x, weight)) in full.iter().enumerate() {
            let within = if long == 0 { line * (order + 1) + k } else { k * order + line };
            let sample = component * order * (order + 1) + within;
            sources.push((sample, weight * legendre(x) / square));
            let removed = |&(g, share): &(usize, f64)| (g, -share * legendre(x).powi(2));
            shares.extend(membrane[sample].shares.iter().map(removed));
        }
        Ripple { sources, component, shares }
    };
    (0..order).map(on_line).collect()
}
