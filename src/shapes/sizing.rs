//! The default element sizes of a panel and the walls on it.
//!
//! Each field between stiffeners, and each wall, gets elements to suit its own buckles; the less
//! likely it is to buckle first, the coarser they are. Concentrated loads add grading.

use super::corrugation::WebFolds;
use super::demands::{Detail, PatchDemand, SupportDemand};
use super::density;
use super::edges::{clamped_edges, edges_with};
use super::layout::StiffenedPlate;
use super::mesher::Mesher;
use super::stiffener::{AttachedWall, field_lines};
use super::stress::NominalStress;
use super::waves::{BuckleEstimate, Subpanel};
use super::weld::TensionBlock;
use crate::mesh::{Rectangle, Selector, Spacing};
use std::f64::consts::PI;

pub(super) struct Sizing<'a> {
    pub layout: &'a StiffenedPlate<'a>,
    pub mesher: &'a Mesher<'a>,
    /// The whole panel as if it had no stiffeners.
    pub field: Subpanel,
    /// The longest half-wave that curvature allows.
    pub longest_wave: f64,
    pub corrugation: Option<WebFolds>,
}

/// A field or wall, with its ranges along two of x, y and z.
pub(crate) struct SizedRegion {
    ranges: [(usize, [f64; 2]); 2],
    estimate: BuckleEstimate,
}

impl<'a> Sizing<'a> {
    pub fn new(layout: &'a StiffenedPlate<'a>, mesher: &'a Mesher<'a>) -> Self {
        let (demands, sides, thickness) = (&mesher.demands, layout.sides(), layout.panel.thickness);
        let held = clamped_edges(&demands.supports, sides);
        let field = Subpanel {
            clamped: [0, 1].map(|axis| {
                let count = held[axis].iter().filter(|&&held| held).count() as f64;
                if layout.walled[axis] { 2.0 } else { count }
            }),
            bedding: demands.supports.iter().filter_map(|support| bedding(support, sides)).sum(),
            ..Subpanel::new(
                sides,
                thickness,
                mesher.modulus(),
                demands.actions.stress(sides, thickness, 0.0),
            )
        };
        Self { layout, mesher, field, longest_wave: f64::INFINITY, corrugation: None }
    }

    /// The sizes wanted along x, y and z.
    pub fn spacings(&self, members: &[AttachedWall]) -> [Spacing; 3] {
        let demands = &self.mesher.demands;
        let mut regions = self.corrugation.map_or_else(|| self.fields(), |it| vec![self.folds(it)]);
        regions.extend(members.iter().map(|member| self.wall(member)));
        let factors = regions.iter().map(|region| region.estimate.factor);
        let patches = || {
            demands
                .patches
                .iter()
                .filter(|patch| self.corrugation.is_none() && !self.is_stiffened(patch))
        };
        let under_patches = patches().map(|patch| self.patch_factor(patch));
        let lowest = factors.chain(under_patches).fold(f64::INFINITY, f64::min);

        let heights = members.iter().flat_map(|member| member.wall.edges.map(|edge| edge[1]));
        let depth = heights.fold([0.0_f64; 2], |[low, high], z| [low.min(z), high.max(z)]);
        // A bare panel has no use for z, but a line needs some length.
        let depth = if members.is_empty() { [0.0, self.short()] } else { depth };
        let mut whole = self.field.estimate(demands.modes);
        if self.corrugation.is_some() {
            whole.factor = f64::INFINITY;
        }
        let [x, y] = [0, 1].map(|axis| self.along_side(axis, demands.size(&whole, axis, lowest)));
        let mut spacings = [x, y, demands.spacing(depth, self.short())];

        for SizedRegion { ranges, estimate } in &regions {
            for (i, &(axis, range)) in ranges.iter().enumerate() {
                spacings[axis].refine(range, demands.size(estimate, i, lowest));
            }
        }
        for place in demands.concentrated_places(density::CONCENTRATED_ON_PANEL * self.short()) {
            for axis in 0..2 {
                spacings[axis].refine(place[axis], self.at_concentrated_load());
            }
        }
        demands.patches.iter().for_each(|patch| self.grade_to(patch, &mut spacings));
        if let Some(folds) = self.corrugation {
            self.grade_to_folds(folds, &mut spacings);
        }
        if let Some(block) = demands.weld {
            self.split_at_welds(block, members, &mut spacings);
        }
        self.grade_to_edges(&mut spacings);
        spacings
    }

