//! The description of a deck's model.

use super::nodes::DeckNodes;
use super::{holds, joints, loads};
use crate::case::Keys;
use crate::case::analysis::Analysis;
use crate::case::lower::describe::{Alteration, offset_on_curve, probes, sections};
use crate::case::lower::midsurface::Midsurface;
use crate::case::lower::{cuts, marks, stages};
use crate::element::ElementName;
use crate::error::{Error, Result};
use crate::formats::import::file_deck::{
    ActionValues, Coupling, CouplingKind, DeckAction, DeckStage, FileDeck,
};
use crate::model::{
    ConstraintBuilder, Description, InitialState, Mark, NodalLoad, Requests, Restraint, Stage,
    Surface, remove_rigid_motions,
};
use crate::rules::between;
use crate::shapes::Structure;
use crate::vector::Vec3;
use crate::warning::{Warning, warning};
use std::collections::BTreeMap;

/// Of the perfect structure.
pub(in crate::case::lower) fn describe(
    keys: &Keys,
    structure: Structure,
    deck: &FileDeck,
    alteration: Alteration,
    warnings: &mut Vec<Warning>,
) -> Result<Description> {
    check(keys, deck, structure.element, alteration)?;
    let sections = sections(keys, &structure)?;
    let Structure { mesh, element, facts, .. } = structure;
    let surface = Surface::of(&mesh);
    let midsurface = Midsurface::new(&mesh, &surface, &facts, &[]);
    let (mut nodes, mut constraints) =
        (DeckNodes::new(deck, &mesh), ConstraintBuilder::new(&mesh.nodes));
    let label = "the deck's couplings, equations and springs".into();
    let mut restraints = vec![Restraint { key: "joints".into(), label, ..Restraint::default() }];
    joints::join(&midsurface, &mut nodes, &mut constraints)?;

    let history = history(keys, deck)?;
    let (mut loads, mut stages, mut drivers, mut labels) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (number, DeckStage { rates, factors, at }) in &history {
        let first = loads.len();
        for (noun, load) in loads::loads(&midsurface, &nodes, (rates, at))? {
            drivers.extend(load.prescribes_motion.then_some((loads.len(), rates)));
            labels.push(format!("the {noun} of the step at line {}", at.line));
            loads.push(load);
        }
        if loads.len() == first {
            return Err(at.error("the loads of the step cancel each other; give one that acts"));
        }
        stages.push(Stage {
            number: *number,
            loads: (first..loads.len()).collect(),
            factors: factors.clone(),
        });
    }
    let mut marks = holds::hold(&midsurface, &nodes, &drivers, &mut constraints, &mut restraints)?;
    for (i, (load, label)) in loads.iter().zip(labels).enumerate() {
        let rates = drivers.iter().find(|it| it.0 == i).map(|it| it.1);
        let key = format!("loads.{i}");
        marks.push(mark(
            Mark::new(&key, "force", label.clone()),
            (load, rates),
            &nodes,
            &constraints,
        ));
        let own = load.nodal.range(..mesh.nodes.len()).map(|it| *it.0).collect();
        restraints.push(Restraint { key, label, nodes: own, ..Restraint::default() });
    }
    constraints.held_by(restraints.len());
    restraints.push(Restraint::automatic());
    let groups: Vec<_> = stages.iter().map(|it| it.loads.clone()).collect();
    warnings.extend(remove_rigid_motions(
        &mesh,
        &surface,
        None,
        &mut constraints,
        &loads,
        &groups,
    )?);
    warnings.extend(offset_on_curve(&mesh, &surface));
    warnings.extend(doubts(&midsurface, keys, &nodes, &history));

    let probes = probes(keys, &mesh)?;
    marks.extend(probes.iter().map(|(name, locations)| marks::probe(&mesh, name, locations[0])));
    let (cuts, framing) = (cuts::cuts(&midsurface, keys)?, midsurface.framing());
    let requests = Requests { probes, cuts, restraints, marks, framing, ..Requests::default() };
    let conflict =
        |_| Error::input("geometry.file", "prescribes motions that a rigid body cannot make");
    let (constraints, initial) = (constraints.finish().map_err(conflict)?, InitialState::default());
    Ok(Description {
        mesh,
        surface,
        element,
        sections,
        constraints,
        loads,
        stages,
        initial,
        requests,
    })
}

fn check(keys: &Keys, deck: &FileDeck, element: ElementName, alteration: Alteration) -> Result<()> {
    let has_stages = keys.analysis.path().is_some_and(|it| !it.stages.is_empty());
    let is_doubled = !keys.imperfections.is_empty() && !deck.imperfections.is_empty();
    let is_pinned = deck.joints.couplings.iter().any(|it| it.kind == CouplingKind::Pinned);
    let own = "are the deck's own; to give them in the case, make the geometry a `mesh`";
    let faults = [
        ("supports", !keys.supports.is_empty(), own),
        ("loads", !keys.loads.is_empty(), own),
        ("analysis.stages", has_stages, own),
        ("imperfections", is_doubled, "are given in the deck too; remove one of the two"),
        (
            "analysis.type",
            matches!(keys.analysis, Analysis::Signature(_)),
            "cannot be \"signature\" for a deck",
        ),
        (
            "mesh.element",
            deck.mesh.order() == 2 && element.order() != 2,
            "would lose the deck's side nodes; leave it out, and give `mesh.size` for a finer mesh",
        ),
        (
            "geometry",
            alteration.linear_ends && is_pinned,
            "has a pinned rigid body, which cannot be exported",
        ),
    ];
    faults
        .into_iter()
        .find(|it| it.1)
        .map_or(Ok(()), |(key, _, message)| Err(Error::input(key, message)))
}

