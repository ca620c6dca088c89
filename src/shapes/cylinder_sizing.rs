//! The default element sizes of a cylinder or cone, on its unrolled sheet.
//!
//! Meridional compression makes waves of a few times √(r t) each way. Pressure and torsion make far
//! longer ones, so the short waves get coarser elements the later they would come.

use super::demands::Detail;
use super::density;
use super::layout::StiffenedPlate;
use super::mesher::Mesher;
use super::stiffener::{AttachedWall, field_lines};
use super::unrolled::Unrolled;
use super::walls::CYLINDER_STRAIN;
use crate::mesh::Spacing;
use crate::vector::extremes;
use std::f64::consts::{PI, TAU};

/// The shortest half-wave round the hoop under meridional compression, over √(r t).
const CHEQUER_WAVE: f64 = 3.46;
/// That between clamped ends or in torsion, over the whole wave under pressure.
const OF_HOOP_WAVE: f64 = 0.36;
/// The critical strains over t / r: times ω under pressure, and times √ω in torsion.
const HOOP_STRAIN: f64 = 0.92;
const SHEAR_STRAIN: f64 = 0.75;

pub(super) struct CylinderSizing<'a> {
    pub sheet: &'a Unrolled<'a>,
    pub layout: &'a StiffenedPlate<'a>,
    pub mesher: &'a Mesher<'a>,
}

