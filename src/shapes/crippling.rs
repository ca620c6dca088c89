//! The sizes of elements where a thin web is crippled on a bearing plate.

use super::demands::PatchDemand;
use super::walls::{PrismWall, is_joined};
use crate::mesh::Spacing;
use crate::vector::extremes;

/// The element size where the web folds, over √(t b); and the depth of the fold in such sizes.
pub(super) const AT_FOLD: f64 = 1.5;
pub(super) const FOLD_DEPTH: f64 = 2.0;
/// The size where a corner rolls on the plate, over that at the fold.
pub(super) const AT_CONTACT: f64 = 0.7;
/// The shortest and longest half-wave of the compressed flange, over the width of the web.
const HALF_WAVE: [f64; 2] = [0.5, 1.5];
/// The longest element, over that half-wave.
const OF_HALF_WAVE: f64 = 0.7;
/// The half-waves beside the plate in which the mechanism forms, and the elements to each there.
const MECHANISM: f64 = 0.8;
const IN_MECHANISM: f64 = 3.0;
/// The half-waves beside the plate in which the buckles are deep.
const DEEP_BUCKLES: f64 = 3.0;
/// The fewest elements across a web that buckles between two plates.
const IN_WEB: f64 = 3.0;

/// A web, and the flange that a plate presses on.
pub(super) struct CrippledWeb {
    pub thickness: f64,
    pub web: f64,
    pub flange: f64,
}

impl CrippledWeb {
    /// The element size where the web folds, which it does over a few times √(t b).
    pub fn fold_size(&self) -> f64 {
        AT_FOLD * (self.thickness * self.web).sqrt()
    }

    /// The compressed flange buckles in half-waves somewhat shorter than it is wide.
    fn half_wave(&self) -> f64 {
        self.flange.clamp(HALF_WAVE[0] * self.web, HALF_WAVE[1] * self.web)
    }

    /// It buckles along most of a span, and elements too long for that snap from one pattern to
    /// another.
    pub fn longest_element(&self) -> f64 {
        OF_HALF_WAVE * self.web.max(self.half_wave())
    }

    /// Grades the mesh along x to a plate with this middle and length.
    pub fn grade(&self, spacing: &mut Spacing, middle: f64, length: f64) {
        let (fold, wave) = (self.fold_size(), self.half_wave());
        let around = |reach: f64| [-1.0, 1.0].map(|side| middle + side * (0.5 * length + reach));
        spacing.split(around(0.0));
        around(0.0).into_iter().for_each(|edge| spacing.refine([edge; 2], fold));
        spacing.refine(around(MECHANISM * wave), (FOLD_DEPTH * fold).min(wave / IN_MECHANISM));
        spacing.refine(around(DEEP_BUCKLES * wave), OF_HALF_WAVE * wave);
    }
}

/// The bearing plates on the top and bottom of a section.
pub(super) struct Crippling<'a> {
    pub web: CrippledWeb,
    strips: &'a [PrismWall],
    /// The y of each face that a plate presses on.
    planes: Vec<f64>,
}

impl<'a> Crippling<'a> {
    pub fn of(strips: &'a [PrismWall], plates: &[PatchDemand]) -> Option<Self> {
        let heights = extremes(strips.iter().flat_map(PrismWall::ends).map(|end| end[0]));
        let planes: Vec<f64> =
            plates.iter().flat_map(|it| it.edges).map(|&end| heights[end]).collect();
        let depth = heights[1] - heights[0];
        let lies_on = |strip: &&PrismWall| {
            planes.iter().any(|y| strip.ends().iter().all(|end| (end[0] - y).abs() <= 1e-6 * depth))
        };
        let flange = strips.iter().filter(lies_on).map(|it| it.piece.length).fold(0.0, f64::max);
        let thickness = strips.iter().map(|it| it.thickness).fold(f64::INFINITY, f64::min);
        let web = CrippledWeb { thickness, web: depth, flange };
        (depth > 0.0 && !planes.is_empty()).then_some(Self { web, strips, planes })
    }

    /// The longest element across a strip, if there is no other load.
    pub fn widest_element(&self) -> f64 {
        self.web.web.max(self.web.flange) / IN_WEB
    }

    /// Grades the mesh across a strip to the plates that it is near.
    pub fn grade_across(&self, strip: &PrismWall, spacing: &mut Spacing) {
        let (fold, length) = (self.web.fold_size(), strip.piece.length);
        let gap = |at: f64| {
            self.planes
                .iter()
                .map(|y| (strip.piece.at(at)[0] - y).abs())
                .fold(f64::INFINITY, f64::min)
        };
        let is_seated = |at: f64| gap(at) <= 1e-6 * self.web.web;
        for (end, inwards) in [(0.0, 1.0), (length, -1.0)] {
            if strip.piece.turn != 0.0 && is_seated(end) {
                // The line of contact travels round a wide corner.
                spacing.resolve([0.0, length], AT_CONTACT * fold);
            } else if is_seated(0.5 * length) && is_joined(self.strips, strip.piece.at(end)) {
                spacing.refine([end; 2], fold);
            } else if gap(end) < FOLD_DEPTH * fold && !is_seated(0.5 * length) {
                let far = end + inwards * FOLD_DEPTH * fold;
                spacing.refine([far.min(end), far.max(end)], fold);
            }
        }
    }
}
