//! The cross-section of a prismatic case as finite strips, for its signature curve.

use super::midsurface::Midsurface;
use crate::case::Keys;
use crate::case::analysis::SignatureKeys;
use crate::case::load::{Bending, Compression, Load};
use crate::case::support::{Support, SupportKind};
use crate::element::strip::{PER_LINE, Strip};
use crate::error::{Error, Result};
use crate::linalg::dense::axpy;
use crate::material::Material;
use crate::mesh::Side;
use crate::model::{NodalLine, NodalLoad, StripModel};
use crate::rules::{between, positive, require};
use crate::vector::Vec3;
use crate::warning::{Warning, warning};
use std::collections::BTreeMap;

/// Several times what an intricate section needs.
const MOST_LINES: usize = 400;
const MOST_LENGTHS: f64 = 1000.0;

pub(super) fn strip_model(
    keys: &Keys,
    options: &SignatureKeys,
    midsurface: &Midsurface,
    materials: &[Material],
    loads: &[NodalLoad],
    warnings: &mut Vec<Warning>,
) -> Result<StripModel> {
    check_prismatic(keys, midsurface.facts.prismatic)?;
    let mesh = midsurface.mesh;
    let (line_of, count) = nodal_lines(midsurface)?;
    let lines = vec![NodalLine::default(); count];
    let mut stresses = [(); 2].map(|()| vec![0.0; lines.len()]);
    for (load, nodal_load) in keys.loads.iter().zip(loads) {
        for (&node, stress) in &nodal_load.end_stress {
            stresses[usize::from(!load.staging().0)][line_of[node]] += stress;
        }
    }
    let mut strips = Vec::new();
    for side in midsurface.cut(0, 0.0) {
        let part = mesh.elements[side.element].part;
        // The material has been checked by now.
        let (modulus, nu) = materials[part].modulus.zip(materials[part].nu).unwrap_or_default();
        for pair in mesh.side_nodes(side).windows(2) {
            let span = mesh.nodes[pair[1]] - mesh.nodes[pair[0]];
            let ends = [line_of[pair[0]], line_of[pair[1]]];
            let strip = Strip {
                span: [span[1], span[2]],
                thickness: mesh.parts[part].thickness,
                modulus,
                nu,
                stresses: stresses.each_ref().map(|stress| ends.map(|line| stress[line])),
            };
            strips.push((strip, ends));
        }
    }
    let [low, high] = mesh.bounds();
    let size = (high[1] - low[1]).hypot(high[2] - low[2]);
    let greatest_stress = stresses[1].iter().copied().fold(0.0, f64::max);
    let mut strip_model = StripModel { lines, strips, line_of, size, greatest_stress };
    for (i, support) in keys.supports.iter().enumerate() {
        strip_model.support(midsurface, &format!("supports.{i}"), support)?;
    }
    strip_model.share_by_modulus(&mesh.nodes);
    strip_model.check_lengths(options, warnings)?;
    Ok(strip_model)
}

