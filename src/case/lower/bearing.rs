//! Rigid bearing plates: that of a `bearing` load, and the one that some geometries bring.

use super::contact::ContactPoint;
use super::midsurface::Midsurface;
use super::seat::Seat;
use super::{patch, stages};
use crate::case::Keys;
use crate::case::load::{Bearing, Edge, Force, Load};
use crate::element::lagrange::Shape;
use crate::error::{Error, Result};
use crate::material::Section;
use crate::mesh::Selector;
use crate::model::{ConstraintBuilder, Contact, Direction, Indentation, NodalLoad, Penalty};
use crate::rules::require;
use crate::shapes::{BearingPlate, Facts};
use crate::vector::{Vec3, extremes};
use std::borrow::Cow;

/// The share of the contact's stiffness that acts at first touch, and the penetration over the
/// thickness from which all does. Starting soft lets the flange lift off within a few iterations.
const ONSET: f64 = 0.01;
const EASING: f64 = 0.01;

/// The bare edge of a wall meets a plate with its membrane stiffness. This many times D / (t h)²
/// makes the contact about a hundred times as stiff as an element of height h.
const EDGE_ON: f64 = 13_000.0;

/// The share of the depth from within which a wall may come down on a plate.
const REACH: f64 = 0.15;
/// The share of the contact's stiffness that keeps an unloaded plate with the steel.
const TETHER: f64 = 1e-7;

/// The keys, with a unit force on the bearing plate as their load if there is one.
pub(super) fn with_own_load<'a>(keys: &'a Keys, facts: &Facts) -> Result<Cow<'a, Keys>> {
    if facts.bearing.is_none() {
        return Ok(Cow::Borrowed(keys));
    }
    if !keys.loads.is_empty() {
        let message = "are given, but this geometry is loaded by its bearing plate alone; remove them, \
                       and read the load factor as the force on that plate";
        return Err(Error::input("loads", message));
    }
    require_path(keys)?;
    let (on, name) = (Selector::Name("bearing".into()), Some("bearing".into()));
    let load = Load::Force(Force { on, force: Vec3::Y.0, constant: false, name });
    Ok(Cow::Owned(Keys { loads: vec![load], ..keys.clone() }))
}

fn require_path(keys: &Keys) -> Result<()> {
    if keys.analysis.path().is_some() {
        return Ok(());
    }
    let message = format!(
        "is \"{}\", which cannot follow the steel as it lifts off the bearing plate; choose \
         \"collapse\" or \"postbuckling\"",
        keys.analysis.name()
    );
    Err(Error::input("analysis.type", message))
}

/// A plate across y that moves along y.
struct PressingPlate {
    ends: [f64; 2],
    /// The y of the mid-surface that rests on it, and the sense in which it pushes.
    level: f64,
    sense: f64,
    /// One, or one at each end if it pivots.
    carriers: Vec<usize>,
}

impl PressingPlate {
    fn contact(&self, shares: Vec<(usize, f64)>, x: f64, law: Penalty) -> Contact {
        let along = (x - self.ends[0]) / (self.ends[1] - self.ends[0]);
        let weights = if self.carriers.len() == 1 { [1.0, 0.0] } else { [1.0 - along, along] };
        let carriers = self.carriers.iter().copied().zip(weights).collect();
        Contact {
            shares,
            carriers,
            is_bonded: false,
            normal: Vec3::Y * self.sense,
            clearance: 0.0,
            holds: true,
            law,
        }
    }

