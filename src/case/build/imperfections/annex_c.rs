//! The shapes of the equivalent imperfections of EN 1993-1-5, Table C.2.

use crate::case::Keys;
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

/// A plate or web, divided by its stiffeners. Shapes are offsets of the nodes in the chart.
pub(super) struct Grillage<'a> {
    keys: &'a Keys,
    mesh: &'a Mesh,
    panel: Panel,
    stiffeners: &'a [Stiffener],
    /// The values of x, and of y, that bound the sub-panels.
    lines: [Vec<f64>; 2],
}

/// The stretch between lines that holds a value: its number, its length and the share of it passed.
fn locate(lines: &[f64], at: f64) -> (usize, f64, f64) {
    let i = lines[1..lines.len() - 1].partition_point(|&line| line < at);
    let length = lines[i + 1] - lines[i];
    (i, length, ((at - lines[i]) / length).clamp(0.0, 1.0))
}

/// A sine that runs on through the stretches between lines; `count` gives the half-waves in a
/// stretch from its length.
fn wave(lines: &[f64], at: f64, count: impl Fn(f64) -> f64) -> f64 {
    let (i, length, share) = locate(lines, at);
    let before: f64 = lines[..=i].windows(2).map(|ends| count(ends[1] - ends[0])).sum();
    (PI * (before + share * count(length))).sin()
}

impl<'a> Grillage<'a> {
    pub fn new(keys: &'a Keys, mesh: &'a Mesh, panel: Panel) -> Self {
        let stiffeners = match &keys.geometry {
            Geometry::Plate(plate) => &plate.stiffeners[..],
            Geometry::Girder(girder) => &girder.stiffeners,
            _ => &[],
        };
        let lines = field_lines(stiffeners, [panel.length, panel.width]);
        Self { keys, mesh, panel, stiffeners, lines }
    }

    fn longitudinal(&self) -> impl Iterator<Item = (usize, &'a Stiffener)> {
        self.stiffeners.iter().enumerate().filter(|(_, stiffener)| stiffener.along() == 0)
    }

    /// Whether the loads would buckle a panel that is long on this axis into several half-waves.
    fn ripples(&self, axis: usize) -> bool {
        self.keys.loads.iter().any(|load| match load {
            Load::Compression(load) => load.direction as usize == axis,
            Load::Shear(_) => true,
            Load::Patch(_) | Load::Pressure(_) => false,
            _ => axis == 0,
        })
    }

    /// Neighbouring buckles go opposite ways, and the stiffeners stay straight.
    pub fn panel(&self, buckles: &Buckles) -> Vec<Vec3> {
        let ripples = [0, 1].map(|axis| self.ripples(axis));
        let slack = 1e-6 * self.mesh.extent();
        let offset = |point: &Vec3| {
            let sides = [0, 1].map(|axis| locate(&self.lines[axis], point[axis]).1);
            let [along, across] = [0, 1].map(|axis| {
                wave(&self.lines[axis], point[axis], |length| match buckles.half_waves {
                    Some(counts) => counts[axis] as f64,
                    // m half-waves buckle before m + 1 up to an aspect ratio of √(m (m + 1)).
                    None if ripples[axis] => (0.5_f64.hypot(length / sides[1 - axis]) - 0.5).ceil(),
                    None => 1.0,
                })
            });
            let amplitude = buckles.amplitude.unwrap_or(sides[0].min(sides[1]) / PANEL_RATIO);
            Vec3::Z * (amplitude * along * across * f64::from(point[2].abs() <= slack))
        };
        self.mesh.chart().iter().map(offset).collect()
    }

    /// Across the plate the stiffeners lie on a half sine, the one nearest the middle with the
    /// whole amplitude, and the plate runs straight between them. Nothing if there are none.
    pub fn bow(&self, bow: &Equivalent) -> Option<Vec<Vec3>> {
        let (lines, width) = (&self.lines[1], self.panel.width);
        let heights: Vec<f64> = lines.iter().map(|y| (PI * y / width).sin()).collect();
        let highest = heights[1..lines.len() - 1].iter().copied().reduce(f64::max)?;
        let offset = |&Vec3([x, y, _]): &Vec3| {
            let (j, _, share) = locate(lines, y);
            let across = (heights[j] * (1.0 - share) + heights[j + 1] * share) / highest;
            let usual = locate(&self.lines[0], x).1.min(width) / BOW_RATIO;
            Vec3::Z * (bow.amplitude.unwrap_or(usual) * across * self.lengthwise(bow, x))
        };
        Some(self.mesh.chart().iter().map(offset).collect())
    }

    /// Neighbours twist opposite ways, as the buckles between them would turn them. Nothing if
    /// there is no open stiffener and no flange.
    pub fn twist(&self, twist: &Equivalent) -> Option<Vec<Vec3>> {
        let open =
            self.longitudinal().filter(|(_, it)| !matches!(it.profile, Profile::Trapezoid(_)));
        let mut members: Vec<_> = open.map(|(i, it)| (format!("stiffener_{i}"), it.at)).collect();
        if matches!(self.keys.geometry, Geometry::Girder(_)) {
            members
                .extend([("bottom_flange".into(), 0.0), ("top_flange".into(), self.panel.width)]);
        }
        let (chart, mut offsets) = (self.mesh.chart(), vec![Vec3::ZERO; self.mesh.nodes.len()]);
        for (name, foot) in &members {
            let line = self.lines[1].partition_point(|line| line + 1e-5 * self.panel.width < *foot);
            let angle = twist.amplitude.unwrap_or(TWIST) * if line % 2 == 0 { 1.0 } else { -1.0 };
            for node in self.mesh.sets.get(name)?.nodes(self.mesh) {
                let arm = chart[node] - Vec3::Y * *foot;
                offsets[node] = Vec3::X.cross(arm) * (angle * self.lengthwise(twist, arm[0]));
            }
        }
        (!members.is_empty()).then_some(offsets)
    }

    fn lengthwise(&self, shape: &Equivalent, x: f64) -> f64 {
        wave(&self.lines[0], x, |_| shape.half_waves.unwrap_or(1) as f64)
    }
}
