//! Supports turned into constraints.

use super::anchors::{Anchors, stand_ins};
use super::holders::{Hinge, Holder};
use super::pinned::PinnedEnd;
use super::sites::{Sites, centroid, material};
use super::stiffener_ends::{self, StiffenerEnd, stiffener_ends};
use super::{Variant, marks, springs, straight, symmetry, traps};
use crate::case::Keys;
use crate::case::geometry::Geometry;
use crate::case::load::Load;
use crate::case::place::On;
use crate::case::support::{Support, SupportKind};
use crate::error::{Error, Result};
use crate::mesh::{Place, Side};
use crate::model::{Body, Constraints, Direction};
use crate::vector::Vec3;
use crate::warning::Warning;
use std::collections::BTreeSet;

/// A support with its path in the case, and what it selects.
pub(super) struct Placed<'a> {
    pub key: String,
    pub support: &'a Support,
    pub place: Place,
    /// Rising.
    pub nodes: Vec<usize>,
}

impl<'a> Placed<'a> {
    /// The case's supports, and then those that its geometry brings.
    pub fn all(sites: &Sites, own: &'a [Support], brought: &'a [Support]) -> Result<Vec<Self>> {
        let own = own.iter().enumerate().map(|(i, support)| (format!("supports.{i}"), support));
        let all = own.chain(brought.iter().map(|support| ("geometry".to_string(), support)));
        let placed = |(key, support): (String, &'a Support)| {
            check(&key, support)?;
            let place = support.on.select(sites.mesh, &format!("{key}.on"))?;
            Ok(Self { key, support, nodes: place.nodes(sites.mesh), place })
        };
        all.map(placed).collect()
    }

    pub fn is(&self, kind: SupportKind) -> bool {
        self.support.kind == Some(kind)
    }

    pub fn has(&self, node: usize) -> bool {
        self.nodes.binary_search(&node).is_ok()
    }

    /// Whether it keeps the nodes of its place from moving freely in a direction.
    pub fn holds_along(&self, direction: Vec3) -> bool {
        use SupportKind::{Rigid, Straight, Symmetry};
        self.support.fix.iter().any(|&component| component as usize == direction.dominant())
            || matches!(self.support.kind, Some(Rigid | Straight | Symmetry))
    }
}

fn check(key: &str, support: &Support) -> Result<()> {
    let Support { kind, fix, spring, torsion, foundation, .. } = support;
    if kind.is_none()
        && fix.is_empty()
        && spring.is_none()
        && torsion.is_none()
        && foundation.is_none()
    {
        return Err(Error::input(key, "holds nothing; give it `type`, `fix` or `spring`"));
    }
    for (name, given, owner, word) in [
        ("turns", support.turns.is_some(), SupportKind::Straight, "straight"),
        ("normal", support.normal.is_some(), SupportKind::Symmetry, "symmetry"),
    ] {
        if given && *kind != Some(owner) {
            let message = format!("goes with \"type\": \"{word}\"; remove it, or give that type");
            return Err(Error::input(format!("{key}.{name}"), message));
        }
    }
    Ok(())
}

/// What is known of the supports once they are applied.
pub(super) struct Applied {
    pub holders: Vec<Holder>,
    /// Whether each element is in the plate or web, if there is one.
    pub plate: Option<Vec<bool>>,
}

pub(super) fn apply(
    sites: &Sites,
    keys: &Keys,
    supports: &[Placed],
    variant: Variant,
    constraints: &mut Constraints,
    warnings: &mut Vec<Warning>,
) -> Result<Applied> {
    let edges =
        supports.iter().filter(|it| it.is(SupportKind::Simple) || it.is(SupportKind::Clamped));
    let edges: Vec<Side> = edges.flat_map(|it| it.place.sides.clone()).collect();
    let plate = match keys.geometry {
        Geometry::Section(_) => None,
        _ => stiffener_ends::plate(sites, &edges),
    };
    let mut builder = Builder { sites, keys, supports, variant, constraints };
    // Bodies come first, as every condition on their nodes is written in their unknowns.
    builder.join_rigid_places()?;
    let pinned =
        (0..supports.len()).map(|i| builder.join_pinned_ends(i)).collect::<Result<Vec<_>>>()?;
    let ends: Vec<_> =
        (0..supports.len()).map(|i| builder.find_stiffener_ends(i, plate.as_deref())).collect();
    let mut holders = Vec::new();
    for (i, (pinned, ends)) in pinned.iter().zip(&ends).enumerate() {
        let holder = builder.hold(i, pinned, ends)?;
        if let Some(name) = &holder.name
            && let Some(other) = holders.iter().find(|it: &&Holder| it.name == holder.name)
        {
            let message =
                format!("is \"{name}\", as is that of {}; give each support its own", other.key);
            return Err(Error::input(format!("{}.name", holder.key), message));
        }
        holders.push(holder);
    }
    traps::of_supports(sites, keys, supports, constraints, warnings);
    Ok(Applied { holders, plate })
}

