//! How the tracer is to follow a leg: its scale, what it steps in, and its longest step.

use super::Walk;
use crate::analysis::equations::Limit;
use crate::analysis::residual_norm::area;
use crate::case::analysis::{Control, OnBifurcation};
use crate::case::build::Leg;
use crate::element::lagrange::Shape;
use crate::path::{Scale, Settings, Vector};
use crate::vector::Vec3;
use std::f64::consts::PI;

/// The fewest steps between no load and the highest load factor, so that the curve can be drawn.
const STEPS_TO_DRAW: f64 = 8.0;

impl Walk<'_> {
    /// The highest size of load factor in a leg's stage.
    fn reach(&self, leg: &Leg) -> f64 {
        let stage = self.built.legs.iter().filter(|other| other.stage == leg.stage);
        stage.map(|other| other.to.abs().max(other.from.abs())).fold(0.0, f64::max)
    }

    /// A plate stiffens once it deflects by its thickness, so that is the unit of displacement:
    /// as a mean over the nodes, for the first mode.
    pub(super) fn scale(&self, leg: &Leg) -> Scale {
        let (mesh, first) = (&self.built.model.mesh, leg.stage == 1 && leg.to > 0.0);
        let mean = |shifts: &[Vec3]| {
            (shifts.iter().map(|shift| shift.dot(*shift)).sum::<f64>() / shifts.len() as f64).sqrt()
        };
        let spread = self.modes.shapes.first().map_or(0.4, |mode| mean(&mode.shifts)).max(0.01);
        let thickness = mesh.parts.iter().map(|part| part.thickness).fold(f64::INFINITY, f64::min);
        let yielding = self
            .modes
            .yield_factor
            .filter(|_| self.built.model.is_plastic())
            .map(|factor| 2.0 * factor);
        let landmarks =
            self.modes.factors.first().copied().into_iter().chain(yielding).filter(|_| first);
        // No buckle of that depth takes less work than one as long as the structure.
        let rigidity =
            self.built.model.sections.iter().map(|it| it.rigidity()).fold(f64::MAX, f64::min);
        let curvature = PI * thickness / mesh.extent().powi(2);
        Scale {
            work: rigidity * curvature.powi(2) * area(&self.built.model),
            displacement: spread * thickness,
            factor: landmarks.fold(self.reach(leg), f64::min),
        }
    }

    /// The weights of what is stepped in; nothing for arc length.
    fn control(&self, leg: &Leg) -> Option<Vector> {
        let (model, measure) = (&self.built.model, &self.measures[leg.stage]);
        let weights_of = |nodal: Vec<(usize, [Vec3; 2])>| {
            let mut sums = vec![0.0; model.freedoms.sources];
            model.generalised(&model.unloaded(), nodal.into_iter(), &mut sums);
            let factor = leg.loads.iter().map(|load| sums[model.size() + load]).sum();
            sums.truncate(model.size());
            Vector { unknowns: sums, factor }
        };
        match (self.keys.control, self.equations.limit) {
            (Control::ArcLength, _) => None,
            (Control::Displacement, Some(Limit { spot, axis, .. })) if leg.stage > 0 => {
                let nodes = model.mesh.elements[spot.element].nodes.iter().copied();
                let shares = Shape::at(model.mesh.order, spot.at).value;
                let forces = shares.map(|share| [Vec3::AXES[axis] * share, Vec3::ZERO]);
                Some(weights_of(nodes.zip(forces).collect()))
            }
            (Control::Displacement, _) if !measure.is_by_motion() => Some(weights_of(
                leg.loads.iter().flat_map(|&load| model.loads[load].nodal.clone()).collect(),
            )),
            _ => Some(Vector::of_factor(model.size(), 1.0)),
        }
    }

    pub(super) fn settings(&self, leg: &Leg) -> Settings {
        let keys = self.keys;
        let longest_load_step = if leg.stage == 0 { 1.0 } else { self.reach(leg) / STEPS_TO_DRAW };
        let seeks_load =
            leg.to.is_finite() && keys.stop.drop.is_none() && keys.stop.displacement.is_none();
        Settings {
            control: self.control(leg),
            switch: keys.on_bifurcation == OnBifurcation::Switch,
            seek_stability: seeks_load,
            longest_load_step,
        }
    }
}
