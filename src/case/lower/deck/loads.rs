//! The loads of a stage of a deck.

use super::nodes::DeckNodes;
use crate::case::lower::midsurface::{Midsurface, spread_in_material};
use crate::element::MAX_POINTS;
use crate::error::Result;
use crate::formats::import::SourceLine;
use crate::formats::import::file_deck::{ActionValues, DeckAction, EdgeAction, SpreadOver};
use crate::model::NodalLoad;
use crate::vector::Vec3;

/// Forces whose resultant is under this share of them balance each other, as on two ends.
const BALANCED: f64 = 0.05;

/// Its forces, its pressure and its prescribed motions, each with its noun, if it has any.
pub(super) fn loads(
    midsurface: &Midsurface,
    nodes: &DeckNodes,
    (rates, at): (&ActionValues, &SourceLine),
) -> Result<Vec<(&'static str, NodalLoad)>> {
    let (file, mesh) = (&nodes.deck.mesh, midsurface.mesh);
    let [mut forces, mut pressure] = [NodalLoad::default(), NodalLoad::default()];
    // The greatest translation and rotation.
    let mut moved = [0.0_f64; 2];
    let sense = |cell: usize| if file.cells[cell].is_reversed { -1.0 } else { 1.0 };
    for (&action, &value) in rates {
        match action {
            DeckAction::Motion((_, dof)) => moved[dof / 3] = moved[dof / 3].max(value.abs()),
            DeckAction::Force(dof) => {
                for (node, direction, weight) in nodes.require_motion(dof, at)? {
                    let [force, moment] = direction.pair().map(|it| it * (weight * value));
                    forces.add_force(node, force);
                    forces.add_moment(
                        node,
                        moment + exported_arm(midsurface, nodes, node).cross(force),
                    );
                }
            }
            DeckAction::Pressure(cell) => {
                for face in file.cut.faces[cell].clone() {
                    pressure.pressure.insert(face, [sense(cell) * value; MAX_POINTS]);
                    pressure.size +=
                        midsurface.over(face).map(|it| value.abs() * it.measure).sum::<f64>();
                }
            }
            DeckAction::OnEdge(cell, edge, kind) => {
                for sample in file.sides_along(cell, edge).flat_map(|side| midsurface.along(side)) {
                    let inward = sample.normal.cross(sample.tangent).unit();
                    let direction = match kind {
                        EdgeAction::Normal => inward,
                        EdgeAction::Pressure => inward * sample.thickness,
                        EdgeAction::Shear => sample.tangent * sense(cell),
                        EdgeAction::Transverse => sample.normal * -sense(cell),
                        EdgeAction::Component(axis) => Vec3::AXES[axis],
                    };
                    spread_in_material(&sample, direction * value, &mut forces);
                }
            }
            DeckAction::Spread(cell, over, axis) => {
                let section = file.cells[cell].section.map(|it| &file.sections[it]);
                let massless = || at.error("GRAV needs one constant *DENSITY in each material");
                let density = match over {
                    SpreadOver::Mass => {
                        section.and_then(|it| it.material.density).ok_or_else(massless)?
                    }
                    _ => 1.0,
                };
                for sample in file.cut.faces[cell].clone().flat_map(|face| midsurface.over(face)) {
                    let depth = if over == SpreadOver::Area { 1.0 } else { sample.thickness };
                    spread_in_material(
                        &sample,
                        Vec3::AXES[axis] * (value * density * depth),
                        &mut forces,
                    );
                }
            }
        }
    }
    forces.size = size(&forces);
    forces.couples.extend(couple(midsurface, &forces));
    pressure.press(mesh, &mesh.nodes);
    pressure.follower = pressure.pressure.clone();
    let size = if moved[0] > 0.0 { moved[0] } else { moved[1] };
    let motions = NodalLoad { size, prescribes_motion: true, ..NodalLoad::default() };
    let all = [("forces", forces), ("pressure", pressure), ("prescribed motions", motions)];
    Ok(all.into_iter().filter(|it| it.1.size > 0.0).collect())
}

/// CalculiX puts a force in the middle of offset material, and `export` allows for that.
fn exported_arm(
    Midsurface { mesh, surface, .. }: &Midsurface,
    nodes: &DeckNodes,
    node: usize,
) -> Vec3 {
    match (nodes.deck.is_export && node < mesh.nodes.len())
        .then(|| &surface.facets[surface.facets_at(node)])
    {
        Some([facet]) => facet.director * mesh.parts[facet.part].offset,
        _ => Vec3::ZERO,
    }
}

/// The resultant force; or one side of forces that balance; or else the same of the moments.
fn size(load: &NodalLoad) -> f64 {
    let each = [0, 1].map(|k| {
        let parts = load.nodal.values().map(|pair| pair[k]);
        let (net, gross) = (parts.clone().sum::<Vec3>().norm(), parts.map(Vec3::norm).sum::<f64>());
        if net > BALANCED * gross { net } else { 0.5 * gross }
    });
    if each[0] > 0.0 { each[0] } else { each[1] }
}

/// The nodes that share a moment of one sense. What turns into drilling there is restored by forces.
fn couple(midsurface: &Midsurface, load: &NodalLoad) -> Option<Vec<(usize, f64)>> {
    let moments =
        load.nodal.range(..midsurface.mesh.nodes.len()).filter(|it| it.1[1] != Vec3::ZERO);
    let net = moments.clone().map(|it| it.1[1]).sum::<Vec3>().norm();
    let gross: f64 = moments.clone().map(|it| it.1[1].norm()).sum();
    let shares: Vec<_> = moments.map(|(&node, pair)| (node, pair[1].norm() / gross)).collect();
    (shares.len() > 1 && net > 0.999 * gross).then_some(shares)
}
