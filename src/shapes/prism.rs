//! Meshes a prismatic member from the strips of its cross-section.

use super::crippling::Crippling;
use super::demands::{Demands, Detail};
use super::diaphragm::{self, Diaphragm, Perimeter};
use super::edges::clamped_edges;
use super::mesher::Mesher;
use super::opening::Opening;
use super::stress::NominalStress;
use super::structure::Facts;
use super::walls::{CYLINDER_STRAIN, PrismWall, is_joined, local_buckles, runs};
use super::waves::{BuckleEstimate, Subpanel, cylinder_wave};
use super::{Structure, density};
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{MeshBuilder, Part, Piece, Spacing, Stations};
use crate::vector::{Vec3, extremes};

pub(super) struct Prism<'a> {
    pub strips: &'a [PrismWall],
    pub length: f64,
    /// Those of each strip.
    pub openings: Vec<Vec<Opening>>,
    pub diaphragms: &'a [Diaphragm],
    pub mesher: &'a Mesher<'a>,
}

impl Prism<'_> {
    /// `materials` are the strips'.
    pub fn structure(&self, mut materials: Vec<Material>) -> Result<Structure> {
        let &Self { strips, length, mesher, .. } = self;
        let diaphragms = diaphragm::places(self.diaphragms, length)?;
        let is_prismatic = diaphragms.is_empty() && self.openings.iter().all(Vec::is_empty);
        let overall_only = mesher.demands.overall_only && is_prismatic;
        let demands = &Demands { overall_only, ..mesher.demands.clone() };
        let (estimates, crippling) =
            (estimates(strips, length, mesher), Crippling::of(strips, &demands.patches));
        let lowest = estimates.iter().map(|estimate| estimate.factor).fold(f64::INFINITY, f64::min);
        // Bearing plates alone buckle nothing but what is near them.
        let alone = crippling.as_ref().filter(|_| demands.only_bearings);
        let sizes = estimates.iter().map(|estimate| demands.size(estimate, 0, lowest));
        let local =
            alone.map_or(sizes.fold(f64::INFINITY, f64::min), |it| it.web.longest_element());
        let (mut lengthwise, long) = lengthwise(demands, [length, self.girth()], local);
        lengthwise.split(diaphragms.iter().map(|it| it.0));
        self.openings.iter().flatten().for_each(|it| it.space(0, &mut lengthwise, mesher));
        for (crippling, plate) in
            crippling.iter().flat_map(|it| demands.patches.iter().map(move |plate| (it, plate)))
        {
            crippling.web.grade(
                &mut lengthwise,
                plate.centre.unwrap_or(0.5 * length),
                plate.length,
            );
        }
        let xs = mesher.main_stations(0, lengthwise)?;

        let finer = demands.density.across_section / demands.density.per_half_wave[1];
        let each = estimates.iter().enumerate().map(|(i, estimate)| {
            let size =
                alone.map_or(demands.size(estimate, 1, lowest) / finer, Crippling::widest_element);
            self.across(i, size, crippling.as_ref())
        });
        let mut across = each.collect::<Result<Vec<_>>>()?;
        let perimeter =
            (!diaphragms.is_empty()).then(|| self.perimeter(&mut across)).transpose()?;

        let mut builder = MeshBuilder::new(mesher.element.order(), length.hypot(self.girth()));
        for ((strip, across), openings) in strips.iter().zip(&across).zip(&self.openings) {
            let part = builder.part(Part::new(&strip.name, strip.thickness, Vec3::X));
            Opening::pierce(openings, &mut builder, part, [&xs, across], mesher, |x, s| {
                strip.piece.point(x, s)
            })?;
        }
        for (perimeter, &(x, i)) in
            perimeter.iter().flat_map(|it| diaphragms.iter().map(move |at| (it, at)))
        {
            let (own, key) = (&self.diaphragms[i], format!("geometry.diaphragms.{i}"));
            let part = builder.part(Part::new(format!("diaphragm_{i}"), own.thickness, Vec3::Y));
            perimeter.fill(&mut builder, part, (&key, own, xs.snap(x)), mesher)?;
            materials.push(mesher.material_with(own.material.as_ref()));
        }
        let mut mesh = builder.finish();
        for (strip, opening) in strips
            .iter()
            .zip(&self.openings)
            .flat_map(|(strip, all)| all.iter().map(move |it| (strip, it)))
        {
            opening.name(&mut mesh, |Vec3([x, y, z])| {
                let [along, aside] = strip.piece.locate([y, z]);
                (aside.abs() < 1e-6 * strip.piece.length).then_some([x, along])
            });
        }
        let unmeshed_buckles = long.map(|size| local_buckles(strips, size)).unwrap_or_default();
        let facts = Facts {
            unmeshed_buckles,
            prismatic: is_prismatic,
            equal_walls: true,
            ..Facts::default()
        };
        Ok(Structure { facts, ..mesher.structure(mesh, materials) })
    }

    fn girth(&self) -> f64 {
        self.strips.iter().map(|strip| strip.piece.length).sum()
    }

    /// The stations across a strip whose buckles want elements of `size`.
    fn across(&self, strip: usize, size: f64, crippling: Option<&Crippling>) -> Result<Stations> {
        let (demands, own @ PrismWall { piece, thickness, .. }) =
            (&self.mesher.demands, &self.strips[strip]);
        let ends = [0.0, piece.length];
        let mut across = demands.spacing(ends, size);
        if let Some(block) = demands.weld {
            across.split(block.edges(
                ends,
                ends.map(|end| is_joined(self.strips, piece.at(end))),
                *thickness,
            ));
        }
        if piece.turn != 0.0 {
            across.resolve(ends, piece.length * density::MOST_TURN / piece.turn.abs());
        }
        // Places are selected with more slack than this, so no sliver is needed.
        let tolerance = 5e-7 * self.length.hypot(self.girth() / 4.0);
        across.split(demands.crossings(piece, tolerance, |at| at));
        self.openings[strip].iter().for_each(|it| it.space(1, &mut across, self.mesher));
        crippling.into_iter().for_each(|it| it.grade_across(own, &mut across));
        self.mesher.stations(across, self.girth())
    }

    /// The section's own mid-line, closed by a straight edge if it is open. A wall may gain an
    /// element, as quadrilaterals fill only what has an even number round it.
    fn perimeter(&self, across: &mut [Stations]) -> Result<Perimeter> {
        let count = self.strips.iter().take_while(|strip| strip.chain == 0).count();
        let mut pieces: Vec<Piece> = self.strips[..count].iter().map(|it| it.piece).collect();
        let mut stations = across[..count].to_vec();
        let opening = Piece::line(self.strips[count - 1].ends()[1], pieces[0].start);
        let width =
            |stations: &Stations| stations.0[stations.elements()] / stations.elements() as f64;
        if opening.length > 1e-6 * self.girth() {
            let size = stations.iter().map(width).fold(0.0, f64::max);
            pieces.push(opening);
            stations.push(Stations::even(
                [0.0, opening.length],
                (opening.length / size).ceil() as usize,
            ));
        }
        if stations.iter().map(Stations::elements).sum::<usize>() % 2 == 1 {
            let sides = stations.iter().enumerate().flat_map(|(i, it)| {
                it.0.windows(2).enumerate().map(move |(k, ends)| (ends[1] - ends[0], i, k))
            });
            let (_, i, k) = sides.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            let middle = stations[i].0[k].midpoint(stations[i].0[k + 1]);
            stations[i].0.insert(k + 1, middle);
        }
        across[..count].clone_from_slice(&stations[..count]);
        let perimeter = Perimeter::new(&pieces.into_iter().zip(&stations).collect::<Vec<_>>())?;
        let is_within = |strip: &&PrismWall| {
            perimeter.encloses(strip.piece.point(0.0, 0.5 * strip.piece.length))
        };
        if let Some(inner) =
            self.strips.iter().filter(|it| it.name.starts_with("branch")).find(is_within)
        {
            let message = format!(
                "would cross {}, and can fill only a single cell; import a mesh",
                inner.name
            );
            return Err(Error::input("geometry.diaphragms", message));
        }
        Ok(perimeter)
    }
}

