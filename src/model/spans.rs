//! The spans that a buckle lies between, which set the size of an equivalent imperfection.

use super::Model;
use super::deformation::Deformation;
use super::folds::Folds;
use crate::element::lagrange::Shape;
use crate::mesh::{Groups, Side};
use crate::vector::{Vec3, extremes, longest};
use std::collections::{BTreeMap, BTreeSet};

/// A buckle that still has this share of its crest at an end of the model goes on beyond it.
const OPEN: f64 = 0.5;

/// The share of the cross-section's radius by which a fold line may move from one node to the next.
const ASTRAY: f64 = 0.25;

/// What bounds a wall in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WallSpan {
    /// The distance between two folds or supports.
    Internal(f64),
    /// That from one of them to a free edge.
    Outstand(f64),
    Unbounded,
}

/// The element sides of the mesh, by the nodes at their ends.
type Sides = BTreeMap<[usize; 2], Vec<Side>>;

impl Model {
    /// The element of a flat wall that a mode deflects most.
    fn most_deflected(&self, mode: &Deformation, in_corner: &[bool]) -> usize {
        let deflection = |&element: &usize| {
            let facets = self.surface.facets_of(element).iter().map(|&it| self.surface.facets[it]);
            facets.map(|it| mode.translations[it.node].dot(it.director).abs()).fold(0.0, f64::max)
        };
        let flat = (0..in_corner.len()).filter(|&element| !in_corner[element]);
        flat.max_by(|a, b| deflection(a).total_cmp(&deflection(b))).unwrap_or(0)
    }

    /// Whether a node is on a fold, or a support keeps it from deflecting.
    fn is_anchored(&self, node: usize) -> bool {
        self.surface.normal(node).is_none_or(|normal| {
            let own = self.dof_map.columns(node).iter().filter(|it| it.is_own());
            own.filter(|it| it.source < self.size())
                .all(|it| it.translation.dot(normal).abs() < 0.1)
        })
    }

    /// The factor on a small displacement at which the mid-surface beside a node would yield.
    pub fn yield_factor_at(&self, deformation: &Deformation, node: usize) -> Option<f64> {
        let quads = self.mesh.elements.iter().enumerate();
        let each = quads.filter(|it| it.1.nodes.contains(&node)).filter_map(|(element, _)| {
            let (section, areas) = (self.section(element), self.elements[element].areas());
            let (strains, whole) =
                (self.material_strains(deformation, element), areas.iter().sum::<f64>());
            let mut mean = [0.0; 8];
            for (g, area) in areas.iter().enumerate() {
                (0..3).for_each(|i| mean[i] += area * strains[i][g] / whole);
            }
            Some(section.yield_stress? / section.elastic_face_stress(&mean)[0])
        });
        each.reduce(f64::min).filter(|factor| factor.is_finite())
    }

    /// At how many places along a member a support or spring acts.
    pub fn braces(&self) -> usize {
        let (along, cell) = (self.requests.framing.along, 1e-3 * self.mesh.extent());
        let held = self.mesh.nodes.iter().zip(&self.supported).filter(|it| *it.1);
        let places: BTreeSet<i64> =
            held.map(|it| (it.0.dot(along) / cell).round() as i64).collect();
        places.len().saturating_sub(2)
    }

    /// The spans, along and across, of the wall or sub-panel that a local mode deflects most. A wall
    /// that a plane of symmetry cuts counts whole.
    pub fn buckled_wall(&self, mode: &Deformation) -> [WallSpan; 2] {
        let (mesh, in_corner) = (&self.mesh, self.in_corner());
        let mut sides = Sides::new();
        for side in (0..mesh.elements.len()).flat_map(Side::all) {
            let nodes = mesh.side_nodes(side);
            let (a, b) = (nodes[0], nodes[mesh.order]);
            sides.entry([a.min(b), a.max(b)]).or_default().push(side);
        }
        let is_anchored = |side: Side| mesh.side_nodes(side).iter().all(|&it| self.is_anchored(it));
        let mut groups = Groups::new(mesh.elements.len());
        for shared in sides.values() {
            if let [a, b] = shared[..]
                && !(in_corner[a.element] || in_corner[b.element] || is_anchored(a))
            {
                groups.join(a.element, b.element);
            }
        }
        let crest = self.most_deflected(mode, &in_corner);
        let wall = groups.members().into_iter().find(|it| it.contains(&crest)).unwrap_or_default();
        let bare = sides.values().filter(|shared| shared.len() == 1).map(|shared| shared[0]);
        let loose: Vec<Vec<usize>> = bare
            .filter(|&side| wall.binary_search(&side.element).is_ok() && !is_anchored(side))
            .map(|side| mesh.side_nodes(side))
            .collect();
        self.spans_of(&wall, &loose)
    }

