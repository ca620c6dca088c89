//! One-sided, frictionless contact of the mid-surface with a flat obstacle that does not turn.
//!
//! The obstacle pushes on points of the surface in proportion to how far they have sunk into it.
//! The force has a potential, so the tangent stays symmetric. Each point keeps its own piece of
//! the obstacle, which holds while the surface slides little.

use super::{Deformation, Model, State};
use crate::vector::{Vec3, longest};

/// A point of the surface that may touch an obstacle.
#[derive(Clone, Debug)]
pub(crate) struct Contact {
    /// Each node with its shape function's value.
    pub shares: Vec<(usize, f64)>,
    /// The node that the obstacle moves with; none for a foundation, which stands still.
    pub carrier: Option<usize>,
    /// The way that the obstacle pushes.
    pub normal: Vec3,
    /// From the obstacle to the perfect surface.
    pub clearance: f64,
    /// Whether it alone holds something against a rigid motion, so that it must start in touch.
    pub holds: bool,
    pub law: Penalty,
}

/// Force against penetration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Penalty {
    pub stiffness: f64,
    /// The share of it that acts at first touch, and the penetration from which all of it does.
    pub onset: f64,
    pub easing: f64,
}

impl Penalty {
    pub fn linear(stiffness: f64) -> Self {
        Self { stiffness, onset: 1.0, easing: 0.0 }
    }

    /// The force and its slope, for a penetration that is not negative.
    fn respond(self, depth: f64) -> [f64; 2] {
        let gained = if depth < self.easing {
            [0.5 * depth * depth / self.easing, depth / self.easing]
        } else {
            [depth - 0.5 * self.easing, 1.0]
        };
        let linear = [depth, 1.0];
        [0, 1].map(|i| self.stiffness * (self.onset * linear[i] + (1.0 - self.onset) * gained[i]))
    }
}

impl Contact {
    /// Each node with the penetration that a unit of its motion along the normal causes.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        let own = self.shares.iter().map(|&(node, share)| (node, -share));
        own.chain(self.carrier.map(|node| (node, 1.0)))
    }

    /// The force of each node on the obstacle, at a penetration.
    fn forces(&self, depth: f64) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        let force = self.normal * self.law.respond(depth)[0];
        self.terms().map(move |(node, weight)| (node, [force * weight, Vec3::ZERO]))
    }

    fn touches(&self, depth: f64) -> bool {
        depth > 0.0 || (depth == 0.0 && self.holds)
    }

    fn approach(&self, shift: impl Fn(usize) -> Vec3) -> f64 {
        self.terms().map(|(node, weight)| weight * self.normal.dot(shift(node))).sum()
    }
}

impl Model {
    pub fn has_contact(&self) -> bool {
        !self.contacts.is_empty()
    }

    /// The points that a one-way foundation may touch.
    pub fn founded(&self) -> impl Iterator<Item = &Contact> {
        self.contacts.iter().filter(|contact| contact.carrier.is_none())
    }

    /// Whether the structure has no other support against some motion that the loads drive.
    pub fn lies_on_foundation(&self) -> bool {
        self.founded().any(|contact| contact.holds)
    }