    /// In the plate or web, and in each wall along x where it stands on that.
    fn split_at_welds(
        &self,
        block: TensionBlock,
        members: &[AttachedWall],
        [_, y, z]: &mut [Spacing; 3],
    ) {
        let [_, lines] = field_lines(self.layout.stiffeners, self.layout.sides());
        for ends in lines.windows(2) {
            y.split(block.edges([ends[0], ends[1]], [true; 2], self.layout.panel.thickness));
        }
        // One line serves for all of the walls, as each more would run through the whole mesh.
        let standing = members.iter().filter(|it| it.wall.along == 0 && !it.wall.is_level());
        if let Some(wall) =
            standing.max_by(|a, b| (a.width * a.thickness).total_cmp(&(b.width * b.thickness)))
        {
            let width = block.width_in(wall.width, wall.thickness);
            z.split([-width, width]);
        }
    }

    fn short(&self) -> f64 {
        self.layout.panel.length.min(self.layout.panel.width)
    }

    /// The ungraded sizes along x or y, where the buckles of the whole panel want `size`.
    fn along_side(&self, axis: usize, size: f64) -> Spacing {
        let (demands, side) = (&self.mesher.demands, self.layout.sides()[axis]);
        let imposed = side / demands.half_waves[axis] as f64;
        let bedded = PI * (self.field.rigidity[axis] / self.field.bedding).powf(0.25);
        let statics = demands.detail == Detail::Statics;
        let wave = imposed.min(self.longest_wave).min(density::LONGEST_HALF_WAVE * self.short());
        let wave = if statics { wave } else { wave.min(bedded) };
        let fewest = match demands.local {
            true if demands.detail == Detail::Modes => {
                demands.density.fewest_beside_patch[axis] * demands.for_modes()
            }
            true => demands.density.fewest_beside_patch[axis],
            false => demands.density.fewest,
        };
        let (size, fewest) = match axis == 1 && self.buckles_in_compression_alone() {
            true => (f64::INFINITY, density::IN_TENSION),
            false => (size, fewest),
        };
        let largest = size.min(wave / demands.per_wave(axis, f64::INFINITY)).min(side / fewest);
        let mut spacing = demands.spacing([0.0, side], largest);
        if statics {
            demands.refine_at_changes(axis, &mut spacing, bedded / density::PER_BEDDED_WAVE);
        }
        spacing
    }

    fn grade_to_edges(&self, spacings: &mut [Spacing; 3]) {
        let (demands, sides, stress) =
            (&self.mesher.demands, self.layout.sides(), self.field.stress);
        let open = |axis: &usize| !self.layout.walled[*axis];
        // A stiffener across the compression restrains the plate most unevenly near its ends.
        for stiffener in self.layout.stiffeners.iter().filter(|s| open(&s.along())) {
            if stress.compresses(1 - stiffener.along()) {
                let size = density::AT_STIFFENER_END * stiffener.profile.height();
                for end in stiffener.span(sides) {
                    spacings[stiffener.along()].refine([end; 2], size);
                }
            }
        }
        let held = edges_with(&demands.supports, sides, |_, _| true);
        let mut at_held_edges = |axis: usize, count: f64| {
            for end in (0..2).filter(|&end| held[axis][end]) {
                spacings[axis].refine([sides[axis] * end as f64; 2], self.short() / count);
            }
        };
        let stiffeners_help = demands.is_checked && !self.layout.stiffeners.is_empty();
        let at_compressed_edge = match stiffeners_help {
            true => density::AT_EDGE_OF_STIFFENED,
            false => demands.density.at_compressed_edge,
        };
        let past_buckling = matches!(demands.detail, Detail::Path | Detail::YieldLines);
        let sheds = past_buckling && !demands.local && (0..2).any(|axis| stress.compresses(axis));
        for axis in 0..2 {
            if demands.pressure {
                at_held_edges(axis, demands.density.at_pressed_edge);
            }
            if sheds && open(&axis) {
                at_held_edges(axis, at_compressed_edge);
            }
        }
        for axis in (0..2).filter(|_| demands.pressure && !stiffeners_help) {
            let size = self.short() / demands.density.at_yield_lines;
            let least = sides[axis] / density::MOST_FOR_YIELD_LINES;
            spacings[axis].refine([0.0, sides[axis]], size.max(least));
        }
        if sheds && open(&1) && held[1][0] != held[1][1] && stress.compresses(0) {
            let [across, along] = density::IN_WRINKLES;
            spacings[0].refine([0.0, sides[0]], (sides[1] / across).max(sides[0] / along));
        }
    }

