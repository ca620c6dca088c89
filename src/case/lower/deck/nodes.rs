//! The nodes of a deck among those of the mesh that was cut from it.

use crate::error::Result;
use crate::formats::import::SourceLine;
use crate::formats::import::file_deck::{FileDeck, NodeDof};
use crate::mesh::Mesh;
use crate::model::{Direction, Term};
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct DeckNodes<'a> {
    pub deck: &'a FileDeck,
    /// The mesh's node for each of the file's that an element has.
    pub own: BTreeMap<usize, usize>,
    /// The nodes that the file lacks, such as the centres of 8-node elements, each with its shares
    /// of the file's.
    pub added: Vec<(usize, Vec<(usize, f64)>)>,
    /// The motions of reference nodes and of other nodes that no element has.
    pub others: BTreeMap<NodeDof, Vec<Term>>,
}

impl<'a> DeckNodes<'a> {
    pub fn new(deck: &'a FileDeck, mesh: &Mesh) -> Self {
        let (mut own, mut added) = (BTreeMap::new(), Vec::new());
        for node in 0..mesh.nodes.len() {
            match deck.mesh.sources(node) {
                sources if sources.len() == 1 => drop(own.insert(sources[0].0, node)),
                sources => added.push((node, sources)),
            }
        }
        Self { deck, own, added, others: BTreeMap::new() }
    }

    /// In the axes of a node of the file, were it at a point.
    pub fn direction_at(&self, (node, dof): NodeDof, point: Vec3) -> Direction {
        let axes = self.deck.joints.transforms.get(&node).map_or(Vec3::AXES, |it| it.axes(point));
        if dof < 3 { Direction::Along(axes[dof]) } else { Direction::About(axes[dof - 3]) }
    }

    pub fn direction(&self, dof: NodeDof) -> Direction {
        self.direction_at(dof, self.deck.mesh.position(dof.0))
    }

    /// As a weighted sum of the model's motions; nothing if it moves no part of the structure.
    pub fn motion(&self, dof: NodeDof) -> Option<Vec<Term>> {
        let own = || self.own.get(&dof.0).map(|&node| vec![(node, self.direction(dof), 1.0)]);
        self.others.get(&dof).cloned().or_else(own)
    }

    pub fn require_motion(&self, dof: NodeDof, at: &SourceLine) -> Result<Vec<Term>> {
        self.motion(dof).ok_or_else(|| {
            at.error(format!(
                "degree of freedom {} of node {} is in no element, and is joined to none",
                dof.1 + 1,
                self.deck.mesh.label(dof.0)
            ))
        })
    }

    /// The mesh's nodes among and between some of the file's, rising.
    pub fn spanned(&self, nodes: &BTreeSet<usize>) -> Vec<usize> {
        let between = self.added.iter().filter(|it| it.1.iter().all(|it| nodes.contains(&it.0)));
        let own = nodes.iter().filter_map(|node| self.own.get(node).copied());
        own.chain(between.map(|it| it.0)).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
