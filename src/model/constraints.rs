//! What holds a structure: linear constraints in any axes, rigid bodies, springs and contacts.

use super::body::Body;
use super::contact::Contact;
use super::direction::Direction;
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

/// Who holds what, so that each reaction can be given to its restraint.
#[derive(Default)]
pub(super) struct Holds {
    /// Each sum that must vanish, with its restraint, in the order of elimination.
    pub rows: Vec<(usize, Sum)>,
    pub rotations: BTreeMap<usize, RotationHolds>,
    /// The restraint of each spring, contact and body.
    pub springs: Vec<usize>,
    pub contacts: Vec<usize>,
    pub bodies: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Constraints {
    /// Of the nodes of the mesh, and then of the centres of the bodies.
    pub(super) positions: Vec<Vec3>,
    /// The centre of each is a node numbered after those of the mesh.
    pub(super) bodies: Vec<Body>,
    /// The centre of the body that a node belongs to.
    pub(super) centre_of: BTreeMap<usize, usize>,
    pub(super) springs: Vec<Spring>,
    pub(super) contacts: Vec<Contact>,
    pub(super) holds: Holds,
}

impl Constraints {
    pub fn position(&self, node: usize) -> Vec3 {
        self.positions[node]
    }

    /// The nodes of the mesh and the centres of the bodies.
    pub(super) fn node_count(&self) -> usize {
        self.positions.len()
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

    /// Whether a node has rotations of its own: it is neither the centre of a body nor in a rigid
    /// one.
    pub fn turns_alone(&self, node: usize) -> bool {
        !self.is_centre(node) && (self.centre(node).is_none() || self.warping(node).is_some())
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

    /// The axes about which each node's supports resist rotation. A hold against drilling resists
    /// nothing.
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
        let on_foundation = self.contacts.iter().filter(|contact| contact.is_on_foundation());
        let on_foundation = on_foundation.flat_map(Contact::terms).map(|term| term.0);
        for node in
            tied.chain(sprung).chain(on_foundation).chain(self.holds.rotations.keys().copied())
        {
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
