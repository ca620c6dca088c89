//! Which points touch an obstacle in a state, and their forces and stiffness.

use super::Model;
use super::contact::Contact;
use super::deformation::Deformation;
use super::state::State;
use crate::vector::{Vec3, longest};

impl Model {
    pub fn has_contact(&self) -> bool {
        !self.contacts.is_empty()
    }

    pub fn has_bearing_plate(&self) -> bool {
        self.contacts.iter().any(|contact| !contact.is_on_foundation())
    }

    /// The points that a one-way foundation may touch.
    pub fn foundation_contacts(&self) -> impl Iterator<Item = &Contact> {
        self.contacts.iter().filter(|contact| contact.is_on_foundation())
    }

    /// Whether the structure has no other support against some motion that the loads drive.
    pub fn lies_on_foundation(&self) -> bool {
        self.foundation_contacts().any(|contact| contact.holds)
    }

    /// Every point with its penetration, which is negative while there is a gap.
    fn depths<'a>(&'a self, translations: &'a [Vec3]) -> impl Iterator<Item = (&'a Contact, f64)> {
        let rounding = if self.has_contact() { 1e-13 * self.mesh.extent() } else { 0.0 };
        self.contacts.iter().map(move |contact| {
            let raised = -contact.approach(|node| self.imperfection(node));
            // Where an imperfection dips into the obstacle, the obstacle is shaped to fit it.
            let gap = Some(contact.clearance + raised)
                .filter(|&gap| gap > rounding && !contact.is_bonded);
            (contact, contact.approach(|node| translations[node]) - gap.unwrap_or(0.0))
        })
    }

    /// The points that touch, each with its penetration.
    fn touching<'a>(
        &'a self,
        translations: &'a [Vec3],
    ) -> impl Iterator<Item = (&'a Contact, f64)> {
        self.depths(translations).filter(|&(contact, depth)| contact.touches(depth))
    }

    /// How many points touch a foundation.
    pub fn touch_count(&self, state: &State) -> usize {
        self.touching(&state.translations).filter(|touch| touch.0.is_on_foundation()).count()
    }

    /// Whether any point lies on an obstacle without pressing on it.
    pub fn just_touches(&self, state: &State) -> bool {
        self.depths(&state.translations).any(|(_, depth)| depth == 0.0)
    }

    /// The deepest that any point has sunk into an obstacle.
    pub fn penetration(&self, deformation: &Deformation) -> f64 {
        self.touching(&deformation.translations).map(|(_, depth)| depth).fold(0.0, f64::max)
    }

    /// The forces of the nodes on foundations, or else on obstacles that move.
    pub(super) fn contact_forces<'a>(
        &'a self,
        translations: &'a [Vec3],
        on_foundations: bool,
    ) -> impl Iterator<Item = (usize, [Vec3; 2])> {
        let chosen = self
            .touching(translations)
            .filter(move |touch| touch.0.is_on_foundation() == on_foundations);
        chosen.flat_map(|(contact, depth)| contact.forces(depth))
    }

    /// The forces of the nodes on foundations, each with the number of its contact.
    pub(super) fn foundation_forces<'a>(
        &'a self,
        translations: &'a [Vec3],
    ) -> impl Iterator<Item = (usize, (usize, [Vec3; 2]))> {
        let on_foundation =
            self.depths(translations).enumerate().filter(|(_, it)| it.0.is_on_foundation());
        let touching = on_foundation.filter(|&(_, (contact, depth))| contact.touches(depth));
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
                .map(move |rate| (rate.source, weight * contact.normal.dot(rate.translation)))
        });
        rates.filter(|rate| rate.1 != 0.0)
    }

    /// Hands over the row, column and value of each term of the stiffness.
    pub(super) fn contact_stiffness(&self, state: &State, mut add: impl FnMut(usize, usize, f64)) {
        let mut rates = Vec::new();
        for (contact, depth) in self.touching(&state.translations) {
            let stiffness = contact.law.respond(depth)[1];
            rates.clear();
            rates.extend(self.contact_rates(state, contact));
            for &(column, b) in &rates {
                rates.iter().for_each(|&(row, a)| add(row, column, stiffness * a * b));
            }
        }
    }

    /// Whether a motion moves the surface towards or away from a foundation by more than rounding.
    /// Always true if the structure rests on the foundation.
    pub fn disturbs_foundation(&self, motion: &Deformation) -> bool {
        let largest = longest(&motion.translations);
        self.foundation_contacts().any(|contact| {
            contact.holds
                || contact.approach(|node| motion.translations[node]).abs() > 1e-6 * largest
        })
    }
}