struct Builder<'a> {
    sites: &'a Sites<'a>,
    keys: &'a Keys,
    supports: &'a [Placed<'a>],
    variant: Variant,
    constraints: &'a mut Constraints,
}

fn overlap(key: &str) -> Error {
    Error::input(key, "shares nodes with another rigid place; list both in one `on`, or part them")
}

impl Builder<'_> {
    fn join_rigid_places(&mut self) -> Result<()> {
        for (i, placed) in self.supports.iter().enumerate().filter(|it| it.1.is(SupportKind::Rigid))
        {
            if matches!(self.constraints.whole_bodies(&placed.nodes), (centres, rest) if centres.len() == 1 && rest.is_empty())
            {
                continue;
            }
            let mut kinds = self.sites.samples(&placed.place).into_iter();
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
        let Placed { key, support, place, .. } = &self.supports[i];
        if support.kind != Some(SupportKind::Pinned) {
            return Ok(Vec::new());
        }
        let sides = self.sites.sides_across(place).ok_or_else(|| {
            let message = format!(
                "{} has no end of the member; a `pinned` support needs the lines of a cross-section",
                support.on
            );
            Error::input(format!("{key}.on"), message)
        })?;
        let planes = self.sites.planes(&sides).map_err(|at| {
            Error::input(
                key,
                format!("is pinned, but the end near {at} lies in no plane across the member"),
            )
        })?;
        let mut ends: Vec<_> =
            planes.iter().map(|plane| PinnedEnd::of(self.sites, plane)).collect();
        self.constraints.held_by(i);
        for end in ends.iter_mut().filter(|_| !self.variant.linear_ends) {
            // An end plate in the plane goes with the diaphragm.
            end.take_in(self.sites, place);
            // A fork that the geometry brings leaves the case's loads to act on the nodes.
            if !end.join(self.sites, key != "geometry", self.constraints) {
                let message = "has an end that shares nodes with another end, or with a rigid \
                               place; pin ends that lie apart, or make the edges of a plate `simple`";
                return Err(Error::input(key, message));
            }
        }
        if self.variant.linear_ends && key != "geometry" {
            ends.iter().try_for_each(|end| self.refuse_acting_at_centroid(i, end))?;
        }
        Ok(ends)
    }

    /// Linear conditions give a pinned end no centre for anything else to act on.
    fn refuse_acting_at_centroid(&self, own: usize, end: &PinnedEnd) -> Result<()> {
        let (mesh, count) = (self.sites.mesh, end.nodes.len());
        let names = |on: &On| {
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

    /// Each with whether it is now a diaphragm. One that cannot turn needs none.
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
        let flanged =
            self.sites.panel.is_some() && !matches!(self.keys.geometry, Geometry::Plate(_));
        let moved = self.keys.loads.iter().filter(|load| matches!(load, Load::Displacement(_)));
        let moved = moved.filter_map(Load::on).flat_map(|on| on.select(self.sites.mesh, ""));
        let moved: BTreeSet<usize> = moved.flat_map(|place| place.nodes(self.sites.mesh)).collect();
        self.constraints.held_by(i);
        let mut join = |end: &StiffenerEnd| {
            let [normal, _, outward] = end.axes();
            let tilts = |other: &Placed| {
                let edges =
                    straight::edges(self.sites, &other.key, &other.place).unwrap_or_default();
                edges.into_iter().any(|mut edge| {
                    edge.free_to_turn(self.sites, self.keys, other.support);
                    edge.slopes.iter().any(|slope| slope.dot(normal).abs() > 0.5)
                })
            };
            let locks = |other: &&Placed| match other.support.kind {
                Some(SupportKind::Clamped) => true,
                Some(SupportKind::Straight) if other.support.fix.is_empty() => !tilts(other),
                _ => other.holds_along(outward),
            };
            let locking: Vec<&Placed> = self.supports.iter().filter(locks).collect();
            let locked =
                |node: usize| moved.contains(&node) || locking.iter().any(|it| it.has(node));
            !self.variant.linear_ends
                && !end.is_flange
                && !end.nodes.iter().any(|it| locked(it.0))
                && (end.nodes.iter().all(|it| self.constraints.centre(it.0).is_some())
                    || end.join(self.sites, self.constraints))
        };
        let mut ends = stiffener_ends(self.sites, plate, &placed.place, flanged);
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
    ) -> Result<Holder> {
        let (sites, placed @ Placed { key, support, place, nodes }) =
            (self.sites, &self.supports[i]);
        let brought = i.checked_sub(self.keys.supports.len());
        let own_key = brought.map_or(key.clone(), |i| format!("default_supports.{i}"));
        // An end plate has no say in where a pinned section is held.
        let section = placed.is(SupportKind::Pinned).then(|| sites.sides_across(place)).flatten();
        let section = section.map(|sides| Place { sides, ..Place::default() });
        let mut holder = Holder {
            label: format!("{own_key} ({})", marks::describe(support)),
            key: own_key,
            name: support.name.clone(),
            centroid: Some(sites.centroid_of(section.as_ref().unwrap_or(place))),
            nodes: nodes.clone(),
            ..Holder::default()
        };
        self.constraints.held_by(i);
        if support.torsion.is_some() {
            support.on.require_lines(sites.mesh, &format!("{key}.on"), "`torsion`")?;
        }
        match support.kind {
            Some(SupportKind::Simple) => self.hold_deflection(place, ends, false),
            Some(SupportKind::Clamped) => self.hold_deflection(place, ends, true),
            Some(SupportKind::Pinned) => pinned.iter().for_each(|end| end.hold(self.constraints)),
            Some(SupportKind::Straight) => {
                support.on.require_lines(
                    sites.mesh,
                    &format!("{key}.on"),
                    "a `straight` support",
                )?;
                for mut edge in straight::edges(sites, key, place)? {
                    edge.free_to_turn(sites, self.keys, support);
                    edge.hold(sites, self.constraints);
                    holder.straight.extend(support.turns.is_none().then_some(edge));
                }
            }
            Some(SupportKind::Symmetry) => {
                let own = sites.mirrors.iter().filter(|mirror| mirror.support == i);
                own.for_each(|mirror| symmetry::hold(sites, mirror, self.constraints));
            }
            Some(SupportKind::Rigid) | None => {}
        }
        holder.hinges = self.hinges(placed);
        self.fix(placed, pinned)?;
        Ok(holder)
    }

    /// Applies `fix` and springs: at the centre of each body that the place covers, and to its
    /// other nodes one by one.
    fn fix(&mut self, placed: &Placed, pinned: &[PinnedEnd]) -> Result<()> {
        let (sites, Placed { key, support, place, nodes }) = (self.sites, placed);
        let Anchors { centres, others } = Anchors::of(sites, &support.on, nodes, self.constraints);
        let outside = |node: &usize| others.binary_search(node).is_ok();
        let mut rest = place.clone();
        rest.faces.retain(|&face| sites.mesh.elements[face].nodes.iter().any(outside));
        rest.sides.retain(|&side| sites.mesh.side_nodes(side).iter().any(outside));
        rest.points.retain(outside);
        for direction in support.fix.iter().map(|&it| Direction::component(it as usize)) {
            if self.variant.linear_ends && !pinned.is_empty() {
                pinned.iter().for_each(|end| end.fix(sites, direction, self.constraints));
                continue;
            }
            let of_bodies =
                centres.iter().flat_map(|&it| stand_ins(sites, self.constraints, it, direction));
            let nodes: Vec<usize> =
                of_bodies.map(|it| it.0).chain(others.iter().copied()).collect();
            nodes.into_iter().for_each(|node| self.constraints.hold(node, direction));
        }
        if support.fix.iter().any(|&component| component as usize >= 3) {
            self.note_lines(&rest.sides);
        }
        springs::add(sites, key, support, &centres, &rest, self.constraints)
    }

    fn note_lines(&mut self, sides: &[Side]) {
        for edge in sides.iter().flat_map(|&side| self.sites.edge_nodes(side)) {
            self.constraints.note_line(edge.node, edge.tangent());
        }
    }

    fn hold_deflection(&mut self, place: &Place, ends: &[(StiffenerEnd, bool)], clamped: bool) {
        let (sites, constraints) = (self.sites, &mut *self.constraints);
        for &side in &place.sides {
            // A stiffener's normal lies in the plate's plane, where the support leaves it free.
            let end = ends.iter().find(|(end, _)| !end.is_flange && end.sides.contains(&side));
            for edge in sites.edge_nodes(side) {
                if end.is_none() {
                    constraints.hold(edge.node, Direction::Along(edge.normal));
                    constraints.hold(edge.node, Direction::About(edge.outward));
                }
                // Nor may its foot stop the plate from turning in that plane.
                if clamped
                    && end.is_none_or(|(end, _)| end.nodes.iter().any(|it| it.0 == edge.node))
                {
                    constraints.hold(edge.node, Direction::About(edge.tangent()));
                }
            }
        }
        let on_faces =
            place.faces.iter().flat_map(|&face| sites.surface.facets_of(face).iter().copied());
        let at_points = place.points.iter().map(|&node| sites.surface.facets_at(node).start);
        for facet in on_faces.chain(at_points).map(|facet| sites.surface.facets[facet]) {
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
    fn hinges(&self, placed: &Placed) -> Vec<Hinge> {
        let translations = placed.support.fix.iter().filter(|&&it| (it as usize) < 3).count();
        if !placed.is(SupportKind::Simple) && translations == 0 {
            return Vec::new();
        }
        let planes =
            self.sites.sides_across(&placed.place).and_then(|sides| self.sites.planes(&sides).ok());
        let hinge = |plane: super::planes::Plane| {
            let nodes = self.sites.material_along(&plane.sides);
            let free = nodes.iter().all(|it| self.constraints.centre(it.0).is_none());
            let area = plane
                .sides
                .iter()
                .flat_map(|&side| self.sites.along(side))
                .map(|it| it.volume())
                .sum();
            (free && !plane.inferred).then_some(Hinge { normal: plane.normal, nodes, area })
        };
        planes.unwrap_or_default().into_iter().filter_map(hinge).collect()
    }
}
