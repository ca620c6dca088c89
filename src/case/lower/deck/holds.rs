//! A deck's *BOUNDARY cards.

use super::joints::is_own_rotation;
use super::nodes::DeckNodes;
use crate::case::lower::midsurface::Midsurface;
use crate::error::Result;
use crate::formats::import::SourceLine;
use crate::formats::import::file_deck::{ActionValues, DeckAction, NodeDof};
use crate::mesh::Place;
use crate::model::{ConstraintBuilder, Direction, Mark, Restraint, Term};
use std::collections::{BTreeMap, BTreeSet};

/// Each load that prescribes motions, with those.
pub(super) type Drivers<'a> = [(usize, &'a ActionValues)];

/// Makes a restraint of each node set, and one of all the nodes that are held singly.
pub(super) fn hold(
    midsurface: &Midsurface,
    nodes: &DeckNodes,
    drivers: &Drivers,
    constraints: &mut ConstraintBuilder,
    restraints: &mut Vec<Restraint>,
) -> Result<Vec<Mark>> {
    let (mesh, held) = (midsurface.mesh, &nodes.deck.history.held);
    let drives = |shares: &[(NodeDof, f64)]| -> Vec<(usize, f64)> {
        let value = |rates: &ActionValues| {
            shares.iter().filter_map(|it| Some(it.1 * rates.get(&DeckAction::Motion(it.0))?)).sum()
        };
        drivers.iter().map(|&(load, rates)| (load, value(rates))).filter(|it| it.1 != 0.0).collect()
    };
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (&dof, (name, at)) in held {
        let drives = drives(&[(dof, 1.0)]);
        // To hold a node that moves nothing is harmless.
        if nodes.motion(dof).is_some() || !drives.is_empty() {
            groups.entry(name).or_default().push((nodes.require_motion(dof, at)?, drives, at));
        }
    }
    for (node, sources) in nodes.added.iter().filter(|it| constraints.centre(it.0).is_none()) {
        for dof in (0..6).filter(|&dof| sources.iter().all(|it| held.contains_key(&(it.0, dof)))) {
            let shares: Vec<_> = sources.iter().map(|it| ((it.0, dof), it.1)).collect();
            let (last, direction) =
                (shares[shares.len() - 1].0, nodes.direction_at(shares[0].0, mesh.nodes[*node]));
            let (name, at) = &held[&last];
            groups.entry(name).or_default().push((
                vec![(*node, direction, 1.0)],
                drives(&shares),
                at,
            ));
        }
    }
    let (mut marks, mut turned) = (Vec::new(), vec![false; mesh.nodes.len()]);
    for (name, conditions) in groups {
        let key = format!("boundary.{}", name.as_deref().unwrap_or("nodes"));
        let label = format!("*BOUNDARY on {}", name.as_deref().unwrap_or("single nodes"));
        let (mut mark, mut own) = (Mark::new(&key, "support", label.clone()), BTreeSet::new());
        constraints.held_by(restraints.len());
        for (terms, drives, at) in conditions {
            impose(midsurface, &terms, &drives, at, constraints)?;
            for &(node, direction, _) in &terms {
                mark.add(constraints.position(node), direction.pair()[0]);
                if node < mesh.nodes.len() {
                    own.insert(node);
                    turned[node] |= matches!(direction, Direction::About(_));
                } else {
                    own.extend(&constraints.body(node).nodes);
                }
            }
        }
        let place = Place { points: own.into_iter().collect(), ..Place::default() };
        let centroid = (!place.is_empty()).then(|| midsurface.centroid_of(&place));
        restraints.push(Restraint {
            key,
            label,
            name: name.clone(),
            centroid,
            nodes: place.points,
            ..Restraint::default()
        });
        marks.push(mark);
    }
    for edge in
        mesh.place_of(&turned).sides.into_iter().flat_map(|side| midsurface.edge_nodes(side))
    {
        constraints.note_line(edge.node, edge.tangent());
    }
    Ok(marks)
}

fn impose(
    midsurface: &Midsurface,
    terms: &[Term],
    drives: &[(usize, f64)],
    at: &SourceLine,
    constraints: &mut ConstraintBuilder,
) -> Result<()> {
    let conflict =
        |_| at.error("this motion contradicts another support, an equation or a rigid body");
    match terms.iter().filter(|term| is_own_rotation(constraints, term)).count() {
        0 => constraints.drive(terms, drives).map_err(conflict),
        // The mean rotation about a straight line is given to each of its nodes.
        count if count == terms.len() => terms.iter().try_for_each(|&term| {
            let normal = midsurface.surface.normal(term.0);
            let drills = normal.is_some_and(|it| it.cross(term.1.pair()[1]).norm() < 1e-3);
            constraints.drive(&[term], if drills { &[] } else { drives }).map_err(conflict)
        }),
        _ => Err(at.error(
            "holds a reference node that lies off the straight line of nodes that it is coupled \
             to; move it on to that line, or use *KINEMATIC",
        )),
    }
}
