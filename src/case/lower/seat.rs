//! Where the steel rests on a bearing plate.

use super::midsurface::Midsurface;
use crate::error::{Error, Result};
use crate::mesh::{Filter, Groups, Side};
use crate::vector::{Vec3, extremes};
use std::collections::{BTreeMap, BTreeSet};

/// A flat narrower than this many thicknesses has no room for a bolt.
const BOLTED: f64 = 2.0;

/// All of the perfect structure that is highest, or lowest, between two x.
pub(super) struct Seat<'a> {
    midsurface: &'a Midsurface<'a>,
    pub ends: [f64; 2],
    /// Its y, and the sense along y in which the plate pushes.
    pub level: f64,
    pub sense: f64,
    pub nodes: Vec<usize>,
    /// For each flat or bare line, its nodes; and those of them from which a wall rises.
    flats: Vec<(Vec<usize>, Vec<usize>)>,
}

impl<'a> Seat<'a> {
    /// `edge` is 0 for the bottom and 1 for the top.
    pub fn of(midsurface: &'a Midsurface, key: &str, ends: [f64; 2], edge: usize) -> Result<Self> {
        let (mesh, tolerance) = (midsurface.mesh, midsurface.tolerance());
        let under = mesh.select(&Filter([Some(ends), None, None])).nodes(mesh);
        let level = extremes(under.iter().map(|&node| mesh.nodes[node][1]))[edge];
        let place = mesh.select_in(&mesh.nodes, &Filter([Some(ends), Some([level; 2]), None]));
        let nodes = place.nodes(mesh);
        let is_seated =
            |nodes_of: &[usize]| nodes_of.iter().all(|it| nodes.binary_search(it).is_ok());
        let (mut groups, mut heels) = (Groups::new(mesh.nodes.len()), BTreeSet::new());
        for (element, quad) in mesh.elements.iter().enumerate() {
            for line in
                Side::all(element).map(|side| mesh.side_nodes(side)).filter(|it| is_seated(it))
            {
                let run = mesh.nodes[line[0]] - mesh.nodes[line[mesh.order]];
                let joined = if is_seated(&quad.nodes) { &quad.nodes } else { &line };
                joined.iter().for_each(|&node| groups.join(node, line[0]));
                if !is_seated(&quad.nodes) && run[0].abs() > 0.2 * run.norm() {
                    heels.extend(line);
                }
            }
        }
        let reach = extremes(heels.iter().map(|&node| mesh.nodes[node][0]));
        if (0..2).any(|i| (reach[i] - ends[i]).abs() > tolerance + 1e-3 * (ends[1] - ends[0])) {
            let message = format!(
                "needs a level {} with nodes at x = {} and {}, for the plate to rest on; move it, \
                 or use a `patch` or a `force`",
                ["bottom", "top"][edge],
                ends[0],
                ends[1]
            );
            return Err(Error::input(key, message));
        }
        let with_heels = |own: Vec<usize>| {
            let rising: Vec<usize> = own.iter().copied().filter(|it| heels.contains(it)).collect();
            (!rising.is_empty()).then_some((own, rising))
        };
        let flats = groups.members().into_iter().filter_map(with_heels).collect();
        Ok(Self { midsurface, ends, level, sense: [1.0, -1.0][edge], nodes, flats })
    }

    fn position(&self, node: usize) -> Vec3 {
        self.midsurface.mesh.nodes[node]
    }

    /// The node that lies furthest in a direction.
    pub fn corner(&self, direction: Vec3) -> usize {
        let reach = |node: &usize| self.position(*node).dot(direction);
        self.nodes.iter().copied().max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0)
    }

    /// The heels that are nearest to an x, with equal shares.
    pub fn heels_at(&self, x: f64) -> Vec<(usize, f64)> {
        let (heels, gap) = (self.flats.iter().flat_map(|it| &it.1), |node: usize| {
            (self.position(node)[0] - x).abs()
        });
        let least = heels.clone().map(|&it| gap(it)).fold(f64::INFINITY, f64::min)
            + self.midsurface.tolerance();
        let nearest: Vec<usize> = heels.copied().filter(|&it| gap(it) <= least).collect();
        nearest.iter().map(|&node| (node, 1.0 / nearest.len() as f64)).collect()
    }

    /// Some nodes, by their cross-sections.
    fn by_section(&self, nodes: &[usize]) -> BTreeMap<i64, Vec<usize>> {
        let mut sections = BTreeMap::<_, Vec<usize>>::new();
        for &node in nodes {
            let cell = self.position(node)[0] / self.midsurface.tolerance() + 0.37;
            sections.entry(cell.floor() as i64).or_default().push(node);
        }
        sections
    }

    /// Whether a flat reaches a plane of symmetry across an axis.
    fn is_mirrored(&self, nodes: &[usize], axis: usize) -> bool {
        self.midsurface.mirrors_at(nodes).any(|it| it.normal[axis].abs() > 0.5)
    }

    pub fn is_halved_along_x(&self) -> bool {
        self.is_mirrored(&self.nodes, 0)
    }

    /// The heels of each flat in each cross-section. Friction holds their mean, so the flat may
    /// still bow. That of a flat which runs on through a plane of symmetry is held already.
    pub fn gripped(&self) -> impl Iterator<Item = Vec<usize>> {
        let whole = self.flats.iter().filter(|flat| !self.is_mirrored(&flat.0, 2));
        whole.flat_map(|flat| self.by_section(&flat.1).into_values())
    }

    /// Points along the middle of each stretch of a flat, between its walls and edges.
    pub fn bolts(&self) -> Vec<Vec3> {
        let (midsurface, mut bolts) = (self.midsurface, Vec::new());
        for (nodes, heels) in &self.flats {
            let thickness = midsurface.at(nodes[0]).thickness;
            let z = |node: &usize| self.position(*node)[2];
            let mirrors = midsurface.mirrors_at(nodes).filter(|it| it.normal[2].abs() > 0.5);
            let planes: Vec<f64> = mirrors.map(|it| z(&it.nodes[0])).collect();
            let is_plane =
                |at: f64| planes.iter().any(|it| (it - at).abs() <= midsurface.tolerance());
            let edges = extremes(nodes.iter().map(z));
            for heels in self.by_section(heels).into_values() {
                let mut lines: Vec<f64> = heels.iter().map(z).chain(edges).collect();
                lines.sort_by(f64::total_cmp);
                for ends in lines.windows(2).filter(|it| it[1] - it[0] > BOLTED * thickness) {
                    let is_cut =
                        |at: &&f64| is_plane(**at) && !heels.iter().any(|it| z(it) == **at);
                    let middle =
                        ends.iter().find(is_cut).copied().unwrap_or(ends[0].midpoint(ends[1]));
                    bolts.push(Vec3::new(self.position(heels[0])[0], self.level, middle));
                }
            }
        }
        bolts
    }
}