    /// Lets all that lies within `reach` of it touch it. Returns the stiffness of what does at first.
    fn meet(
        &self,
        midsurface: &Midsurface,
        sections: &[Section],
        reach: f64,
        constraints: &mut ConstraintBuilder,
    ) -> f64 {
        let (mesh, tolerance, mut seated) = (midsurface.mesh, midsurface.tolerance(), 0.0);
        let height = |point: Vec3| self.sense * (point[1] - self.level);
        for (element, quad) in mesh.elements.iter().enumerate() {
            let points = || quad.nodes.iter().map(|&node| mesh.nodes[node]);
            if points().any(|point| {
                point[0] < self.ends[0] - tolerance || point[0] > self.ends[1] + tolerance
            }) || points().all(|point| height(point) > reach)
            {
                continue;
            }
            let (section, thickness) = (&sections[quad.part], sections[quad.part].thickness);
            // The cap is for tight corners, whose elements are narrower than they are thick.
            let modulus = midsurface
                .rigid_modulus(element, sections)
                .min(section.rigidity() / thickness.powi(4));
            let [low, high] = extremes(points().map(height));
            let edge_modulus = EDGE_ON * section.rigidity() / (thickness * (high - low)).powi(2);
            for ContactPoint { shares, area, position, normal } in
                midsurface.contact_points(element)
            {
                // Gaps are measured from the mid-surface, as the face is half a thickness from it
                // everywhere.
                let clearance =
                    Some(height(position)).filter(|&it| it >= 1e-6 * thickness).unwrap_or(0.0);
                let is_smooth = shares.iter().all(|it| midsurface.surface.normal(it.0).is_some());
                let law = if clearance == 0.0 && normal[1].abs() < 0.5 && is_smooth {
                    Penalty::linear(edge_modulus * area)
                } else {
                    Penalty { stiffness: modulus * area, onset: ONSET, easing: EASING * thickness }
                };

                seated += law.stiffness * f64::from(clearance == 0.0);
                constraints
                    .add_contact(Contact { clearance, ..self.contact(shares, position[0], law) });
            }
        }
        seated
    }
}

/// Puts a plate on each edge that the load `index` names.
pub(super) fn bear(
    midsurface: &Midsurface,
    (keys, sections): (&Keys, &[Section]),
    index: usize,
    load: &Bearing,
    constraints: &mut ConstraintBuilder,
) -> Result<NodalLoad> {
    let key = &format!("loads.{index}");
    require_path(keys)?;
    require(
        load.force > 0.0,
        &format!("{key}.force"),
        load.force,
        "greater than zero, as a plate cannot pull",
    )?;
    let own = stages::stages(keys)?.into_iter().filter(|stage| stage.loads.contains(&index));
    if let Some(factor) = own.flat_map(|stage| stage.factors).find(|&factor| factor < 0.0) {
        let message =
            format!("cannot pull, but the load factor takes it to {factor}; keep that positive");
        return Err(Error::input(key, message));
    }
    let (ends, mut nodal_load) = (
        patch::ends(midsurface, key, &load.demand())?,
        NodalLoad { size: load.force, ..NodalLoad::default() },
    );
    for &edge in load.edge.ends() {
        let seat = Seat::of(midsurface, key, ends, edge)?;
        // One held level would pass a moment to the ground, unless a second one balances that.
        let pivots = load.pivots.unwrap_or(load.edge != Edge::Both) && !seat.is_halved_along_x();
        let plate = rest_on(midsurface, sections, (key, load), (&seat, pivots), constraints)?;
        let force = Vec3::Y * (seat.sense * load.force / plate.carriers.len() as f64);
        plate.carriers.iter().for_each(|&carrier| nodal_load.add_force(carrier, force));
        for heels in seat.gripped().filter(|_| load.fastened || load.hold != Some(false)) {
            let terms: Vec<_> =
                heels.into_iter().map(|node| (node, Direction::Along(Vec3::Z), 1.0)).collect();
            constraints.tie_late(&terms).map_err(|_| {
                Error::input(key, "holds the steel against sliding along z, but a `displacement` load moves it; set `hold` to false")
            })?;
        }
    }
    Ok(nodal_load)
}

