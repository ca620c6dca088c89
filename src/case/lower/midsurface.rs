//! Integration over places, and the local directions on their lines.

use crate::element::lagrange::{Shape, blend, gauss, line, quadrature, station};
use crate::mesh::{Mesh, Part, Place, Rectangle, Side};
use crate::model::{Centroid, Framing, MirrorPlane, NodalLoad, Surface};
use crate::shapes::Facts;
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// The mid-surface of the perfect structure, on which supports and loads are placed.
pub(super) struct Midsurface<'a> {
    pub mesh: &'a Mesh,
    pub surface: &'a Surface,
    pub facts: &'a Facts,
    /// The plate or web, if there is one.
    pub panel: Option<Rectangle>,
    pub mirrors: &'a [Mirror],
}

/// A plane of symmetry.
pub(super) struct Mirror {
    /// The number of the support that gives it.
    pub support: usize,
    pub normal: Vec3,
    pub sides: Vec<Side>,
    /// Rising.
    pub nodes: Vec<usize>,
    /// Whether it is held for antisymmetric motion instead.
    pub antisymmetric: bool,
}

/// An integration point of a face or a line, or a single node.
pub(super) struct Sample {
    /// Each node with its shape function's value, and its slope along a line.
    pub shares: Vec<(usize, f64, f64)>,
    /// The area or length that it stands for; 1 at a node.
    pub measure: f64,
    pub position: Vec3,
    /// Where it is on the flat rectangle of a plate or web.
    pub chart: Vec3,
    pub normal: Vec3,
    /// Along a line, anticlockwise about the normal; otherwise zero.
    pub tangent: Vec3,
    pub thickness: f64,
    /// From the nodes to the middle of the material, along the normal.
    pub offset: f64,
}

/// A node of a side with its local directions.
#[derive(Clone, Copy)]
pub(super) struct EdgeNode {
    pub node: usize,
    pub normal: Vec3,
    /// In the surface, out of the side's element.
    pub outward: Vec3,
}

impl EdgeNode {
    pub fn tangent(&self) -> Vec3 {
        self.normal.cross(self.outward)
    }
}

impl<'a> Midsurface<'a> {
    pub fn new(
        mesh: &'a Mesh,
        surface: &'a Surface,
        facts: &'a Facts,
        mirrors: &'a [Mirror],
    ) -> Self {
        Self { mesh, surface, facts, panel: mesh.rectangle(), mirrors }
    }

    fn sample(
        &self,
        shares: Vec<(usize, f64, f64)>,
        facets: &[usize],
        measure: f64,
        tangent: Vec3,
    ) -> Sample {
        let mean =
            |field: &[Vec3]| shares.iter().map(|&(node, value, _)| field[node] * value).sum();
        let normal: Vec3 = shares
            .iter()
            .zip(facets)
            .map(|(share, &facet)| self.surface.facets[facet].director * share.1)
            .sum();
        let Part { thickness, offset, .. } = self.mesh.parts[self.surface.facets[facets[0]].part];
        Sample {
            position: mean(&self.mesh.nodes),
            chart: mean(self.mesh.panel_chart()),
            normal: normal.unit(),
            shares,
            measure,
            tangent,
            thickness,
            offset,
        }
    }

    fn side_facets(&self, side: Side) -> Vec<usize> {
        side.local_nodes(self.mesh.order).map(|n| self.surface.facets_of(side.element)[n]).collect()
    }

    pub fn along(&self, side: Side) -> Vec<Sample> {
        let (nodes, facets) = (self.mesh.side_nodes(side), self.side_facets(side));
        let at = |&(x, weight): &(f64, f64)| {
            let [values, slopes] = line(self.mesh.order, x);
            let tangent = blend(&slopes, nodes.iter().map(|&node| self.mesh.nodes[node]));
            let shares = nodes
                .iter()
                .enumerate()
                .map(|(k, &node)| (node, values[k], slopes[k] / tangent.norm()))
                .collect();
            self.sample(shares, &facets, weight * tangent.norm(), tangent.unit())
        };
        gauss(self.mesh.order + 1).iter().map(at).collect()
    }

    pub fn over(&self, element: usize) -> impl Iterator<Item = Sample> {
        let quad = &self.mesh.elements[element];
        quadrature(self.mesh.order).map(move |(at, weight)| {
            let shape = Shape::at(self.mesh.order, at);
            let area = quad.area_vector(&shape, &self.mesh.nodes);
            let shares = quad
                .nodes
                .iter()
                .zip(shape.value)
                .map(|(&node, value)| (node, value, 0.0))
                .collect();
            Sample {
                normal: area.unit(),
                ..self.sample(
                    shares,
                    self.surface.facets_of(element),
                    weight * area.norm(),
                    Vec3::ZERO,
                )
            }
        })
    }

