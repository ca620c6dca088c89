//! Loads that act as stresses on the end sections and edges: compression, shear, axial force
//! and bending.

use super::midsurface::{Midsurface, Sample, spread_in_material};
use crate::case::load::{About, Axial, Bending, Compression, Edge};
use crate::error::{Error, Result};
use crate::model::NodalLoad;
use crate::rules::{between, require};
use crate::shapes::PlateAxis;
use crate::vector::Vec3;

/// The integration points of the two end sections across an axis.
/// A corrugated web takes no stress along x, and is left out.
fn end_sections(midsurface: &Midsurface, key: &str, axis: usize) -> Result<[Vec<Sample>; 2]> {
    let [low, high] = midsurface.span(axis).map(|end| {
        let (mesh, mut sides) = (midsurface.mesh, midsurface.edge_cut(axis, end));
        sides.retain(|it| {
            axis == 1
                || !(midsurface.facts.corrugated
                    && mesh.in_main_panel(mesh.elements[it.element].part))
        });
        let samples: Vec<Sample> =
            sides.into_iter().flat_map(|side| midsurface.along(side)).collect();
        if samples.is_empty() {
            let message = format!(
                "needs an end section at {} = {end}, and there is none; use a `force` on a named \
                 place",
                ["x", "y"][axis]
            );
            return Err(Error::input(key, message));
        }
        Ok(samples)
    });
    Ok([low?, high?])
}

/// Presses on an end section across an axis, with a stress that acts in the middle of each wall.
/// One across x acts along x, however the walls lean.
fn press_end(
    samples: &[Sample],
    axis: usize,
    stress: impl Fn(&Sample) -> f64,
    nodal_load: &mut NodalLoad,
) {
    for sample in samples {
        let inward = sample.normal.cross(sample.tangent).unit();
        let inward = match axis {
            0 => Vec3::X * inward[0].signum(),
            // The sloping edge of a tapered web is pressed along y.
            _ => inward.across(Vec3::X),
        };
        let intensity = inward * (stress(sample) * sample.thickness);
        spread_in_material(sample, intensity, nodal_load);
    }
}

/// Notes the stress along x at each node of the left end.
fn note_stress(midsurface: &Midsurface, stress: impl Fn(usize) -> f64, nodal_load: &mut NodalLoad) {
    let sides = midsurface.cut(0, midsurface.span(0)[0]).into_iter();
    let nodes = sides.flat_map(|side| midsurface.mesh.side_nodes(side));
    nodal_load.end_stress = nodes.map(|node| (node, stress(node))).collect();
}

pub(super) fn apply_compression(
    midsurface: &Midsurface,
    key: &str,
    load: &Compression,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    let (axis, psi) = (load.direction as usize, load.psi.unwrap_or(1.0));
    let [low, high] = midsurface.span(1 - axis);
    let rule = "1, as the structure has no width across the load";
    require(psi == 1.0 || high > low, &format!("{key}.psi"), psi, rule)?;
    let gradient = |chart: Vec3| match psi {
        1.0 => 1.0,
        _ => psi + (1.0 - psi) * (chart[1 - axis] - low) / (high - low),
    };
    let stress = |chart: Vec3| load.stress * gradient(chart);
    let ratio = load.end_ratio.unwrap_or(1.0);
    for (samples, share) in end_sections(midsurface, key, axis)?.iter().zip([1.0, ratio]) {
        press_end(samples, axis, |sample| share * stress(sample.chart), nodal_load);
        // With psi = -1 the load is pure bending, so its size is the moment and not the force.
        let height = |sample: &Sample| sample.middle()[1 - axis];
        let centroid = samples.iter().map(|sample| height(sample) * sample.volume()).sum::<f64>()
            / samples.iter().map(Sample::volume).sum::<f64>();
        let arm = |sample: &Sample| if psi == -1.0 { height(sample) - centroid } else { 1.0 };
        let each =
            samples.iter().map(|sample| gradient(sample.chart) * sample.volume() * arm(sample));
        nodal_load.size += 0.5 * load.stress * each.sum::<f64>();
    }
    if axis == 0 {
        note_stress(midsurface, |node| stress(midsurface.mesh.panel_chart()[node]), nodal_load);
    }
    if ratio == 1.0 {
        Ok(())
    } else {
        apply_balancing_shear(midsurface, key, load, ratio, nodal_load)
    }
}

/// The shear stress that balances a compression which varies along a plate.
fn apply_balancing_shear(
    midsurface: &Midsurface,
    key: &str,
    load: &Compression,
    ratio: f64,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    let place = format!("{key}.end_ratio");
    between(&place, ratio, -1.0, 1.0)?;
    let plain = midsurface.mesh.parts.len() == 1 && load.direction == PlateAxis::X;
    let Some(panel) = midsurface.panel.filter(|_| plain) else {
        let message = "is for compression along x of a plate with no stiffeners; \
                       on a girder or section, give `end_ratio` to a `bending` load";
        return Err(Error::input(place, message));
    };
    let psi = load.psi.unwrap_or(1.0);
    // The compression between the bottom edge and a height, over that of `stress` on the width.
    let below = |height: f64| height * (psi + 0.5 * (1.0 - psi) * height);
    let unsheared = match load.shear_edge.unwrap_or(Edge::Both) {
        Edge::Top => 0.0,
        Edge::Bottom => below(1.0),
        Edge::Both => 0.5 * psi + (1.0 - psi) / 6.0,
    };
    let scale = load.stress * (ratio - 1.0) * panel.width / panel.length;
    shear_edges(
        midsurface,
        key,
        |chart| scale * (below(chart[1] / panel.width) - unsheared),
        nodal_load,
    )?;
    Ok(())
}

