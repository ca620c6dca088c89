//! Supports turned into constraints.

use super::constrained_nodes::{ConstrainedNodes, reference_nodes};
use super::midsurface::{Midsurface, centroid, material};
use super::pinned::PinnedEnd;
use super::placed::PlacedSupport;
use super::stiffener_ends::{self, StiffenerEnd};
use super::{marks, springs, straight, support_warnings, symmetry};
use crate::case::Keys;
use crate::case::load::Load;
use crate::case::support::SupportKind;
use crate::error::{Error, Result};
use crate::mesh::{Place, Selector, Side};
use crate::model::{Body, ConstraintBuilder, Direction, Hinge, Restraint};
use crate::warning::Warning;
use std::collections::BTreeSet;

/// What is known of the supports once they are applied.
pub(super) struct AppliedSupports {
    pub restraints: Vec<Restraint>,
    /// Whether each element is in the plate or web, if there is one.
    pub plate: Option<Vec<bool>>,
}

pub(super) fn apply(
    midsurface: &Midsurface,
    keys: &Keys,
    supports: &[PlacedSupport],
    linear_ends: bool,
    constraints: &mut ConstraintBuilder,
    warnings: &mut Vec<Warning>,
) -> Result<AppliedSupports> {
    let edges =
        supports.iter().filter(|it| it.is(SupportKind::Simple) || it.is(SupportKind::Clamped));
    let edges: Vec<Side> = edges.flat_map(|it| it.place.sides.clone()).collect();
    let plate = match midsurface.facts.equal_walls {
        true => None,
        false => stiffener_ends::plate(midsurface, &edges),
    };
    let mut builder = SupportBuilder { midsurface, keys, supports, linear_ends, constraints };
    // Bodies come first, as every condition on their nodes is written in their unknowns.
    builder.join_rigid_places()?;
    let pinned =
        (0..supports.len()).map(|i| builder.join_pinned_ends(i)).collect::<Result<Vec<_>>>()?;
    let ends: Vec<_> =
        (0..supports.len()).map(|i| builder.find_stiffener_ends(i, plate.as_deref())).collect();
    let mut restraints = Vec::new();
    for (i, (pinned, ends)) in pinned.iter().zip(&ends).enumerate() {
        let restraint = builder.hold(i, pinned, ends)?;
        if let Some(name) = &restraint.name
            && let Some(other) = restraints.iter().find(|it: &&Restraint| it.name == restraint.name)
        {
            let message =
                format!("is \"{name}\", as is that of {}; give each support its own", other.key);
            return Err(Error::input(format!("{}.name", restraint.key), message));
        }
        restraints.push(restraint);
    }
    for ((placed, pinned), ends) in supports.iter().zip(&pinned).zip(&ends) {
        let shaped = pinned.iter().map(|it| &it.nodes).chain(ends.iter().map(|it| &it.0.nodes));
        let nodes = shaped.flatten().map(|it| it.0);
        let cold = support_warnings::cold_end(midsurface, keys, &placed.key, nodes);
        warnings.extend(cold.filter(|it| warnings.iter().all(|known| known.text != it.text)));
    }
    support_warnings::check(midsurface, keys, supports, constraints, warnings);
    Ok(AppliedSupports { restraints, plate })
}

struct SupportBuilder<'a> {
    midsurface: &'a Midsurface<'a>,
    keys: &'a Keys,
    supports: &'a [PlacedSupport<'a>],
    linear_ends: bool,
    constraints: &'a mut ConstraintBuilder,
}

fn overlap(key: &str) -> Error {
    Error::input(key, "shares nodes with another rigid place; list both in one `on`, or part them")
}