    /// Every point with its penetration, which is negative while there is a gap.
    fn depths<'a>(&'a self, shifts: &'a [Vec3]) -> impl Iterator<Item = (&'a Contact, f64)> {
        let rounding = if self.has_contact() { 1e-13 * self.mesh.extent() } else { 0.0 };
        self.contacts.iter().map(move |contact| {
            let raised = contact
                .shares
                .iter()
                .map(|&(node, share)| share * contact.normal.dot(self.imperfection(node)));
            // Where an imperfection dips into the obstacle, the obstacle is shaped to fit it.
            let gap = Some(contact.clearance + raised.sum::<f64>()).filter(|&gap| gap > rounding);
            (contact, contact.approach(|node| shifts[node]) - gap.unwrap_or(0.0))
        })
    }

    /// The points that touch, each with its penetration.
    fn touching<'a>(&'a self, shifts: &'a [Vec3]) -> impl Iterator<Item = (&'a Contact, f64)> {
        self.depths(shifts).filter(|&(contact, depth)| contact.touches(depth))
    }

    /// How many points touch a foundation.
    pub fn touch_count(&self, state: &State) -> usize {
        self.touching(&state.shifts).filter(|touch| touch.0.carrier.is_none()).count()
    }

    /// Whether any point lies on an obstacle without pressing on it.
    pub fn just_touches(&self, state: &State) -> bool {
        self.depths(&state.shifts).any(|(_, depth)| depth == 0.0)
    }

    /// The deepest that any point has sunk into an obstacle.
    pub fn penetration(&self, deformation: &Deformation) -> f64 {
        self.touching(&deformation.shifts).map(|(_, depth)| depth).fold(0.0, f64::max)
    }

    /// The forces of the nodes on foundations, or else on obstacles that move.
    pub(super) fn contact_forces<'a>(
        &'a self,
        shifts: &'a [Vec3],
        on_foundations: bool,
    ) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        let chosen =
            self.touching(shifts).filter(move |touch| touch.0.carrier.is_none() == on_foundations);
        chosen.flat_map(|(contact, depth)| contact.forces(depth))
    }

    /// The forces of the nodes on foundations, each with the number of its contact.
    pub(super) fn foundation_forces<'a>(
        &'a self,
        shifts: &'a [Vec3],
    ) -> impl Iterator<Item = (usize, (usize, [Vec3; 2]))> {
        let founded = self.depths(shifts).enumerate().filter(|(_, it)| it.0.carrier.is_none());
        let touching = founded.filter(|&(_, (contact, depth))| contact.touches(depth));
        touching
            .flat_map(|(i, (contact, depth))| contact.forces(depth).map(move |force| (i, force)))
    }

    /// Each source with the penetration that a unit of it causes.
    pub fn contact_rates<'a>(
        &'a self,
        state: &'a State,
        contact: &'a Contact,
    ) -> impl Iterator<Item = (usize, f64)> {
        let rates = contact.terms().flat_map(move |(node, weight)| {
            self.rates(state, node)
                .map(move |rate| (rate.source, weight * contact.normal.dot(rate.shift)))
        });
        rates.filter(|rate| rate.1 != 0.0)
    }

    /// Hands over the row, column and value of each term of the stiffness.
    pub(super) fn contact_stiffness(&self, state: &State, mut add: impl FnMut(usize, usize, f64)) {
        let mut rates = Vec::new();
        for (contact, depth) in self.touching(&state.shifts) {
            let stiffness = contact.law.respond(depth)[1];
            rates.clear();
            rates.extend(self.contact_rates(state, contact));
            for &(column, b) in &rates {
                rates.iter().for_each(|&(row, a)| add(row, column, stiffness * a * b));
            }
        }
    }

    /// Whether a motion moves the surface towards or from a foundation by more than rounding. One
    /// that holds the structure is pressed on in any case.
    pub fn stirs_foundation(&self, motion: &Deformation) -> bool {
        let largest = longest(&motion.shifts);
        self.founded().any(|contact| {
            contact.holds || contact.approach(|node| motion.shifts[node]).abs() > 1e-6 * largest
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Penalty;

    #[test]
    fn the_slope_is_that_of_the_force() {
        let law = Penalty { stiffness: 50.0, onset: 0.1, easing: 0.2 };
        assert_eq!(law.respond(0.0), [0.0, 5.0]);
        for depth in [0.05, 0.2, 0.7] {
            let slope = (law.respond(depth + 1e-7)[0] - law.respond(depth - 1e-7)[0]) / 2e-7;
            assert!((slope - law.respond(depth)[1]).abs() < 1e-4, "{slope} at {depth}");
        }
    }
}
