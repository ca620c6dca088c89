//! Supports as linear conditions on the nodes' motions, eliminated as they are given.

use super::Contact;
use super::body::Body;
use super::direction::{Direction, Term};
use super::rotation_holds::{RotationHolds, Turning};
use super::surface::Surface;
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// The component of a node's motion that is its warping out of a diaphragm.
pub(super) const WARPING: usize = 6;

/// The force on the first node for a unit motion of the second. Both of a pair are listed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spring {
    pub nodes: [usize; 2],
    pub direction: Direction,
    pub stiffness: f64,
}

/// A component of a node's motion, or the amplitude of a load that prescribes motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    Motion { node: usize, component: usize },
    Load(usize),
}

/// A weighted sum of variables.
pub(super) type Sum = Vec<(Variable, f64)>;

/// A condition contradicts earlier ones, of which one prescribes a motion or this does.
pub(crate) struct Conflict;

/// Who holds what, so that each reaction can be given to its holder.
#[derive(Default)]
pub(super) struct Holds {
    /// Every condition before elimination, with prescribed values left out.
    pub rows: Vec<(usize, Sum)>,
    pub rotations: BTreeMap<usize, RotationHolds>,
    /// The holder of each spring, contact and body.
    pub springs: Vec<usize>,
    pub contacts: Vec<usize>,
    pub bodies: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Constraints {
    positions: Vec<Vec3>,
    /// The centre of each is a node numbered after those of the mesh.
    pub(super) bodies: Vec<Body>,
    /// The centre of the body that a node belongs to.
    pub(super) centre_of: BTreeMap<usize, usize>,
    /// Each eliminated variable as a sum of others.
    eliminated: BTreeMap<Variable, Sum>,
    /// The conditions that may resist a rigid motion of the whole.
    pub(super) conditions: Vec<Vec<Term>>,
    /// The conditions that make each diaphragm's plane the mean one. They are dense, so they are
    /// eliminated last.
    mean_planes: Vec<(usize, Sum)>,
    pub(super) springs: Vec<Spring>,
    pub(super) contacts: Vec<Contact>,
    pub(super) holds: Holds,
    holder: usize,
}

impl Constraints {
    pub fn new(nodes: &[Vec3]) -> Self {
        Self { positions: nodes.to_vec(), ..Self::default() }
    }

    /// Gives the reactions of all that follows to the holder of this number.
    pub fn held_by(&mut self, holder: usize) {
        self.holder = holder;
    }

    pub fn position(&self, node: usize) -> Vec3 {
        self.positions[node]
    }

    /// The nodes of the mesh and the centres of the bodies.
    pub(super) fn node_count(&self) -> usize {
        self.positions.len()
    }

    /// Adds a body before any condition on its nodes, and returns its centre. Nothing if one of
    /// them is in another.
    pub fn join(&mut self, body: Body, centre: Vec3) -> Option<usize> {
        let index = self.positions.len();
        if body.nodes.iter().any(|node| self.centre_of.contains_key(node)) {
            return None;
        }
        for &node in &body.nodes {
            self.centre_of.insert(node, index);
            if let Some(normal) = body.warping {
                self.holds.rotations.entry(node).or_default().hold(normal, self.holder);
            }
        }
        self.positions.push(centre);
        self.bodies.push(body);
        self.holds.bodies.push(self.holder);
        Some(index)
    }

    /// A rigid body with no nodes of the mesh, for an obstacle to move with. Returns its centre.
    pub fn add_body(&mut self, centre: Vec3) -> usize {
        self.join(Body::default(), centre);
        self.positions.len() - 1
    }

    pub fn add_contact(&mut self, contact: Contact) {
        self.contacts.push(contact);
        self.holds.contacts.push(self.holder);
    }

    pub fn add_spring(&mut self, spring: Spring) {
        self.springs.push(spring);
        self.holds.springs.push(self.holder);
    }

    pub(super) fn is_centre(&self, node: usize) -> bool {
        node >= self.positions.len() - self.bodies.len()
    }

    /// The body that has this centre.
    pub fn body(&self, centre: usize) -> &Body {
        &self.bodies[centre + self.bodies.len() - self.positions.len()]
    }

