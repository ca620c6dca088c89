//! Supports as linear conditions on the nodes' motions, eliminated as they are given.

use super::Contact;
use super::surface::{SMOOTH, Surface};
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// Axes are at right angles if their cosine is less than this, as typed figures are rounded.
const SQUARE: f64 = 5e-3;

/// A translation along, or a turn about, a global unit vector.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Direction {
    Along(Vec3),
    About(Vec3),
}

impl Direction {
    /// 0 to 5 are ux, uy, uz, rx, ry and rz.
    pub fn component(index: usize) -> Self {
        if index < 3 { Self::Along(Vec3::AXES[index]) } else { Self::About(Vec3::AXES[index - 3]) }
    }

    /// As a pair of translation and spin.
    pub fn pair(self) -> [Vec3; 2] {
        match self {
            Self::Along(axis) => [axis, Vec3::ZERO],
            Self::About(axis) => [Vec3::ZERO, axis],
        }
    }
}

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

/// A condition contradicts earlier ones, of which one prescribes a motion or this does.
pub(crate) struct Conflict;

/// How a node may turn.
pub(super) struct Turning {
    pub free: Vec<Vec3>,
    /// Whether the free axes turn with the node.
    pub carried: bool,
}

#[derive(Default)]
pub(crate) struct Constraints {
    positions: Vec<Vec3>,
    /// The nodes of each rigid body. Its centre is a node numbered after those of the mesh.
    pub(super) bodies: Vec<Vec<usize>>,
    /// The centre of the body that a node belongs to.
    pub(super) centre_of: BTreeMap<usize, usize>,
    /// Each eliminated variable as a sum of others.
    eliminated: BTreeMap<Variable, Vec<(Variable, f64)>>,
    /// The axes that a node outside the bodies may not turn about, and the loads that turn it.
    held_axes: BTreeMap<usize, Vec<Vec3>>,
    pub(super) driven_axes: BTreeMap<usize, Vec<(usize, Vec3)>>,
    /// Every condition as given, with prescribed values left out.
    pub(super) conditions: Vec<Vec<(usize, Direction, f64)>>,
    pub(super) springs: Vec<Spring>,
    pub(super) contacts: Vec<Contact>,
}

impl Constraints {
    pub fn new(nodes: &[Vec3]) -> Self {
        Self { positions: nodes.to_vec(), ..Self::default() }
    }

    pub fn position(&self, node: usize) -> Vec3 {
        self.positions[node]
    }

    /// The nodes of the mesh and the centres of the bodies.
    pub(super) fn node_count(&self) -> usize {
        self.positions.len()
    }

    /// Makes rising nodes a rigid body, before any other condition. Nothing if one is in another.
    pub fn join_rigidly(&mut self, nodes: Vec<usize>, centre: Vec3) -> Option<usize> {
        let index = self.positions.len();
        if nodes.iter().any(|node| self.centre_of.contains_key(node)) {
            return None;
        }
        self.centre_of.extend(nodes.iter().map(|&node| (node, index)));
        self.positions.push(centre);
        self.bodies.push(nodes);
        Some(index)
    }

    /// A rigid body with no nodes of the mesh, for an obstacle to move with. Returns its centre.
    pub fn add_body(&mut self, centre: Vec3) -> usize {
        self.positions.push(centre);
        self.bodies.push(Vec::new());
        self.positions.len() - 1
    }

    pub fn add_contact(&mut self, contact: Contact) {
        self.contacts.push(contact);
    }

    /// The centre of the body that is made of just these rising nodes.
    pub fn body_of(&self, nodes: &[usize]) -> Option<usize> {
        self.bodies.iter().any(|body| body == nodes).then(|| self.centre_of[&nodes[0]])
    }

    pub(super) fn is_centre(&self, node: usize) -> bool {
        node >= self.positions.len() - self.bodies.len()
    }

    /// Whether a node is neither in a rigid body nor the centre of one.
    pub fn turns_alone(&self, node: usize) -> bool {
        !self.is_centre(node) && !self.centre_of.contains_key(&node)
    }

    pub fn add_spring(&mut self, spring: Spring) {
        self.springs.push(spring);
    }

    pub fn hold(&mut self, node: usize, direction: Direction) {
        match direction {
            Direction::About(axis) if self.turns_alone(node) => self.hold_axis(node, axis),
            _ => self.tie(&[(node, direction, 1.0)]),
        }
    }

    /// Makes a weighted sum of translations vanish; the first is eliminated if it can be. Only for
    /// supports, which come before prescribed motions, so that none can contradict another.
    pub fn tie(&mut self, terms: &[(usize, Direction, f64)]) {
        let tied = self.tie_late(terms);
        debug_assert!(tied.is_ok(), "a support was given after a prescribed motion");
    }

