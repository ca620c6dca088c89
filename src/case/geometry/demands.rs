//! What the supports, loads and analysis ask of a mesh.

use super::waves::Estimate;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::imperfection::Imperfection;
use crate::case::load::Load;
use crate::case::place::On;
use crate::mesh::{Filter, Piece, Spacing};

/// How much detail the analysis brings out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Detail {
    Statics,
    Modes,
    Path,
    YieldLines,
}

pub(super) struct Demands {
    pub detail: Detail,
    /// How many buckling modes must be right.
    pub modes: usize,
    /// The most half-waves that an imperfection has along x and y.
    pub half_waves: [usize; 2],
    /// Whether the load factor scales patch loads only.
    pub local: bool,
    /// The highest load factor that a path is asked to reach; zero if that is not known.
    furthest: f64,
    /// Whether a one-way foundation flattens the buckles, which gives them sharper flanks.
    founded: bool,
    /// The filters of every support and load.
    pub filters: Vec<Filter>,
    /// Those through which a concentrated force may pass.
    concentrated: Vec<Filter>,
}

/// The load factors that a path is asked to reach.
pub(super) fn targets(keys: &Keys) -> Vec<f64> {
    let (Analysis::Postbuckling(path) | Analysis::Collapse(path)) = &keys.analysis else {
        return Vec::new();
    };
    let staged = path.stages.iter().flat_map(|stage| &stage.load_factors);
    path.load_factors.iter().chain(staged).chain(&path.stop.load_factor).copied().collect()
}

impl Demands {
    pub fn of(keys: &Keys) -> Self {
        let (detail, mut modes) = match &keys.analysis {
            Analysis::Linear(_) => (Detail::Statics, 1),
            Analysis::Buckling(buckling) => (Detail::Modes, buckling.modes.unwrap_or(3)),
            Analysis::Signature(_) => (Detail::Modes, 1),
            Analysis::Postbuckling(path) => (Detail::Path, path.modes.unwrap_or(1)),
            Analysis::Collapse(path) => (Detail::YieldLines, path.modes.unwrap_or(1)),
        };
        let mut furthest = 0.0;
        if detail == Detail::Path {
            furthest = targets(keys).into_iter().fold(0.0, |most, target| target.abs().max(most));
        }
        let mut half_waves = [0; 2];
        for imperfection in &keys.imperfections {
            if let Imperfection::Mode(shape) = imperfection {
                modes = modes.max(shape.mode.unwrap_or(1));
            }
            let counts = match imperfection {
                Imperfection::Sine(waves) => waves.half_waves.unwrap_or([1, 1]),
                Imperfection::Cosine(waves) => {
                    waves.half_waves.unwrap_or([1, 1]).map(|count| count.saturating_mul(2))
                }
                Imperfection::Panel(buckles) => buckles.half_waves.unwrap_or_default(),
                Imperfection::Bow(it) | Imperfection::Twist(it) => [it.half_waves.unwrap_or(0), 0],
                _ => [0, 0],
            };
            half_waves = [0, 1].map(|i| half_waves[i].max(counts[i]));
        }
        let held: Vec<Filter> = keys.supports.iter().flat_map(|s| s.on.filters()).collect();
        let mut concentrated: Vec<Filter> =
            keys.loads.iter().filter_map(Load::on).flat_map(On::filters).collect();
        let stressed = keys.residual_stresses.iter().filter_map(|stress| stress.on());
        let stressed: Vec<Filter> = stressed.flat_map(On::filters).collect();
        let cuts: Vec<Filter> = keys.cuts.values().flat_map(|cut| cut.on().filters()).collect();
        let filters = [held.as_slice(), &concentrated, &stressed, &cuts].concat();
        // Under edge stresses, which balance, a point support only stops rigid motion.
        if !keys.loads.iter().all(|load| {
            matches!(
                load,
                Load::Compression(_) | Load::Axial(_) | Load::Bending(_) | Load::Shear(_)
            )
        }) {
            concentrated.extend(held);
        }
        let founded = keys.supports.iter().any(|support| support.foundation.is_some());
        let mut scaled = keys.loads.iter().filter(|load| !load.staging().0);
        let local = scaled.all(|load| matches!(load, Load::Patch(_)));
        Self {
            detail,
            modes: modes.max(1),
            half_waves,
            local,
            furthest,
            founded,
            filters,
            concentrated,
        }
    }

    /// How much finer than for a few buckling modes the mesh must be at loads and holes.
    pub fn fineness(&self) -> f64 {
        let many_modes = (self.modes.min(200) as f64 / 3.0).sqrt();
        many_modes.max(match self.detail {
            Detail::Modes => 1.0,
            Detail::Statics | Detail::Path => 1.5,
            Detail::YieldLines => 2.0,
        })
    }

    /// Elements to a half-wave, in a structure that buckles at the factor `lowest`.
    pub fn per_wave(&self, lowest: f64) -> f64 {
        let usual = match self.detail {
            Detail::Modes if self.founded => return 3.0,
            Detail::Modes => return 1.5,
            // What happens under a patch is left to the grading there.
            _ if self.local => 2.0,
            Detail::Statics | Detail::Path => 3.0,
            Detail::YieldLines => 4.0,
        };
        // Far past buckling the buckles flatten and the stress gathers at their borders.
        usual * (self.furthest / (3.0 * lowest)).clamp(1.0, 16.0).powf(0.25)
    }

    /// The element size along direction `i` of a field, in a structure that buckles at `lowest`.
    pub fn size(&self, field: &Estimate, i: usize, lowest: f64) -> f64 {
        let reached = match self.detail {
            Detail::Path if self.furthest > 0.0 => lowest.max(self.furthest),
            _ => lowest,
        };
        let idle =
            if lowest.is_finite() { (field.factor / reached).max(1.0).powf(0.7) } else { 1.0 };
        field.waves[i] / self.per_wave(lowest) * idle
    }

    /// Asks for elements of `size` at the ends of a line and at each bound of a filter on it, which
    /// is where a linear analysis has its disturbances.
    pub fn refine_at_changes(&self, axis: usize, spacing: &mut Spacing, size: f64) {
        let bounds = self.filters.iter().filter_map(|filter| filter.0[axis]).flatten();
        bounds.chain([0.0, spacing.length()]).for_each(|at| spacing.refine([at; 2], size));
    }

    /// Puts a mesh line at each bound that a filter has on `axis`.
    pub fn split(&self, axis: usize, spacing: &mut Spacing) {
        spacing.split(self.filters.iter().filter_map(|filter| filter.0[axis]).flatten());
    }

    /// Where a piece of a cross-section passes the filters' bounds on y and z, each taken through
    /// `map`: as distances along it, more than `slack` from its ends.
    pub fn crossings(&self, piece: &Piece, slack: f64, map: fn(f64) -> f64) -> Vec<f64> {
        let mut crossings = Vec::new();
        for i in 0..2 {
            let bounds = self.filters.iter().filter_map(|filter| filter.0[i + 1]).flatten();
            crossings.extend(bounds.flat_map(|at| piece.crossings(i, map(at))));
        }
        crossings.retain(|&s| s > slack && s < piece.length - slack);
        crossings
    }

    /// The ranges in x and y of loaded or supporting places no larger than `small`.
    pub fn spots(&self, small: f64) -> impl Iterator<Item = [[f64; 2]; 2]> {
        let ranges =
            self.concentrated.iter().filter_map(|filter| Some([filter.0[0]?, filter.0[1]?]));
        ranges.filter(move |ranges| ranges.iter().all(|[low, high]| high - low <= small))
    }
}
