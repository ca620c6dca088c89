//! The fold lines of a structure, whose motion tells the kind of a buckling mode.

use super::Model;
use super::deformation::Deformation;
use super::framing::ModeKind;
use super::surface::SMOOTH;
use crate::vector::{Vec3, longest};
use std::collections::BTreeSet;

/// A mode is local if no fold moves by this share of its crest.
const FOLDS_MOVE: f64 = 0.35;
/// It is global if a rigid motion of each cross-section leaves less than this share of the motion
/// of the folds. A half sine across a plate leaves 0.44, and a lipped flange that turns over 0.5.
const DISTORTS: f64 = 0.33;
/// Stiffeners trip if their other folds move this many times as far as their feet.
const TRIPS: f64 = 2.0;
/// Folds that share no cross-sections, as on an unstructured mesh, are cut into this many lengths.
const LENGTHS: usize = 40;

/// A point of a fold line.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub node: usize,
    /// From the node to the line, at a rounded corner.
    pub arm: Vec3,
    /// The normal of the plate, if this is where a stiffener stands on it.
    pub foot: Option<Vec3>,
}

pub(crate) struct Folds {
    /// In order along the structure. One that has no folds has all its nodes here.
    pub points: Vec<Fold>,
    /// How many fold lines a cross-section has.
    pub lines: usize,
    /// The translation and the spin of each rigid motion that a cross-section may make.
    pub rigid: Vec<[Vec3; 2]>,
    /// Of each point, from the middle of the cross-section.
    pub places: Vec<Vec3>,
    /// Where each cross-section ends among the points.
    ends: Vec<usize>,
    along: Vec3,
}

impl Model {
    pub fn folds(&self) -> Folds {
        let (framing, nodes) = (&self.requests.framing, &self.mesh.nodes);
        let (along, tolerance) = (framing.along, 1e-6 * self.mesh.extent());
        let mut points = self.fold_points();
        let is_smooth = points.is_empty();
        if is_smooth {
            points.extend((0..nodes.len()).map(|node| Fold { node, arm: Vec3::ZERO, foot: None }));
        }
        let station = |fold: &Fold| nodes[fold.node].dot(along);
        points.sort_by(|a, b| station(a).total_cmp(&station(b)));
        let mut places: Vec<Vec3> =
            points.iter().map(|it| (nodes[it.node] + it.arm).across(along)).collect();
        let cell = |place: &Vec3| place.0.map(|it| (it / tolerance + 0.37).floor() as i64);
        let lines = places.iter().map(cell).collect::<BTreeSet<_>>().len();
        let middle = places.iter().copied().sum::<Vec3>() / places.len() as f64;
        places.iter_mut().for_each(|place| *place -= middle);

        let (mut ends, least) = (Vec::new(), lines.min(points.len() / LENGTHS));
        for i in 1..points.len() {
            let is_apart = station(&points[i]) - station(&points[i - 1]) > tolerance;
            ends.extend((is_apart && i - ends.last().unwrap_or(&0) >= least).then_some(i));
        }
        ends.push(points.len());
        // An outstand that turns about its edge would pass for a section that twists.
        let rigid = self.rigid_motions(middle, !is_smooth);
        Folds { points, lines: if is_smooth { 0 } else { lines }, rigid, places, ends, along }
    }

    fn fold_points(&self) -> Vec<Fold> {
        let (framing, facets) = (&self.requests.framing, &self.surface.facets);
        let in_corner = self.in_corner();
        let mut rounded = vec![false; self.mesh.nodes.len()];
        let corners = self.mesh.elements.iter().zip(&in_corner).filter(|it| *it.1);
        corners.flat_map(|it| &it.0.nodes).for_each(|&node| rounded[node] = true);
        let sharp = |node: usize| {
            let own = &facets[self.surface.facets_at(node)];
            // Stiffeners and plates across a member are no part of its cross-section.
            let mut walls = own
                .iter()
                .filter(|it| framing.is_plate || it.director.dot(framing.along).abs() < 0.5);
            let first = walls.next()?.director;
            // The folds of a corrugated web run across the member.
            let runs_along =
                |line: Vec3| framing.is_plate || line.dot(framing.along).abs() > 0.5 * line.norm();
            walls.find(|it| {
                it.director.dot(first).abs() <= SMOOTH && runs_along(it.director.cross(first))
            })?;
            let plate = own.iter().find(|it| framing.is_plate && self.mesh.in_main_panel(it.part));
            Some(Fold { node, arm: Vec3::ZERO, foot: plate.map(|it| it.director) })
        };
        let lines = self.corner_lines(&in_corner).into_iter();
        let sharp = (0..rounded.len()).filter(|&node| !rounded[node]).filter_map(sharp);
        sharp.chain(lines.map(|(node, arm)| Fold { node, arm, foot: None })).collect()
    }

