//! A torque on a closed section, as the shear flow of Saint-Venant torsion.

use super::midsurface::{Sample, centroid, spread_in_material};
use crate::linalg::dense::{axpy, dot, scale, symmetric_eigen};
use crate::model::NodalLoad;
use crate::vector::Vec3;
use std::collections::BTreeMap;

/// One side of an element, along which the flow is constant.
struct FlowWall<'a> {
    samples: Vec<&'a Sample>,
    /// Among the corners of all the walls.
    ends: [usize; 2],
    /// Twice the area that it sweeps about the centroid.
    swept: f64,
    /// Its thickness over its width.
    conductance: f64,
}

/// Applies the part of a moment that twists the closed cells of a plane section, and returns it.
/// Lines that close no cell take none.
pub(super) fn twist_cells(samples: &[Sample], moment: Vec3, nodal_load: &mut NodalLoad) -> Vec3 {
    let centre = centroid(samples);
    let Some(axis) = section_normal(samples, centre) else { return Vec3::ZERO };
    let (walls, corners) = walls(samples, centre, axis);
    let warping = warping(&walls, corners);
    let flow =
        |it: &FlowWall| it.conductance * (it.swept - warping[it.ends[1]] + warping[it.ends[0]]);
    let closed: f64 = walls.iter().map(|it| flow(it) * it.swept).sum();
    let open: f64 = samples.iter().map(|it| it.measure * it.thickness.powi(3) / 3.0).sum();
    if closed <= open {
        return Vec3::ZERO;
    }
    let torque = moment.dot(axis);
    for wall in &walls {
        for sample in &wall.samples {
            spread_in_material(sample, sample.tangent * (flow(wall) * torque / closed), nodal_load);
        }
    }
    axis * torque
}

/// The normal of the one plane that some lines lie in.
fn section_normal(samples: &[Sample], centre: Vec3) -> Option<Vec3> {
    let arms = || samples.iter().map(|it| it.middle() - centre);
    let axes = symmetric_eigen(3, |i, j| arms().map(|arm| arm[i] * arm[j]).sum())?;
    let is_plane = samples[0].tangent != Vec3::ZERO && axes[0].0 < 1e-4 * axes[1].0;
    is_plane.then(|| Vec3([0, 1, 2].map(|i| axes[0].1[i])))
}

/// With the number of their corners.
fn walls(samples: &[Sample], centre: Vec3, axis: Vec3) -> (Vec<FlowWall<'_>>, usize) {
    let mut sides = BTreeMap::<Vec<usize>, Vec<&Sample>>::new();
    for sample in samples {
        sides.entry(sample.shares.iter().map(|it| it.0).collect()).or_default().push(sample);
    }
    let (mut corners, mut walls) = (BTreeMap::new(), Vec::new());
    for (nodes, samples) in sides {
        let ends = [nodes[0], nodes[nodes.len() - 1]].map(|node| {
            let next = corners.len();
            *corners.entry(node).or_insert(next)
        });
        let sweep = |it: &&Sample| (it.middle() - centre).cross(it.tangent).dot(axis) * it.measure;
        let swept = samples.iter().map(sweep).sum();
        let resistance: f64 = samples.iter().map(|it| it.measure / it.thickness).sum();
        walls.push(FlowWall { samples, ends, swept, conductance: 1.0 / resistance });
    }
    (walls, corners.len())
}

/// At each corner, the warping that balances the flows there; by conjugate gradients.
fn warping(walls: &[FlowWall], corners: usize) -> Vec<f64> {
    let gathered = |slip: &dyn Fn(&FlowWall) -> f64| {
        let mut sums = vec![0.0; corners];
        for wall in walls {
            sums[wall.ends[0]] -= wall.conductance * slip(wall);
            sums[wall.ends[1]] += wall.conductance * slip(wall);
        }
        sums
    };
    let enough = 1e-24 * walls.iter().map(|it| (it.conductance * it.swept).powi(2)).sum::<f64>();
    let mut residual = gathered(&|it| it.swept);
    let (mut warping, mut search) = (vec![0.0; corners], residual.clone());
    for _ in 0..10 * corners {
        let before = dot(&residual, &residual);
        if before <= enough {
            break;
        }
        let response = gathered(&|it| search[it.ends[1]] - search[it.ends[0]]);
        let step = before / dot(&search, &response);
        axpy(&mut warping, step, &search);
        axpy(&mut residual, -step, &response);
        scale(&mut search, dot(&residual, &residual) / before);
        axpy(&mut search, 1.0, &residual);
    }
    warping
}