    /// Like [`Self::tie`], when motions may have been prescribed.
    pub fn tie_late(&mut self, terms: &[(usize, Direction, f64)]) -> Result<(), Conflict> {
        self.impose(terms, None)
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
        // Taken together, they may turn about an oblique axis that each alone could not.
        let axis = |component: usize| Vec3::AXES[component - 3];
        let spin: Vec3 = turns.iter().map(|&(component, value)| axis(component) * value).sum();
        let about = |spin: Vec3, axis: Vec3| spin.dot(axis).abs() > SQUARE * spin.norm();
        for &(component, value) in &turns {
            let mut held = self.held_axes.get(&node).into_iter().flatten();
            let mut driven = self.driven_axes.get(&node).into_iter().flatten();
            if held.any(|&held| about(spin, held) && about(axis(component) * value, held))
                || driven.any(|&(_, earlier)| about(earlier, axis(component)))
            {
                return Err((component, value));
            }
        }
        if !turns.is_empty() {
            turns.iter().for_each(|&(component, _)| self.hold_axis(node, axis(component)));
            self.driven_axes.entry(node).or_default().push((load, spin));
        }
        Ok(())
    }

    /// Axes that nearly agree are one, or a round edge made of straight sides would be clamped.
    fn hold_axis(&mut self, node: usize, axis: Vec3) {
        let held = self.held_axes.entry(node).or_default();
        match held.iter_mut().find(|other| other.dot(axis).abs() > SMOOTH) {
            Some(other) => *other = (*other + axis * other.dot(axis).signum()).unit(),
            None => held.push(axis),
        }
    }

    fn impose(
        &mut self,
        terms: &[(usize, Direction, f64)],
        prescribed: Option<(usize, f64)>,
    ) -> Result<(), Conflict> {
        self.conditions.push(terms.to_vec());
        let mut sum: Vec<(Variable, f64)> =
            prescribed.iter().map(|&(load, value)| (Variable::Load(load), -value)).collect();
        for &(node, direction, weight) in terms {
            let [along, about] = direction.pair();
            let centre = self.centre_of.get(&node).copied().unwrap_or(node);
            let about = about + (self.positions[node] - self.positions[centre]).cross(along);
            let weights = along.0.into_iter().chain(about.0).enumerate();
            sum.extend(weights.map(|(component, share)| {
                (Variable::Motion { node: centre, component }, weight * share)
            }));
        }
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
    pub(super) fn resolve(&self, mut pending: Vec<(Variable, f64)>) -> Vec<(Variable, f64)> {
        let is_motion = |variable: Variable| matches!(variable, Variable::Motion { .. });
        let scale = pending
            .iter()
            .filter(|term| is_motion(term.0))
            .map(|term| term.1.abs())
            .fold(0.0, f64::max);
        let mut sum: Vec<(Variable, f64, f64)> = Vec::new();
        pending.reverse();
        while let Some((variable, weight)) = pending.pop() {
            if weight == 0.0 {
                continue;
            } else if let Some(terms) = self.eliminated.get(&variable) {
                pending.extend(terms.iter().map(|&(other, share)| (other, weight * share)));
            } else if let Some(term) = sum.iter_mut().find(|term| term.0 == variable) {
                *term = (variable, term.1 + weight, term.2 + weight.abs());
            } else {
                sum.push((variable, weight, weight.abs()));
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

    /// How a node outside the bodies may turn. A smooth node does not turn about its normal, and
    /// holding it about that holds nothing.
    pub(super) fn turning(&self, node: usize, surface: &Surface) -> Turning {
        let mut held: Vec<Vec3> = Vec::new();
        for &axis in self.held_axes.get(&node).into_iter().flatten() {
            let new = axis.across_all(&held);
            held.extend((new.norm() > 0.2).then(|| new.unit()));
        }
        let across = |axis: Vec3| axis.perpendiculars().to_vec();
        let tilts = |axis: Vec3, normal: Vec3| axis.cross(normal).norm() > 0.3;
        let (free, carried) = match (held.as_slice(), surface.normal(node)) {
            (&[axis], Some(normal)) if tilts(axis, normal) => {
                (vec![axis.cross(normal).unit()], true)
            }
            ([] | [_], Some(normal)) => (across(normal), true),
            ([], None) => (Vec3::AXES.to_vec(), false),
            (&[axis], None) => (across(axis), false),
            (&[a, b], normal) if normal.is_none_or(|normal| tilts(a.cross(b), normal)) => {
                (vec![a.cross(b)], false)
            }
            _ => (Vec::new(), false),
        };
        Turning { free, carried }
    }

    /// The axes about which each node's supports really resist turning.
    pub(super) fn resisted_axes<'a>(
        &'a self,
        surface: &'a Surface,
    ) -> impl Iterator<Item = (usize, Vec3)> {
        self.held_axes.keys().flat_map(move |&node| {
            let mut spared = self.turning(node, surface).free;
            spared.extend(surface.normal(node).map(|normal| normal.across_all(&spared).unit()));
            Vec3::AXES.map(|axis| (node, axis.across_all(&spared)))
        })
    }

    pub(super) fn supported(&self) -> Vec<bool> {
        let mut supported = vec![false; self.node_count()];
        let tied = self.conditions.iter().flatten().map(|term| term.0);
        let sprung = self.springs.iter().map(|spring| spring.nodes[0]);
        let founded = self.contacts.iter().filter(|contact| contact.carrier.is_none());
        let founded = founded.flat_map(Contact::terms).map(|term| term.0);
        for node in tied.chain(sprung).chain(founded).chain(self.held_axes.keys().copied()) {
            supported[self.centre_of.get(&node).copied().unwrap_or(node)] = true;
        }
        // The guides of an obstacle are no support of the structure.
        self.contacts
            .iter()
            .filter_map(|contact| contact.carrier)
            .for_each(|node| supported[node] = false);
        supported
    }
}
