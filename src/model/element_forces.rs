//! One element's forces and matrix in a trial state.

use super::scatter::{ElementLinks, ScatterMap};
use super::trial::TrialState;
use super::{Model, loading};
use crate::element::{
    Kinematics, MAX_POINTS, Nodal, PointValues, SectionTangents, Stiffness, StrainTerms,
};
use crate::linalg::dense::axpy;
use crate::linalg::simd::{Batch, Lanes, dispatch, each, inner, load_each, store_each};
use crate::material::Strain;

/// What an element gives besides its matrix.
#[derive(Default)]
pub(super) struct ElementForces {
    pub element: usize,
    /// The blocks of the matrix that no element before it adds to. Clearing them only now saves a
    /// pass over memory.
    pub opens: Vec<usize>,
    /// Made with the first matrix.
    pub map: Option<ScatterMap>,
    pub force: Nodal,
    /// The force of the stresses that K_G was formed with, if they are others.
    pub geometric_force: Option<Box<Nodal>>,
    /// The rate of the follower pressures' gain.
    pub follower_rate: Option<Box<Nodal>>,
    /// The rate of the forces that would keep it from expanding.
    pub thermal_rate: Option<Box<Nodal>>,
    /// The forces on the equations that a unit rate of the prescribed motions causes.
    pub driven: Vec<(usize, f64)>,
    pub energy: f64,
}

/// What is asked of an element's matrix.
#[derive(Clone, Copy)]
pub(super) struct MatrixRequest<'a> {
    /// If not, only K_G and the stiffness of the loads.
    pub whole: bool,
    /// The rate of each load's amplitude along the path.
    pub drive: &'a [f64],
}

/// Where a thread works on one element after another.
pub(super) struct ElementBuffers {
    pub stiffness: Stiffness,
    pub links: ElementLinks,
    kinematics: Kinematics,
    sections: SectionStates,
}

/// The sections at the integration points.
#[derive(Default)]
struct SectionStates {
    /// The resultants at the predicted strain.
    predicted: PointValues,
    /// The same, with the rest of the strain acting through the tangent.
    resultants: PointValues,
    tangents: SectionTangents,
}

impl ElementBuffers {
    /// For elements of so many nodes.
    pub fn new(nodes: usize) -> Self {
        Self {
            stiffness: Stiffness::new(nodes),
            links: ElementLinks::default(),
            kinematics: Kinematics::default(),
            sections: SectionStates::default(),
        }
    }
}

impl Model {
    /// The strains of a motion, each at all of an element's integration points.
    pub(super) fn point_strains(
        &self,
        element: usize,
        motion: &Nodal,
        finite: bool,
    ) -> PointValues {
        let (element, mut kinematics) = (&self.elements[element], Kinematics::default());
        kinematics.motion = *motion;
        element.interpolate(&mut kinematics);
        element.strains(&kinematics, if finite { StrainTerms::All } else { StrainTerms::Linear })
    }

    /// The same, point by point.
    pub(super) fn strains(
        &self,
        element: usize,
        motion: &Nodal,
        finite: bool,
    ) -> [Strain; MAX_POINTS] {
        let strains = self.point_strains(element, motion, finite);
        each!(MAX_POINTS, |g| each!(8, |i| strains[i][g]))
    }

    /// The elastic strains that an element's integration points would have if it did not move: those
    /// of the residual stress, less the thermal ones of loads with these amplitudes.
    pub(super) fn locked_strains(&self, element: usize, amplitudes: &[f64]) -> PointValues {
        let mut strains = PointValues::default();
        if let Some(residual) = &self.residual {
            for (g, strain) in residual.strains[element].iter().enumerate() {
                strains.iter_mut().zip(strain).for_each(|(to, from)| to[g] = *from);
            }
        }
        self.less_thermal(element, amplitudes, &mut strains);
        strains
    }
}

impl ElementForces {
    /// If a matrix is asked for, it is left in the buffers.
    pub fn evaluate(
        &mut self,
        model: &Model,
        trial: &TrialState,
        request: Option<MatrixRequest>,
        buffers: &mut ElementBuffers,
    ) {
        let ElementBuffers { stiffness, links, kinematics, sections } = buffers;
        let (e, element) = (self.element, &model.elements[self.element]);
        let strains = self.strains(model, trial, kinematics);
        self.energy = sections.update(model, trial, e, &strains);
        if !trial.deformation.finite {
            *kinematics = Kinematics::default();
        }
        self.force = element.internal_force(kinematics, &sections.resultants);

        if let Some(MatrixRequest { whole, drive }) = request {
            self.thermal_rate = model.thermal_strains(e, drive).map(|strains| {
                Box::new(element.internal_force(kinematics, &sections.restraining(&strains)))
            });
            let map = self.map.get_or_insert_with(|| ScatterMap::new(model, trial.state, e));
            links.set(model, trial.state, e, map);
            if whole {
                element.material_stiffness(kinematics, &links.axes, &sections.tangents, stiffness)
            } else {
                stiffness.clear()
            }
            if self.energy > 0.0 {
                element.add_geometric_stiffness(&links.axes, &sections.predicted, stiffness);
            }
            match trial.previous {
                Some(_) => {
                    **self.geometric_force.get_or_insert_default() =
                        element.internal_force(kinematics, &sections.predicted)
                }
                None => self.geometric_force = None,
            }
        }
        if model.loads.iter().any(|load| load.follower.contains_key(&e)) {
            let tangent = request.map(|request| (&mut *stiffness, request.drive));
            self.add_followers(model, &trial.state.amplitudes, &kinematics.motion, tangent);
        }
        if let Some((request, map)) = request.zip(self.map.as_ref()) {
            map.driven_forces(links, stiffness, model.size(), request.drive, &mut self.driven);
        }
    }

