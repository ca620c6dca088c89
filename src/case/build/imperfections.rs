//! Imperfections as offsets of the nodes.

use super::stages::MOST_MODES;
use crate::case::Keys;
use crate::case::geometry::Panel;
use crate::case::imperfection::{Imperfection, Waves};
use crate::case::rules::between;
use crate::error::{Error, Result};
use crate::model::{Deformation, Model};
use crate::vector::Vec3;
use std::f64::consts::PI;

pub(super) fn check(keys: &Keys, panel: Option<Panel>) -> Result<()> {
    for (i, imperfection) in keys.imperfections.iter().enumerate() {
        let key = format!("imperfections.{i}");
        match imperfection {
            Imperfection::Mode(shape) => {
                between(&format!("{key}.mode"), shape.mode.unwrap_or(1) as f64, 1.0, MOST_MODES)?
            }
            Imperfection::Sine(waves) | Imperfection::Cosine(waves) => {
                for (k, &count) in waves.half_waves.iter().flatten().enumerate() {
                    between(&format!("{key}.half_waves.{k}"), count as f64, 1.0, 1000.0)?;
                }
                if panel.is_none() {
                    return Err(Error::input(
                        key,
                        "needs a plate or a web to lie on; use a `mode` imperfection",
                    ));
                }
            }
        }
    }
    Ok(())
}

/// The highest buckling mode that the imperfections use, or 0.
pub(crate) fn highest_mode(keys: &Keys) -> usize {
    let number = |imperfection: &Imperfection| match imperfection {
        Imperfection::Mode(shape) => shape.mode.unwrap_or(1),
        _ => 0,
    };
    keys.imperfections.iter().map(number).max().unwrap_or(0)
}

/// `modes` are the buckling modes of the perfect structure, with a crest of 1.
pub(crate) fn imperfection_offsets(
    keys: &Keys,
    model: &Model,
    panel: Option<Panel>,
    modes: &[Deformation],
) -> Result<Vec<Vec3>> {
    let mut offsets = vec![Vec3::ZERO; model.mesh.nodes.len()];
    for (i, imperfection) in keys.imperfections.iter().enumerate() {
        let mut waves = |waves: &Waves, power: i32| {
            let ([m, n], Some(panel)) = (waves.half_waves.unwrap_or([1, 1]), panel) else { return };
            // Stiffeners go along with the plate; flanges and end plates lie where it is zero.
            for (offset, &Vec3([x, y, _])) in offsets.iter_mut().zip(model.mesh.chart()) {
                let (along, across) =
                    ((x / panel.length).clamp(0.0, 1.0), (y / panel.width).clamp(0.0, 1.0));
                offset[2] += waves.amplitude
                    * ((m as f64 * PI * along).sin() * (n as f64 * PI * across).sin()).powi(power);
            }
        };
        match imperfection {
            Imperfection::Sine(sine) => waves(sine, 1),
            Imperfection::Cosine(cosine) => waves(cosine, 2),
            Imperfection::Mode(shape) => {
                let number = shape.mode.unwrap_or(1);
                let absent = || {
                    Error::input(
                        format!("imperfections.{i}"),
                        format!(
                            "is mode {number}, but these loads have {} buckling modes; use another shape",
                            modes.len()
                        ),
                    )
                };
                let mode = modes.get(number - 1).ok_or_else(absent)?;
                offsets
                    .iter_mut()
                    .zip(&mode.shifts)
                    .for_each(|(offset, &shift)| *offset += shift * shape.amplitude);
            }
        }
    }
    Ok(offsets)
}
