//! The planes whose forces a case asks for.

use super::midsurface::Midsurface;
use crate::case::Keys;
use crate::error::{Error, Result};
use crate::mesh::Place;
use crate::model::{Cut, CutNode};
use std::collections::BTreeMap;

pub(super) fn cuts(midsurface: &Midsurface, keys: &Keys) -> Result<Vec<(String, Cut)>> {
    let mut cuts = Vec::new();
    for (name, plane) in &keys.cuts {
        let key = format!("cuts.{name}");
        if midsurface.facts.halved {
            let message = "would cut only the half that is modelled; set geometry.whole to true";
            return Err(Error::input(key, message));
        }
        let mut given = [plane.x, plane.y, plane.z]
            .into_iter()
            .enumerate()
            .filter_map(|(axis, at)| Some((axis, at?)));
        let (Some((axis, at)), None) = (given.next(), given.next()) else {
            return Err(Error::input(key, "needs just one of x, y and z, as in {\"x\": 800}"));
        };
        cuts.push((name.clone(), cut(midsurface, &key, axis, at)?));
    }
    Ok(cuts)
}

fn cut(midsurface: &Midsurface, key: &str, axis: usize, at: f64) -> Result<Cut> {
    let (mesh, tolerance, name) = (midsurface.mesh, midsurface.tolerance(), ["x", "y", "z"][axis]);
    let past = |node: usize| mesh.chart()[node][axis] - at;
    let mut nodes = BTreeMap::<usize, (CutNode, [f64; 2])>::new();
    for (element, quad) in mesh.elements.iter().enumerate() {
        let reaches =
            [-1.0, 1.0].map(|sense| quad.nodes.iter().any(|&node| sense * past(node) > tolerance));
        if reaches == [true; 2] {
            let [low, high] = [f64::min, f64::max]
                .map(|pick| quad.nodes.iter().map(|&node| past(node)).fold(0.0, pick) + at);
            let message = format!(
                "{name} = {at} runs through an element that spans {} to {}; move it to a line of \
                 the mesh that crosses the whole structure",
                low as f32, high as f32
            );
            return Err(Error::input(key, message));
        }
        let Some(side) = reaches.iter().position(|&it| it) else { continue };
        for (k, &node) in quad.nodes.iter().enumerate().filter(|it| past(*it.1).abs() <= tolerance)
        {
            let (entry, areas) = nodes.entry(node).or_default();
            entry.neighbours[side]
                .extend(quad.nodes.iter().filter(|&&it| past(it).abs() > tolerance));
            areas[side] +=
                midsurface.over(element).map(|it| it.shares[k].1 * it.measure).sum::<f64>();
        }
    }
    for (element, quad) in mesh.elements.iter().enumerate() {
        let is_beyond = quad.nodes.iter().any(|&node| past(node) > tolerance);
        for (k, node) in quad.nodes.iter().enumerate() {
            nodes.entry(*node).and_modify(|it| it.0.elements.push((element, k, is_beyond)));
        }
    }
    let mut sides = midsurface.cut(axis, at);
    // A line within the structure is a side of two elements; the section is that of those beyond.
    let is_beyond =
        |element: usize| mesh.elements[element].nodes.iter().any(|&node| past(node) > tolerance);
    if sides.iter().any(|side| is_beyond(side.element)) {
        sides.retain(|side| is_beyond(side.element));
    }
    if sides.is_empty() {
        let [low, high] = mesh.bounds().map(|corner| corner[axis] as f32);
        let message =
            format!("{name} = {at} cuts nothing; the structure has {name} from {low} to {high}");
        return Err(Error::input(key, message));
    }
    let node = |(node, (entry, [before, beyond])): (usize, (CutNode, [f64; 2]))| CutNode {
        node,
        share_beyond: beyond / (before + beyond),
        ..entry
    };
    Ok(Cut {
        centroid: midsurface.centroid_of(&Place { sides, ..Place::default() }),
        beyond: (0..mesh.nodes.len()).map(|node| past(node) > tolerance).collect(),
        nodes: nodes.into_iter().map(node).collect(),
    })
}
