//! What the supports, loads and analysis ask of a mesh.

use super::density;
use super::density::Density;
use super::stress::EdgeActions;
use super::waves::BuckleEstimate;
use super::weld::TensionBlock;
use crate::mesh::{Filter, Piece, Selector, Spacing};

/// Leaving out the local buckles must make the elements this many times longer to repay its check.
const WORTH_LEAVING_OUT: f64 = 1.5;

/// How much detail the analysis brings out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Detail {
    Statics,
    Modes,
    Path,
    YieldLines,
}

#[derive(Clone)]
pub(crate) struct Demands {
    pub detail: Detail,
    pub density: Density,
    /// Whether the solution will be checked, and the mesh refined if it falls short.
    pub is_checked: bool,
    /// Whether a member is to be meshed for its overall modes alone, if that saves much.
    pub overall_only: bool,
    /// How many buckling modes must be right.
    pub modes: usize,
    /// The most half-waves that an imperfection has along x and y.
    pub half_waves: [usize; 2],
    /// Whether the load factor scales patch loads only.
    pub local: bool,
    /// The highest load factor that a path is asked to reach; zero if that is not known.
    pub furthest: f64,
    /// Whether a one-way foundation flattens the buckles, which gives them sharper flanks.
    pub founded: bool,
    /// The filters of every support and load.
    pub filters: Vec<Filter>,
    /// Those through which a concentrated force may pass.
    pub concentrated: Vec<Filter>,
    pub imperfect: bool,
    /// The block of residual tension at each weld, if a coarse mesh is to have lines on its edges.
    /// Smeared over a wide element, it would delay yield in a way that no estimate sees.
    pub weld: Option<TensionBlock>,
    pub supports: Vec<SupportDemand>,
    pub actions: EdgeActions,
    pub patches: Vec<PatchDemand>,
    /// Whether there is no load but those of bearing plates, which are among the `patches`.
    pub only_bearings: bool,
    pub dents: Vec<DentDemand>,
    /// Whether there is a lateral pressure.
    pub pressure: bool,
    /// The number of the first load that acts on the edges of a plate or web.
    pub needs_plate: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct SupportDemand {
    pub on: Selector,
    /// Whether it resists the turning of an edge across x, and of one across y.
    pub clamps: [bool; 2],
    /// The stiffness of its spring along z.
    pub bedding: Option<f64>,
}

/// A weld depression round a cylinder, or a dimple in it.
#[derive(Clone, Copy)]
pub(crate) struct DentDemand {
    pub x: f64,
    /// That of a dimple, in degrees.
    pub angle: Option<f64>,
    /// Its whole width, if that is not the usual one.
    pub width: Option<f64>,
}

/// A force over part of an edge along x.
#[derive(Clone)]
pub(crate) struct PatchDemand {
    pub force: f64,
    pub length: f64,
    /// The x of its middle, if that is not mid-span.
    pub centre: Option<f64>,
    /// 0 for the bottom and 1 for the top.
    pub edges: &'static [usize],
    /// Whether a stiff ram presses it in.
    pub stiff: bool,
    /// Whether it holds the edge against sway and twist, if the geometry is not to decide.
    pub hold: Option<bool>,
}

impl PatchDemand {
    /// The x of its two ends, on a panel of length `span`.
    pub fn ends(&self, span: f64) -> [f64; 2] {
        [-0.5, 0.5].map(|half| self.centre.unwrap_or(0.5 * span) + half * self.length)
    }
}

impl Demands {
    /// How much finer than usual the mesh must be for the highest mode.
    pub fn for_modes(&self) -> f64 {
        (self.modes.min(density::MOST_MODES) as f64 / density::USUAL_MODES).sqrt().max(1.0)
    }

    /// How much finer than for a few buckling modes the mesh must be at loads and holes.
    pub fn fineness(&self) -> f64 {
        self.for_modes().max(self.density.fineness)
    }

    /// Elements to a half-wave along x (0) or across it, in a structure that buckles at `lowest`.
    pub fn per_wave(&self, axis: usize, lowest: f64) -> f64 {
        let usual = match self.detail {
            Detail::Modes if self.founded => density::PER_FLATTENED_WAVE,
            _ if self.local => self.density.per_half_wave_beside_patch,
            _ => self.density.per_half_wave[axis],
        };
        let past = self.furthest / (density::FAR_PAST_BUCKLING * lowest);
        usual * past.max(1.0).powf(density::SHRINKING_POWER).min(density::MOST_SHRINKING)
    }

    /// The element size along direction `i` of a field, in a structure that buckles at `lowest`.
    pub(super) fn size(&self, field: &BuckleEstimate, i: usize, lowest: f64) -> f64 {
        let reserve =
            if lowest.is_finite() { field.factor / lowest.max(self.furthest) } else { 1.0 };
        field.waves[i] / self.per_wave(i, lowest) * reserve.max(1.0).powf(density::RESERVE_POWER)
    }

    /// The longest element that shows the overall modes of a member, which may be `clamped`.
    pub fn overall_size(&self, length: f64, clamped: bool) -> f64 {
        let half_waves = (self.modes.div_ceil(2) + usize::from(clamped)).max(self.half_waves[0]);
        let half_wave = length / half_waves as f64;
        half_wave / self.per_wave(0, f64::INFINITY)
    }

    /// The same if the local buckles, which want elements of size `local`, are to be left out.
    pub fn size_without_buckles(&self, length: f64, clamped: bool, local: f64) -> Option<f64> {
        let size = self.overall_size(length, clamped).min(length / density::FEWEST_ALONG_MEMBER);
        (self.overall_only && size > WORTH_LEAVING_OUT * local).then_some(size)
    }

    /// A line with no element longer than `largest`.
    pub fn spacing(&self, ends: [f64; 2], largest: f64) -> Spacing {
        let mut spacing = Spacing::new(ends, largest);
        spacing.grow_by(self.density.growth);
        spacing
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
    pub fn crossings(&self, piece: &Piece, tolerance: f64, map: fn(f64) -> f64) -> Vec<f64> {
        let mut crossings = Vec::new();
        for i in 0..2 {
            let bounds = self.filters.iter().filter_map(|filter| filter.0[i + 1]).flatten();
            crossings.extend(bounds.flat_map(|at| piece.crossings(i, map(at))));
        }
        crossings.retain(|&s| s > tolerance && s < piece.length - tolerance);
        crossings
    }

    /// The ranges in x and y of loaded or supporting places no larger than `small`.
    pub fn concentrated_places(&self, small: f64) -> impl Iterator<Item = [[f64; 2]; 2]> {
        let ranges =
            self.concentrated.iter().filter_map(|filter| Some([filter.0[0]?, filter.0[1]?]));
        ranges.filter(move |ranges| ranges.iter().all(|[low, high]| high - low <= small))
    }
}