/// The deck's stages, with their numbers, as the case's analysis takes them.
fn history(keys: &Keys, deck: &FileDeck) -> Result<Vec<(usize, DeckStage)>> {
    let (own, last) = (&deck.history, deck.history.stages.len() - 1);
    let in_full = |rates: &ActionValues| DeckStage {
        rates: rates.clone(),
        factors: vec![0.0, 1.0],
        at: own.stages[last].at.clone(),
    };
    let mut history = Vec::from_iter((!own.preload.is_empty()).then(|| (0, in_full(&own.preload))));
    let Some(path) = keys.analysis.path() else {
        between("analysis.modes", keys.modes_wanted().max(1) as f64, 1.0, stages::MOST_MODES)?;
        history.push((1, in_full(&own.total)));
        return Ok(history);
    };
    stages::check(keys, path)?;
    let open_end = [path.stop.load_factor.unwrap_or(f64::INFINITY)];
    let targets = if path.load_factors.is_empty() { &open_end[..] } else { &path.load_factors };
    let mut factors = [&[0.0], targets].concat();
    factors.dedup();
    if factors.len() < 2 {
        return Err(Error::input(
            "analysis.load_factors",
            "never leave 0; give at least one other",
        ));
    }
    let mut ending = vec![Stage { number: 0, loads: Vec::new(), factors }];
    path.stop.load_factor.into_iter().for_each(|end| stages::end_at(&mut ending, end));
    history.extend((1..).zip(own.stages[..last].iter().cloned()));
    history.push((
        last + 1,
        DeckStage { factors: ending.remove(0).factors, ..own.stages[last].clone() },
    ));
    Ok(history)
}

/// `rates` are given if the load prescribes motions.
fn mark(
    mut mark: Mark,
    (load, rates): (&NodalLoad, Option<&ActionValues>),
    nodes: &DeckNodes,
    constraints: &ConstraintBuilder,
) -> Mark {
    let mut pairs: Vec<_> =
        load.nodal.iter().map(|(&node, &pair)| (constraints.position(node), pair)).collect();
    for (action, &value) in rates.into_iter().flatten() {
        if let &DeckAction::Motion(dof) = action {
            pairs.push((
                nodes.deck.mesh.position(dof.0),
                nodes.direction(dof).pair().map(|it| it * value),
            ));
        }
    }
    let turns = pairs.iter().all(|it| it.1[0] == Vec3::ZERO);
    for (point, pair) in pairs.into_iter().filter(|it| it.1[usize::from(turns)] != Vec3::ZERO) {
        mark.add(point, pair[usize::from(turns)].unit());
    }
    Mark { kind: if turns { "moment" } else { "force" }.into(), ..mark }
}

/// Where the program that the deck was written for may give another answer.
fn doubts(
    Midsurface { mesh, surface, .. }: &Midsurface,
    keys: &Keys,
    nodes: &DeckNodes,
    history: &[(usize, DeckStage)],
) -> Vec<Warning> {
    let (mut offset, mut drilled) = (None, None);
    for (_, stage) in history {
        let moments = stage.rates.iter().filter(|it| matches!(it.0, DeckAction::Force((_, 3..))));
        let greatest = moments.map(|it| it.1.abs()).fold(0.0, f64::max);
        let mut on_nodes = BTreeMap::<usize, Vec3>::new();
        for (action, &value) in &stage.rates {
            let &DeckAction::Force(dof) = action else { continue };
            let Some(&node) = nodes.own.get(&dof.0).filter(|_| !nodes.others.contains_key(&dof))
            else {
                continue;
            };
            let is_offset =
                surface.facets_at(node).any(|it| mesh.parts[surface.facets[it].part].offset != 0.0);
            offset = offset.or((is_offset && !nodes.deck.is_export).then_some(&stage.at));
            *on_nodes.entry(node).or_default() += nodes.direction(dof).pair()[1] * value;
        }
        let drills = |(node, moment): (usize, Vec3)| {
            surface.normal(node).is_some_and(|it| it.dot(moment).abs() > 0.1 * greatest)
        };
        drilled = drilled.or(on_nodes.into_iter().any(drills).then_some(&stage.at));
    }
    let is_distributing = |it: &&Coupling| {
        matches!(it.kind, CouplingKind::Distributing(_)) && keys.analysis.path().is_some()
    };
    let distributing = nodes.deck.joints.couplings.iter().find(is_distributing).map(|it| &it.at);
    let doubts = [
        (
            offset,
            "forces on an offset section act at its nodes, as in Abaqus; CalculiX moves them to the middle of the material",
        ),
        (
            drilled,
            "a *CLOAD turns about the shell's normal, which no node resists; give it as a couple of forces",
        ),
        (
            distributing,
            "a distributing coupling keeps the lever arms of the unloaded shape, so it is right only while it turns little",
        ),
    ];
    doubts.into_iter().filter_map(|(at, text)| Some(warning!("deck", "{}: {text}", at?))).collect()
}
