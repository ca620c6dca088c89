//! A deck's rigid bodies, couplings, equations and springs.

use super::nodes::DeckNodes;
use crate::case::lower::midsurface::{Midsurface, Sample};
use crate::error::Result;
use crate::formats::import::SourceLine;
use crate::formats::import::file_deck::{Coupling, CouplingKind, NodeDof};
use crate::linalg::principal::principal_axes;
use crate::mesh::Place;
use crate::model::{Body, ConstraintBuilder, Direction, Spring, Term, spin_for_moment};
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet};

pub(super) fn join(
    midsurface: &Midsurface,
    nodes: &mut DeckNodes,
    constraints: &mut ConstraintBuilder,
) -> Result<()> {
    let joints = &nodes.deck.joints;
    let (mut lines, all) = (Vec::new(), &joints.couplings);
    for coupling in all {
        let others =
            all.iter().filter(|it| !std::ptr::eq(*it, coupling)).filter_map(|it| it.reference);
        if others
            .clone()
            .any(|it| coupling.nodes.contains_key(&it) || coupling.reference == Some(it))
        {
            let message = "has the reference node of another coupling; join their nodes in one";
            return Err(coupling.at.error(message));
        }
        match &coupling.kind {
            CouplingKind::Distributing(dofs) => distribute(midsurface, nodes, coupling, dofs)?,
            _ => lines.extend(add_body(midsurface, nodes, coupling, constraints)?),
        }
    }
    // Conditions come after all the bodies, as they are written in the bodies' unknowns.
    lines.into_iter().for_each(|line| constraints.tie_within(&[line]));
    add_equations(nodes, constraints)?;
    for (dof, stiffness, at) in &joints.springs {
        let [(node, direction, weight)] = nodes.require_motion(*dof, at)?[..] else {
            return Err(at.error("a spring cannot act on a node that follows several others"));
        };
        constraints.add_spring(Spring {
            nodes: [node; 2],
            direction,
            stiffness: stiffness * weight * weight,
        });
    }
    Ok(())
}

/// Returns the rotation that moves nothing, if the nodes are pinned along one straight line.
fn add_body(
    midsurface: &Midsurface,
    nodes: &mut DeckNodes,
    coupling: &Coupling,
    constraints: &mut ConstraintBuilder,
) -> Result<Option<Term>> {
    let mesh = midsurface.mesh;
    let members =
        nodes.spanned(&coupling.nodes.keys().copied().chain(coupling.reference).collect());
    if members.is_empty() {
        return Err(coupling.at.error("none of its nodes is in a shell element"));
    }
    let points: Vec<_> = members.iter().map(|&node| (mesh.nodes[node], 1.0)).collect();
    let (middle, [(flat, _), (_, depth), (longest, length)]) = principal_axes(&points);
    let at = coupling.reference.map_or(middle, |it| nodes.deck.mesh.position(it));
    let mut marked = vec![false; mesh.nodes.len()];
    members.iter().for_each(|&node| marked[node] = true);
    let Place { faces, sides, .. } = mesh.place_of(&marked);
    let mut body = Body { nodes: members.clone(), ..Body::default() };
    // A surface that is pinned at every node cannot turn there either.
    if coupling.kind == CouplingKind::Pinned && faces.is_empty() {
        body.line = (depth <= 1e-6 * length).then_some(longest);
        let outward = sides.first().map(|&side| midsurface.edge_nodes(side)[0].outward);
        let across =
            |line: Vec3| outward.map_or(line.perpendiculars()[0], |it| it.across(line).unit());
        body.warping = Some(body.line.map_or(flat, across));
        if body.line.is_some_and(|line| (at - middle).across(line).norm() > 1e-3 * length) {
            return Err(coupling.at.error(
                "pins one straight line of nodes to a reference node off that line, about which \
                 the body would swing freely; move the node on to the line, or use TIE NSET",
            ));
        }
    }
    let (line, is_pinned) = (body.line, body.warping.is_some());
    let overlap = || coupling.at.error("shares nodes with another rigid body; join them in one");
    let centre = constraints.join(body, at).ok_or_else(overlap)?;
    // Pinned nodes are a diaphragm that does not warp.
    for &node in members.iter().filter(|_| is_pinned) {
        constraints.balance_warping([(node, 1.0)].into_iter());
    }
    for dof in coupling.reference.into_iter().flat_map(|node| (0..6).map(move |dof| (node, dof))) {
        nodes.others.insert(dof, vec![(centre, nodes.direction(dof), 1.0)]);
    }
    for dof in coupling.rotation.into_iter().flat_map(|node| (0..3).map(move |dof| (node, dof))) {
        let turn = Direction::About(nodes.direction(dof).pair()[0]);
        nodes.others.insert(dof, vec![(centre, turn, 1.0)]);
    }
    Ok(line.map(|line| (centre, Direction::About(line), 1.0)))
}