/// The sizes along x, where the walls' buckles want `local`; and the size if those are left out.
fn lengthwise(demands: &Demands, [length, girth]: [f64; 2], local: f64) -> (Spacing, Option<f64>) {
    let clamped = clamped_edges(&demands.supports, [length, girth])[0].contains(&true);
    let overall = demands.overall_size(length, clamped);
    let (local, long) = (local.min(overall), demands.size_without_buckles(length, clamped, local));
    // Nothing buckles in a linear analysis, so the walls ripple only near ends, loads and supports.
    let statics = demands.detail == Detail::Statics && !demands.imperfect;
    let largest = if statics {
        overall.min(density::LONGEST_IN_STATICS * girth)
    } else {
        long.unwrap_or(local)
    };
    let fewest = if demands.is_checked { density::FEWEST_ALONG_MEMBER } else { 1.0 };
    let mut spacing = demands.spacing([0.0, length], largest.min(length / fewest));
    demands.refine_at_changes(
        0,
        &mut spacing,
        if long.is_some() { local.max(density::AT_HELD_SECTION * girth) } else { local },
    );
    demands.split(0, &mut spacing);
    for [x, _] in demands.concentrated_places(density::CONCENTRATED_ON_SECTION * girth) {
        spacing.refine(x, density::AT_LOAD_ON_SECTION * girth / demands.fineness());
    }
    (spacing, long)
}

