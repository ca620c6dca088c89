//! Builds a mesh from mapped patches, which join wherever their nodes coincide.

use super::{Filter, Mesh, Part, Place, Quad, Stations};
use crate::error::{Error, Result};
use crate::vector::Vec3;
use std::collections::HashMap;

/// The largest model that is attempted: its factor alone takes some 15 GB.
const MOST_UNKNOWNS: f64 = 3e6;
const UNKNOWNS_PER_NODE: f64 = 5.0;

/// Refuses a mesh of this many nodes if it is past the limit.
pub(crate) fn check_size(nodes: f64) -> Result<()> {
    let unknowns = nodes * UNKNOWNS_PER_NODE;
    if unknowns <= MOST_UNKNOWNS {
        return Ok(());
    }
    let message = format!(
        "would have at least {unknowns:.1e} unknowns, but the limit is 3,000,000; \
         give a larger `size` or fewer `divisions`, and check the units of the geometry"
    );
    Err(Error::input("mesh", message))
}

pub(crate) struct MeshBuilder {
    mesh: Mesh,
    /// The side of the cells in which nodes are looked up.
    cell: f64,
    known: HashMap<[i64; 3], usize>,
}

impl MeshBuilder {
    /// For elements of `order`, in a structure about `extent` across.
    pub fn new(order: usize, extent: f64) -> Self {
        Self {
            mesh: Mesh { order, ..Mesh::default() },
            cell: 1e-10 * extent,
            known: HashMap::new(),
        }
    }

    /// Starts a part, which is a named place too, and returns its number.
    pub fn part(&mut self, part: Part) -> usize {
        self.mesh.parts.push(part);
        self.mesh.parts.len() - 1
    }

    /// Adds the image under `map` of a grid, with r along its first direction.
    pub fn patch(
        &mut self,
        part: usize,
        grid: [&Stations; 2],
        map: impl Fn(f64, f64) -> Vec3,
    ) -> Result<Place> {
        self.pierced_patch(part, grid, map, |_, _| false)
    }

    /// A patch without the cells whose middles are `open`.
    pub fn pierced_patch(
        &mut self,
        part: usize,
        [us, vs]: [&Stations; 2],
        map: impl Fn(f64, f64) -> Vec3,
        open: impl Fn(f64, f64) -> bool,
    ) -> Result<Place> {
        let order = self.mesh.order;
        let added = (us.elements() * order) as f64 * (vs.elements() * order) as f64;
        check_size(self.mesh.nodes.len() as f64 + added)?;
        let first = self.mesh.elements.len();
        let at = |ends: &[f64], i: usize| {
            let share = i as f64 / order as f64;
            ends[0] * (1.0 - share) + ends[1] * share
        };
        for v in vs.0.windows(2) {
            for u in us.0.windows(2) {
                if open(0.5 * (u[0] + u[1]), 0.5 * (v[0] + v[1])) {
                    continue;
                }
                let lattice = (0..=order).flat_map(|j| (0..=order).map(move |i| (i, j)));
                let nodes = lattice.map(|(i, j)| self.node(map(at(u, i), at(v, j)))).collect();
                self.mesh.elements.push(Quad { nodes, part });
            }
        }
        Ok(Place { faces: (first..self.mesh.elements.len()).collect(), ..Place::default() })
    }

    /// The node at a point, made if there is none.
    fn node(&mut self, point: Vec3) -> usize {
        let key = |shift: f64| point.0.map(|at| (at / self.cell + shift).round() as i64);
        // Rounding may have put the same point in a neighbouring cell.
        let (low, high) = (key(-0.01), key(0.01));
        for z in low[2]..=high[2] {
            for y in low[1]..=high[1] {
                if let Some(&node) = (low[0]..=high[0]).find_map(|x| self.known.get(&[x, y, z])) {
                    return node;
                }
            }
        }
        self.known.insert(key(0.0), self.mesh.nodes.len());
        self.mesh.nodes.push(point);
        self.mesh.nodes.len() - 1
    }

    /// Adds faces to a named place.
    pub fn name(&mut self, name: &str, place: &Place) {
        self.mesh.sets.entry(name.to_owned()).or_default().faces.extend(&place.faces);
    }

    /// The nodes and elements as they stand.
    pub(super) fn unnamed(self) -> Mesh {
        self.mesh
    }

    /// The mesh, with a named place for each part and for its two ends.
    pub fn finish(self) -> Mesh {
        let mut mesh = self.mesh;
        for (element, quad) in mesh.elements.iter().enumerate() {
            mesh.sets.entry(mesh.parts[quad.part].name.clone()).or_default().faces.push(element);
        }
        for set in mesh.sets.values_mut() {
            set.faces.sort_unstable();
            set.faces.dedup();
        }
        let [low, high] = mesh.bounds();
        mesh.name_plane("left", 0, low[0]);
        mesh.name_plane("right", 0, high[0]);
        mesh
    }
}

impl Mesh {
    /// Names all that has the coordinate `at` on `axis`.
    fn name_plane(&mut self, name: &str, axis: usize, at: f64) {
        let mut filter = Filter::default();
        filter.0[axis] = Some([at, at]);
        self.sets.insert(name.to_owned(), self.select(&filter));
    }

    /// Names `bottom` and `top` at these heights, and `edges` for them and the ends.
    pub fn name_edges(&mut self, [bottom, top]: [f64; 2]) {
        self.name_plane("bottom", 1, bottom);
        self.name_plane("top", 1, top);
        self.name_union("edges", &["left", "right", "bottom", "top"]);
    }

    /// Makes one node of those that coincide, as along the seam of a sheet rolled into a tube.
    pub fn join_seams(&mut self) {
        let mut builder = MeshBuilder::new(self.order, self.extent());
        let joined: Vec<usize> = self.nodes.iter().map(|&point| builder.node(point)).collect();
        self.nodes = builder.mesh.nodes;
        let of_elements = self.elements.iter_mut().flat_map(|quad| &mut quad.nodes);
        let of_places = self.sets.values_mut().flat_map(|place| &mut place.points);
        of_elements.chain(of_places).for_each(|node| *node = joined[*node]);
    }

    /// Names several named places together.
    pub fn name_union(&mut self, name: &str, members: &[&str]) {
        let place = self.union(members.iter().filter_map(|&member| self.sets.get(member).cloned()));
        self.sets.insert(name.to_owned(), place);
    }
}
