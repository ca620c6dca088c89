//! Loads on the material itself: its weight, and a change of its temperature.

use super::amount::AmountField;
use super::midsurface::{Midsurface, spread_in_material};
use crate::case::Keys;
use crate::case::load::{Gravity, Temperature};
use crate::element::ElementName;
use crate::error::{Error, Result};
use crate::material::Material;
use crate::model::NodalLoad;
use crate::rules::{not_negative, require};
use crate::vector::Vec3;
use crate::warning::{Warning, warning};

/// The weight of steel in N/mm³, and the ratio to it either way from which units are doubted.
const STEEL_WEIGHT: f64 = 7.7e-5;
const IMPLAUSIBLE: f64 = 300.0;
/// No solid expands by this much in a degree.
const MOST_EXPANSION: f64 = 1e-3;

fn missing(name: &str, key: &str, part: &str, usual: &str) -> Error {
    let message = format!("is missing for \"{part}\", and {key} needs it; steel has {usual}");
    Error::input(format!("material.{name}"), message)
}

/// `materials` are the parts'.
pub(super) fn weigh(
    midsurface: &Midsurface,
    (keys, materials): (&Keys, &[Material]),
    key: &str,
    load: &Gravity,
    nodal_load: &mut NodalLoad,
) -> Result<Option<Warning>> {
    let (mesh, acceleration, mut heaviest) = (midsurface.mesh, Vec3(load.acceleration), 0.0_f64);
    nodal_load.weight = vec![Vec3::ZERO; mesh.parts.len()];

    for (element, quad) in mesh.elements.iter().enumerate() {
        let density = materials[quad.part].density.ok_or_else(|| {
            missing("density", key, &mesh.parts[quad.part].name, "7.85e-9 in N-mm, and 7850 in N-m")
        })?;
        not_negative("material.density", density)?;
        nodal_load.weight[quad.part] = acceleration * (density * mesh.parts[quad.part].thickness);
        heaviest = heaviest.max(density * acceleration.norm());
        for sample in midsurface.over(element) {
            spread_in_material(&sample, acceleration * (density * sample.thickness), nodal_load);
            nodal_load.size += density * sample.volume() * acceleration.norm();
        }
    }
    let steel = STEEL_WEIGHT * keys.units.megapascal() / keys.units.millimetre();
    Ok((heaviest > 0.0 && (heaviest / steel).ln().abs() > IMPLAUSIBLE.ln()).then(|| {
        warning!(
            "units",
            "{key}: density times acceleration is {heaviest:.2e}, but steel weighs {steel:.2e} in \
             {}; check the units",
            keys.units.name()
        )
    }))
}

pub(super) fn heat(
    midsurface: &Midsurface,
    (keys, materials): (&Keys, &[Material]),
    key: &str,
    load: &Temperature,
    nodal_load: &mut NodalLoad,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let mesh = midsurface.mesh;
    if load.change.uniform().is_none() && keys.mesh.element == Some(ElementName::BagchiRockey) {
        let message = "is a formula, which \"bagchi-rockey\" cannot take; use the default element";
        return Err(Error::input(format!("{key}.change"), message));
    }
    let faces = match &load.on {
        Some(on) => on.surfaces(mesh, &format!("{key}.on"), "a temperature")?,
        None => (0..mesh.elements.len()).collect(),
    };
    let field = AmountField::new(midsurface, &format!("{key}.change"), &load.change)?;
    for (face, changes) in field.over(&faces, warnings)? {
        let part = mesh.elements[face].part;
        let expansion = materials[part].expansion.ok_or_else(|| {
            missing("expansion", key, &mesh.parts[part].name, "1.2e-5 for each kelvin")
        })?;
        let rule = format!("a strain for each degree, under {MOST_EXPANSION}: steel has 1.2e-5");
        require(expansion.abs() < MOST_EXPANSION, "material.expansion", expansion, &rule)?;
        nodal_load.size = changes
            .into_iter()
            .fold(nodal_load.size, |most, it| if it.abs() > most.abs() { it } else { most });
        nodal_load.thermal.insert(face, changes.map(|change| expansion * change));
    }
    Ok(())
}
