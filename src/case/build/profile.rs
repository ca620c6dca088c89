//! The cross-section of a prismatic case as finite strips, for its signature curve.

use super::sites::Sites;
use crate::case::Keys;
use crate::case::analysis::Signature;
use crate::case::geometry::Geometry;
use crate::case::load::{Bending, Compression, Load};
use crate::case::material::Material;
use crate::case::rules::{between, require};
use crate::case::support::{Support, SupportKind};
use crate::element::strip::{PER_LINE, Strip};
use crate::error::{Error, Result};
use crate::model::Loading;
use std::collections::BTreeMap;

/// The matrices are dense: this many lines take about a minute.
const MOST_LINES: usize = 400;
const MOST_LENGTHS: f64 = 1000.0;

/// ux, uy, uz and rx of a line.
pub(crate) type Motion = [f64; PER_LINE];

pub(crate) struct Profile {
    pub lines: Vec<Line>,
    /// Each with the two lines that it joins.
    pub strips: Vec<(Strip, [usize; 2])>,
    /// For each node of the mesh, the line that it lies on.
    pub line_of: Vec<usize>,
    /// The diagonal of the rectangle around the section.
    pub size: f64,
}

/// A line of nodes along x.
#[derive(Clone, Default)]
pub(crate) struct Line {
    /// The motions that supports prevent.
    pub held: Vec<Motion>,
    pub springs: Motion,
    /// Compression from the constant loads, and from those that the factor scales.
    pub stress: [f64; 2],
}

pub(super) fn profile(
    keys: &Keys,
    options: &Signature,
    sites: &Sites,
    materials: &[Material],
    loads: &[Loading],
) -> Result<Profile> {
    check_prismatic(keys)?;
    let mesh = sites.mesh;
    let cell = 1e-3 * sites.slack();
    // Nodes on one line were given the very same y and z.
    let spot = |node: usize| [1, 2].map(|i| (mesh.chart()[node][i] / cell + 0.37).floor() as i64);
    let mut numbers = BTreeMap::new();
    let line_of: Vec<usize> = (0..mesh.nodes.len())
        .map(|node| {
            let next = numbers.len();
            *numbers.entry(spot(node)).or_insert(next)
        })
        .collect();
    if numbers.len() > MOST_LINES {
        let message = format!(
            "has {} nodes across the section, but a signature curve takes at most {MOST_LINES}; \
             make it coarser",
            numbers.len()
        );
        return Err(Error::input("mesh", message));
    }
    let mut lines = vec![Line::default(); numbers.len()];
    for (load, loading) in keys.loads.iter().zip(loads) {
        for (&node, stress) in &loading.end_stress {
            lines[line_of[node]].stress[usize::from(!load.staging().0)] += stress;
        }
    }
    let mut strips = Vec::new();
    for side in sites.cut(0, 0.0) {
        let part = mesh.elements[side.element].part;
        // The material has been checked by now.
        let (modulus, nu) = materials[part].modulus.zip(materials[part].nu).unwrap_or_default();
        for pair in mesh.side_nodes(side).windows(2) {
            let span = mesh.nodes[pair[1]] - mesh.nodes[pair[0]];
            let strip = Strip {
                span: [span[1], span[2]],
                thickness: mesh.parts[part].thickness,
                modulus,
                nu,
            };
            strips.push((strip, [line_of[pair[0]], line_of[pair[1]]]));
        }
    }
    let [low, high] = mesh.bounds();
    let mut profile =
        Profile { lines, strips, line_of, size: (high[1] - low[1]).hypot(high[2] - low[2]) };
    for (i, support) in keys.supports.iter().enumerate() {
        profile.support(sites, &format!("supports.{i}"), support)?;
    }
    profile.check_lengths(options)?;
    Ok(profile)
}