    /// The centres of the bodies that these rising nodes make up whole, and the other nodes.
    pub fn whole_bodies(&self, nodes: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let mut counts = BTreeMap::<usize, usize>::new();
        for centre in nodes.iter().filter_map(|node| self.centre_of.get(node)) {
            *counts.entry(*centre).or_default() += 1;
        }
        counts.retain(|&centre, count| {
            self.body(centre).acts_as_one && self.body(centre).nodes.len() == *count
        });
        let outside =
            |node: &usize| self.centre_of.get(node).is_none_or(|c| !counts.contains_key(c));
        let others = nodes.iter().copied().filter(outside).collect();
        (counts.into_keys().collect(), others)
    }

    /// The centre of the body that a node belongs to.
    pub fn centre(&self, node: usize) -> Option<usize> {
        self.centre_of.get(&node).copied()
    }

    /// The normal of the diaphragm that a node is in.
    pub(super) fn warping(&self, node: usize) -> Option<Vec3> {
        self.body(self.centre(node)?).warping
    }

    /// Whether a node has rotations of its own: it is no centre, and in no rigid body.
    pub fn turns_alone(&self, node: usize) -> bool {
        !self.is_centre(node) && (self.centre(node).is_none() || self.warping(node).is_some())
    }

    pub fn hold(&mut self, node: usize, direction: Direction) {
        match direction {
            Direction::About(axis) if self.turns_alone(node) => {
                self.holds.rotations.entry(node).or_default().hold(axis, self.holder);
            }
            _ => self.tie(&[(node, direction, 1.0)]),
        }
    }

    /// Tells that a node's rotations are held as those of a line in this direction.
    pub fn note_line(&mut self, node: usize, tangent: Vec3) {
        if let Some(holds) = self.holds.rotations.get_mut(&node) {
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
        self.impose(terms, None)
    }

    /// Like [`Self::tie`], for a condition that stops no rigid motion which others leave free.
    pub fn tie_within(&mut self, terms: &[Term]) {
        self.tie(terms);
        self.conditions.pop();
    }

    /// Makes a weighted sum of the warping of a diaphragm's nodes vanish.
    pub fn balance_warping(&mut self, weights: impl Iterator<Item = (usize, f64)>) {
        let term = |(node, weight)| (Variable::Motion { node, component: WARPING }, weight);
        self.mean_planes.push((self.holder, weights.map(term).collect()));
    }

    /// To be called after the last condition.
    pub fn settle_diaphragms(&mut self) -> Result<(), Conflict> {
        for (holder, sum) in std::mem::take(&mut self.mean_planes) {
            self.holds.rows.push((holder, sum.clone()));
            self.eliminate(sum)?;
        }
        Ok(())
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
            self.impose(&term, Some((load, value))).map_err(|Conflict| (component, value))?;
        }
        if turns.is_empty() {
            return Ok(());
        }
        let axis = |component: usize| Vec3::AXES[component - 3];
        let spin: Vec3 = turns.iter().map(|&(component, value)| axis(component) * value).sum();
        let holds = self.holds.rotations.entry(node).or_default();
        if let Some(&turn) = turns.iter().find(|turn| holds.forbids(axis(turn.0), turn.1, spin)) {
            return Err(turn);
        }
        turns.iter().for_each(|&(component, _)| holds.hold(axis(component), self.holder));
        holds.driven.push((load, spin));
        Ok(())
    }

    fn impose(&mut self, terms: &[Term], prescribed: Option<(usize, f64)>) -> Result<(), Conflict> {
        self.conditions.push(terms.to_vec());
        let mut sum = Sum::new();
        for &(node, direction, weight) in terms {
            let [along, about] = direction.pair();
            let centre = self.centre(node).unwrap_or(node);
            if let Some(normal) = self.warping(node) {
                let variable = Variable::Motion { node, component: WARPING };
                sum.push((variable, weight * along.dot(normal)));
            }
            let about = about + (self.positions[node] - self.positions[centre]).cross(along);
            let weights = along.0.into_iter().chain(about.0).enumerate();
            sum.extend(weights.map(|(component, share)| {
                (Variable::Motion { node: centre, component }, weight * share)
            }));
        }
        sum.retain(|term| term.1 != 0.0);
        self.holds.rows.push((self.holder, sum.clone()));
        sum.extend(prescribed.map(|(load, value)| (Variable::Load(load), -value)));
        self.eliminate(sum)
    }

