//! The stresses of welding and of rolling, laid over each flat of the section.

use super::flats::{Flat, flats};
use super::profile::Profile;
use super::{Field, patterns};
use crate::case::geometry::Geometry;
use crate::case::residual::{Rolled, Welded};
use crate::case::rules::positive;
use crate::error::{Error, Result};

/// The default reach of a tension block in thicknesses: Faulkner's value after shakedown.
const BLOCK_THICKNESSES: f64 = 3.0;
/// The most compression that the default block leaves, over its tension.
const USUAL_COMPRESSION: f64 = 0.25;

impl Field<'_> {
    fn add_across(&mut self, flat: &Flat, profile: &Profile) {
        for &element in &flat.elements {
            for cell in &mut self.cells[element] {
                cell.add(0, profile, self.slack, |point| flat.distance(point));
            }
        }
    }

    /// The lowest in a flat; `key` is what the user may give instead.
    fn yield_stress(&self, flat: &Flat, key: &str) -> Result<f64> {
        let of = |&element: &usize| {
            self.model.sections[self.model.mesh.elements[element].part].yield_stress
        };
        let lowest = flat.elements.iter().filter_map(of).reduce(f64::min);
        lowest.ok_or_else(|| Error::input(key, "is missing; give it, or the material's `fy`"))
    }

    pub(super) fn add_welded(
        &mut self,
        key: &str,
        welded: &Welded,
        geometry: &Geometry,
    ) -> Result<()> {
        let &Welded { tension, width, compression, .. } = welded;
        for (name, value) in [("tension", tension), ("width", width), ("compression", compression)]
        {
            value.map_or(Ok(()), |value| positive(&format!("{key}.{name}"), value))?;
        }
        if width.is_some() && compression.is_some() {
            return Err(Error::input(key, "has both `width` and `compression`; give one of them"));
        }
        let mut flats = flats(&self.model.mesh);
        self.place_welds(key, welded, geometry, &mut flats)?;
        flats.retain(|flat| !flat.joints.is_empty());
        if flats.is_empty() {
            return Err(Error::input(
                key,
                "finds no sharp joint between parts along x; give the [y, z] of the `welds`, or a \
                 `custom` distribution",
            ));
        }
        for flat in &flats {
            let part = &self.model.mesh.parts[flat.part];
            let tension =
                tension.map_or_else(|| self.yield_stress(flat, &format!("{key}.tension")), Ok)?;
            let reach = |served: f64| {
                let leaving = |stress: f64| served * stress / (tension + stress);
                let usual =
                    leaving(USUAL_COMPRESSION * tension).min(BLOCK_THICKNESSES * part.thickness);
                width.or(compression.map(leaving)).unwrap_or(usual)
            };
            let too_wide = || {
                let (name, value) = width
                    .map_or(("compression", compression.unwrap_or(0.0)), |width| ("width", width));
                let message = format!(
                    "is {value}, which leaves \"{}\" with more compression than the tension of \
                     {tension}; make it smaller",
                    part.name
                );
                Error::input(format!("{key}.{name}"), message)
            };
            let profile =
                patterns::welded(flat.width, &flat.joints, tension, reach).ok_or_else(too_wide)?;
            self.add_across(flat, &profile);
        }
        Ok(())
    }

    /// Makes the welds the flats' joints.
    fn place_welds(
        &self,
        key: &str,
        welded: &Welded,
        geometry: &Geometry,
        flats: &mut [Flat],
    ) -> Result<()> {
        let welds = match (&welded.welds, geometry) {
            (Some(welds), _) => {
                flats.iter_mut().for_each(|flat| flat.joints.clear());
                welds.clone()
            }
            (None, Geometry::Plate(plate)) => vec![[0.0, 0.0], [plate.width, 0.0]],
            (None, _) => Vec::new(),
        };
        for (i, weld) in welds.into_iter().enumerate() {
            let mut found = false;
            for flat in flats.iter_mut() {
                let joint = flat.locate(weld, 0.5 * self.model.mesh.parts[flat.part].thickness);
                found |= joint.is_some();
                flat.joints.extend(joint);
            }
            if !found {
                let message = format!(
                    "is {weld:?}, which is on no flat wall along x; give [y, z] of a point of the \
                     mid-line"
                );
                return Err(Error::input(format!("{key}.welds.{i}"), message));
            }
        }
        Ok(())
    }

    pub(super) fn add_rolled(&mut self, key: &str, rolled: &Rolled) -> Result<()> {
        let stress_key = format!("{key}.stress");
        rolled.stress.map_or(Ok(()), |stress| positive(&stress_key, stress))?;
        let mut flats = flats(&self.model.mesh);
        flats.retain(|flat| !flat.joints.is_empty());
        if flats.is_empty() {
            return Err(Error::input(
                key,
                "needs a web and flanges along x that meet at sharp corners; use `welded` or a \
                 `custom` distribution",
            ));
        }
        let [low, high] = self.model.mesh.bounds();
        let share = if high[1] - low[1] > 1.2 * (high[2] - low[2]) { 0.3 } else { 0.5 };
        for flat in &flats {
            let usual = || self.yield_stress(flat, &stress_key).map(|fy| share * fy);
            let stress = rolled.stress.map_or_else(usual, Ok)?;
            self.add_across(flat, &patterns::rolled(flat.width, &flat.joints, stress));
        }
        Ok(())
    }
}