impl CylinderSizing<'_> {
    /// The sizes wanted along the sheet's x, y and z.
    pub fn spacings(&self, walls: &[AttachedWall]) -> [Spacing; 3] {
        let (demands, shell, sides) = (&self.mesher.demands, self.sheet.shell, self.layout.sides());
        let [along, around] = self.for_short_waves();
        let (bay, coarser) = (self.longest_bay(), self.coarseness());
        let per_bay = density::IN_BAY / demands.density.on_cylinder[0]
            * if demands.actions.torque > 0.0 { density::IN_TWISTED_BAY } else { 1.0 };
        let of_hoop = OF_HOOP_WAVE
            * shell.hoop_wave(bay[0].midpoint(bay[1]))
            * demands.density.on_cylinder[1]
            / CHEQUER_WAVE;
        let mut largest = [
            (coarser * along).min((bay[1] - bay[0]) / per_bay),
            (coarser * around).min(of_hoop.max(around)),
        ];
        // Between stringers, or the edges of a sector, a narrow field buckles as a plate does.
        if shell.has_stringers || !self.sheet.is_whole() {
            let [_, lines] = field_lines(self.layout.stiffeners, sides);
            let field = lines.windows(2).map(|it| it[1] - it[0]).fold(0.0, f64::max);
            let per_wave = [0, 1].map(|axis| demands.per_wave(axis, f64::INFINITY).min(2.0));
            largest = [
                largest[0].min(coarser * field / per_wave[0]),
                largest[1].min(field / per_wave[1]),
            ];
        }
        let [mut x, mut y] = [0, 1].map(|axis| demands.spacing([0.0, sides[axis]], largest[axis]));
        y.resolve([0.0, sides[1]], density::AROUND_CYLINDER * self.sheet.radius());
        if self.sheet.is_whole() && !shell.has_stringers && self.layout.holes.is_empty() {
            y.split([0.25, 0.5, 0.75].map(|share| share * sides[1]));
        }
        let at_edge = density::AT_CYLINDER_END * along;
        demands.refine_at_changes(0, &mut x, at_edge);
        shell.bays.iter().for_each(|&ring| x.refine([ring; 2], at_edge));
        let mut spacings = [x, y, self.across_ribs(walls)];
        self.grade_to_loads(&mut spacings);
        self.grade_to_dents(&mut spacings);
        spacings
    }

    /// The sizes along x and y that show the waves of meridional compression everywhere.
    fn for_short_waves(&self) -> [f64; 2] {
        let (shell, sizes) = (self.sheet.shell, self.mesher.demands.density.on_cylinder);
        let [least, most] =
            extremes([0.0, shell.length].into_iter().map(|x| shell.bending_length(x)));
        [sizes[0] * least / shell.slant(), sizes[1] * most]
    }

    fn longest_bay(&self) -> [f64; 2] {
        let bays = self.sheet.shell.bays.windows(2).map(|it| [it[0], it[1]]);
        bays.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or_default()
    }

    /// How many times larger than for those waves the elements may be.
    fn coarseness(&self) -> f64 {
        let (demands, shell) = (&self.mesher.demands, self.sheet.shell);
        let (actions, radius, thickness) = (&demands.actions, self.sheet.radius(), shell.thickness);
        if demands.detail == Detail::Statics && !demands.imperfect {
            return density::UNBUCKLED_CYLINDER;
        } else if actions.is_uneven {
            return 1.0;
        }
        let [from, to] = self.longest_bay();
        let omega = (to - from) / (radius * thickness).sqrt();
        let bending =
            actions.moments[0].max(actions.moments[1]) / (PI * radius * radius * thickness);
        let direct = actions.direct[0][0].max(actions.direct[0][1]);
        // Pressure on the sloping wall of a cone compresses it along its meridians too.
        let sloping =
            0.5 * actions.suction.abs() * radius / thickness * f64::from(shell.slope() != 0.0);
        let meridional =
            direct + bending + sloping + actions.axial_force / (TAU * radius * thickness);
        let hoop = actions.suction * radius / thickness;
        let shear = actions.torque / (TAU * radius * radius * thickness);
        // Each stress over its critical one, to one scale.
        let short = meridional.max(0.0) / CYLINDER_STRAIN;
        let long = (hoop * omega / HOOP_STRAIN).max(shear * omega.sqrt() / SHEAR_STRAIN);
        if short > 0.0 {
            (long / short).max(1.0).powf(density::RESERVE_POWER)
        } else {
            f64::INFINITY
        }
    }

    fn across_ribs(&self, walls: &[AttachedWall]) -> Spacing {
        let demands = &self.mesher.demands;
        let heights = walls.iter().flat_map(|it| it.wall.edges.map(|edge| edge[1]));
        // A bare shell has no use for z, but a line needs some length.
        let [low, high] =
            if walls.is_empty() { [0.0, self.sheet.radius()] } else { extremes(heights) };
        let count = if demands.is_checked || demands.detail == Detail::Modes { 1.0 } else { 2.0 };
        demands.spacing([low, high], high.max(-low) / count)
    }

    fn grade_to_loads(&self, spacings: &mut [Spacing; 3]) {
        let (demands, shell) = (&self.mesher.demands, self.sheet.shell);
        let small = density::CONCENTRATED_ON_PANEL * self.layout.panel.width;
        let mut places: Vec<_> = demands.concentrated_places(small).collect();
        for patch in &demands.patches {
            let lines = patch.edges.iter().map(|&edge| self.sheet.y_of([180.0, 0.0][edge]));
            places.extend(lines.map(|y| [patch.ends(shell.length), [y; 2]]));
        }
        for place in places {
            let size =
                shell.bending_length(place[0][0].clamp(0.0, shell.length)) / demands.fineness();
            for axis in 0..2 {
                spacings[axis].split(place[axis]);
                place[axis]
                    .into_iter()
                    .for_each(|at| self.refine(axis, &mut spacings[axis], [at; 2], size));
            }
        }
    }

    fn grade_to_dents(&self, spacings: &mut [Spacing; 3]) {
        let shell = self.sheet.shell;
        for dent in
            self.mesher.demands.dents.iter().filter(|it| (0.0..=shell.length).contains(&it.x))
        {
            let width = dent.width.unwrap_or(shell.meridional_gauge(dent.x));
            let scales = [shell.slant(), shell.radius(dent.x) / self.sheet.radius()];
            let middles = [Some(dent.x), dent.angle.map(|angle| self.sheet.y_of(angle))];
            for (axis, middle) in middles.into_iter().enumerate() {
                let (Some(middle), width) = (middle, width / scales[axis]) else { continue };
                let range = [middle - 0.5 * width, middle + 0.5 * width];
                self.refine(axis, &mut spacings[axis], range, width / density::IN_DIMPLE);
            }
        }
    }

    /// The grading goes on across the seam.
    fn refine(&self, axis: usize, spacing: &mut Spacing, range: [f64; 2], size: f64) {
        let turns: &[f64] =
            if axis == 1 && self.sheet.is_whole() { &[-1.0, 0.0, 1.0] } else { &[0.0] };
        turns
            .iter()
            .for_each(|turn| spacing.refine(range.map(|at| at + turn * self.sheet.width()), size));
    }
}