    /// Those of a cross-section that suit the planes of symmetry, about its `middle`.
    fn rigid_motions(&self, middle: Vec3, may_twist: bool) -> Vec<[Vec3; 2]> {
        let framing = &self.requests.framing;
        let (along, mirrors) = (framing.along, || framing.lengthwise_mirrors());
        let directions = match mirrors().next() {
            None => along.perpendiculars(),
            Some(plane) => [along.cross(plane.normal).unit(), plane.normal],
        };
        let suits = |direction: &Vec3| {
            mirrors().all(|it| (it.normal.dot(*direction).abs() > 1e-3) == it.antisymmetric)
        };
        // The axis of a twist lies in each plane.
        let arm =
            mirrors().map(|it| it.normal * it.normal.dot(middle - self.mesh.nodes[it.nodes[0]]));
        let twist = (may_twist && mirrors().all(|it| it.antisymmetric))
            .then(|| [along.cross(arm.sum()), along]);
        directions.into_iter().filter(suits).map(|it| [it, Vec3::ZERO]).chain(twist).collect()
    }
}

impl Folds {
    /// The points of each cross-section.
    pub(super) fn sections(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        std::iter::once(&0).chain(&self.ends).zip(&self.ends).map(|(&start, &end)| start..end)
    }

    pub fn has_feet(&self) -> bool {
        self.points.iter().any(|fold| fold.foot.is_some())
    }

    /// Of each point, across the structure. A shape that has no `rotations` may leave them empty.
    pub fn motion(&self, translations: &[Vec3], rotations: &[Vec3]) -> Vec<Vec3> {
        let each = self.points.iter().map(|&Fold { node, arm, .. }| {
            let turn = rotations.get(node).map_or(Vec3::ZERO, |spin| spin.cross(arm));
            (translations[node] + turn).across(self.along)
        });
        each.collect()
    }

    /// What is left of a motion of the points when the best rigid one is taken from each
    /// cross-section. On a stiffened plate it is the motion of the folds that stand off the plate.
    pub fn distortion(&self, motion: &[Vec3]) -> Vec<Vec3> {
        let mut rest = motion.to_vec();
        if self.has_feet() {
            for (own, fold) in rest.iter_mut().zip(&self.points) {
                *own = if fold.foot.is_some() { Vec3::ZERO } else { own.across(Vec3::Z) };
            }
            return rest;
        }
        for section in self.sections() {
            let (places, mut known) = (&self.places[section.clone()], Vec::<Vec<Vec3>>::new());
            for &[translation, spin] in &self.rigid {
                let mut own: Vec<_> =
                    places.iter().map(|&it| translation + spin.cross(it)).collect();
                let whole = product(&own, &own);
                known.iter().for_each(|other| remove(&mut own, other));
                if product(&own, &own) > 1e-9 * whole && self.is_shown(spin) {
                    remove(&mut rest[section.clone()], &own);
                    known.push(own);
                }
            }
        }
        rest
    }

    /// A single fold line shows no twist.
    fn is_shown(&self, spin: Vec3) -> bool {
        self.lines != 1 || spin == Vec3::ZERO
    }

    pub fn kind(&self, mode: &Deformation) -> ModeKind {
        self.kind_of(&mode.translations, &mode.rotations)
    }

    pub fn kind_of(&self, translations: &[Vec3], rotations: &[Vec3]) -> ModeKind {
        let motion = self.motion(translations, rotations);
        if longest(&motion) <= FOLDS_MOVE * longest(translations) {
            return ModeKind::Local;
        }
        let rest = self.distortion(&motion);
        if self.has_feet() {
            let feet = motion.iter().zip(&self.points).filter(|it| it.1.foot.is_some());
            let trips = longest(&rest) > TRIPS * feet.map(|it| it.0.norm()).fold(0.0, f64::max);
            return if trips { ModeKind::Distortional } else { ModeKind::Global };
        }
        match product(&rest, &rest) < DISTORTS * DISTORTS * product(&motion, &motion) {
            true => ModeKind::Global,
            false if self.lines == 0 => ModeKind::Local,
            false => ModeKind::Distortional,
        }
    }
}

pub(crate) fn product(a: &[Vec3], b: &[Vec3]) -> f64 {
    a.iter().zip(b).map(|(a, &b)| a.dot(b)).sum()
}

/// Takes from a field its part along another.
fn remove(field: &mut [Vec3], other: &[Vec3]) {
    let share = product(field, other) / product(other, other);
    field.iter_mut().zip(other).for_each(|(own, &other)| *own += other * -share);
}
