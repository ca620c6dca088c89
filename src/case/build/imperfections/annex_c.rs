//! The shapes of the equivalent imperfections of EN 1993-1-5, Table C.2.

use super::whole::Lines;
use crate::case::Keys;
use crate::case::build::symmetry::mirrored_edges;
use crate::case::geometry::{Geometry, Panel, Profile, Stiffener, field_lines};
use crate::case::imperfection::{Buckles, Equivalent};
use crate::case::load::Load;
use crate::mesh::Mesh;
use crate::vector::Vec3;
use std::f64::consts::PI;

/// The shorter span over the amplitude.
const PANEL_RATIO: f64 = 200.0;
const BOW_RATIO: f64 = 400.0;
/// In radians.
const TWIST: f64 = 1.0 / 50.0;

/// A plate or web, divided by its stiffeners. Shapes are heights above the points of the chart.
pub(super) struct Grillage<'a> {
    keys: &'a Keys,
    mesh: &'a Mesh,
    panel: Panel,
    stiffeners: &'a [Stiffener],
    /// Along x and along y.
    pub lines: [Lines; 2],
}

/// The half-waves that a sub-panel of an aspect ratio buckles in, or the `odd` number that it would.
fn buckles_in(aspect: f64, odd: bool) -> f64 {
    // m half-waves buckle before m + 1 up to an aspect ratio of √(m (m + 1)).
    let count = (0.5_f64.hypot(aspect) - 0.5).ceil().max(1.0);
    match odd && count % 2.0 == 0.0 {
        true if aspect * aspect < count * count - 1.0 => count - 1.0,
        true => count + 1.0,
        false => count,
    }
}

impl<'a> Grillage<'a> {
    pub fn new(keys: &'a Keys, mesh: &'a Mesh, panel: Panel) -> Self {
        let stiffeners = match &keys.geometry {
            Geometry::Plate(plate) => &plate.stiffeners[..],
            Geometry::Girder(girder) => &girder.stiffeners,
            _ => &[],
        };
        let sides = [panel.length, panel.width];
        let (lines, mirrored) =
            (field_lines(stiffeners, sides), mirrored_edges(&keys.supports, mesh, sides));
        let lines = [0, 1].map(|axis| {
            let stands = |at: f64| {
                stiffeners
                    .iter()
                    .any(|it| it.along() != axis && (it.at - at).abs() <= 1e-6 * sides[axis])
            };
            Lines::of(&lines[axis], mirrored[axis], stands)
        });
        Self { keys, mesh, panel, stiffeners, lines }
    }

    fn longitudinal(&self) -> impl Iterator<Item = (usize, &'a Stiffener)> {
        self.stiffeners.iter().enumerate().filter(|(_, stiffener)| stiffener.along() == 0)
    }

    /// Whether the loads would buckle a panel that is long on this axis into several half-waves.
    fn ripples(&self, axis: usize) -> bool {
        self.keys.loads.iter().any(|load| match load {
            Load::Compression(load) => load.stress != 0.0 && load.direction as usize == axis,
            Load::Shear(load) => load.stress != 0.0,
            Load::Patch(_) | Load::Pressure(_) => false,
            Load::Axial(load) => load.force != 0.0 && axis == 0,
            Load::Bending(load) => load.moment != 0.0 && axis == 0,
            Load::Force(load) => load.force != [0.0; 3] && axis == 0,
            Load::Moment(load) => load.moment != [0.0; 3] && axis == 0,
            Load::Displacement(_) => axis == 0,
        })
    }

    /// The shorter side of a bay or sub-panel; of the model, if neither side has an end.
    fn shorter(&self, sides: [f64; 2]) -> f64 {
        let least = sides[0].min(sides[1]);
        if least.is_finite() { least } else { self.panel.length.min(self.panel.width) }
    }

    /// Neighbouring buckles go opposite ways, and the stiffeners stay straight.
    pub fn panel(&self, buckles: &Buckles) -> impl Fn(Vec3) -> f64 {
        let (ripples, slack) = ([0, 1].map(|axis| self.ripples(axis)), 1e-6 * self.mesh.extent());
        move |point: Vec3| {
            let sides = [0, 1].map(|axis| self.lines[axis].locate(point[axis]).1);
            let [along, across] = [0, 1].map(|axis| {
                self.lines[axis].wave(point[axis], |length, odd| match buckles.half_waves {
                    Some(counts) => counts[axis] as f64,
                    None if ripples[axis] => buckles_in(length / sides[1 - axis], odd),
                    None => 1.0,
                })
            });
            let amplitude = buckles.amplitude.unwrap_or(self.shorter(sides) / PANEL_RATIO);
            amplitude * along * across * f64::from(point[2].abs() <= slack)
        }
    }

    /// Across the plate the stiffeners lie on a half sine, the one nearest the middle with the
    /// whole amplitude, and the plate runs straight between them. Nothing if there are none.
    pub fn bow(&self, bow: &Equivalent) -> Option<impl Fn(Vec3) -> f64> {
        let (lines, width) = (&self.lines[1], self.lines[1].span());
        let height =
            |y: &f64| if lines.repeats() { 1.0 } else { (PI * (y - lines.at[0]) / width).sin() };
        let heights: Vec<f64> = lines.at.iter().map(height).collect();
        let highest = heights.get(1..heights.len().max(1) - 1)?.iter().copied().reduce(f64::max)?;
        Some(move |Vec3([x, y, _]): Vec3| {
            let (j, _, share) = lines.locate(y);
            let across = (heights[j] * (1.0 - share) + heights[j + 1] * share) / highest;
            let usual = self.shorter([self.lines[0].locate(x).1, width]) / BOW_RATIO;
            bow.amplitude.unwrap_or(usual) * across * self.lengthwise(bow, x)
        })
    }

    /// Offsets of the nodes in the chart. Neighbours twist opposite ways, as the buckles between
    /// them would turn them. Nothing if there is no open stiffener and no flange.
    pub fn twist(&self, twist: &Equivalent) -> Option<Vec<Vec3>> {
        // A stiffener in a plane of symmetry cannot lean.
        let open = self.longitudinal().filter(|(_, it)| {
            !matches!(it.profile, Profile::Trapezoid(_)) && !self.lines[1].is_mirror(it.at)
        });
        let mut members: Vec<_> = open.map(|(i, it)| (format!("stiffener_{i}"), it.at)).collect();
        if matches!(self.keys.geometry, Geometry::Girder(_)) {
            members
                .extend([("bottom_flange".into(), 0.0), ("top_flange".into(), self.panel.width)]);
        }
        let (chart, mut offsets) = (self.mesh.chart(), vec![Vec3::ZERO; self.mesh.nodes.len()]);
        for (name, foot) in &members {
            let line =
                self.lines[1].at.partition_point(|line| line + 1e-5 * self.panel.width < *foot);
            let angle = twist.amplitude.unwrap_or(TWIST) * if line % 2 == 0 { 1.0 } else { -1.0 };
            for node in self.mesh.sets.get(name)?.nodes(self.mesh) {
                let arm = chart[node] - Vec3::Y * *foot;
                offsets[node] = Vec3::X.cross(arm) * (angle * self.lengthwise(twist, arm[0]));
            }
        }
        (!members.is_empty()).then_some(offsets)
    }

    pub fn lengthwise(&self, shape: &Equivalent, x: f64) -> f64 {
        self.lines[0].wave(x, |_, _| shape.half_waves.unwrap_or(1) as f64)
    }
}
