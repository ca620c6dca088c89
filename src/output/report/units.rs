//! The unit of each key of a case.

#[derive(Clone, Copy)]
pub(super) struct Units {
    pub length: &'static str,
    pub force: &'static str,
    pub stress: &'static str,
    pub moment: &'static str,
}

impl Units {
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

    /// Of the number, or the list of them, at a key path; empty if it has none.
    pub fn of_key(&self, path: &str) -> String {
        let Self { length, force, stress, moment } = *self;
        let path = path.to_lowercase().replace(['-', ' '], "_");
        let steps = crate::case::read::set::steps(&path);
        let names: Vec<&str> =
            steps.into_iter().filter(|it| it.parse::<usize>().is_err()).collect();
        let unit = match names[..] {
            ["probes", ..] => length,
            [.., "spring", "ux" | "uy" | "uz"] => return format!("{force}/{length} {SPREAD}"),
            [.., "spring", _] => return format!("{moment}/rad {SPREAD}"),
            [.., "foundation", "modulus"] => return format!("{stress}/{length}"),
            [.., "torsion"] => return format!("{moment}²"),
            [.., "curve" | "tension_test"] => return format!("strain, {stress}"),
            [.., "force"] => force,
            [.., "moment"] => moment,
            [.., "rx" | "ry" | "rz"] => "rad",
            [.., key] if key.ends_with("angle") => "degrees",
            [.., key] if STRESSES.contains(&key) => stress,
            [.., key] if LENGTHS.contains(&key) => length,
            ["geometry", .., key] if !COUNTS.contains(&key) => length,
            _ => "",
        };
        unit.to_owned()
    }
}

const SPREAD: &str = "per point, length or area";
const STRESSES: [&str; 8] =
    ["e", "fy", "hardening", "stress", "pressure", "proportional_limit", "tension", "compression"];
const LENGTHS: [&str; 14] = [
    "amplitude",
    "half_wavelengths",
    "length",
    "centre",
    "size",
    "value",
    "width",
    "x",
    "y",
    "z",
    "ux",
    "uy",
    "uz",
    "yield_line_distance",
];
/// The numbers of a geometry that are not lengths.
const COUNTS: [&str; 4] = ["nu", "ramberg_osgood", "count", "scale"];