    pub fn at(&self, node: usize) -> Sample {
        self.sample(vec![(node, 1.0, 0.0)], &[self.surface.facets_at(node).start], 1.0, Vec3::ZERO)
    }

    /// Of the place's faces, lines and points, in three lists.
    pub fn samples(&self, place: &Place) -> [Vec<Sample>; 3] {
        [
            place.faces.iter().flat_map(|&face| self.over(face)).collect(),
            place.sides.iter().flat_map(|&side| self.along(side)).collect(),
            place.points.iter().map(|&node| self.at(node)).collect(),
        ]
    }

    /// The nodes of some sides in rising order, each with its share of the material there.
    pub fn material_along(&self, sides: &[Side]) -> Vec<(usize, f64)> {
        material(&sides.iter().flat_map(|&side| self.along(side)).collect::<Vec<_>>())
    }

    /// The centroid of the material of a place's faces, or else of its lines, or else its points.
    pub fn centroid_of(&self, place: &Place) -> Centroid {
        let faces = place
            .faces
            .iter()
            .map(|&face| (self.surface.facets_of(face).to_vec(), self.over(face).collect()));
        let sides = place.sides.iter().map(|&side| (self.side_facets(side), self.along(side)));
        let points = place
            .points
            .iter()
            .map(|&node| (vec![self.surface.facets_at(node).start], vec![self.at(node)]));
        let kinds: [Vec<(Vec<usize>, Vec<Sample>)>; 3] =
            [faces.collect(), sides.collect(), points.collect()];
        let mut terms = BTreeMap::<usize, (f64, f64)>::new();
        for (facets, samples) in kinds.into_iter().find(|kind| !kind.is_empty()).unwrap_or_default()
        {
            for sample in &samples {
                for (&facet, share) in facets.iter().zip(&sample.shares) {
                    terms.entry(facet).or_insert((0.0, sample.offset)).0 +=
                        share.1 * sample.volume();
                }
            }
        }
        let total: f64 = terms.values().map(|term| term.0).sum();
        Centroid {
            terms: terms.into_iter().map(|(facet, it)| (facet, it.0 / total, it.1)).collect(),
        }
    }

    /// The planes of symmetry that some nodes reach.
    pub fn mirrors_at<'b>(&'b self, nodes: &'b [usize]) -> impl Iterator<Item = &'b Mirror> {
        self.mirrors
            .iter()
            .filter(|it| nodes.iter().any(|node| it.nodes.binary_search(node).is_ok()))
    }

    /// The normals of the planes of symmetry that these nodes reach, but for those that are held
    /// for antisymmetric motion.
    pub fn mirror_normals(&self, shares: &[(usize, f64)]) -> Vec<Vec3> {
        let nodes: Vec<usize> = shares.iter().map(|it| it.0).collect();
        self.mirrors_at(&nodes).filter(|it| !it.antisymmetric).map(|it| it.normal).collect()
    }

    /// Whether the low and high edge on each axis of the plate or web lies in a plane of symmetry.
    pub fn mirrored_edges(&self) -> [[bool; 2]; 2] {
        let (mesh, sides) = (self.mesh, self.mirrors.iter().flat_map(|mirror| &mirror.sides));
        let lines: Vec<_> = sides.map(|&side| mesh.side_nodes(side)).collect();
        let tolerance = self.tolerance();
        [0, 1].map(|axis| {
            self.span(axis).map(|at| {
                let on_edge = |&node: &usize| (mesh.chart()[node][axis] - at).abs() <= tolerance;
                // A plane of symmetry across a flange also has sides at the height of the web's
                // edge, but they do not run along that edge.
                let along = |node: usize| mesh.chart()[node][1 - axis];
                let runs = |nodes: &[usize]| (along(nodes[0]) - along(nodes[1])).abs() > tolerance;
                lines.iter().any(|nodes| nodes.iter().all(on_edge) && runs(nodes))
            })
        })
    }

    pub fn edge_nodes(&self, side: Side) -> Vec<EdgeNode> {
        let (order, nodes) = (self.mesh.order, self.mesh.side_nodes(side));
        let each = |(k, facet): (usize, usize)| {
            let tangent = blend(
                &line(order, station(order, k))[1],
                nodes.iter().map(|&node| self.mesh.nodes[node]),
            );
            let normal = self.surface.facets[facet].director;
            EdgeNode { node: nodes[k], normal, outward: tangent.cross(normal).unit() }
        };
        self.side_facets(side).into_iter().enumerate().map(each).collect()
    }