    fn eliminate(&mut self, sum: Sum) -> Result<(), Conflict> {
        let mut sum = self.resolve(sum);
        let motions =
            sum.iter().enumerate().filter(|(_, term)| matches!(term.0, Variable::Motion { .. }));
        let Some((pivot, _)) = motions
            .reduce(|best, next| if next.1.1.abs() > 1.001 * best.1.1.abs() { next } else { best })
        else {
            return if sum.is_empty() { Ok(()) } else { Err(Conflict) };
        };
        let (variable, weight) = sum.remove(pivot);
        sum.iter_mut().for_each(|term| term.1 /= -weight);
        self.eliminated.insert(variable, sum);
        Ok(())
    }

    /// The same sum in variables that are not eliminated, without terms that cancel.
    pub(super) fn resolve(&self, mut pending: Sum) -> Sum {
        let is_motion = |variable: Variable| matches!(variable, Variable::Motion { .. });
        let scale = pending
            .iter()
            .filter(|term| is_motion(term.0))
            .map(|term| term.1.abs())
            .fold(0.0, f64::max);
        // Each variable with its weight and the sum of the sizes of what made that.
        let mut sum: Vec<(Variable, f64, f64)> = Vec::new();
        let mut places = BTreeMap::new();
        pending.reverse();
        while let Some((variable, weight)) = pending.pop() {
            if weight == 0.0 {
                continue;
            } else if let Some(terms) = self.eliminated.get(&variable) {
                pending.extend(terms.iter().map(|&(other, share)| (other, weight * share)));
            } else {
                let place = *places.entry(variable).or_insert_with(|| {
                    sum.push((variable, 0.0, 0.0));
                    sum.len() - 1
                });
                sum[place] = (variable, sum[place].1 + weight, sum[place].2 + weight.abs());
            }
        }
        sum.retain(|&(variable, weight, size)| {
            weight.abs() > 1e-9 * if is_motion(variable) { size.max(scale) } else { size }
        });
        sum.into_iter().map(|(variable, weight, _)| (variable, weight)).collect()
    }

    pub(super) fn is_eliminated(&self, variable: Variable) -> bool {
        self.eliminated.contains_key(&variable)
    }

    /// How a node with rotations of its own may turn.
    pub(super) fn turning(&self, node: usize, surface: &Surface) -> Turning {
        let unheld = RotationHolds::default();
        self.holds.rotations.get(&node).unwrap_or(&unheld).turning(surface.normal(node))
    }

    /// Whether a node's rotations are measured from its diaphragm. Those of a node that another
    /// support holds against turning are measured from the ground.
    pub(super) fn turns_with_diaphragm(&self, node: usize) -> bool {
        self.warping(node).is_some_and(|normal| self.holds.rotations[&node].holds_only(normal))
    }

    /// The axes about which each node's supports really resist turning.
    pub(super) fn resisted_axes<'a>(
        &'a self,
        surface: &'a Surface,
    ) -> impl Iterator<Item = (usize, Vec3)> {
        let grounded =
            self.holds.rotations.keys().filter(|&&node| !self.turns_with_diaphragm(node));
        grounded.flat_map(move |&node| {
            let mut spared = self.turning(node, surface).free;
            spared.extend(surface.normal(node).map(|normal| normal.across_all(&spared).unit()));
            Vec3::AXES.map(|axis| (node, axis.across_all(&spared)))
        })
    }

    /// Whether a support acts on each node, or on the rigid body whose centre it is.
    pub(super) fn supported(&self) -> Vec<bool> {
        let mut supported = vec![false; self.node_count()];
        let variables = self.holds.rows.iter().flat_map(|row| &row.1);
        let tied = variables.filter_map(|term| match term.0 {
            Variable::Motion { node, .. } => Some(node),
            Variable::Load(_) => None,
        });
        let sprung = self.springs.iter().map(|spring| spring.nodes[0]);
        let founded = self.contacts.iter().filter(|contact| contact.carrier.is_none());
        let founded = founded.flat_map(Contact::terms).map(|term| term.0);
        for node in tied.chain(sprung).chain(founded).chain(self.holds.rotations.keys().copied()) {
            let rigid = self.centre(node).filter(|_| !self.turns_alone(node));
            supported[rigid.unwrap_or(node)] = true;
        }
        // A diaphragm's reactions are those on its nodes, and an obstacle's guides are no support
        // of the structure.
        let first = self.node_count() - self.bodies.len();
        for (centre, body) in (first..).zip(&self.bodies) {
            supported[centre] &= body.warping.is_none() && !body.nodes.is_empty();
        }
        supported
    }
}