impl SupportBuilder<'_> {
    fn join_rigid_places(&mut self) -> Result<()> {
        for (i, placed) in self.supports.iter().enumerate().filter(|it| it.1.is(SupportKind::Rigid))
        {
            if matches!(self.constraints.whole_bodies(&placed.nodes), (centres, rest) if centres.len() == 1 && rest.is_empty())
            {
                continue;
            }
            let mut kinds = self.midsurface.samples(&placed.place).into_iter();
            let samples = kinds.find(|samples| !samples.is_empty()).unwrap_or_default();
            let body = Body {
                nodes: placed.nodes.clone(),
                mean: material(&samples),
                acts_as_one: true,
                ..Body::default()
            };
            self.constraints.held_by(i);
            self.constraints.join(body, centroid(&samples)).ok_or_else(|| overlap(&placed.key))?;
        }
        Ok(())
    }

    fn join_pinned_ends(&mut self, i: usize) -> Result<Vec<PinnedEnd>> {
        let PlacedSupport { key, support, place, .. } = &self.supports[i];
        if support.kind != Some(SupportKind::Pinned) {
            return Ok(Vec::new());
        }
        let sides = self.midsurface.sides_across(place).ok_or_else(|| {
            let message = format!(
                "{} has no end of the member; a `pinned` support needs the lines of a cross-section",
                support.on
            );
            Error::input(format!("{key}.on"), message)
        })?;
        let planes = self.midsurface.planes(&sides).map_err(|at| {
            Error::input(
                key,
                format!("is pinned, but the end near {at} lies in no plane across the member"),
            )
        })?;
        let mut ends: Vec<_> =
            planes.iter().map(|plane| PinnedEnd::of(self.midsurface, plane)).collect();
        self.constraints.held_by(i);
        for end in ends.iter_mut().filter(|_| !self.linear_ends) {
            // An end plate in the plane goes with the diaphragm.
            end.take_in(self.midsurface, place);
            // On a geometry's default fork ends, the case's loads still act node by node.
            if !end.join(self.midsurface, key != "geometry", self.constraints) {
                let message = "has an end that shares nodes with another end, or with a rigid \
                               place; pin ends that lie apart, or make the edges of a plate `simple`";
                return Err(Error::input(key, message));
            }
        }
        if self.linear_ends && key != "geometry" {
            ends.iter().try_for_each(|end| self.refuse_acting_at_centroid(i, end))?;
        }
        Ok(ends)
    }

    /// Linear conditions give a pinned end no centre for anything else to act on.
    fn refuse_acting_at_centroid(&self, own: usize, end: &PinnedEnd) -> Result<()> {
        let (mesh, count) = (self.midsurface.mesh, end.nodes.len());
        let names = |on: &Selector| {
            let nodes = on.select(mesh, "").map(|place| place.nodes(mesh)).unwrap_or_default();
            let own = nodes.iter().filter(|&&node| end.has(node)).count();
            own == count && nodes.len() <= 2 * count
        };
        let even = mesh.parts.iter().all(|part| part.thickness == mesh.parts[0].thickness);
        let supports = self
            .keys
            .supports
            .iter()
            .enumerate()
            .filter(|(i, it)| it.spring.is_some() || (*i != own && !it.fix.is_empty()));
        let loads = self
            .keys
            .loads
            .iter()
            .enumerate()
            .filter(|(_, it)| !(even && matches!(it, Load::Force(_))));
        let supports = supports.filter(|it| names(&it.1.on)).map(|it| format!("supports.{}", it.0));
        let loads =
            loads.filter(|it| it.1.on().is_some_and(names)).map(|it| format!("loads.{}", it.0));
        let message = "acts at the centroid of a `pinned` end, which a deck cannot carry; make the end `rigid`";
        supports.chain(loads).next().map_or(Ok(()), |key| Err(Error::input(key, message)))
    }

    /// The stiffeners' ends on a supported edge, each with whether it was made a diaphragm. One
    /// that cannot turn is held by linear conditions instead.
    fn find_stiffener_ends(
        &mut self,
        i: usize,
        plate: Option<&[bool]>,
    ) -> Vec<(StiffenerEnd, bool)> {
        let placed = &self.supports[i];
        if !placed.is(SupportKind::Simple) && !placed.is(SupportKind::Clamped) {
            return Vec::new();
        }
        let Some(plate) = plate else { return Vec::new() };
        let flanged = self.midsurface.panel.is_some() && !self.midsurface.facts.bare_edges;
        let moved = self.keys.loads.iter().filter(|load| matches!(load, Load::Displacement(_)));
        let moved = moved.filter_map(Load::on).flat_map(|on| on.select(self.midsurface.mesh, ""));
        let moved: BTreeSet<usize> =
            moved.flat_map(|place| place.nodes(self.midsurface.mesh)).collect();
        self.constraints.held_by(i);
        let mut join = |end: &StiffenerEnd| {
            let [normal, _, outward] = end.axes();
            let tilts = |other: &PlacedSupport| {
                let edges =
                    straight::edges(self.midsurface, &other.key, &other.place).unwrap_or_default();
                edges.into_iter().any(|mut edge| {
                    edge.free_to_turn(self.midsurface, self.keys, other.support);
                    edge.slopes.iter().any(|slope| slope.dot(normal).abs() > 0.5)
                })
            };
            let locks = |other: &&PlacedSupport| match other.support.kind {
                Some(SupportKind::Clamped) => true,
                Some(SupportKind::Straight) if other.support.fix.is_empty() => !tilts(other),
                _ => other.holds_along(outward),
            };
            let locking: Vec<&PlacedSupport> = self.supports.iter().filter(locks).collect();
            let locked =
                |node: usize| moved.contains(&node) || locking.iter().any(|it| it.has(node));
            !self.linear_ends
                && !end.is_flange
                && !end.nodes.iter().any(|it| locked(it.0))
                && (end.nodes.iter().all(|it| self.constraints.centre(it.0).is_some())
                    || end.join(self.midsurface, self.constraints))
        };
        let mut ends =
            stiffener_ends::stiffener_ends(self.midsurface, plate, &placed.place, flanged);
        // A flange in the place is held along its own normal, as each wall of a section is.
        ends.retain(|end| {
            !(end.is_flange && end.sides.iter().all(|it| placed.place.sides.contains(it)))
        });
        ends.into_iter().map(|end| (join(&end), end)).map(|(joined, end)| (end, joined)).collect()
    }

    fn hold(
        &mut self,
        i: usize,
        pinned: &[PinnedEnd],
        ends: &[(StiffenerEnd, bool)],
    ) -> Result<Restraint> {
        let (midsurface, placed @ PlacedSupport { key, support, place, nodes }) =
            (self.midsurface, &self.supports[i]);
        let brought = i.checked_sub(self.keys.supports.len());
        let own_key = brought.map_or(key.clone(), |i| format!("default_supports.{i}"));
        // A pinned end is held at the centroid of the member's section, not of its end plate.
        let section =
            placed.is(SupportKind::Pinned).then(|| midsurface.sides_across(place)).flatten();
        let section = section.map(|sides| Place { sides, ..Place::default() });
        let mut restraint = Restraint {
            label: format!("{own_key} ({})", marks::describe(support)),
            key: own_key,
            name: support.name.clone(),
            centroid: Some(midsurface.centroid_of(section.as_ref().unwrap_or(place))),
            nodes: nodes.clone(),
            ..Restraint::default()
        };
        self.constraints.held_by(i);
        if support.torsion.is_some() {
            support.on.require_lines(midsurface.mesh, &format!("{key}.on"), "`torsion`")?;
        }
        match support.kind {
            Some(SupportKind::Simple) => self.hold_deflection(place, ends, false),
            Some(SupportKind::Clamped) => self.hold_deflection(place, ends, true),
            Some(SupportKind::Pinned) => pinned.iter().for_each(|end| end.hold(self.constraints)),
            Some(SupportKind::Straight) => {
                support.on.require_lines(
                    midsurface.mesh,
                    &format!("{key}.on"),
                    "a `straight` support",
                )?;
                for mut edge in straight::edges(midsurface, key, place)? {
                    edge.free_to_turn(midsurface, self.keys, support);
                    edge.hold(midsurface, self.constraints);
                    restraint.straight.extend(support.turns.is_none().then_some(edge));
                }
            }
            Some(SupportKind::Symmetry) => {
                let own = midsurface.mirrors.iter().filter(|mirror| mirror.support == i);
                own.for_each(|mirror| symmetry::hold(midsurface, mirror, self.constraints));
            }
            Some(SupportKind::Rigid) | None => {}
        }
        restraint.hinges = self.hinges(placed);
        self.fix(placed, pinned)?;
        Ok(restraint)
    }

    /// Applies `fix` and springs: at the centre of each body that the place covers, and to its
    /// other nodes one by one.
    fn fix(&mut self, placed: &PlacedSupport, pinned: &[PinnedEnd]) -> Result<()> {
        let (midsurface, PlacedSupport { key, support, place, nodes }) = (self.midsurface, placed);
        let ConstrainedNodes { centres, others } =
            ConstrainedNodes::of(midsurface, &support.on, nodes, self.constraints);
        let outside = |node: &usize| others.binary_search(node).is_ok();
        let mut rest = place.clone();
        rest.faces.retain(|&face| midsurface.mesh.elements[face].nodes.iter().any(outside));
        rest.sides.retain(|&side| midsurface.mesh.side_nodes(side).iter().any(outside));
        rest.points.retain(outside);
        for direction in support.fix.iter().map(|&it| Direction::component(it as usize)) {
            if self.linear_ends && !pinned.is_empty() {
                pinned.iter().for_each(|end| end.fix(midsurface, direction, self.constraints));
                continue;
            }
            let of_bodies = centres
                .iter()
                .flat_map(|&it| reference_nodes(midsurface, self.constraints, it, direction));
            let nodes: Vec<usize> =
                of_bodies.map(|it| it.0).chain(others.iter().copied()).collect();
            nodes.into_iter().for_each(|node| self.constraints.hold(node, direction));
        }
        for &node in nodes {
            support
                .fix
                .about_axis(midsurface.mesh.nodes[node])
                .into_iter()
                .for_each(|it| self.constraints.hold(node, Direction::Along(it)));
        }
        if support.fix.iter().any(|&component| component as usize >= 3) {
            self.note_lines(&rest.sides);
        }
        springs::add(midsurface, key, support, &centres, &rest, self.constraints)
    }

    fn note_lines(&mut self, sides: &[Side]) {
        for edge in sides.iter().flat_map(|&side| self.midsurface.edge_nodes(side)) {
            self.constraints.note_line(edge.node, edge.tangent());
        }
    }

    fn hold_deflection(&mut self, place: &Place, ends: &[(StiffenerEnd, bool)], clamped: bool) {
        let (midsurface, constraints) = (self.midsurface, &mut *self.constraints);
        for &side in &place.sides {
            // A stiffener's normal lies in the plate's plane, which this support leaves free, so
            // its end is not held that way.
            let end = ends.iter().find(|(end, _)| !end.is_flange && end.sides.contains(&side));
            for edge in midsurface.edge_nodes(side) {
                if end.is_none() {
                    constraints.hold(edge.node, Direction::Along(edge.normal));
                    constraints.hold(edge.node, Direction::About(edge.outward));
                }
                // Clamping the stiffener at its junction would stop the plate's edge from turning
                // in the plate's plane, so that node is left out.
                if clamped
                    && end.is_none_or(|(end, _)| end.nodes.iter().any(|it| it.0 == edge.node))
                {
                    constraints.hold(edge.node, Direction::About(edge.tangent()));
                }
            }
        }
        let on_faces =
            place.faces.iter().flat_map(|&face| midsurface.surface.facets_of(face).iter().copied());
        let at_points = place.points.iter().map(|&node| midsurface.surface.facets_at(node).start);
        for facet in on_faces.chain(at_points).map(|facet| midsurface.surface.facets[facet]) {
            constraints.hold(facet.node, Direction::Along(facet.director));
            for axis in facet.director.perpendiculars().into_iter().filter(|_| clamped) {
                constraints.hold(facet.node, Direction::About(axis));
            }
        }
        ends.iter().filter(|end| !end.1).for_each(|end| end.0.hold(constraints));
        self.note_lines(&place.sides);
    }

    /// The cross-sections that a support holds by conditions which are exact only while they turn
    /// little.
    fn hinges(&self, placed: &PlacedSupport) -> Vec<Hinge> {
        if !placed.is(SupportKind::Simple) && placed.support.fix.translations() == 0 {
            return Vec::new();
        }
        let planes = self
            .midsurface
            .sides_across(&placed.place)
            .and_then(|sides| self.midsurface.planes(&sides).ok());
        let hinge = |plane: super::planes::SectionPlane| {
            let nodes = self.midsurface.material_along(&plane.sides);
            let free = nodes.iter().all(|it| self.constraints.centre(it.0).is_none());
            let area = plane
                .sides
                .iter()
                .flat_map(|&side| self.midsurface.along(side))
                .map(|it| it.volume())
                .sum();
            (free && !plane.inferred).then_some(Hinge { normal: plane.normal, nodes, area })
        };
        planes.unwrap_or_default().into_iter().filter_map(hinge).collect()
    }
}