/// For each node, the number of the line along x that it lies on; and how many lines there are.
fn nodal_lines(midsurface: &Midsurface) -> Result<(Vec<usize>, usize)> {
    let mesh = midsurface.mesh;
    let cell = 1e-3 * midsurface.tolerance();
    // Nodes on one line have the same y and z to the bit. The offset keeps round numbers off the
    // borders of the cells.
    let line_key =
        |node: usize| [1, 2].map(|i| (mesh.chart()[node][i] / cell + 0.37).floor() as i64);
    let mut numbers = BTreeMap::new();
    let line_of: Vec<usize> = (0..mesh.nodes.len())
        .map(|node| {
            let next = numbers.len();
            *numbers.entry(line_key(node)).or_insert(next)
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
    Ok((line_of, numbers.len()))
}

fn check_prismatic(keys: &Keys, prismatic: bool) -> Result<()> {
    if !prismatic {
        let message = "a signature curve needs a `section` or an isotropic `plate`, with no holes or diaphragms, \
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

impl StripModel {
    fn check_lengths(&self, options: &SignatureKeys, warnings: &mut Vec<Warning>) -> Result<()> {
        let Some(lengths) = &options.half_wavelengths else { return Ok(()) };
        let count = lengths.len() as f64;
        require(
            (1.0..=MOST_LENGTHS).contains(&count),
            "analysis.half_wavelengths",
            count,
            "1 to 1000 in number",
        )?;
        let range = self.half_wavelengths();
        let (shortest, longest) = (*range.start(), *range.end());
        let key = |i: usize| format!("analysis.half_wavelengths.{i}");
        for (i, &length) in lengths.iter().enumerate() {
            positive(&key(i), length)?;
            let rule = "more than the one before";
            require(i == 0 || length > lengths[i - 1], &key(i), length, rule)?;
        }
        match lengths.iter().filter(|length| !range.contains(length)).count() {
            0 => {}
            beyond if beyond == lengths.len() => between(&key(0), lengths[0], shortest, longest)?,
            beyond => warnings.push(warning!(
                "lengths-left-out",
                "the curve leaves out {beyond} of analysis.half_wavelengths, as rounding would \
                 spoil it below {} and above {longest}",
                shortest as f32
            )),
        }
        Ok(())
    }

    /// Redistributes the stresses among walls of different moduli, as away from the ends plane
    /// sections remain plane. The force stays the same, and so does the moment about any axis that
    /// the supports let the member bend about.
    fn share_by_modulus(&mut self, nodes: &[Vec3]) {
        if self.strips.iter().all(|(strip, _)| strip.modulus == self.strips[0].0.modulus) {
            return;
        }
        let mut places = vec![Vec3::ZERO; self.lines.len()];
        self.line_of.iter().zip(nodes).for_each(|(&line, &node)| places[line] = node);
        let mut directions = vec![Vec3::X];
        let mut extend = |direction: Vec3| {
            let rest = direction.across_all(&directions);
            (rest.norm() > 1e-3).then(|| rest.unit()).inspect(|&unit| directions.push(unit))
        };
        for &[_, y, z, _] in self.lines.iter().flat_map(|line| &line.held) {
            extend(Vec3::new(0.0, y, z));
        }
        let free: Vec<Vec3> = Vec3::AXES.into_iter().filter_map(extend).collect();
        let levers = free.iter().map(|&way| places.iter().map(|place| place.dot(way)).collect());
        let mut planes: Vec<Vec<f64>> = vec![vec![1.0; places.len()]];
        planes.extend(levers);

        // The integral over the section of a strain given at the lines, times a stress in the
        // strips.
        let strips = self.strips.clone();
        let work = |strain: &[f64], stress: &dyn Fn(&Strip, [usize; 2]) -> [f64; 2]| -> f64 {
            let each = |(strip, ends): &(Strip, [usize; 2])| {
                let ([a, b], [p, q]) = (ends.map(|line| strain[line]), stress(strip, *ends));
                strip.width() * strip.thickness * (a * (2.0 * p + q) + b * (p + 2.0 * q)) / 6.0
            };
            strips.iter().map(each).sum()
        };
        let product =
            |a: &[f64], b: &[f64]| work(a, &|strip, ends| ends.map(|line| strip.modulus * b[line]));
        let mean = product(&planes[0], &planes[0]) / work(&planes[0], &|_, _| [1.0; 2]);
        let mut orthonormal: Vec<Vec<f64>> = Vec::new();
        for mut plane in planes {
            let whole = product(&plane, &plane);
            for known in &orthonormal {
                let share = product(known, &plane);
                axpy(&mut plane, -share, known);
            }
            let rest = product(&plane, &plane);
            orthonormal.extend(
                (rest > 1e-12 * whole).then(|| plane.iter().map(|x| x / rest.sqrt()).collect()),
            );
        }
        for kind in 0..2 {
            // Start from the strain that the mean modulus would give, and add the plane strain that
            // restores the force and moments.
            let left =
                |strip: &Strip, _| strip.stresses[kind].map(|s| s * (1.0 - strip.modulus / mean));
            let mut strain = vec![0.0; places.len()];
            orthonormal.iter().for_each(|plane| axpy(&mut strain, work(plane, &left), plane));
            for (strip, ends) in &mut self.strips {
                for (stress, line) in strip.stresses[kind].iter_mut().zip(*ends) {
                    *stress = strip.modulus * (*stress / mean + strain[line]);
                }
            }
        }
    }

    /// Applies what a support does along the length. The ends are simply supported whatever it
    /// says.
    fn support(&mut self, midsurface: &Midsurface, key: &str, support: &Support) -> Result<()> {
        let (mesh, [from, to]) = (midsurface.mesh, midsurface.span(0));
        let place = support.on.select(mesh, &format!("{key}.on"))?;
        let tolerance = midsurface.tolerance();
        let line_of = |side: &Side| {
            let nodes = mesh.side_nodes(*side);
            let (first, last) = (nodes[0], nodes[mesh.order]);
            let length = (mesh.nodes[last][0] - mesh.nodes[first][0]).abs();
            (length > tolerance).then_some((self.line_of[first], length))
        };
        let mut covered = vec![0.0; self.lines.len()];
        place.sides.iter().filter_map(line_of).for_each(|(line, length)| covered[line] += length);
        let mut whole: Vec<bool> =
            covered.iter().map(|&length| length > to - from - tolerance).collect();
        let inner =
            |node: usize| (mesh.nodes[node][0] - from).min(to - mesh.nodes[node][0]) > tolerance;
        let mut inner = place.nodes(mesh).into_iter().filter(|&node| inner(node)).peekable();
        if inner.peek().is_none() && place.faces.is_empty() && !whole.contains(&true) {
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
            for edge in midsurface.edge_nodes(side) {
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