/// How each strip buckles, together with those that carry on from it in nearly the same plane.
fn estimates(strips: &[PrismWall], length: f64, mesher: &Mesher) -> Vec<BuckleEstimate> {
    let heights = strips.iter().flat_map(PrismWall::ends).map(|end| end[0]);
    let [low, high] = extremes(heights);
    let area: f64 = strips.iter().map(|strip| strip.piece.length * strip.thickness).sum();
    let depth = (high - low).max(1e-9 * length);
    let nominal = mesher.demands.actions.stress([length, depth], 0.5 * area / depth, 0.25 * area);

    let mut estimates = Vec::new();
    for run in runs(strips) {
        let width: f64 = run.iter().map(|strip| strip.piece.length).sum();
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let heights = [first.ends()[0][0] - low, last.ends()[1][0] - low];
        let [a, b] = nominal.over([[0.0, length], heights], [length, depth]).direct[0];
        // Bending about y, torsion and transverse loads may compress any wall.
        let direct = if nominal.compresses(0) { [a, b] } else { [1.0; 2] };
        let stress = NominalStress { direct: [direct, [0.0; 2]], shear: 0.0 };
        let outstand = first.outstand || last.outstand;
        let field =
            Subpanel::wall([length, width], first.thickness, mesher.modulus(), stress, outstand);
        let mut estimate = field.estimate(mesher.demands.modes.div_ceil(2));
        let folds = run.windows(2).map(|pair| pair[0].piece.turn_to(&pair[1].piece));
        let turn = folds.sum::<f64>().abs() + first.piece.turn.abs();
        let radius = width / turn;
        // A cylinder's classical buckling stress, and its axisymmetric half-wave.
        let classical = CYLINDER_STRAIN * mesher.modulus() * first.thickness / radius;
        estimate.factor += classical / direct[0].max(direct[1]).max(f64::MIN_POSITIVE);
        let wave = cylinder_wave(radius, first.thickness);
        estimate.waves = [estimate.waves[0].min(wave), estimate.waves[1].min(2.0 * wave)];
        estimates.extend(run.iter().map(|_| estimate));
    }
    estimates
}
