//! Keys that follow from others: by a formula, or as the two loads of an interaction diagram.

use super::values::tidy;
use crate::case::read::set::steps;
use crate::error::{Error, Result};
use crate::formats::formula::Formula;
use crate::formats::keys::{alike, member};
pub(super) use crate::report::study::ANGLE;
use crate::rules::{between, require};
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

/// The names of a study's columns, with a case's values in them.
type Known<'a> = [(&'a str, &'a Value)];

/// Two loads in several proportions: the first times the cosine of an angle, the second its sine.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Interaction {
    /// The key paths of the two sizes, such as `loads.0.stress`.
    pub keys: [String; 2],
    /// The number of proportions. Default 9.
    count: Option<usize>,
    /// The first and last angle, in degrees. Default [0, 90].
    angles: Option<[f64; 2]>,
}

impl Interaction {
    pub fn angles(&self) -> Result<Vec<Value>> {
        let (count, [from, to]) = (self.count.unwrap_or(9), self.angles.unwrap_or([0.0, 90.0]));
        between("interaction.count", count as f64, 2.0, 1000.0)?;
        require(from != to, "interaction.angles.1", to, "other than the first")?;
        if let Some(key) = self.keys.iter().find(|key| !alike(steps(key)[0], "loads")) {
            let message =
                format!("has {key:?}, but takes the sizes of loads, such as loads.0.stress");
            return Err(Error::input("interaction.keys", message));
        }
        Ok((0..count).map(|i| tidy(from + (to - from) * i as f64 / (count - 1) as f64)).collect())
    }
}

/// The size of the first or the `second` load at a case's angle.
pub(super) fn turned(key: &str, second: bool, case: &Value, known: &Known) -> Result<Value> {
    let refuse = |why: &str| Error::input("interaction.keys", format!("has {key}, {why}"));
    let size = number_at(case, key).filter(|&it| it != 0.0);
    let size =
        size.ok_or_else(|| refuse("but the case must give that a number other than zero"))?;
    let load =
        member(case, "loads").and_then(|it| it.get(steps(key).get(1)?.parse::<usize>().ok()?));
    if load.and_then(|it| member(it, "constant")) == Some(&Value::Bool(true)) {
        return Err(refuse("but that load is `constant`; let the load factor scale it"));
    }
    let angle = known.iter().find(|it| it.0 == ANGLE).and_then(|it| it.1.as_f64()).unwrap_or(0.0);
    let (sine, cosine) = angle.to_radians().sin_cos();
    let share = if second { sine } else { cosine };
    Ok(tidy(if share.abs() < 1e-12 { 0.0 } else { size * share }))
}

fn number_at(case: &Value, path: &str) -> Option<f64> {
    let within =
        |value, step: &str| member(value, step).or_else(|| value.get(step.parse::<usize>().ok()?));
    steps(path).into_iter().try_fold(case, within)?.as_f64()
}

/// The formula in pieces, each with whether it names a value.
fn pieces(formula: &str) -> impl Iterator<Item = (&str, bool)> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || "._[]".contains(letter);
    let mut rest = formula;
    std::iter::from_fn(move || {
        let kind = is_in_word(rest.chars().next()?);
        let (piece, after) =
            rest.split_at(rest.find(|it| is_in_word(it) != kind).unwrap_or(rest.len()));
        rest = after;
        let is_function = after.trim_start().starts_with('(') || alike(piece, "pi");
        Some((piece, piece.starts_with(char::is_alphabetic) && !is_function))
    })
}

pub(super) fn uses(formula: &str, name: &str) -> bool {
    pieces(formula).any(|(piece, is_name)| is_name && alike(piece, name))
}

/// A name is a column of the study, a key path, or a key path within `geometry`.
pub(super) fn evaluate(key: &str, formula: &str, case: &Value, known: &Known) -> Result<Value> {
    let (place, mut text) = (format!("link.{key}"), String::new());
    for (piece, is_name) in pieces(formula) {
        if !is_name {
            text += piece;
            continue;
        }
        // A label with no number must not give way to a key of the same name.
        let value =
            number_at(case, piece).or_else(|| match known.iter().find(|it| alike(it.0, piece)) {
                Some(column) => column.1.as_f64(),
                None => number_at(case, &format!("geometry.{piece}")),
            });
        let value = value.ok_or_else(|| {
            let mend = "use a key path such as geometry.length, a varied name or a label";
            Error::input(
                &place,
                format!("has {piece:?}, for which the case gives no number; {mend}"),
            )
        })?;
        text += &format!("({value:e})");
    }
    let value = Formula::parse(&place, &text)?.at(Vec3::ZERO);
    require(value.is_finite(), &place, value, "a finite number")?;
    Ok(tidy(value))
}
