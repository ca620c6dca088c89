//! The unit of each key of a case.

use super::figures::figure;
use crate::case::read::set::steps;
use crate::formats::keys::{is_type, member};
use serde_json::Value;

/// A unit that results are shown in.
#[derive(Clone, Copy)]
pub(super) struct ShownUnit {
    pub name: &'static str,
    /// In the case's own unit.
    size: f64,
}

impl ShownUnit {
    pub const DEGREES: Self = Self { name: "degrees", size: 1.0 };

    pub fn of(self, value: f64) -> f64 {
        value / self.size
    }

    /// As "12.345 kN".
    pub fn text(self, value: f64) -> String {
        format!("{} {}", figure(self.of(value)), self.name)
    }
}

#[derive(Clone, Copy)]
pub(super) struct UnitLabels {
    pub length: &'static str,
    pub force: &'static str,
    pub stress: &'static str,
    pub moment: &'static str,
}

impl UnitLabels {
    /// `name` is as in a summary.
    pub fn named(name: &str) -> Self {
        let [length, force, stress, moment] =
            match name.trim().to_lowercase().replace(['_', ' '], "-").as_str() {
                "n-m" => ["m", "N", "Pa", "N·m"],
                "lbf-in" => ["in", "lbf", "psi", "lbf·in"],
                "kip-in" => ["in", "kip", "ksi", "kip·in"],
                _ => ["mm", "N", "MPa", "N·mm"],
            };
        Self { length, force, stress, moment }
    }

    /// For forces and for moments: kN and kNm in a metric case.
    pub fn shown(&self) -> [ShownUnit; 2] {
        let units = match self.length {
            "mm" => [("kN", 1e3), ("kNm", 1e6)],
            "m" => [("kN", 1e3), ("kNm", 1e3)],
            _ => [(self.force, 1.0), (self.moment, 1.0)],
        };
        units.map(|(name, size)| ShownUnit { name, size })
    }

    /// Of the number, or the list of them, at a key path of `case`; empty if it has none.
    pub fn of_key(&self, case: &Value, path: &str) -> String {
        let Self { length, force, stress, moment } = *self;
        let path = path.to_lowercase().replace(['-', ' '], "_");
        let steps = steps(&path);
        let entry = || member(case, steps[0])?.get(steps.get(1)?.parse::<usize>().ok()?);
        let twists = entry().is_some_and(|entry| is_type(entry, "twist"));
        let is_round = member(case, "geometry").is_some_and(|it| is_type(it, "cylinder"));
        let names: Vec<&str> =
            steps.iter().copied().filter(|it| it.parse::<usize>().is_err()).collect();
        let unit = match names[..] {
            ["probes", ..] | ["loads", "side"] => length,
            [.., "spring", "ux" | "uy" | "uz"] => return format!("{force}/{length} {SPREAD}"),
            [.., "spring", _] => return format!("{moment}/rad {SPREAD}"),
            [.., "foundation", "modulus"] => return format!("{stress}/{length}"),
            [.., "torsion"] => return format!("{moment}²"),
            [.., "curve" | "tension_test"] => return format!("strain, {stress}"),
            ["imperfections", "amplitude"] if twists => "rad",
            [.., "intensity"] => return format!("{force}/{length}"),
            [.., "acceleration"] => return format!("{length}/s²"),
            [.., "density"] => return format!("{force}·s²/{length}⁴"),
            [.., "expansion"] => "per degree",
            [.., "change"] => "degrees",
            ["geometry", "stiffeners", "at" | "spacing"] | [.., "centre"] if is_round => {
                return format!("{length}, or degrees round x");
            }
            [.., "force"] => force,
            [.., "moment"] => moment,
            [.., "rx" | "ry" | "rz"] => "rad",
            [.., key] if key.ends_with("angle") => "degrees",
            [.., "rigidities", _] => moment,
            [.., "membrane" | "bending"] => {
                return format!("{stress} (a point is {length}, {stress})");
            }
            [.., key] if STRESSES.split(' ').any(|it| it == key) => stress,
            [.., key] if LENGTHS.split(' ').any(|it| it == key) => length,
            _ => "",
        };
        unit.to_owned()
    }
}

const SPREAD: &str = "per point, length or area";
const STRESSES: &str = "compression e fu fy hardening pressure proportional_limit stress tension";
const LENGTHS: &str = "amplitude at base bearing_length bottom_flange branches brim centre \
    clear_depth corner_radius dent depth diameter extent flange_thickness flange_width half_wavelengths \
    height inner_radius length lip merge points radius range size span thickness top top_flange \
    ux uy uz value web welds width x y yield_line_distance z end_depth end_radius flat half_wavelength offset \
    run spacing wavelength";