    fn at_concentrated_load(&self) -> f64 {
        let count = density::AT_CONCENTRATED_LOAD * self.mesher.demands.fineness();
        // End plates and flanges spread a reaction before it reaches the web.
        self.short() / if self.layout.walled[0] { 1.0 } else { count }
    }

    /// Whether a checked mesh may leave the part of a web that is in tension coarse.
    fn buckles_in_compression_alone(&self) -> bool {
        let (demands, stress) = (&self.mesher.demands, self.field.stress);
        let [bottom, top] = stress.direct[0];
        let by_bending = bottom * top < 0.0
            && !stress.compresses(1)
            && stress.shear < density::SLIGHT_SHEAR * bottom.max(top);
        demands.is_checked
            && self.layout.walled[1]
            && by_bending
            && demands.patches.is_empty()
            && !demands.pressure
            && demands.half_waves[1] < 2
    }

    /// The fields between stiffeners.
    fn fields(&self) -> Vec<SizedRegion> {
        let sides = self.layout.sides();
        let lines = field_lines(self.layout.stiffeners, sides);
        let mut regions = Vec::new();
        for x in lines[0].windows(2) {
            for y in lines[1].windows(2) {
                let plan = [[x[0], x[1]], [y[0], y[1]]];
                let field = Subpanel {
                    sides: plan.map(|[low, high]| high - low),
                    stress: self.field.stress.over(plan, sides),
                    clamped: [0, 1].map(|i| match lines[i].len() {
                        2 => self.field.clamped[i],
                        _ => 1.0 + 0.5 * self.field.clamped[i],
                    }),
                    ..self.field
                };
                let estimate = field.estimate(self.mesher.demands.modes);
                let across = match self.buckles_in_compression_alone() {
                    true => compressed_part(plan[1], field.stress.direct[0]),
                    false => plan[1],
                };
                regions.push(SizedRegion { ranges: [(0, plan[0]), (1, across)], estimate });
            }
        }
        regions
    }

    /// All the folds of a corrugated web, which carry the loads across x as shear.
    fn folds(&self, folds: WebFolds) -> SizedRegion {
        let ([length, depth], stress) = (self.layout.sides(), self.field.stress);
        let across = stress.direct[1][0].abs().max(stress.direct[1][1].abs());
        let stress = NominalStress {
            shear: stress.shear.abs() + 2.0 * across * length / depth,
            ..NominalStress::default()
        };
        let fold = Subpanel {
            sides: [folds.widest_fold(), depth],
            stress,
            clamped: [0.0; 2],
            ..self.field
        };
        SizedRegion { ranges: [(0, [0.0, length]), (1, [0.0, depth])], estimate: fold.estimate(1) }
    }

    /// Under a patch, each fold buckles by itself.
    fn grade_to_folds(&self, folds: WebFolds, [x, y, _]: &mut [Spacing; 3]) {
        let (demands, [length, depth], width) =
            (&self.mesher.demands, self.layout.sides(), folds.widest_fold());
        if folds.is_sine() {
            x.resolve([0.0, length], folds.wavelength / density::IN_CORRUGATION);
        }
        for patch in demands.patches.iter().filter(|patch| !self.is_stiffened(patch)) {
            let size = 0.5 * width / demands.density.per_half_wave_beside_patch;
            x.refine(patch.ends(length), size);
            for edge in patch.edges.iter().map(|&end| depth * end as f64) {
                y.refine([(edge - width).max(0.0), (edge + width).min(depth)], size);
            }
        }
    }

    fn wall(&self, member: &AttachedWall) -> SizedRegion {
        let (wall, plan) = (member.wall, member.wall.plan());
        let direct = self.field.stress.over(plan, self.layout.sides()).direct[wall.along];
        let stress = NominalStress { direct: [direct, [0.0; 2]], shear: 0.0 };
        let sides = [wall.range[1] - wall.range[0], member.width];
        let field =
            Subpanel::wall(sides, member.thickness, self.mesher.modulus(), stress, member.outstand);
        let mut estimate = field.estimate(1);
        let [[_, from], [_, to]] = wall.edges;
        let across = match wall.is_level() {
            true => (1 - wall.along, plan[1 - wall.along]),
            false => (2, [from.min(to), from.max(to)]),
        };
        estimate.waves[1] *= (across.1[1] - across.1[0]) / member.width;
        SizedRegion { ranges: [(wall.along, wall.range), across], estimate }
    }

