//! How the tracer is to follow a ramp: its scale, what it steps in, and its longest step.

use super::follower::Follower;
use crate::analysis::equations::ProbeStop;
use crate::analysis::options::{BranchRule, StepControl};
use crate::analysis::residual_norm::area;
use crate::element::lagrange::Shape;
use crate::model::Ramp;
use crate::path::{PathControl, PathVector, Scale};
use crate::vector::Vec3;
use std::f64::consts::PI;

/// The fewest steps between no load and the highest load factor, so that the curve can be drawn.
const STEPS_TO_DRAW: f64 = 8.0;
/// The root mean square of a buckling mode over its largest translation: that of a plate's, for use
/// where there is no mode, and the least that is believed of a very local one.
const PLATE_MODE_MEAN: f64 = 0.4;
const LEAST_MODE_MEAN: f64 = 0.01;
/// A structure that does not buckle collapses at about this many times the load of first yield.
const PLASTIC_RESERVE: f64 = 2.0;

impl Follower<'_> {
    /// The highest size of load factor in a ramp's stage.
    fn highest_factor(&self, ramp: &Ramp) -> f64 {
        let stage = self.model.ramps.iter().filter(|other| other.stage == ramp.stage);
        stage.map(|other| other.to.abs().max(other.from.abs())).fold(0.0, f64::max)
    }

    /// A plate stiffens once it deflects by its thickness, so that is the unit of displacement:
    /// as a mean over the nodes, for the first mode.
    pub(super) fn scale(&self, ramp: &Ramp) -> Scale {
        let (mesh, first) = (&self.model.mesh, ramp.stage == 1 && ramp.to > 0.0);
        let mean = |translations: &[Vec3]| {
            (translations.iter().map(|it| it.dot(*it)).sum::<f64>() / translations.len() as f64)
                .sqrt()
        };
        let spread = self
            .modes
            .shapes
            .first()
            .map_or(PLATE_MODE_MEAN, |mode| mean(&mode.translations))
            .max(LEAST_MODE_MEAN);
        let thickness = mesh.parts.iter().map(|part| part.thickness).fold(f64::INFINITY, f64::min);
        let yielding = self
            .modes
            .yield_factor
            .filter(|_| self.model.is_plastic())
            .map(|factor| PLASTIC_RESERVE * factor);
        let critical_factors =
            self.modes.factors.first().copied().into_iter().chain(yielding).filter(|_| first);
        // No buckle of that depth takes less work than one as long as the structure.
        let rigidity = self.model.sections.iter().map(|it| it.rigidity()).fold(f64::MAX, f64::min);
        let curvature = PI * thickness / mesh.extent().powi(2);
        Scale {
            work: rigidity * curvature.powi(2) * area(self.model),
            displacement: spread * thickness,
            factor: critical_factors.fold(self.highest_factor(ramp), f64::min),
        }
    }

    /// The weights of the quantity that is stepped in; nothing for arc length.
    fn controlled(&self, ramp: &Ramp) -> Option<PathVector> {
        let (model, measure) = (self.model, &self.measures[ramp.stage]);
        let weights_of = |nodal: Vec<(usize, [Vec3; 2])>| {
            let mut sums = vec![0.0; model.dof_map.sources];
            model.generalised(&model.unloaded(), nodal.into_iter(), &mut sums);
            let factor = ramp.loads.iter().map(|load| sums[model.size() + load]).sum();
            sums.truncate(model.size());
            PathVector { unknowns: sums, factor }
        };
        let has_forces = ramp.loads.iter().any(|&load| !model.loads[load].nodal.is_empty());
        match (self.options.control, self.equations.limit) {
            (StepControl::ArcLength, _) => None,
            (StepControl::Displacement, Some(ProbeStop { spot, axis, .. })) if ramp.stage > 0 => {
                let nodes = model.mesh.elements[spot.element].nodes.iter().copied();
                let shares = Shape::at(model.mesh.order, spot.at).value;
                let forces = shares.map(|share| [Vec3::AXES[axis] * share, Vec3::ZERO]);
                Some(weights_of(nodes.zip(forces).collect()))
            }
            (StepControl::Displacement, _) if !measure.is_by_motion() && has_forces => {
                Some(weights_of(
                    ramp.loads.iter().flat_map(|&load| model.loads[load].nodal.clone()).collect(),
                ))
            }
            _ => Some(PathVector::of_factor(model.size(), 1.0)),
        }
    }

    pub(super) fn settings(&self, ramp: &Ramp) -> PathControl {
        let options = self.options;
        let longest_load_step =
            if ramp.stage == 0 { 1.0 } else { self.highest_factor(ramp) / STEPS_TO_DRAW };
        let seeks_load = ramp.to.is_finite()
            && options.stop.drop.is_none()
            && options.stop.displacement.is_none();
        PathControl {
            controlled: self.controlled(ramp),
            switch: options.on_bifurcation == BranchRule::Switch,
            seek_stability: seeks_load,
            longest_load_step,
        }
    }
}
