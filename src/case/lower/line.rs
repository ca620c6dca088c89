//! A load along an edge, in the sheet and at right angles to the edge.

use super::amount::AmountField;
use super::midsurface::{Midsurface, spread_in_material};
use crate::case::load::Line;
use crate::error::{Error, Result};
use crate::mesh::Side;
use crate::model::NodalLoad;
use crate::warning::Warning;
use std::collections::BTreeMap;

pub(super) fn press(
    midsurface: &Midsurface,
    key: &str,
    load: &Line,
    nodal_load: &mut NodalLoad,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let (mesh, place) = (midsurface.mesh, format!("{key}.on"));
    load.on.require_lines(mesh, &place, "a `line` load")?;
    let sides = load.on.select(mesh, &place)?.sides;
    let ends = |side: Side| {
        let nodes = mesh.side_nodes(side);
        [nodes[0].min(nodes[mesh.order]), nodes[0].max(nodes[mesh.order])]
    };
    let mut meeting: BTreeMap<_, Vec<usize>> =
        sides.iter().map(|&side| (ends(side), Vec::new())).collect();
    for side in (0..mesh.elements.len()).flat_map(Side::all) {
        meeting.entry(ends(side)).and_modify(|parts| parts.push(mesh.elements[side.element].part));
    }
    // Where a web meets a flange, the edge is the web's.
    let is_edge = |parts: &[usize]| {
        parts.len() == 1
            || midsurface.panel.is_some()
                && parts.iter().filter(|&&it| mesh.in_main_panel(it)).count() == 1
    };
    if let Some((inner, _)) = meeting.iter().find(|it| !is_edge(it.1)) {
        let message = format!(
            "{} is no edge near {}, as the steel goes on beyond it; put a `force` there",
            load.on,
            mesh.chart()[inner[0]]
        );
        return Err(Error::input(place, message));
    }
    let field = AmountField::new(midsurface, &format!("{key}.intensity"), &load.intensity)?;
    let intensities = field.along(&sides, warnings)?;
    let pieces =
        || sides.iter().map(|&side| midsurface.along(side)).zip(intensities.iter().copied());
    for (sample, intensity) in
        pieces().flat_map(|(samples, values)| samples.into_iter().zip(values))
    {
        spread_in_material(
            &sample,
            sample.normal.cross(sample.tangent).unit() * intensity,
            nodal_load,
        );
    }
    nodal_load.size = field.total(pieces());
    Ok(())
}
