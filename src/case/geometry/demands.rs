//! What the supports, loads and analysis ask of a mesh.

use super::waves::Estimate;
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::imperfection::Imperfection;
use crate::case::load::{About, Direction, Load};
use crate::case::place::On;
use crate::case::support::{Component, Support, SupportKind};
use crate::mesh::{Filter, Spacing};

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

/// The nominal in-plane stress of a panel, compression positive.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stress {
    /// Along x at the bottom and top edges, and along y at the left and right.
    pub direct: [[f64; 2]; 2],
    pub shear: f64,
}

/// The load factors that a path is asked to reach.
fn targets(keys: &Keys) -> Vec<f64> {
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
                Imperfection::Panel(buckles) => buckles.half_waves,
                Imperfection::Bow(it) | Imperfection::Twist(it) => it.half_waves.map(|m| [m, 0]),
                _ => None,
            };
            half_waves = [0, 1].map(|i| half_waves[i].max(counts.unwrap_or_default()[i]));
            if let Imperfection::Sine(waves) | Imperfection::Cosine(waves) = imperfection {
                let each = if matches!(imperfection, Imperfection::Sine(_)) { 1 } else { 2 };
                let counts = waves.half_waves.unwrap_or([1, 1]);
                half_waves = [0, 1].map(|i| half_waves[i].max(counts[i].saturating_mul(each)));
            }
        }
        let held: Vec<Filter> = keys.supports.iter().flat_map(|s| s.on.filters()).collect();
        let mut concentrated: Vec<Filter> =
            keys.loads.iter().filter_map(Load::on).flat_map(On::filters).collect();
        let stressed = keys.residual_stresses.iter().filter_map(|stress| stress.on());
        let stressed: Vec<Filter> = stressed.flat_map(On::filters).collect();
        let filters = [held.as_slice(), &concentrated, &stressed].concat();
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

    /// The ranges in x and y of loaded or supporting places no larger than `small`.
    pub fn spots(&self, small: f64) -> impl Iterator<Item = [[f64; 2]; 2]> {
        let ranges =
            self.concentrated.iter().filter_map(|filter| Some([filter.0[0]?, filter.0[1]?]));
        ranges.filter(move |ranges| ranges.iter().all(|[low, high]| high - low <= small))
    }
}

impl Stress {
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

    /// From the loads on a panel of these sides and thickness, with flanges of this area each.
    /// Forces count as spread over an edge.
    pub fn of(keys: &Keys, sides: [f64; 2], thickness: f64, flange: f64) -> Self {
        let web = sides[1] * thickness;
        let mut stress = Self::default();
        let targets = targets(keys);
        let [forwards, backwards] =
            [1.0, -1.0].map(|sign| targets.iter().any(|target| sign * target > 0.0));
        let mut shear = 0.0;
        for load in &keys.loads {
            let felt = |value: f64| match (backwards && !load.staging().0, forwards) {
                (false, _) => value,
                (true, false) => -value,
                (true, true) => value.abs(),
            };
            let mut add = |axis: usize, low: f64, high: f64| {
                stress.direct[axis][0] += felt(low);
                stress.direct[axis][1] += felt(high);
            };
            match load {
                Load::Compression(load) => {
                    let axis = usize::from(load.direction == Direction::Y);
                    add(axis, load.stress * load.psi.unwrap_or(1.0), load.stress);
                }
                Load::Axial(load) => {
                    let mean = load.force / (web + 2.0 * flange);
                    add(0, mean, mean);
                }
                Load::Bending(load) => {
                    let edge = load.moment / ((flange + web / 6.0) * sides[1]);
                    let reversed = load.end_ratio.is_some_and(|ratio| ratio < 0.0);
                    match load.about {
                        About::Z if !reversed => add(0, -edge, edge),
                        // Either edge may be the compressed one.
                        _ => add(0, felt(edge.abs()), felt(edge.abs())),
                    }
                    shear += (load.moment * (1.0 - load.end_ratio.unwrap_or(1.0))).abs()
                        / (sides[0] * web);
                }
                Load::Shear(load) => shear += load.stress.abs(),
                Load::Force(load) => {
                    for axis in 0..2 {
                        let mean = load.force[axis].abs() / (sides[1 - axis] * thickness);
                        add(axis, felt(0.5 * mean), felt(0.5 * mean));
                    }
                }
                _ => {}
            }
        }
        Self { shear, ..stress }
    }
}

/// Whether the low and high edge on each axis of a panel is held against turning.
pub(super) fn clamped_edges(supports: &[Support], sides: [f64; 2]) -> [[bool; 2]; 2] {
    let clamps = |support: &Support, axis: usize| {
        let (turn, spring) = match axis {
            0 => (Component::Ry, support.spring.and_then(|spring| spring.ry)),
            _ => (Component::Rx, support.spring.and_then(|spring| spring.rx)),
        };
        matches!(support.kind, Some(SupportKind::Clamped | SupportKind::Rigid))
            || support.fix.contains(&turn)
            || spring.or(support.torsion).is_some()
    };
    edges_with(supports, sides, clamps)
}

/// Whether the low and high edge on each axis has a support that `counts` for that axis.
pub(super) fn edges_with(
    supports: &[Support],
    sides: [f64; 2],
    counts: impl Fn(&Support, usize) -> bool,
) -> [[bool; 2]; 2] {
    [0, 1].map(|axis| {
        [0, 1].map(|end| {
            let name = [["left", "right"], ["bottom", "top"]][axis][end];
            let at = sides[axis] * end as f64;
            supports.iter().any(|s| counts(s, axis) && covers(&s.on, name, axis, at))
        })
    })
}

fn covers(on: &On, edge: &str, axis: usize, at: f64) -> bool {
    match on {
        On::Name(name) => name.eq_ignore_ascii_case(edge) || name.eq_ignore_ascii_case("edges"),
        On::List(places) => places.iter().any(|on| covers(on, edge, axis, at)),
        On::Filter(coordinates) => coordinates.filter().0[axis] == Some([at, at]),
    }
}
