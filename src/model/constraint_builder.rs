//! Gathers constraints, and eliminates each as it is given so that a conflict can be named.

use super::body::Body;
use super::constraints::{Constraints, Spring, Sum, Variable, WARPING};
use super::contact::Contact;
use super::direction::{Direction, Term};
use super::elimination::{Conflict, Elimination};
use crate::vector::Vec3;
use std::ops::Deref;

#[derive(Default)]
pub(crate) struct ConstraintBuilder {
    pub(super) made: Constraints,
    elimination: Elimination,
    /// The conditions that may resist a rigid motion of the whole.
    pub(super) conditions: Vec<Vec<Term>>,
    /// The conditions that make the mean warping of each diaphragm, and its mean slopes, zero. They
    /// involve all its nodes, so they are eliminated last.
    mean_planes: Vec<(usize, Sum)>,
    restraint: usize,
}

impl Deref for ConstraintBuilder {
    type Target = Constraints;

    fn deref(&self) -> &Constraints {
        &self.made
    }
}

impl ConstraintBuilder {
    pub fn new(nodes: &[Vec3]) -> Self {
        let made = Constraints { positions: nodes.to_vec(), ..Constraints::default() };
        Self { made, ..Self::default() }
    }

    /// Gives the reactions of all that follows to the restraint of this number.
    pub fn held_by(&mut self, restraint: usize) {
        self.restraint = restraint;
    }

    /// Adds a body before any condition on its nodes, and returns its centre. Nothing if one of
    /// them is in another.
    pub fn join(&mut self, body: Body, centre: Vec3) -> Option<usize> {
        let index = self.made.positions.len();
        if body.nodes.iter().any(|node| self.made.centre_of.contains_key(node)) {
            return None;
        }
        for &node in &body.nodes {
            self.made.centre_of.insert(node, index);
            if let Some(normal) = body.warping {
                self.made.holds.rotations.entry(node).or_default().hold(normal, self.restraint);
            }
        }
        self.made.positions.push(centre);
        self.made.bodies.push(body);
        self.made.holds.bodies.push(self.restraint);
        Some(index)
    }

    /// A node for an obstacle to move with, along one global axis only. An imperfection moves it as
    /// it does the weighted `mean` of some nodes.
    pub fn add_carrier(&mut self, at: Vec3, axis: usize, mean: Vec<(usize, f64)>) -> usize {
        self.join(Body { mean, ..Body::default() }, at);
        let carrier = self.made.positions.len() - 1;
        for held in (0..6).filter(|&it| it != axis) {
            self.tie_within(&[(carrier, Direction::component(held), 1.0)]);
        }
        carrier
    }

    /// Notes that a contact keeps this weighted sum of motions at zero in a rigid motion.
    pub fn note_resistance(&mut self, terms: Vec<Term>) {
        self.conditions.push(terms);
    }

    pub fn add_contact(&mut self, contact: Contact) {
        self.made.contacts.push(contact);
        self.made.holds.contacts.push(self.restraint);
    }

    pub fn add_spring(&mut self, spring: Spring) {
        self.made.springs.push(spring);
        self.made.holds.springs.push(self.restraint);
    }

    pub fn hold(&mut self, node: usize, direction: Direction) {
        match direction {
            Direction::About(axis) if self.turns_alone(node) => {
                self.made.holds.rotations.entry(node).or_default().hold(axis, self.restraint);
            }
            _ => self.tie(&[(node, direction, 1.0)]),
        }
    }

    /// Notes that a node's held rotations belong to a supported line in this direction.
    pub fn note_line(&mut self, node: usize, tangent: Vec3) {
        if let Some(holds) = self.made.holds.rotations.get_mut(&node) {
            holds.lines.push(tangent);
        }
    }

    /// Makes a weighted sum of motions vanish; the first is eliminated if it can be. Only for
    /// supports, which come before prescribed motions, so that none can contradict another.
    pub fn tie(&mut self, terms: &[Term]) {
        let tied = self.tie_late(terms);
        debug_assert!(tied.is_ok(), "a support was given after a prescribed motion");
    }

