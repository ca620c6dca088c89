//! The critical stress, load and buckling coefficient that a buckling factor stands for.

use crate::case::load::Load;
use crate::mesh::Rectangle;
use crate::model::{NodalLoad, ReferenceValues};
use std::f64::consts::PI;

/// `rigidity` is that of the plate or web: √(D1 D2) if it is orthotropic.
pub(super) fn reference(
    load: &Load,
    nodal_load: &NodalLoad,
    panel: Option<Rectangle>,
    rigidity: f64,
) -> ReferenceValues {
    let (size, rigidity) = (nodal_load.size, PI * PI * rigidity);
    let over_euler = |stress: Option<f64>, axis: usize| {
        let (stress, panel) = stress.zip(panel)?;
        Some(stress.abs() * panel.thickness * [panel.width, panel.length][axis].powi(2) / rigidity)
    };
    let (stress, load, coefficient) = match load {
        Load::Compression(load) => {
            let psi = load.psi.unwrap_or(1.0);
            // The greatest compression; a tension has no critical value.
            let stress = Some(load.stress.max(psi * load.stress)).filter(|&it| it > 0.0);
            let force = stress.filter(|_| psi == 1.0).map(|_| size);
            (stress, force, over_euler(stress, load.direction as usize))
        }
        Load::Axial(_) | Load::Bending(_) => {
            let compressions = nodal_load.end_stress.values().copied().filter(|&it| it > 0.0);
            let stress = compressions.reduce(f64::max);
            (stress, Some(size), over_euler(stress, 0))
        }
        Load::Shear(load) => (Some(load.stress), Some(size), over_euler(Some(load.stress), 0)),
        Load::Patch(_) => (None, Some(size), panel.map(|panel| size * panel.width / rigidity)),
        Load::Force(_) | Load::Line(_) | Load::Gravity(_) => (None, Some(size), None),
        _ => (None, None, None),
    };
    ReferenceValues { stress, load, coefficient }
}