    pub fn framing(&self) -> Framing {
        let plane = |&Mirror { normal, ref nodes, antisymmetric, .. }: &Mirror| MirrorPlane {
            normal,
            nodes: nodes.clone(),
            antisymmetric,
        };
        let mut mirrors: Vec<_> = self.mirrors.iter().map(plane).collect();
        if self.facts.halved {
            let (all, tolerance) = (&self.mesh.nodes, self.tolerance());
            let nodes = (0..all.len()).filter(|&it| all[it][2].abs() <= tolerance).collect();
            mirrors.push(MirrorPlane { normal: Vec3::Z, nodes, antisymmetric: false });
        }
        let along = if self.facts.imported { self.mesh.direction() } else { Vec3::X };
        Framing {
            is_plate: self.facts.bare_edges,
            is_round: self.facts.round.is_some(),
            along,
            mirrors,
        }
    }

    /// Distances below this are rounding.
    pub fn tolerance(&self) -> f64 {
        1e-6 * self.mesh.extent()
    }

    /// The cut through the structure by a plane of the chart: the sides that lie in it, of the
    /// elements that do not.
    pub fn cut(&self, axis: usize, at: f64) -> Vec<Side> {
        self.cut_in(self.mesh.chart(), axis, at)
    }

    /// The same along an edge of the plate or web, whatever its shape.
    pub fn edge_cut(&self, axis: usize, at: f64) -> Vec<Side> {
        self.cut_in(self.mesh.panel_chart(), axis, at)
    }

    fn cut_in(&self, chart: &[Vec3], axis: usize, at: f64) -> Vec<Side> {
        let tolerance = self.tolerance();
        let within =
            |nodes: &[usize]| nodes.iter().all(|&node| (chart[node][axis] - at).abs() <= tolerance);
        let touching = |&element: &usize| {
            let nodes = &self.mesh.elements[element].nodes;
            !within(nodes) && nodes.iter().any(|&node| within(&[node]))
        };
        let sides = (0..self.mesh.elements.len()).filter(touching).flat_map(Side::all);
        sides.filter(|&side| within(&self.mesh.side_nodes(side))).collect()
    }

    /// The part of such a cut that is in the plate or web.
    pub fn panel_edge(&self, axis: usize, at: f64) -> Vec<Side> {
        self.edge_cut(axis, at)
            .into_iter()
            .filter(|side| self.mesh.in_main_panel(self.mesh.elements[side.element].part))
            .collect()
    }

    /// The lowest and highest x or y of the plate or web, or else of the whole structure.
    pub fn span(&self, axis: usize) -> [f64; 2] {
        self.panel.map_or(self.mesh.bounds().map(|corner| corner[axis]), |panel| {
            [0.0, [panel.length, panel.width][axis]]
        })
    }
}

impl Sample {
    /// Of the material that it stands for; on a line, the area of its section.
    pub fn volume(&self) -> f64 {
        self.measure * self.thickness
    }

    /// Its point in the middle of the material.
    pub fn middle(&self) -> Vec3 {
        self.position + self.normal * self.offset
    }
}

/// The centroid of the material of some samples.
pub(super) fn centroid(samples: &[Sample]) -> Vec3 {
    let moment: Vec3 = samples.iter().map(|sample| sample.middle() * sample.volume()).sum();
    moment / samples.iter().map(Sample::volume).sum::<f64>()
}

/// The nodes of some samples in rising order, each with its share of their material.
pub(super) fn material(samples: &[Sample]) -> Vec<(usize, f64)> {
    let (mut shares, total) =
        (BTreeMap::<usize, f64>::new(), samples.iter().map(Sample::volume).sum::<f64>());
    for sample in samples {
        for &(node, share, _) in &sample.shares {
            *shares.entry(node).or_default() += share * sample.volume() / total;
        }
    }
    shares.into_iter().collect()
}

/// Adds a force per unit of the sample's measure.
pub(super) fn spread(sample: &Sample, intensity: Vec3, nodal_load: &mut NodalLoad) {
    sample.shares.iter().for_each(|&(node, share, _)| {
        nodal_load.add_force(node, intensity * (share * sample.measure))
    });
}

/// Adds a force per unit of the sample's measure that acts in the middle of its material.
pub(super) fn spread_in_material(sample: &Sample, intensity: Vec3, nodal_load: &mut NodalLoad) {
    spread(sample, intensity, nodal_load);
    if sample.offset != 0.0 {
        let moment = sample.normal.cross(intensity) * (sample.offset * sample.measure);
        sample
            .shares
            .iter()
            .for_each(|&(node, share, _)| nodal_load.add_moment(node, moment * share));
    }
}
