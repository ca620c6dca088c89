//! The unknowns that are left by the constraints, numbered in the order of elimination.

use super::constraints::{Constraints, Variable, WARPING};
use super::direction::Direction;
use super::elimination::Elimination;
use super::surface::Surface;
use crate::linalg::{Pattern, elimination_order};
use crate::mesh::Quad;
use crate::vector::Vec3;
use std::sync::Arc;

/// How a unit of one source moves a node: a column of the transformation from unknowns to nodal
/// motions. A *source* is an unknown, or the amplitude of a load that prescribes motion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DofMotion {
    /// The number of an equation; or the number of equations plus that of a load.
    pub source: usize,
    pub translation: Vec3,
    pub spin: Vec3,
    pub(super) axes: Axes,
}

impl DofMotion {
    /// Whether it is the node's own motion, and not that of its centre.
    pub(super) fn is_own(&self) -> bool {
        !matches!(self.axes, Axes::Centre | Axes::Arm)
    }
}

/// What the vectors of a column are fixed in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axes {
    Ground,
    /// The axis of spin turns with the node.
    Node,
    /// The node's own warping and spin, which turn with its diaphragm.
    Diaphragm,
    /// The motion of the centre of the node's body, which turns the node too.
    Centre,
    /// The motion of that centre, which moves the node but does not turn it.
    Arm,
}

pub(crate) struct DofMap {
    pub pattern: Arc<Pattern>,
    /// For each equation, the node that it belongs to and what it moves at first.
    pub dofs: Vec<(usize, Direction)>,
    /// Equations and load amplitudes together.
    pub sources: usize,
    /// For each element, the blocks of equations that it couples, rising.
    pub(super) cliques: Vec<Vec<usize>>,
    /// For each node, the centre of its body, or else itself.
    centres: Vec<usize>,
    /// Whether each node is in a diaphragm.
    warps: Vec<bool>,
    /// Whether each node turns with the centre of a body.
    turns_with_centre: Vec<bool>,
    first_column: Vec<usize>,
    columns: Vec<DofMotion>,
}

impl DofMap {
    pub(super) fn number(
        elements: &[Quad],
        surface: &Surface,
        constraints: &Constraints,
        elimination: &Elimination,
        loads: usize,
    ) -> Self {
        let count = constraints.node_count();
        let numbering = Numbering::list(surface, constraints, elimination);
        let (mut first_column, mut columns) = (vec![0], Vec::new());
        for node in 0..count {
            columns.extend(numbering.columns(node));
            first_column.push(columns.len());
        }
        let Numbering { dofs, block_of, sizes, .. } = numbering;

        let clique = |nodes: &[usize]| {
            let own =
                nodes.iter().flat_map(|&node| &columns[first_column[node]..first_column[node + 1]]);
            let mut blocks: Vec<usize> =
                own.filter_map(|column| block_of.get(column.source).copied()).collect();
            blocks.sort_unstable();
            blocks.dedup();
            blocks
        };
        let mut cliques: Vec<Vec<usize>> =
            elements.iter().map(|quad| clique(&quad.nodes)).collect();
        // An obstacle that moves is coupled to every node that may touch it.
        let carried = constraints.contacts.iter().filter(|contact| !contact.is_on_foundation());
        cliques.extend(
            carried.map(|contact| clique(&contact.terms().map(|term| term.0).collect::<Vec<_>>())),
        );
        let (sizes, renumbered) = reorder(&sizes, &mut cliques);
        for column in &mut columns {
            column.source = renumbered.get(column.source).copied().unwrap_or(column.source);
        }
        let mut ordered = dofs.clone();
        renumbered.iter().zip(dofs).for_each(|(&new, dof)| ordered[new] = dof);
        let pattern = Arc::new(Pattern::new(&sizes, &cliques));
        cliques.truncate(elements.len());
        Self {
            sources: ordered.len() + loads,
            dofs: ordered,
            pattern,
            cliques,
            centres: (0..count).map(|node| constraints.centre(node).unwrap_or(node)).collect(),
            turns_with_centre: (0..count)
                .map(|node| {
                    !constraints.turns_alone(node) || constraints.turns_with_diaphragm(node)
                })
                .collect(),
            warps: (0..count).map(|node| constraints.warping(node).is_some()).collect(),
            first_column,
            columns,
        }
    }

    /// The centre of a node's rigid body, or else the node itself.
    pub fn leader(&self, node: usize) -> usize {
        if self.warps[node] { node } else { self.centres[node] }
    }

    /// The centre of a node's rigid body or diaphragm, or else the node itself.
    pub(super) fn centre(&self, node: usize) -> usize {
        self.centres[node]
    }

    /// Whether a node is in a diaphragm.
    pub(super) fn warps(&self, node: usize) -> bool {
        self.warps[node]
    }

    pub(super) fn turns_with_centre(&self, node: usize) -> bool {
        self.turns_with_centre[node]
    }

    /// The columns of a node, with those that it has from its body's centre, in the unloaded state.
    pub fn columns(&self, node: usize) -> &[DofMotion] {
        &self.columns[self.first_column[node]..self.first_column[node + 1]]
    }
}

