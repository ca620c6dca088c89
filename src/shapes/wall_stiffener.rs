//! Longitudinal stiffeners on the walls of a section, as further mid-lines.

use super::chain::{Chain, lines, size};
use super::row::{check_total, row};
use super::stiffener::{Profile, WallSide};
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{Piece, SectionPoint};
use crate::rules::suggestion;
use schemars::JsonSchema;
use serde::Deserialize;

/// A stiffener along the whole member. Give either `on` or `at`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WallStiffener {
    /// The name of a wall, which `count` stiffeners divide evenly.
    pub on: Option<String>,
    /// Default 1.
    pub count: Option<usize>,
    /// [y, z] of a point of a wall's mid-line.
    pub at: Option<[f64; 2]>,
    pub profile: Profile,
    /// Default: inside, which is towards the middle of the section.
    pub side: Option<WallSide>,
    pub material: Option<Material>,
}

/// A straight wall with its name and thickness.
type NamedWall<'a> = (Piece, &'a (String, f64));

/// The mid-lines of all the `stiffeners` on some walls.
pub(super) fn chains(stiffeners: &[WallStiffener], outline: &[Chain]) -> Result<Vec<Chain>> {
    let walls: Vec<NamedWall> =
        outline.iter().flat_map(|it| lines(it).into_iter().zip(&it.walls)).collect();
    let middle = [0, 1].map(|i| {
        walls.iter().map(|(line, _)| line.at(0.5 * line.length)[i] * line.length).sum::<f64>()
            / size(outline)
    });
    let mut chains = Vec::new();
    for (i, stiffener) in stiffeners.iter().enumerate() {
        let key = format!("geometry.stiffeners.{i}");
        let ((line, (wall, thickness)), places) = stiffener.places(&key, &walls)?;
        stiffener.profile.check(&format!("{key}.profile"), *thickness)?;
        // A wall through the middle has its front for an inside.
        let outwards = if line.locate(middle)[1] < -1e-6 * line.length { 1.0 } else { -1.0 };
        let foot = match &stiffener.profile {
            Profile::Trapezoid(shape) => 0.5 * shape.base,
            _ => 0.0,
        };
        for at in places {
            if (at - foot).min(line.length - at - foot) < 1e-4 * line.length {
                return Err(Error::input(
                    key,
                    format!("reaches a fold or the edge of {wall}; move it inwards"),
                ));
            }
            for sign in stiffener.side.unwrap_or(WallSide::Inside).signs(outwards) {
                let (sin, cos) = line.heading.sin_cos();
                let point = |along: f64, height: f64| {
                    let [y, z] = line.at(at + along);
                    [y - sign * height * sin, z + sign * height * cos]
                };
                chains.extend(profile_chains(&stiffener.profile, &format!("stiffener_{i}"), point));
            }
        }
        check_total("geometry.stiffeners", chains.len())?;
    }
    Ok(chains)
}

impl WallStiffener {
    /// Its wall, and the distance along that of each in its row.
    fn places<'a>(&self, key: &str, walls: &[NamedWall<'a>]) -> Result<(NamedWall<'a>, Vec<f64>)> {
        match (&self.on, self.at, self.count) {
            (Some(name), None, count) => {
                let &wall =
                    walls.iter().find(|it| it.1.0.eq_ignore_ascii_case(name)).ok_or_else(|| {
                        let hint = suggestion(name, walls.iter().map(|it| it.1.0.as_str()));
                        Error::input(
                            format!("{key}.on"),
                            format!("there is no wall named \"{name}\"{hint}"),
                        )
                    })?;
                let spacing = wall.0.length / (count.unwrap_or(1) as f64 + 1.0);
                Ok((
                    wall,
                    row(key, count, None, Some(spacing))?.iter().map(|it| it + spacing).collect(),
                ))
            }
            (None, Some(point), None) => {
                let is_on = |&&(line, &(_, thickness)): &&NamedWall| {
                    let [along, aside] = line.locate(point);
                    aside.abs() <= 0.5 * thickness && (0.0..=line.length).contains(&along)
                };
                let &wall = walls.iter().find(is_on).ok_or_else(|| {
                    Error::input(format!("{key}.at"), format!("is {point:?}, which is on no wall; give [y, z] of a point of the mid-line"))
                })?;
                Ok((wall, vec![wall.0.locate(point)[0]]))
            }
            _ => Err(Error::input(key, "needs either `at`, or `on` with any `count`")),
        }
    }
}

/// `point` is at a distance along the wall from the stiffener's place, and a height above it.
fn profile_chains(
    profile: &Profile,
    name: &str,
    point: impl Fn(f64, f64) -> SectionPoint,
) -> Vec<Chain> {
    let (height, thickness) = (profile.height(), profile.thickness());
    let chain = |points: &[[f64; 2]], name: &str, thickness: f64| Chain {
        points: points.iter().map(|&[along, height]| point(along, height)).collect(),
        walls: vec![(name.to_owned(), thickness); points.len() - 1],
    };
    let stem = chain(&[[0.0; 2], [0.0, height]], name, thickness);
    match profile {
        Profile::Flat(_) => vec![stem],
        Profile::Tee(shape) | Profile::Angle(shape) => {
            let edges = profile.reach().map(|along| [along, height]);
            vec![
                stem,
                chain(
                    &edges,
                    &format!("{name}_flange"),
                    shape.flange_thickness.unwrap_or(thickness),
                ),
            ]
        }
        Profile::Trapezoid(shape) => {
            let [base, top] = [0.5 * shape.base, 0.5 * shape.top];
            vec![chain(
                &[[-base, 0.0], [-top, height], [top, height], [base, 0.0]],
                name,
                thickness,
            )]
        }
    }
}
