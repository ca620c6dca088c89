//! Patch loads, spread evenly or pressed in by a stiff ram.

use super::midsurface::{Midsurface, Sample, spread_in_material};
use crate::case::load::{Load, Patch, Ram};
use crate::error::{Error, Result};
use crate::mesh::Filter;
use crate::model::{ConstraintBuilder, NodalLoad, StraightEdge};
use crate::rules::positive;
use crate::shapes::demands::PatchDemand;
use crate::vector::Vec3;

/// The x of the ends of a patch or a bearing plate, checked.
pub(super) fn ends(midsurface: &Midsurface, key: &str, patch: &PatchDemand) -> Result<[f64; 2]> {
    positive(&format!("{key}.length"), patch.length)?;
    let ([left, right], tolerance) = (midsurface.span(0), midsurface.tolerance());
    let [from, to] = patch.ends(left + right);
    if from < left - tolerance || to > right + tolerance {
        let message = format!(
            "runs from x = {from} to {to}, off the edge from {left} to {right}; shorten it or \
             move its `centre`"
        );
        return Err(Error::input(key, message));
    }
    Ok([from, to])
}

pub(super) fn press(
    midsurface: &Midsurface,
    key: &str,
    patch: &Patch,
    loads: &[Load],
    constraints: &mut ConstraintBuilder,
    nodal_load: &mut NodalLoad,
) -> Result<()> {
    let ([from, to], tolerance) = (ends(midsurface, key, &patch.demand())?, midsurface.tolerance());
    let under = |&node: &usize| {
        (from - tolerance..=to + tolerance).contains(&midsurface.mesh.chart()[node][0])
    };
    for &end in patch.edge.ends() {
        let at = midsurface.span(1)[end];
        let mut sides = midsurface.panel_edge(1, at);
        sides.retain(|&side| midsurface.mesh.side_nodes(side).iter().all(under));
        let samples: Vec<Sample> = sides.iter().flat_map(|&side| midsurface.along(side)).collect();
        let along_x = |sample: &Sample| sample.tangent[0].abs();
        let length: f64 = samples.iter().map(|sample| along_x(sample) * sample.measure).sum();
        if (length - patch.length).abs() > 1e-3 * patch.length {
            let message = format!(
                "needs a {} edge with nodes at x = {from} and {to}; use a `force` on a named place",
                ["bottom", "top"][end]
            );
            return Err(Error::input(key, message));
        }
        let intensity = Vec3::Y * ([1.0, -1.0][end] * patch.force / length);
        samples
            .iter()
            .for_each(|sample| spread_in_material(sample, intensity * along_x(sample), nodal_load));
        if patch.ram == Ram::Stiff {
            let ram = stiff_ram(midsurface, patch, [from, to], at, loads);
            for terms in ram.ties(midsurface.mesh.chart()) {
                let (node, tied) = (terms[0].0, constraints.tie_late(&terms));
                tied.map_err(|_| {
                    let message = format!(
                        "is \"stiff\", which keeps the loaded stretch straight, but a `displacement` \
                         load bends it at {}; remove one of them",
                        midsurface.mesh.chart()[node]
                    );
                    Error::input(format!("{key}.ram"), message)
                })?;
            }
        }
    }
    nodal_load.size = patch.force;
    Ok(())
}

/// The nodes under a ram that bears on the edge y = `at`, from one x to another.
fn stiff_ram(
    midsurface: &Midsurface,
    patch: &Patch,
    [from, to]: [f64; 2],
    at: f64,
    loads: &[Load],
) -> StraightEdge {
    // A ram that lets the flange twist bears on it along the web only.
    let across = (patch.hold == Some(false)).then_some([0.0; 2]);
    let contact = midsurface.mesh.select_in(
        midsurface.mesh.panel_chart(),
        &Filter([Some([from, to]), Some([at, at]), across]),
    );
    let nodes = contact.nodes(midsurface.mesh);
    let drives = |load: &Load| {
        let Load::Displacement(motion) = load else { return false };
        let moved = motion.on.select(midsurface.mesh, "").map(|place| place.nodes(midsurface.mesh));
        motion.uy.is_some() && moved.is_ok_and(|moved| moved.iter().all(|it| nodes.contains(it)))
    };
    // The ram pivots, as one held level would pass a moment to the ground wherever the web is not
    // symmetric. But if a `displacement` drives part of it, nothing else would keep it level.
    let slopes = Vec::from_iter((!loads.iter().any(drives)).then_some(Vec3::X));
    let nodes = nodes.into_iter().map(|node| (node, 1.0)).collect();
    let mut ram = StraightEdge { normal: Vec3::Y, nodes, slopes, mirrors: Vec::new() };
    ram.mirror(midsurface);
    ram
}