/// The unknowns in the order of the nodes, with a block for each node that has any.
struct Numbering<'a> {
    surface: &'a Surface,
    constraints: &'a Constraints,
    elimination: &'a Elimination,
    dofs: Vec<(usize, Direction)>,
    block_of: Vec<usize>,
    sizes: Vec<usize>,
    first: Vec<usize>,
}

/// The components of a node's motion that are variables of the constraints.
fn variables(constraints: &Constraints, node: usize) -> impl Iterator<Item = (usize, Variable)> {
    let components = match constraints.centre(node) {
        Some(_) if constraints.turns_alone(node) => WARPING..WARPING + 1,
        Some(_) => 0..0,
        None if constraints.is_centre(node) => 0..6,
        None => 0..3,
    };
    components.map(move |component| (component, Variable::Motion { node, component }))
}

fn direction(constraints: &Constraints, node: usize, component: usize) -> Direction {
    constraints.warping(node).map_or_else(|| Direction::component(component), Direction::Along)
}

impl<'a> Numbering<'a> {
    fn list(
        surface: &'a Surface,
        constraints: &'a Constraints,
        elimination: &'a Elimination,
    ) -> Self {
        let (mut dofs, mut block_of, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        let mut first = Vec::new();
        for node in 0..constraints.node_count() {
            first.push(dofs.len());
            let kept = variables(constraints, node).filter(|it| !elimination.is_eliminated(it.1));
            dofs.extend(kept.map(|it| (node, direction(constraints, node, it.0))));
            if constraints.turns_alone(node) {
                let axes = constraints.turning(node, surface).free;
                dofs.extend(axes.into_iter().map(|axis| (node, Direction::About(axis))));
            }
            if dofs.len() > block_of.len() {
                sizes.push(dofs.len() - block_of.len());
                block_of.resize(dofs.len(), sizes.len() - 1);
            }
        }
        first.push(dofs.len());
        Self { surface, constraints, elimination, dofs, block_of, sizes, first }
    }

    fn source(&self, variable: Variable) -> usize {
        match variable {
            Variable::Load(load) => self.dofs.len() + load,
            Variable::Motion { node, .. } => {
                let earlier = variables(self.constraints, node).take_while(|it| it.1 != variable);
                self.first[node]
                    + earlier.filter(|it| !self.elimination.is_eliminated(it.1)).count()
            }
        }
    }

    /// The columns that a node's own variables give, by source.
    fn of_variables(&self, node: usize, axes: Axes) -> Vec<DofMotion> {
        let mut own: Vec<DofMotion> = Vec::with_capacity(6);
        for (component, variable) in variables(self.constraints, node) {
            let [along, about] = direction(self.constraints, node, component).pair();
            for (kept, weight) in self.elimination.resolve(vec![(variable, 1.0)]) {
                let (source, none) = (self.source(kept), Vec3::ZERO);
                let at = own.partition_point(|column| column.source < source);
                if own.get(at).is_none_or(|column| column.source != source) {
                    own.insert(at, DofMotion { source, translation: none, spin: none, axes });
                }
                let column = &mut own[at];
                column.translation += along * weight;
                column.spin += about * weight;
            }
        }
        own
    }

    fn columns(&self, node: usize) -> Vec<DofMotion> {
        let constraints = self.constraints;
        let alone = constraints.turns_alone(node);
        let follows = constraints.turns_with_diaphragm(node);
        let mut columns = match constraints.centre(node) {
            None => self.of_variables(node, Axes::Ground),
            Some(centre) => [
                self.of_variables(centre, if alone && !follows { Axes::Arm } else { Axes::Centre }),
                self.of_variables(node, Axes::Diaphragm),
            ]
            .concat(),
        };
        if alone {
            let turning = constraints.turning(node, self.surface);
            let fixed_in = if follows { Axes::Diaphragm } else { Axes::Ground };
            let axes = if turning.carried { Axes::Node } else { fixed_in };
            let column =
                |source, spin, axes| DofMotion { source, translation: Vec3::ZERO, spin, axes };
            let sources = self.first[node + 1] - turning.free.len()..;
            columns.extend(sources.zip(turning.free).map(|(at, spin)| column(at, spin, axes)));
            let driven =
                constraints.holds.rotations.get(&node).into_iter().flat_map(|it| &it.driven);
            columns.extend(
                driven.map(|&(load, spin)| column(self.dofs.len() + load, spin, Axes::Ground)),
            );
        }
        columns
    }
}

/// Renames the blocks of the cliques in the order of elimination. Returns the blocks' sizes in that
/// order, and the new number of each equation.
fn reorder(sizes: &[usize], cliques: &mut [Vec<usize>]) -> (Vec<usize>, Vec<usize>) {
    let order = elimination_order(sizes, cliques);
    let (mut new_block, mut first_equation, mut next) =
        (vec![0; sizes.len()], vec![0; sizes.len()], 0);
    for (new, &old) in order.iter().enumerate() {
        (new_block[old], first_equation[old]) = (new, next);
        next += sizes[old];
    }
    for clique in cliques {
        clique.iter_mut().for_each(|block| *block = new_block[*block]);
        clique.sort_unstable();
    }
    let equations =
        first_equation.into_iter().zip(sizes).flat_map(|(first, size)| first..first + size);
    (order.iter().map(|&old| sizes[old]).collect(), equations.collect())
}
