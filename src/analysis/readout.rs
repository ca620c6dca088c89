//! A state of the model in the terms of the results.

use super::buckling::Modes;
use super::observer::{Frame, Layout, Mode, Observer};
use super::summary::{LoadReading, Reading, Step, Summary};
use crate::error::Result;
use crate::mesh::ElementPoint;
use crate::model::{Deformation, ForceBalance, Indentation, Model, TrialState};
use crate::vector::{Vec3, longest};

/// A field of the nodes at each point of the layout.
fn at_points(model: &Model, field: impl Fn(usize) -> Vec3) -> Vec<[f64; 3]> {
    model.surface.facets.iter().map(|facet| field(facet.node).0).collect()
}

pub(crate) fn layout(model: &Model) -> Layout {
    let mesh = &model.mesh;
    Layout {
        order: mesh.order,
        points: at_points(model, |node| mesh.nodes[node]),
        imperfection: at_points(model, |node| model.imperfection(node)),
        connectivity: (0..mesh.elements.len())
            .flat_map(|element| model.surface.facets_of(element))
            .copied()
            .collect(),
        element_parts: mesh.elements.iter().map(|quad| quad.part).collect(),
        parts: mesh.parts.iter().map(|part| (part.name.clone(), part.thickness)).collect(),
        plastic: model.is_plastic(),
        marks: model.requests.marks.clone(),
    }
}

pub(super) fn mode(model: &Model, name: String, load_factor: f64, shape: &Deformation) -> Mode {
    Mode { name, load_factor, translation: at_points(model, |node| shape.translations[node]) }
}

pub(super) fn frame(
    model: &Model,
    TrialState { state, deformation, .. }: &TrialState,
    reactions: &[[Vec3; 2]],
    wanted: bool,
) -> Frame {
    if !wanted {
        return Frame::default();
    }
    let fields = model.facet_fields(state, deformation);
    let field = |k: usize| fields.iter().map(|fields| fields[k]).collect();
    let reaction = |k: usize| {
        let facets = model.surface.facets.iter().enumerate();
        facets
            .map(|(f, facet)| {
                if model.surface.facets_at(facet.node).start == f {
                    reactions[facet.node][k].0
                } else {
                    [0.0; 3]
                }
            })
            .collect()
    };
    Frame {
        displacement: at_points(model, |node| deformation.translations[node]),
        rotation: at_points(model, |node| deformation.rotations[node]),
        membrane_stress: field(0),
        top_stress: field(1),
        bottom_stress: field(2),
        reaction_force: reaction(0),
        reaction_moment: reaction(1),
        plastic_strain: if model.is_plastic() { field(3) } else { Vec::new() },
    }
}

/// A load's size and the displacement that it works through. `residual` is on every source.
pub(super) fn load_reading(
    model: &Model,
    TrialState { state, deformation, .. }: &TrialState,
    residual: &[f64],
    index: usize,
) -> LoadReading {
    let size = model.loads[index].size;
    let per_size = |work: f64| if size == 0.0 { 0.0 } else { work / size };
    let given = state.amplitudes[index] * size;
    let (load, load_displacement) = match model.loads[index].prescribes_motion {
        true => (per_size(residual[model.size() + index]), given),
        // A temperature works through nothing.
        false if !model.loads[index].thermal.is_empty() => {
            (given, longest(&deformation.translations))
        }
        false => (given, per_size(model.work(index, state, deformation))),
    };
    LoadReading { load, load_displacement }
}

/// What a step reports of a state in equilibrium, whatever path led there. `lead` is the load
/// whose size and displacement it gives.
pub(super) fn read(
    model: &Model,
    balance: &ForceBalance,
    trial: &TrialState,
    lead: usize,
    with_frame: bool,
) -> (Step, Frame) {
    let TrialState { state, deformation, .. } = trial;
    let reactions = model.reactions(state, balance);
    let each = |load: usize| load_reading(model, trial, &balance.residual, load);
    let LoadReading { load, load_displacement } = each(lead);
    let loads = (0..model.loads.len()).filter(|_| model.loads.len() > 1).map(each).collect();
    let reading = |locations: &[ElementPoint]| {
        let (Vec3([ux, uy, uz]), [sigma_x, sigma_y, tau]) = (
            model.translation(deformation, locations[0]),
            model.fields_at(state, deformation, locations)[0],
        );
        Reading { ux, uy, uz, sigma_x, sigma_y, tau }
    };
    let (max_plastic_strain, dissipated_energy) =
        model.is_plastic().then(|| model.plastic_measures(state)).unzip();
    let mut step = Step {
        max_displacement: longest(&deformation.translations[..model.mesh.nodes.len()]),
        reaction: reactions.iter().map(|reaction| reaction[0]).sum::<Vec3>().0,
        probes: model
            .requests
            .probes
            .iter()
            .map(|(name, locations)| (name.clone(), reading(locations)))
            .collect(),
        load,
        load_displacement,
        loads,
        max_plastic_strain,
        membrane_plastic_strain: max_plastic_strain
            .map(|_| model.membrane_plastic_strains(state).fold(0.0, f64::max)),
        dissipated_energy,
        penetration: model.has_contact().then(|| model.penetration(deformation)),
        ..Step::default()
    };
    if let Some(Indentation { plate, opposite }) = model.requests.indentation {
        step.load_displacement = deformation.translations[plate][1];
        step.web_crippling_deformation =
            Some(step.load_displacement - deformation.translations[opposite][1]);
    }
    if model.requests.halved {
        step.reaction = [2.0 * step.reaction[0], 2.0 * step.reaction[1], 0.0];
        step.dissipated_energy = step.dissipated_energy.map(|energy| 2.0 * energy);
    }
    (step, frame(model, trial, &reactions, with_frame))
}

/// A warning if an elastic analysis has passed the yield stress that the case gives.
pub(super) fn beyond_yield(model: &Model, trial: &TrialState, factor: f64) -> Option<String> {
    let highest = model
        .utilisation(trial.state, &trial.deformation)
        .filter(|utilisation| utilisation.ratio > 1.0)?;
    let at = model.mesh.point(highest.spot);
    Some(format!(
        "at load factor {} the stress near {at} has passed fy, but this analysis is elastic; a \
         collapse analysis lets it yield",
        factor as f32
    ))
}

/// Hands over what comes before the first step.
pub(crate) fn begin(
    model: &Model,
    modes: &Modes,
    summary: &Summary,
    observer: &mut dyn Observer,
) -> Result<()> {
    observer.layout(&layout(model))?;
    for (i, (shape, &factor)) in modes.shapes.iter().zip(&modes.factors).enumerate() {
        observer.mode(&mode(model, format!("mode_{}", i + 1), factor, shape))?;
    }
    for own in &modes.of_kind {
        observer.mode(&mode(model, format!("mode_{}", own.kind.name()), own.factor, &own.shape))?;
    }
    observer.opening(summary)?;
    if !model.has_residual_stress() {
        return observer.unloaded(&Frame::default());
    }
    let (state, reactions) = (model.unloaded(), vec![Default::default(); model.mesh.nodes.len()]);
    let frame = frame(model, &TrialState::at(model, &state), &reactions, observer.wants_frames());
    observer.unloaded(&frame)
}