fn rest_on(
    midsurface: &Midsurface,
    sections: &[Section],
    (key, load): (&str, &Bearing),
    (seat, pivots): (&Seat, bool),
    constraints: &mut ConstraintBuilder,
) -> Result<PressingPlate> {
    let (mesh, &Seat { ends, level, sense, .. }) = (midsurface.mesh, seat);
    let places = if pivots { ends.to_vec() } else { vec![ends[0].midpoint(ends[1])] };
    let mut carry = |&x: &f64| {
        let heels = seat.heels_at(x);
        let z = heels.iter().map(|&(node, share)| mesh.nodes[node][2] * share).sum();
        constraints.add_carrier(Vec3::new(x, level, z), 1, heels)
    };
    let plate =
        PressingPlate { ends, level, sense, carriers: places.iter().map(&mut carry).collect() };
    let stiffness = plate.meet(midsurface, sections, REACH * mesh.size_along(Vec3::Y), constraints);
    let mut bond = |shares, x: f64, stiffness: f64| {
        constraints.add_contact(Contact {
            is_bonded: true,
            ..plate.contact(shares, x, Penalty::linear(stiffness))
        })
    };
    for (x, heel) in
        places.iter().flat_map(|&x| seat.heels_at(x).into_iter().map(move |it| (x, it)))
    {
        bond(vec![(heel.0, 1.0)], x, TETHER * stiffness * heel.1);
    }
    if load.fastened {
        let bolts: Vec<_> = seat
            .bolts()
            .into_iter()
            .filter_map(|it| Some((it, *mesh.locate(it).ok()?.first()?)))
            .collect();
        if bolts.is_empty() {
            return Err(Error::input(
                format!("{key}.fastened"),
                "is true, but no flange lies on the plate; remove it",
            ));
        }
        // A bolt in a plane of symmetry is shared with the other half.
        let weight = |at: Vec3| {
            let gaps =
                midsurface.mirrors.iter().map(|it| (at - mesh.nodes[it.nodes[0]]).dot(it.normal));
            gaps.filter(|gap| gap.abs() <= midsurface.tolerance()).map(|_| 0.5).product::<f64>()
        };
        let total: f64 = bolts.iter().map(|it| weight(it.0)).sum();
        for &(at, spot) in &bolts {
            let shares = mesh.elements[spot.element]
                .nodes
                .iter()
                .copied()
                .zip(Shape::at(mesh.order, spot.at).value);
            bond(
                shares.filter(|it| it.1.abs() > 1e-12).collect(),
                at[0],
                stiffness * weight(at) / total,
            );
        }
    }
    // It keeps the steel from turning about x, and about z too unless it pivots.
    let first = seat.corner(-Vec3::X - Vec3::Z);
    let others = [Some(Vec3::Z - Vec3::X), (!pivots).then_some(Vec3::X - Vec3::Z)];
    for other in others.into_iter().flatten().map(|direction| seat.corner(direction)) {
        constraints.note_resistance(
            [(first, 1.0), (other, -1.0)]
                .map(|(node, sign)| (node, Direction::Along(Vec3::Y), sign))
                .into(),
        );
    }
    Ok(plate)
}

/// Puts a geometry's own plate under the bottom flange, with a unit force on it.
pub(super) fn press(
    bearing: &BearingPlate,
    midsurface: &Midsurface,
    sections: &[Section],
    constraints: &mut ConstraintBuilder,
) -> (Indentation, NodalLoad) {
    let (mesh, plate) =
        (midsurface.mesh, constraints.add_carrier(Vec3::X * bearing.middle, 1, Vec::new()));
    let ends = [-0.5, 0.5].map(|half| bearing.middle + half * bearing.length);
    PressingPlate { ends, level: 0.0, sense: 1.0, carriers: vec![plate] }.meet(
        midsurface,
        sections,
        bearing.reach,
        constraints,
    );
    let distance = |node: usize| (mesh.nodes[node] - bearing.opposite).norm();
    let opposite =
        (0..mesh.nodes.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let copies = if midsurface.facts.halved { 2.0 } else { 1.0 };
    let mut nodal_load = NodalLoad { size: 1.0, ..NodalLoad::default() };
    nodal_load.add_force(plate, Vec3::Y / copies);
    (Indentation { plate, opposite }, nodal_load)
}