fn check_prismatic(keys: &Keys) -> Result<()> {
    let prismatic = match &keys.geometry {
        Geometry::Section(_) => true,
        Geometry::Plate(plate) => {
            let through = plate.stiffeners.iter().all(|s| s.along() == 0 && s.range.is_none());
            through && plate.holes.is_empty() && plate.rigidities.is_none()
        }
        _ => false,
    };
    if !prismatic {
        let message = "a signature curve needs a `section`, or an isotropic `plate` with no holes \
                       whose stiffeners all run its whole length; use a `buckling` analysis";
        return Err(Error::input("analysis.type", message));
    }
    let uniform = |load: &Load| match load {
        Load::Compression(Compression { end_ratio, direction, .. }) => {
            *direction as usize == 0 && end_ratio.is_none_or(|ratio| ratio == 1.0)
        }
        Load::Bending(Bending { end_ratio, .. }) => end_ratio.is_none_or(|ratio| ratio == 1.0),
        load => matches!(load, Load::Axial(_)),
    };
    keys.loads.iter().position(|load| !uniform(load)).map_or(Ok(()), |i| {
        let message = "is not a stress along x that is the same at every x, as a signature curve \
                       needs; use `compression`, `axial` or `bending`, with no `end_ratio`";
        Err(Error::input(format!("loads.{i}"), message))
    })
}

impl Profile {
    fn check_lengths(&self, options: &Signature) -> Result<()> {
        let Some(lengths) = &options.half_wavelengths else { return Ok(()) };
        let count = lengths.len() as f64;
        require(
            (1.0..=MOST_LENGTHS).contains(&count),
            "analysis.half_wavelengths",
            count,
            "1 to 1000 in number",
        )?;
        for (i, &length) in lengths.iter().enumerate() {
            // Beyond these, rounding spoils the answer.
            let key = format!("analysis.half_wavelengths.{i}");
            between(
                &key,
                length,
                f64::from((1e-3 * self.size) as f32),
                (300.0 * self.size).ceil(),
            )?;
            require(i == 0 || length > lengths[i - 1], &key, length, "more than the one before")?;
        }
        Ok(())
    }

    /// Applies what a support does along the length. The ends are simply supported whatever it
    /// says.
    fn support(&mut self, sites: &Sites, key: &str, support: &Support) -> Result<()> {
        let (mesh, [from, to]) = (sites.mesh, sites.span(0));
        let place = support.on.select(mesh, &format!("{key}.on"))?;
        let mut covered = vec![false; mesh.nodes.len()];
        place.nodes(mesh).into_iter().for_each(|node| covered[node] = true);
        let mut whole = vec![true; self.lines.len()];
        self.line_of.iter().zip(&covered).for_each(|(&line, covered)| whole[line] &= covered);
        let slack = sites.slack();
        let inner =
            |node: usize| (mesh.nodes[node][0] - from).min(to - mesh.nodes[node][0]) > slack;
        let mut inner = (0..covered.len()).filter(|&node| covered[node] && inner(node)).peekable();
        if inner.peek().is_none() {
            return Ok(());
        }
        let plain = matches!(support.kind, None | Some(SupportKind::Simple | SupportKind::Clamped))
            && support.torsion.is_none()
            && place.faces.is_empty()
            && support.fix.iter().all(|&component| (component as usize) < PER_LINE)
            && support.spring.iter().flat_map(|spring| spring.given()).all(|(i, _)| i < PER_LINE);
        if !plain || inner.any(|node| !whole[self.line_of[node]]) {
            let message = "cannot be part of a signature curve, which takes supports at the ends \
                           or on lines along the whole length: `simple`, `clamped`, or `fix` and \
                           `spring` in ux, uy, uz and rx";
            return Err(Error::input(key, message));
        }
        let unit = |i: usize| std::array::from_fn(|j| f64::from(i == j));
        for &side in &place.sides {
            for edge in sites.edge_nodes(side) {
                // Each line once, and only by a side that runs along it.
                if edge.outward[0].abs() > 0.5
                    || !std::mem::take(&mut whole[self.line_of[edge.node]])
                {
                    continue;
                }
                let line = &mut self.lines[self.line_of[edge.node]];
                line.held.extend(support.kind.map(|_| [0.0, edge.normal[1], edge.normal[2], 0.0]));
                line.held.extend((support.kind == Some(SupportKind::Clamped)).then(|| unit(3)));
                line.held.extend(support.fix.iter().map(|&component| unit(component as usize)));
                for (i, stiffness) in support.spring.iter().flat_map(|spring| spring.given()) {
                    line.springs[i] += stiffness;
                }
            }
        }
        Ok(())
    }
}