    /// The strains, and the part of them that the linear step from the previous iterate did not
    /// predict. Leaves the kinematics of the trial state.
    fn strains(
        &self,
        model: &Model,
        trial: &TrialState,
        kinematics: &mut Kinematics,
    ) -> [PointValues; 2] {
        let (e, element, now) = (self.element, &model.elements[self.element], &trial.deformation);
        let motion = model.gather(e, &now.translations, &now.director_changes);
        let unforeseen = trial.previous.map_or_else(PointValues::default, |previous| {
            let before = model.gather(e, &previous.translations, &previous.director_changes);
            for n in 0..model.mesh.elements[e].nodes.len() {
                kinematics.motion.points[n] = motion.points[n] - before.points[n];
                kinematics.motion.directors[n] = motion.directors[n] - before.directors[n];
            }
            element.interpolate(kinematics);
            element.strains(kinematics, StrainTerms::Quadratic)
        });
        kinematics.motion = motion;
        element.interpolate(kinematics);
        let terms = if now.finite { StrainTerms::All } else { StrainTerms::Linear };
        [element.strains(kinematics, terms), unforeseen]
    }

    /// `tangent` is the element's matrix, and the rate of each load's amplitude.
    fn add_followers(
        &mut self,
        model: &Model,
        amplitudes: &[f64],
        motion: &Nodal,
        tangent: Option<(&mut Stiffness, &[f64])>,
    ) {
        let (element, order) = (self.element, model.mesh.order);
        let pressure = |amplitudes: &[f64]| {
            let mut sum = [0.0; MAX_POINTS];
            for (load, &amplitude) in model.loads.iter().zip(amplitudes) {
                load.follower
                    .get(&element)
                    .into_iter()
                    .for_each(|own| axpy(&mut sum, amplitude, own));
            }
            sum
        };
        let shape = model.gather(element, &model.positions, &model.directors);
        let (stiffness, drive) = tangent.unzip();
        loading::follow(order, pressure(amplitudes), [&shape, motion], &mut self.force, stiffness);
        if let Some(drive) = drive {
            let rate = self.follower_rate.insert(Box::default());
            loading::follow(order, pressure(drive), [&shape, motion], rate, None);
        }
    }
}

impl SectionStates {
    /// The resultants of some strains, by the tangent.
    fn restraining(&self, strains: &PointValues) -> PointValues {
        let SectionTangents { plane, shear } = &self.tangents;
        let at = |i: usize, g: usize| match plane.get(i) {
            Some(row) => row.iter().zip(strains).map(|(by, strain)| by[g] * strain[g]).sum(),
            None => shear * strains[i][g],
        };
        std::array::from_fn(|i| Batch::from_fn(MAX_POINTS, |g| at(i, g)))
    }

    /// Returns stress times strain over the element.
    fn update(
        &mut self,
        model: &Model,
        trial: &TrialState,
        e: usize,
        [strains, unforeseen]: &[PointValues; 2],
    ) -> f64 {
        let (section, history, areas) =
            (model.section(e), &trial.state.history[e], model.elements[e].areas());
        let (locked, mut work) =
            (model.locked_strains(e, &trial.deformation.amplitudes), Batch::ZERO);
        dispatch!(L, {
            for at in L::offsets(areas.len()) {
                let [whole, unforeseen, locked]: [[L; 8]; 3] =
                    [load_each(strains, at), load_each(unforeseen, at), load_each(&locked, at)];
                let strain = each!(8, |i| whole[i] - unforeseen[i]);
                let total = each!(8, |i| strain[i] + locked[i]);
                let response = match trial.deformation.finite {
                    true => {
                        section.respond(&strain, &locked, history.get(at..).unwrap_or_default())
                    }
                    false => section.elastic_response(&total),
                };
                let rest = response.change_for(&unforeseen);
                store_each(response.resultants, &mut self.predicted, at);
                store_each(
                    each!(8, |i| response.resultants[i] + rest[i]),
                    &mut self.resultants,
                    at,
                );
                for i in 0..6 {
                    store_each(response.tangent[i], &mut self.tangents.plane[i], at);
                }
                self.tangents.shear = response.shear;
                inner(&response.resultants, &total).store(&mut work[at..]);
            }
        });
        areas.iter().zip(work.iter()).map(|(area, work)| area * work.abs()).sum()
    }
}