    /// Whether a stiffener of the whole depth takes a patch, so that the web fails elsewhere.
    fn is_stiffened(&self, patch: &PatchDemand) -> bool {
        let [from, to] = patch.ends(self.layout.panel.length);
        self.layout
            .stiffeners
            .iter()
            .any(|it| it.along() == 1 && it.range.is_none() && (from..=to).contains(&it.at))
    }

    /// Roughly the buckling factor under a patch alone.
    fn patch_factor(&self, patch: &PatchDemand) -> f64 {
        let [length, depth] = self.layout.sides();
        // A fit to the buckling coefficients of simply supported and clamped panels.
        let k = (2.0 + 1.2 * (depth / length).powi(2)) * (1.0 + 0.7 * self.field.clamped[1]);
        k * PI * PI * self.field.rigidity[1] / (depth * patch.force.abs())
    }

    /// The distance from an edge along x, at this height, to the first stiffener along it.
    fn first_field(&self, edge: f64) -> f64 {
        let depth = self.layout.panel.width;
        let along = self.layout.stiffeners.iter().filter(|it| it.along() == 0);
        let gaps = along.flat_map(|it| it.junction_lines()).map(|y| (y - edge).abs());
        gaps.filter(|&gap| gap > density::AT_LOADED_EDGE * depth).fold(depth, f64::min)
    }

    fn grade_to(&self, patch: &PatchDemand, [x, y, _]: &mut [Spacing; 3]) {
        let (demands, Rectangle { length, width: depth, thickness }) =
            (&self.mesher.demands, self.layout.panel);
        let ([from, to], short) = (patch.ends(length).map(|x| x.clamp(0.0, length)), self.short());
        // A flange spreads the load, so the web's path needs no more than its buckling mode does.
        let spread = self.layout.walled[1] && demands.detail == Detail::Path;
        let fineness = if spread { 1.0 } else { demands.fineness() };
        let [least, most] = density::UNDER_PATCH.map(|count| short / count);
        let mut sizes = [patch.length.clamp(least, most) / fineness; 2];
        x.split([from, to]);
        if demands.is_checked && self.is_stiffened(patch) {
            return;
        }
        if demands.density.folds {
            let size =
                |[thicknesses, count]: [f64; 2]| (thicknesses * thickness).min(short / count);
            sizes = [size(density::ALONG_FOLD), size(density::ACROSS_FOLD)];
            let beside = size(density::BESIDE_FOLD);
            let clear = |at: &f64| (beside..length - beside).contains(at);
            x.split([from - beside, to + beside].into_iter().filter(clear));
            y.grow_by(density::GROWTH_FROM_FOLD.max(demands.density.growth));
        }
        x.refine([from, to], sizes[0]);
        for corner in [from, to].into_iter().filter(|_| patch.stiff) {
            x.refine([corner; 2], density::AT_RAM_CORNER * sizes[0]);
        }
        let counts = demands.density.in_patch_buckle.map(|count| match demands.detail {
            Detail::Modes => count * fineness,
            _ if spread => density::IN_SPREAD_PATCH_BUCKLE,
            _ => count,
        });
        for &end in patch.edges {
            let edge = depth * end as f64;
            y.refine([edge; 2], sizes[1]);
            // The web buckles just below the load, or in the field above a stiffener.
            let reach = (density::PATCH_BUCKLE_DEPTH * short).min(self.first_field(edge));
            x.refine([from - 0.5 * reach, to + 0.5 * reach], reach / counts[0]);
            y.refine([(edge - reach).max(0.0), (edge + reach).min(depth)], reach / counts[1]);
        }
    }
}

/// The modulus of a foundation under an area of the panel.
fn bedding(support: &SupportDemand, sides: [f64; 2]) -> Option<f64> {
    let area = match &support.on {
        Selector::Name(name) => ["plate", "web"].iter().any(|part| name.eq_ignore_ascii_case(part)),
        on => on.filters().iter().any(|filter| {
            (0..2).all(|i| filter.0[i].map_or(sides[i], |[low, high]| high - low) > 0.0)
        }),
    };
    support.bedding.filter(|&modulus| area && modulus > 0.0)
}

/// The part of a range of y in which a stress is a compression; all of it if none is.
fn compressed_part([low, high]: [f64; 2], [bottom, top]: [f64; 2]) -> [f64; 2] {
    let neutral = low + (high - low) * bottom / (bottom - top);
    match (bottom > 0.0, top > 0.0) {
        (true, false) => [low, neutral],
        (false, true) => [neutral, high],
        _ => [low, high],
    }
}