    /// Like [`Self::tie`], when motions may have been prescribed.
    pub fn tie_late(&mut self, terms: &[Term]) -> Result<(), Conflict> {
        self.impose(terms, &[])
    }

    /// Like [`Self::tie`], for an internal condition, which does not count as a support against
    /// rigid-body motion.
    pub fn tie_within(&mut self, terms: &[Term]) {
        self.tie(terms);
        self.conditions.pop();
    }

    /// Makes a weighted sum of the warping of a diaphragm's nodes vanish.
    pub fn balance_warping(&mut self, weights: impl Iterator<Item = (usize, f64)>) {
        let term = |(node, weight)| (Variable::Motion { node, component: WARPING }, weight);
        self.mean_planes.push((self.restraint, weights.map(term).collect()));
    }

    /// Makes components of a node's motion, 0 to 5, so many times the amplitude of a load. The
    /// error holds a component that cannot be.
    pub fn prescribe(
        &mut self,
        node: usize,
        load: usize,
        values: &[(usize, f64)],
    ) -> Result<(), (usize, f64)> {
        let (turns, others): (Vec<_>, Vec<_>) =
            values.iter().partition(|value| value.0 >= 3 && self.turns_alone(node));
        for (component, value) in others {
            let term = [(node, Direction::component(component), 1.0)];
            self.impose(&term, &[(load, value)]).map_err(|Conflict| (component, value))?;
        }
        if turns.is_empty() {
            return Ok(());
        }
        let axis = |component: usize| Vec3::AXES[component - 3];
        let spin: Vec3 = turns.iter().map(|&(component, value)| axis(component) * value).sum();
        let holds = self.made.holds.rotations.entry(node).or_default();
        if let Some(&turn) = turns.iter().find(|turn| holds.forbids(axis(turn.0), turn.1, spin)) {
            return Err(turn);
        }
        turns.iter().for_each(|&(component, _)| holds.hold(axis(component), self.restraint));
        holds.driven.push((load, spin));
        Ok(())
    }

    /// Makes a weighted sum of motions follow several loads, each by so much for a unit of its
    /// amplitude. A node's own rotation can only stand alone.
    pub fn drive(&mut self, terms: &[Term], loads: &[(usize, f64)]) -> Result<(), Conflict> {
        match *terms {
            [(node, Direction::About(axis), _)] if self.turns_alone(node) => {
                let holds = self.made.holds.rotations.entry(node).or_default();
                holds.hold(axis, self.restraint);
                for &(load, angle) in loads {
                    match holds.driven.iter_mut().find(|it| it.0 == load) {
                        Some(known) => known.1 += axis * angle,
                        None => holds.driven.push((load, axis * angle)),
                    }
                }
                Ok(())
            }
            _ => self.impose(terms, loads),
        }
    }

    fn impose(&mut self, terms: &[Term], prescribed: &[(usize, f64)]) -> Result<(), Conflict> {
        self.conditions.push(terms.to_vec());
        let mut sum = Sum::new();
        for &(node, direction, weight) in terms {
            let [along, about] = direction.pair();
            let centre = self.centre(node).unwrap_or(node);
            if let Some(normal) = self.warping(node) {
                let variable = Variable::Motion { node, component: WARPING };
                sum.push((variable, weight * along.dot(normal)));
            }
            let about =
                about + (self.made.positions[node] - self.made.positions[centre]).cross(along);
            let weights = along.0.into_iter().chain(about.0).enumerate();
            sum.extend(weights.map(|(component, share)| {
                (Variable::Motion { node: centre, component }, weight * share)
            }));
        }
        sum.retain(|term| term.1 != 0.0);

        sum.extend(prescribed.iter().map(|&(load, value)| (Variable::Load(load), -value)));
        self.add_row(self.restraint, sum)
    }

    fn add_row(&mut self, restraint: usize, sum: Sum) -> Result<(), Conflict> {
        self.made.holds.rows.push((restraint, sum.clone()));
        self.elimination.eliminate(sum)
    }

    pub fn finish(mut self) -> Result<Constraints, Conflict> {
        for (restraint, sum) in std::mem::take(&mut self.mean_planes) {
            self.add_row(restraint, sum)?;
        }
        Ok(self.made)
    }
}
