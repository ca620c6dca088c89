//! The file's groups as named places of the mesh.

use super::file_mesh::{EdgeKey, FileMesh, Group, edge};
use super::quadrangulate::Subdivision;
use crate::mesh::{Filter, Mesh, Place};
use std::collections::{BTreeMap, BTreeSet};

/// The file's mesh beside the mesh that was cut from it.
struct PlaceFinder<'a> {
    file_mesh: &'a FileMesh,
    cut: &'a Subdivision,
    edges: BTreeMap<EdgeKey, Vec<(usize, usize)>>,
    /// The cells at each node of the file's mesh.
    cells_at: Vec<Vec<usize>>,
    /// Whether each node of the file's mesh is on a free edge.
    on_rim: Vec<bool>,
}

impl FileMesh {
    /// Names the file's groups; then `all`, `edges` and the four extremes, if those names are free.
    pub(super) fn name_places(&mut self, cut: Subdivision) -> Mesh {
        let finder = PlaceFinder::new(self, &cut);
        let mut sets = BTreeMap::new();
        let mut lost = Vec::new();
        for (name, group) in &self.groups {
            match finder.place(group) {
                Some(place) => drop(sets.insert(name.clone(), place)),
                None => lost.push(format!("\"{name}\"")),
            }
        }
        let mesh = &cut.mesh;
        let rim = finder.edges.iter().filter(|(_, sides)| sides.len() == 1);
        let sides = rim.flat_map(|(edge, _)| &cut.pieces.sides[edge]).copied().collect();
        let mut usual = vec![
            ("all", Place { faces: (0..mesh.elements.len()).collect(), ..Place::default() }),
            ("edges", mesh.union([Place { sides, ..Place::default() }])),
        ];
        let bounds = mesh.bounds();
        for (name, axis, end) in [("left", 0, 0), ("right", 0, 1), ("bottom", 1, 0), ("top", 1, 1)]
        {
            let mut filter = Filter::default();
            filter.0[axis] = Some([bounds[end][axis]; 2]);
            let place = mesh.select(&filter);
            if place.faces.len() < mesh.elements.len() && place.points.is_empty() {
                usual.push((name, place));
            }
        }
        for (name, place) in usual {
            if !self.groups.contains_key(name) {
                sets.insert(name.to_owned(), place);
            }
        }
        if !lost.is_empty() && !self.is_of_whole_deck {
            self.warnings.push(format!(
                "these sets cannot be used as places, as they have nodes or lines that are not \
                 those of the shell elements: {}",
                lost.join(", ")
            ));
        }
        sets.retain(|_, place| !place.is_empty());
        self.cut = cut.pieces;
        Mesh { sets, ..cut.mesh }
    }
}

impl<'a> PlaceFinder<'a> {
    fn new(file_mesh: &'a FileMesh, cut: &'a Subdivision) -> Self {
        let edges = file_mesh.edges();
        let mut cells_at = vec![Vec::new(); file_mesh.nodes.len()];
        let mut on_rim = vec![false; file_mesh.nodes.len()];
        for (index, cell) in file_mesh.cells.iter().enumerate() {
            cell.nodes.iter().for_each(|&node| cells_at[node].push(index));
            for side in (0..cell.corners).filter(|&side| edges[&cell.edge(side)].len() == 1) {
                cell.ends(side).iter().chain(cell.between(side)).for_each(|&n| on_rim[n] = true);
            }
        }
        Self { file_mesh, cut, edges, cells_at, on_rim }
    }

