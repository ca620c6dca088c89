//! The shapes of the equivalent imperfections of EN 1993-1-5, Table C.2.

use super::whole::PanelLines;
use crate::mesh::{Mesh, Rectangle};
use crate::shapes::stiffener::{Profile, Stiffener, field_lines};
use crate::shapes::structure::Facts;
use crate::vector::Vec3;
use std::f64::consts::PI;

/// The shorter span over the amplitude.
const PANEL_RATIO: f64 = 200.0;
const BOW_RATIO: f64 = 400.0;
/// In radians.
const TWIST: f64 = 1.0 / 50.0;

/// A plate or web, divided by its stiffeners. Shapes are heights above the points of the chart.
pub(crate) struct Grillage<'a> {
    mesh: &'a Mesh,
    facts: &'a Facts,
    panel: Rectangle,
    /// Whether the loads would buckle a panel that is long on each axis into several half-waves.
    several_waves: [bool; 2],
    /// Along x and along y.
    pub lines: [PanelLines; 2],
}

/// The number of half-waves that a sub-panel of this aspect ratio buckles in; if `odd`, the odd
/// number with the lowest buckling stress.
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
    /// `mirrored` tells whether the low and the high edge on each axis lies in a plane of symmetry.
    pub fn new(
        mesh: &'a Mesh,
        facts: &'a Facts,
        panel: Rectangle,
        mirrored: [[bool; 2]; 2],
        several_waves: [bool; 2],
    ) -> Self {
        let (stiffeners, sides) = (&facts.stiffeners, [panel.length, panel.width]);
        let lines = field_lines(stiffeners, sides);
        let lines = [0, 1].map(|axis| {
            let stands = |at: f64| {
                stiffeners
                    .iter()
                    .any(|it| it.along() != axis && (it.at - at).abs() <= 1e-6 * sides[axis])
            };
            PanelLines::of(&lines[axis], mirrored[axis], stands)
        });
        Self { mesh, facts, panel, several_waves, lines }
    }

    fn longitudinal(&self) -> impl Iterator<Item = (usize, &'a Stiffener)> {
        self.facts.stiffeners.iter().enumerate().filter(|(_, stiffener)| stiffener.along() == 0)
    }

    /// The shorter side of a bay or sub-panel; of the model, if neither side has an end.
    fn shorter(&self, sides: [f64; 2]) -> f64 {
        let least = sides[0].min(sides[1]);
        if least.is_finite() { least } else { self.panel.length.min(self.panel.width) }
    }

    /// Neighbouring buckles go opposite ways, and the stiffeners stay straight.
    pub fn panel(
        &self,
        amplitude: Option<f64>,
        half_waves: Option<[usize; 2]>,
    ) -> impl Fn(Vec3) -> f64 {
        let (several_waves, tolerance) = (self.several_waves, 1e-6 * self.mesh.extent());
        move |point: Vec3| {
            let sides = [0, 1].map(|axis| self.lines[axis].locate(point[axis]).1);
            let [along, across] = [0, 1].map(|axis| {
                self.lines[axis].wave(point[axis], |length, odd| match half_waves {
                    Some(counts) => counts[axis] as f64,
                    None if several_waves[axis] => buckles_in(length / sides[1 - axis], odd),
                    None => 1.0,
                })
            });
            let amplitude = amplitude.unwrap_or(self.shorter(sides) / PANEL_RATIO);
            amplitude * along * across * f64::from(point[2].abs() <= tolerance)
        }
    }

    /// Across the plate the stiffeners lie on a half sine, the one nearest the middle with the
    /// whole amplitude, and the plate runs straight between them. Nothing if there are none.
    pub fn bow(&self, amplitude: Option<f64>, half_waves: f64) -> Option<impl Fn(Vec3) -> f64> {
        let (lines, width) = (&self.lines[1], self.lines[1].span());
        let height =
            |y: &f64| if lines.repeats() { 1.0 } else { (PI * (y - lines.at[0]) / width).sin() };
        let heights: Vec<f64> = lines.at.iter().map(height).collect();
        let highest = heights.get(1..heights.len().max(1) - 1)?.iter().copied().reduce(f64::max)?;
        Some(move |Vec3([x, y, _]): Vec3| {
            let (j, _, share) = lines.locate(y);
            let across = (heights[j] * (1.0 - share) + heights[j + 1] * share) / highest;
            let usual = self.shorter([self.lines[0].locate(x).1, width]) / BOW_RATIO;
            amplitude.unwrap_or(usual) * across * self.lengthwise(half_waves, x)
        })
    }

    /// Offsets of the nodes in the chart. Neighbours twist opposite ways, as the buckles between
    /// them would turn them. Nothing if there is no open stiffener and no flange.
    pub fn twist(&self, amplitude: Option<f64>, half_waves: f64) -> Option<Vec<Vec3>> {
        // A stiffener in a plane of symmetry cannot lean.
        let open = self.longitudinal().filter(|(_, it)| {
            !matches!(it.profile, Profile::Trapezoid(_)) && !self.lines[1].is_mirror(it.at)
        });
        let mut members: Vec<_> = open.map(|(i, it)| (format!("stiffener_{i}"), it.at)).collect();
        members.extend(self.facts.flanges.iter().cloned());
        let (chart, mut offsets) =
            (self.mesh.panel_chart(), vec![Vec3::ZERO; self.mesh.nodes.len()]);
        for (name, junction) in &members {
            let line =
                self.lines[1].at.partition_point(|line| line + 1e-5 * self.panel.width < *junction);
            let angle = amplitude.unwrap_or(TWIST) * if line % 2 == 0 { 1.0 } else { -1.0 };
            for node in self.mesh.sets.get(name)?.nodes(self.mesh) {
                let arm = Vec3::new(
                    chart[node][0],
                    chart[node][1] - junction,
                    self.mesh.chart()[node][2],
                );
                offsets[node] = Vec3::X.cross(arm) * (angle * self.lengthwise(half_waves, arm[0]));
            }
        }
        (!members.is_empty()).then_some(offsets)
    }

    pub fn lengthwise(&self, half_waves: f64, x: f64) -> f64 {
        self.lines[0].wave(x, |_, _| half_waves)
    }
}
