//! The unknowns that are left by the constraints, numbered in the order of elimination.

use super::constraints::{Constraints, Direction, Variable};
use super::surface::Surface;
use crate::linalg::{Pattern, elimination_order};
use crate::mesh::Mesh;
use crate::vector::Vec3;
use std::collections::BTreeMap;
use std::sync::Arc;

/// How a unit of one source moves a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    /// An equation, or beyond the last of those, the amplitude of a load.
    pub source: usize,
    pub shift: Vec3,
    pub spin: Vec3,
    /// Whether the axis of spin turns with the node.
    pub carried: bool,
}

pub(crate) struct Freedoms {
    pub pattern: Arc<Pattern>,
    /// For each equation, the node that it belongs to and what it moves at first.
    pub meanings: Vec<(usize, Direction)>,
    /// Equations and load amplitudes together.
    pub sources: usize,
    /// For each element, the blocks of equations that it couples, rising.
    pub(super) cliques: Vec<Vec<usize>>,
    /// For each node, the centre of its rigid body, or else itself.
    leaders: Vec<usize>,
    first_column: Vec<usize>,
    columns: Vec<Column>,
}

impl Freedoms {
    pub(super) fn number(
        mesh: &Mesh,
        surface: &Surface,
        constraints: &Constraints,
        loads: usize,
    ) -> Self {
        let count = constraints.node_count();
        let leaders: Vec<usize> = (0..count)
            .map(|node| constraints.centre_of.get(&node).copied().unwrap_or(node))
            .collect();
        let variables = |node: usize| {
            let components = if leaders[node] != node {
                0
            } else if constraints.is_centre(node) {
                6
            } else {
                3
            };
            (0..components).map(move |component| (component, Variable::Motion { node, component }))
        };

        // First in the order of the nodes, with a block for each node that has unknowns.
        let (mut meanings, mut block_of, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        let mut first_unknown = Vec::with_capacity(count + 1);
        for node in 0..count {
            first_unknown.push(meanings.len());
            let kept =
                variables(node).filter(|&(_, variable)| !constraints.is_eliminated(variable));
            meanings.extend(kept.map(|(component, _)| (node, Direction::component(component))));
            if constraints.turns_alone(node) {
                meanings.extend(
                    constraints
                        .turning(node, surface)
                        .free
                        .into_iter()
                        .map(|axis| (node, Direction::About(axis))),
                );
            }
            if meanings.len() > block_of.len() {
                sizes.push(meanings.len() - block_of.len());
                block_of.resize(meanings.len(), sizes.len() - 1);
            }
        }
        first_unknown.push(meanings.len());
        let source = |variable: Variable| match variable {
            Variable::Load(load) => meanings.len() + load,
            Variable::Motion { node, component } => {
                first_unknown[node]
                    + variables(node)
                        .take(component)
                        .filter(|earlier| !constraints.is_eliminated(earlier.1))
                        .count()
            }
        };

        let (mut first_column, mut columns) = (vec![0], Vec::new());
        for node in 0..count {
            let mut own: BTreeMap<usize, Column> = BTreeMap::new();
            let mut add = |source: usize, [shift, spin]: [Vec3; 2], carried: bool| {
                let column = own.entry(source).or_insert(Column {
                    source,
                    shift: Vec3::ZERO,
                    spin: Vec3::ZERO,
                    carried,
                });
                (column.shift, column.spin) = (column.shift + shift, column.spin + spin);
            };
            for (component, variable) in variables(node) {
                for (kept, weight) in constraints.resolve(vec![(variable, 1.0)]) {
                    add(
                        source(kept),
                        Direction::component(component).pair().map(|unit| unit * weight),
                        false,
                    );
                }
            }
            if constraints.turns_alone(node) {
                let turning = constraints.turning(node, surface);
                for (k, &axis) in turning.free.iter().enumerate() {
                    add(
                        first_unknown[node + 1] - turning.free.len() + k,
                        [Vec3::ZERO, axis],
                        turning.carried,
                    );
                }
                for &(load, spin) in constraints.driven_axes.get(&node).into_iter().flatten() {
                    add(source(Variable::Load(load)), [Vec3::ZERO, spin], false);
                }
            }
            columns.extend(own.into_values());
            first_column.push(columns.len());
        }

        let clique = |nodes: &[usize]| {
            let own = nodes.iter().flat_map(|&node| {
                &columns[first_column[leaders[node]]..first_column[leaders[node] + 1]]
            });
            let mut blocks: Vec<usize> =
                own.filter_map(|column| block_of.get(column.source).copied()).collect();
            blocks.sort_unstable();
            blocks.dedup();
            blocks
        };
        let mut cliques: Vec<Vec<usize>> =
            mesh.elements.iter().map(|quad| clique(&quad.nodes)).collect();
        // An obstacle that moves is coupled to every node that may touch it.
        let carried = constraints.contacts.iter().filter(|contact| contact.carrier.is_some());
        cliques.extend(
            carried.map(|contact| clique(&contact.terms().map(|term| term.0).collect::<Vec<_>>())),
        );
        let (sizes, renumbered) = reorder(&sizes, &mut cliques);
        for column in &mut columns {
            column.source = renumbered.get(column.source).copied().unwrap_or(column.source);
        }
        let mut ordered = meanings.clone();
        renumbered.iter().zip(meanings).for_each(|(&new, meaning)| ordered[new] = meaning);
        let pattern = Arc::new(Pattern::new(&sizes, &cliques));
        cliques.truncate(mesh.elements.len());
        Self {
            sources: ordered.len() + loads,
            meanings: ordered,
            pattern,
            cliques,
            leaders,
            first_column,
            columns,
        }
    }

    /// The centre of a node's rigid body, or else the node itself.
    pub fn leader(&self, node: usize) -> usize {
        self.leaders[node]
    }

    /// Those of the node's leader, before anything has turned.
    pub fn columns(&self, node: usize) -> &[Column] {
        let leader = self.leaders[node];
        &self.columns[self.first_column[leader]..self.first_column[leader + 1]]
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