/// The reference node has the motion of the rigid body that fits the nodes' motion best. So a load
/// on it is spread as over a group of bolts.
fn distribute(
    midsurface: &Midsurface,
    nodes: &mut DeckNodes,
    coupling: &Coupling,
    dofs: &BTreeSet<usize>,
) -> Result<()> {
    let (file, points) = (&nodes.deck.mesh, &midsurface.mesh.nodes);
    let mut weights = BTreeMap::<usize, f64>::new();
    for &(cell, edge) in &coupling.faces {
        let samples: Vec<Sample> = match edge {
            Some(edge) => {
                file.sides_along(cell, edge).flat_map(|it| midsurface.along(it)).collect()
            }
            None => file.cut.faces[cell].clone().flat_map(|it| midsurface.over(it)).collect(),
        };
        for (sample, share) in
            samples.iter().flat_map(|it| it.shares.iter().map(move |share| (it, share)))
        {
            *weights.entry(share.0).or_default() += share.1 * sample.volume();
        }
    }
    if coupling.faces.is_empty() {
        weights.extend(
            coupling
                .nodes
                .iter()
                .filter_map(|(node, &weight)| Some((*nodes.own.get(node)?, weight))),
        );
    }
    let total: f64 = weights.values().sum();
    let Some(reference) =
        coupling.reference.filter(|it| total > 0.0 && !nodes.own.contains_key(it))
    else {
        let message = "needs nodes of the shell, and a reference node that is in no element";
        return Err(coupling.at.error(message));
    };
    let middle = weights.iter().map(|(&node, &weight)| points[node] * weight).sum::<Vec3>() / total;
    let arms: Vec<_> =
        weights.iter().map(|(&node, weight)| (points[node] - middle, weight / total)).collect();
    for &dof in dofs {
        let [force, moment] = nodes.direction((reference, dof)).pair();
        let moment = moment + (file.position(reference) - middle).cross(force);
        let [spin, rest] = spin_for_moment(&arms, moment, 10.0 * midsurface.tolerance());
        let mut terms = Vec::new();
        for (&node, &(arm, share)) in weights.keys().zip(&arms) {
            let along = (force + spin.cross(arm)) * share;
            terms.extend(
                (along != Vec3::ZERO).then(|| (node, Direction::Along(along.unit()), along.norm())),
            );
            if rest.norm() > 1e-6 * moment.norm() + midsurface.tolerance() * force.norm() {
                terms.push((node, Direction::About(rest.unit()), share * rest.norm()));
            }
        }
        nodes.others.insert((reference, dof), terms);
    }
    Ok(())
}

pub(super) fn is_own_rotation(constraints: &ConstraintBuilder, term: &Term) -> bool {
    matches!(term.1, Direction::About(_)) && constraints.turns_alone(term.0)
}

/// The first equation with a node that no element has says how that node moves.
fn add_equations(nodes: &mut DeckNodes, constraints: &mut ConstraintBuilder) -> Result<()> {
    let equations = &nodes.deck.joints.equations;
    let mut pending: Vec<&(Vec<(NodeDof, f64)>, SourceLine)> = equations.iter().collect();
    while !pending.is_empty() {
        let (count, mut later) = (pending.len(), Vec::new());
        for equation @ (terms, at) in pending {
            let (mut sum, mut unknown) = (Vec::new(), Vec::new());
            for &(dof, weight) in terms.iter().filter(|it| it.1 != 0.0) {
                match nodes.motion(dof) {
                    Some(motion) => {
                        sum.extend(motion.into_iter().map(|it| (it.0, it.1, it.2 * weight)))
                    }
                    None => unknown.push((dof, weight)),
                }
            }
            if sum.iter().any(|term| is_own_rotation(constraints, term)) {
                let message =
                    "an equation cannot tie the rotation of a shell's node; use *COUPLING";
                return Err(at.error(message));
            }
            match unknown[..] {
                [] => constraints.tie(&sum),
                [(dof, weight)] => {
                    sum.iter_mut().for_each(|term| term.2 /= -weight);
                    nodes.others.insert(dof, sum);
                }
                _ => later.push(equation),
            }
        }
        if later.len() == count {
            let message = "the equation has several nodes that are in no element; use one";
            return Err(later[0].1.error(message));
        }
        pending = later;
    }
    // An edge whose nodes are all tied or held has no other freedom between them.
    let tied: BTreeSet<NodeDof> = equations.iter().flat_map(|it| &it.0).map(|it| it.0).collect();
    for (node, sources) in nodes.added.iter().filter(|_| !tied.is_empty()) {
        for dof in (0..3).filter(|&dof| sources.iter().any(|it| tied.contains(&(it.0, dof)))) {
            let is_bound =
                |it: NodeDof| tied.contains(&it) || nodes.deck.history.held.contains_key(&it);
            if sources.iter().all(|it| is_bound((it.0, dof))) {
                let direction =
                    nodes.direction_at((sources[0].0, dof), constraints.position(*node));
                let shares = sources
                    .iter()
                    .filter_map(|it| Some((*nodes.own.get(&it.0)?, direction, -it.1)));
                constraints
                    .tie(&[(*node, direction, 1.0)].into_iter().chain(shares).collect::<Vec<_>>());
            }
        }
    }
    Ok(())
}