    /// Nothing if a line of the group is not in the mesh, or if none of the group is. Nodes that
    /// no element uses, such as the centres of arcs, are no part of the structure and are left out.
    fn place(&self, group: &Group) -> Option<Place> {
        let cell_nodes = group.cells.iter().flat_map(|&cell| &self.file_mesh.cells[cell].nodes);
        let spanned: BTreeSet<usize> =
            cell_nodes.chain(group.lines.iter().flatten()).copied().collect();
        let [nodes, points] = [&group.nodes, &group.points].map(|all| -> BTreeSet<usize> {
            all.iter().copied().filter(|&node| !self.cells_at[node].is_empty()).collect()
        });
        if spanned.is_empty() && nodes.is_empty() && points.is_empty() {
            return (group.nodes.is_empty() && group.points.is_empty()).then(Place::default);
        }
        // For an edge, Abaqus/CAE writes its nodes and the elements beside it under one name.
        if !nodes.is_empty() && nodes != spanned {
            return self.place_of_nodes(&nodes);
        }
        let edges = group.lines.iter().map(|nodes| {
            let mut pairs = nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| edge(a, b)));
            pairs.find(|pair| self.edges.contains_key(pair))
        });
        self.assemble(&group.cells, &edges.collect::<Option<_>>()?, points.into_iter())
    }

    /// The cells and edges that a node set covers, and its other nodes as points.
    fn place_of_nodes(&self, nodes: &BTreeSet<usize>) -> Option<Place> {
        let all_cells = &self.file_mesh.cells;
        let whole = |list: &[usize]| list.iter().all(|node| nodes.contains(node));
        let touched: BTreeSet<usize> =
            nodes.iter().flat_map(|&node| &self.cells_at[node]).copied().collect();
        let mut cells: BTreeSet<usize> =
            touched.iter().copied().filter(|&cell| whole(&all_cells[cell].nodes)).collect();
        let mut covered: BTreeSet<usize> =
            cells.iter().flat_map(|&cell| &all_cells[cell].nodes).copied().collect();
        // A node set along a free edge may hold all three nodes of a triangle at a corner. It means
        // the edge, not that triangle or its inner side.
        let rim_only = nodes.iter().all(|&n| self.on_rim[n]) && !nodes.is_subset(&covered);
        if rim_only {
            cells.clear();
            covered.clear();
        }
        let mut edges = BTreeSet::new();
        for free in [true, false] {
            let settled = if rim_only { covered.clone() } else { BTreeSet::new() };
            for cell in touched.iter().map(|&cell| &all_cells[cell]) {
                for side in 0..cell.corners {
                    let ends = cell.edge(side);
                    let wanted = (self.edges[&ends].len() == 1) == free
                        && !ends.iter().all(|end| settled.contains(end));
                    if wanted && whole(&ends) && whole(cell.between(side)) {
                        edges.insert(ends);
                        covered.extend(ends.iter().chain(cell.between(side)));
                    }
                }
            }
        }
        self.assemble(&cells, &edges, nodes.difference(&covered).copied())
    }

    fn assemble(
        &self,
        cells: &BTreeSet<usize>,
        edges: &BTreeSet<EdgeKey>,
        points: impl Iterator<Item = usize>,
    ) -> Option<Place> {
        Some(self.cut.mesh.union([Place {
            faces: cells.iter().flat_map(|&cell| self.cut.pieces.faces[cell].clone()).collect(),
            sides: edges.iter().flat_map(|edge| &self.cut.pieces.sides[edge]).copied().collect(),
            points: points.map(|node| self.node(node)).collect::<Option<_>>()?,
        }]))
    }

    /// The mesh's node for one of the file's. A change of order can drop all but the corners.
    fn node(&self, node: usize) -> Option<usize> {
        let cell = &self.file_mesh.cells[*self.cells_at[node].first()?];
        let position = cell.nodes.iter().position(|&other| other == node)?;
        let mut weights = [0.0; 4];
        if position < cell.corners {
            weights[position] = 1.0;
        } else if position < cell.corners * cell.order {
            let (rank, per_side) = (position - cell.corners, cell.order - 1);
            let (side, t) = (rank / per_side, (rank % per_side + 1) as f64 / cell.order as f64);
            (weights[side], weights[(side + 1) % cell.corners]) = (1.0 - t, t);
        } else {
            weights = cell.inside_weights()[position - cell.corners * cell.order];
        }
        self.cut.node(cell, weights)
    }
}