/// Puts a shear stress, given at points of the chart, on the four edges. Returns the force on an
/// end.
pub(super) fn shear_edges(
    midsurface: &Midsurface,
    key: &str,
    stress: impl Fn(Vec3) -> f64,
    nodal_load: &mut NodalLoad,
) -> Result<f64> {
    let mut force = 0.0;
    for (axis, end) in (0..2).flat_map(|axis| midsurface.span(axis).map(|end| (axis, end))) {
        let sides = if midsurface.panel.is_some() {
            midsurface.panel_edge(axis, end)
        } else {
            midsurface.cut(axis, end)
        };
        if sides.is_empty() {
            let message = "needs a rectangular panel along x and y; use a `force` on each edge";
            return Err(Error::input(key, message));
        }
        let outward = if end == midsurface.span(axis)[1] { 1.0 } else { -1.0 };
        for side in sides {
            let nodes = midsurface.mesh.side_nodes(side);
            let sense = (midsurface.mesh.chart()[nodes[1]] - midsurface.mesh.chart()[nodes[0]])
                [1 - axis]
                .signum();
            for sample in midsurface.along(side) {
                let flow = stress(sample.chart) * sample.thickness;
                // On the sloping edge of a tapered web, a shear stress along x and y is mirrored.
                let mut direction = sample.tangent;
                direction[1] *= [1.0, -1.0][axis];
                spread_in_material(&sample, direction * (outward * sense * flow), nodal_load);
                force += if axis == 0 { 0.5 * flow * sample.measure } else { 0.0 };
            }
        }
    }
    Ok(force)
}

pub(super) fn apply_axial(
    midsurface: &Midsurface,
    key: &str,
    load: &Axial,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    for (end, samples) in end_sections(midsurface, key, 0)?.iter().enumerate() {
        let stress = load.force / samples.iter().map(Sample::volume).sum::<f64>();
        press_end(samples, 0, |_| stress, nodal_load);
        if end == 0 {
            note_stress(midsurface, |_| stress, nodal_load);
        }
    }
    nodal_load.size = load.force;
    Ok(())
}

pub(super) fn apply_bending(
    midsurface: &Midsurface,
    key: &str,
    load: &Bending,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    let ratio = load.end_ratio.unwrap_or(1.0);
    between(&format!("{key}.end_ratio"), ratio, -1.0, 1.0)?;
    let ends = end_sections(midsurface, key, 0)?;
    let [left, right] =
        [&ends[0], &ends[1]].map(|samples| Flexure::of(midsurface, samples, load, key));
    let (left, right) = (left?, right?);
    press_end(&ends[0], 0, |sample| left.stress(sample.middle()), nodal_load);
    press_end(&ends[1], 0, |sample| ratio * right.stress(sample.middle()), nodal_load);
    note_stress(midsurface, |node| left.stress(midsurface.mesh.nodes[node]), nodal_load);
    nodal_load.size = load.moment;

    let [from, to] = midsurface.span(0);
    let shear = (left.couple - right.couple * ratio) / (to - from);
    for (end, sign) in [(from, -1.0), (to, 1.0)] {
        let samples: Vec<_> =
            midsurface.cut(0, end).into_iter().flat_map(|it| midsurface.along(it)).collect();
        for axis in
            (1..3).filter(|&axis| shear[axis].abs() * (to - from) > 1e-9 * load.moment.abs())
        {
            // Walls carry a shear force in so far as they lie along it.
            let weight = |sample: &Sample| sample.tangent[axis].powi(2) * sample.thickness;
            let total: f64 = samples.iter().map(|sample| weight(sample) * sample.measure).sum();
            for sample in &samples {
                spread_in_material(
                    sample,
                    Vec3::AXES[axis] * (sign * shear[axis] * weight(sample) / total),
                    nodal_load,
                );
            }
        }
    }
    Ok(())
}

/// The compressive stress of beam theory on an end section.
struct Flexure {
    centroid: Vec3,
    gradient: Vec3,
    /// The first moments of the stress about the centroid.
    couple: Vec3,
}

impl Flexure {
    fn of(midsurface: &Midsurface, samples: &[Sample], load: &Bending, key: &str) -> Result<Self> {
        let centroid = samples.iter().map(|sample| sample.middle() * sample.volume()).sum::<Vec3>()
            / samples.iter().map(Sample::volume).sum::<f64>();
        let second = |i: usize, j: usize| -> f64 {
            let arms = samples.iter().map(|sample| (sample.middle() - centroid, sample.volume()));
            arms.map(|(arm, area)| arm[i] * arm[j] * area).sum()
        };
        let (main, other) = if load.about == About::Z { (1, 2) } else { (2, 1) };
        let (product, least) = (second(1, 2), 1e-9 * (second(1, 1) + second(2, 2)));
        // With its mirror image the section is symmetric, so its neutral axis does not tilt.
        let mirrored = midsurface.mirrors.iter().any(|it| it.normal[other].abs() > 0.999);
        let free = !load.restrained && !mirrored && second(other, other) > least;
        let tilt = if free { product / second(other, other) } else { 0.0 };
        let inertia = second(main, main) - tilt * product;
        if inertia <= least {
            let message = "bends a flat end section out of its plane, which direct stresses \
                           cannot do; use a `moment` on each end";
            return Err(Error::input(key, message));
        }
        let gradient = (Vec3::AXES[main] - Vec3::AXES[other] * tilt) * (load.moment / inertia);
        let first = |i: usize| match mirrored && i == other {
            true => 0.0,
            false => gradient[1] * second(i, 1) + gradient[2] * second(i, 2),
        };
        Ok(Self { centroid, gradient, couple: Vec3::new(0.0, first(1), first(2)) })
    }

    fn stress(&self, point: Vec3) -> f64 {
        self.gradient.dot(point - self.centroid)
    }
}