    /// `loose` are the sides of the wall that nothing keeps from deflecting.
    fn spans_of(&self, wall: &[usize], loose: &[Vec<usize>]) -> [WallSpan; 2] {
        let (mesh, chart) = (&self.mesh, self.mesh.chart());
        let quad = &mesh.elements[wall[0]];
        let normal = quad.area_vector(&Shape::at(mesh.order, [0.0; 2]), chart).unit();
        let lengthwise = self.requests.framing.along.across(normal);
        let along =
            if lengthwise.norm() > 0.5 { lengthwise.unit() } else { normal.perpendicular() };
        let directions = [along, normal.cross(along)];
        let ranges = directions.map(|direction| {
            let nodes = wall.iter().flat_map(|&element| &mesh.elements[element].nodes);
            extremes(nodes.map(|&node| chart[node].dot(direction)))
        });
        let mut sizes = ranges.map(|[low, high]| high - low);
        // A curved wall is wider than its chord.
        let area: f64 = wall.iter().flat_map(|&it| self.elements[it].areas()).sum();
        sizes[1] = sizes[1].max(area / sizes[0]);
        [0, 1].map(|i| {
            let (mut free, mut mirrored) = (0, 0);
            for at in ranges[i] {
                let is_here =
                    |&node: &usize| (chart[node].dot(directions[i]) - at).abs() < 1e-3 * sizes[i];
                let edge = || loose.iter().filter(|nodes| nodes.iter().all(is_here));
                let length: f64 =
                    edge().map(|it| (chart[it[0]] - chart[it[mesh.order]]).norm()).sum();
                if length > 0.5 * sizes[1 - i] {
                    let is_mirror = edge().all(|nodes| self.requests.framing.is_mirrored(nodes));
                    *(if is_mirror { &mut mirrored } else { &mut free }) += 1;
                }
            }
            match (free, mirrored) {
                (0, 0) => WallSpan::Internal(sizes[i]),
                (0, 1) => WallSpan::Internal(2.0 * sizes[i]),
                (1, 0) => WallSpan::Outstand(sizes[i]),
                _ => WallSpan::Unbounded,
            }
        })
    }

    /// The [length of the buckle](between_rests) of a plate, along an axis through a node.
    pub fn buckle_length(&self, mode: &Deformation, node: usize, axis: usize) -> Option<f64> {
        let (chart, crest) = (self.mesh.panel_chart(), mode.translations[node]);
        let tolerance = 1e-5 * self.mesh.extent();
        let reaches = [1.0, -1.0].map(|sense| {
            let mut line: Vec<[f64; 2]> = Vec::new();
            for (&place, moved) in chart.iter().zip(&mode.translations) {
                let from = place - chart[node];
                if from.across(Vec3::AXES[axis]).norm() < tolerance && sense * from[axis] >= 0.0 {
                    line.push([sense * from[axis], moved.dot(crest) / crest.dot(crest)]);
                }
            }
            line.sort_by(|a, b| a[0].total_cmp(&b[0]));
            reach(&line)
        });
        between_rests(reaches)
    }

    /// The same for a member, along the fold line of one of the points of `folds`. The line need
    /// not be straight, as in a member that tapers.
    pub fn fold_buckle_length(&self, folds: &Folds, motion: &[Vec3], from: usize) -> Option<f64> {
        let station = |point: usize| {
            self.mesh.nodes[folds.points[point].node].dot(self.requests.framing.along)
        };
        let (crest, astray) =
            (motion[from], ASTRAY * longest(&folds.places) + 1e-5 * self.mesh.extent());
        let after: Vec<_> = folds.sections().filter(|section| section.start > from).collect();
        let mut before: Vec<_> = folds.sections().filter(|section| section.end <= from).collect();
        before.reverse();
        between_rests([after, before].map(|sections| {
            let (mut line, mut last) = (vec![[0.0, 1.0]], from);
            for section in sections {
                let gap = |point: &usize| (folds.places[*point] - folds.places[last]).norm();
                let nearest = section.min_by(|a, b| gap(a).total_cmp(&gap(b)));
                let Some(point) = nearest.filter(|it| gap(it) <= astray) else { continue };
                let height = motion[point].dot(crest) / crest.dot(crest);
                line.push([(station(point) - station(from)).abs(), height]);
                last = point;
            }
            reach(&line)
        }))
    }
}

/// The distance between the points where a mode comes to rest, either side of its crest. At a free
/// end or a plane of symmetry the buckle is half of one twice as long. Nothing if it comes to rest
/// on neither side.
fn between_rests(reaches: [Option<f64>; 2]) -> Option<f64> {
    match reaches {
        [Some(a), Some(b)] => Some(a + b),
        [a, b] => a.or(b).map(|half| 2.0 * half),
    }
}

/// How far a buckle of height 1 reaches, from pairs of a distance and a height.
fn reach(line: &[[f64; 2]]) -> Option<f64> {
    for pair in line.windows(2) {
        let ([from, before], [to, after]) = (pair[0], pair[1]);
        if after <= 0.0 {
            return Some(from + (to - from) * before / (before - after));
        } else if before < OPEN && after > before {
            return Some(from);
        }
    }
    line.last().filter(|last| last[1] < OPEN).map(|last| last[0])
}
