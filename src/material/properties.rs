//! A material by the properties that an engineer gives, and the section that they make.

use super::steels::{QuadLinear, TwoStage, true_point};
use super::{Plasticity, Section, YieldCurve};
use crate::error::{Error, Result};
use crate::rules::{between, not_negative, positive, require, suggestion};
use schemars::JsonSchema;
use serde::Deserialize;

/// A material. On a part it overrides single keys of the case's material.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Material {
    /// Young's modulus.
    #[serde(rename = "E")]
    pub modulus: Option<f64>,
    /// Poisson's ratio.
    pub nu: Option<f64>,
    /// Yield stress; with `ramberg_osgood` or `two_stage`, the 0.2 % proof stress.
    pub fy: Option<f64>,
    /// Plastic modulus H: the yield stress is fy + H × plastic strain.
    pub hardening: Option<f64>,
    /// How linear hardening acts when the load reverses. Default isotropic.
    pub hardening_rule: Option<HardeningRule>,
    /// The yield curve, by name or as points.
    pub curve: Option<Curve>,
    /// Points [engineering strain, engineering stress] of a tension test, from first yield on.
    pub tension_test: Option<Vec<[f64; 2]>>,
    /// The exponent n of plastic strain = 0.002 (stress / fy)^n.
    pub ramberg_osgood: Option<f64>,
    /// Hot-rolled steel, from fy and fu.
    pub quad_linear: Option<QuadLinear>,
    /// Stainless or cold-formed steel, by the two-stage Ramberg-Osgood curve.
    pub two_stage: Option<TwoStage>,
    /// Mass per unit volume, for a `gravity` load: 7.85e-9 for steel in N and mm.
    pub density: Option<f64>,
    /// Strain per degree, for a `temperature` load: 1.2e-5 for steel.
    pub expansion: Option<f64>,
    /// Whether a part changed `fy`, but kept a curve that was given for another.
    #[serde(skip)]
    pub regraded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum HardeningRule {
    /// The elastic range grows.
    Isotropic,
    /// The elastic range moves.
    Kinematic,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Curve {
    /// Of EN 1993-1-5 Annex C: `annex-c-plateau`, `annex-c-nominal-slope` or `annex-c-hardening`.
    #[serde(rename = "text")]
    Named(String),
    /// Points [plastic strain, true stress], the first at no plastic strain.
    #[serde(rename = "a list")]
    Points(Vec<[f64; 2]>),
}

/// The slope after yield over Young's modulus, for each curve of EN 1993-1-5 Annex C.
const ANNEX_C: [(&str, f64); 3] =
    [("annex-c-plateau", 0.0), ("annex-c-nominal-slope", 1e-4), ("annex-c-hardening", 1e-2)];

/// The most plastic strain at which a standard takes the yield stress.
const PROOF_STRAIN: f64 = 0.005;

impl Material {
    /// This material with the keys that `part` gives replaced. A part's way of hardening replaces
    /// the case's, whichever key either uses.
    pub fn overridden_by(&self, part: &Self) -> Self {
        let hardens = if part.hardening_keys().is_empty() { self } else { part };
        let tabulates = matches!(part.curve, Some(Curve::Points(_))) || part.tension_test.is_some();
        Self {
            modulus: part.modulus.or(self.modulus),
            nu: part.nu.or(self.nu),
            density: part.density.or(self.density),
            expansion: part.expansion.or(self.expansion),
            fy: part.fy.or(self.fy.filter(|_| !tabulates)),
            hardening_rule: part.hardening_rule.or(self.hardening_rule),
            regraded: part.hardening_keys().is_empty()
                && (self.regraded || part.fy.is_some_and(|fy| self.fy != Some(fy))),
            ..hardens.clone()
        }
    }

    pub fn hardening_keys(&self) -> Vec<&'static str> {
        let given = [
            self.hardening.is_some(),
            self.curve.is_some(),
            self.tension_test.is_some(),
            self.ramberg_osgood.is_some(),
            self.quad_linear.is_some(),
            self.two_stage.is_some(),
        ];
        ["hardening", "curve", "tension_test", "ramberg_osgood", "quad_linear", "two_stage"]
            .into_iter()
            .zip(given)
            .filter(|key| key.1)
            .map(|key| key.0)
            .collect()
    }

    /// The section of a part, which yields only if `plastic`. `key` is this material's path.
    pub fn section(&self, key: &str, thickness: f64, plastic: bool) -> Result<Section> {
        let missing = |name: &str, what: &str| {
            Error::input(format!("{key}.{name}"), format!("is missing; give {what}"))
        };
        let modulus = self.modulus.ok_or_else(|| missing("E", "Young's modulus"))?;
        let poisson = self.nu.ok_or_else(|| missing("nu", "Poisson's ratio, 0.3 for steel"))?;
        positive(&format!("{key}.E"), modulus)?;
        require(
            poisson > -1.0 && poisson <= 0.5,
            &format!("{key}.nu"),
            poisson,
            "above -1 and at most 0.5",
        )?;
        let mut section = Section::isotropic(thickness, modulus, poisson);
        match self.yield_curve(key, modulus)? {
            Some((curve, kinematic)) => {
                section.yield_stress = Some(self.fy.unwrap_or(curve.at(0.0).0));
                section.plasticity =
                    plastic.then(|| Plasticity::new(modulus, poisson, curve, kinematic));
            }
            None if plastic => {
                return Err(missing("fy", "the yield stress, which a collapse analysis needs"));
            }
            None => {}
        }
        Ok(section)
    }

    /// With the plastic modulus of kinematic hardening.
    fn yield_curve(&self, key: &str, modulus: f64) -> Result<Option<(YieldCurve, f64)>> {
        let at = |name: &str| format!("{key}.{name}");
        if let [first, second, ..] = self.hardening_keys()[..] {
            return Err(Error::input(
                key,
                format!("has both `{first}` and `{second}`; give one of them"),
            ));
        }
        self.fy.map_or(Ok(()), |fy| positive(&at("fy"), fy))?;
        self.hardening.map_or(Ok(()), |slope| not_negative(&at("hardening"), slope))?;
        let kinematic = self.hardening_rule == Some(HardeningRule::Kinematic);
        let slope = match &self.curve {
            Some(Curve::Named(name)) => {
                let known = ANNEX_C.iter().find(|curve| curve.0.eq_ignore_ascii_case(name));
                let unknown = || {
                    Error::input(
                        at("curve"),
                        format!(
                            "there is no curve named \"{name}\"{}",
                            suggestion(name, ANNEX_C.map(|curve| curve.0))
                        ),
                    )
                };
                known.map(|&(_, ratio)| modulus * ratio / (1.0 - ratio)).ok_or_else(unknown)?
            }
            _ => self.hardening.unwrap_or(0.0),
        };
        let Some(curved) = self.curved(key, modulus)? else {
            let [isotropic, moving] = if kinematic { [0.0, slope] } else { [slope, 0.0] };
            return Ok(self.fy.map(|fy| (YieldCurve::linear(fy, isotropic), moving)));
        };
        if kinematic {
            return Err(Error::input(
                at("hardening_rule"),
                "is kinematic, which needs linear hardening; use `hardening`, or the isotropic \
                 rule",
            ));
        }
        Ok(Some((curved, 0.0)))
    }

    /// The yield curve, unless it is a straight line.
    fn curved(&self, key: &str, modulus: f64) -> Result<Option<YieldCurve>> {
        let at = |name: &str| format!("{key}.{name}");
        if let Some(Curve::Points(points)) = &self.curve {
            return self.table(&at("curve"), points.clone()).map(Some);
        }
        if let Some(test) = &self.tension_test {
            let key = at("tension_test");
            return self.table(&key, true_curve(&key, test, modulus)?).map(Some);
        }
        let Some(fy) = self.fy else { return Ok(None) };
        match (self.ramberg_osgood, &self.quad_linear, &self.two_stage) {
            (Some(exponent), ..) => between(&at("ramberg_osgood"), exponent, 2.0, 500.0)
                .map(|()| Some(YieldCurve::ramberg_osgood(fy, exponent))),
            (_, Some(steel), _) => steel.curve(&at("quad_linear"), modulus, fy).map(Some),
            (.., Some(steel)) => steel.curve(&at("two_stage"), modulus, fy).map(Some),
            _ => Ok(None),
        }
    }

    fn table(&self, key: &str, points: Vec<[f64; 2]>) -> Result<YieldCurve> {
        let &[start, stress] = points
            .first()
            .ok_or_else(|| Error::input(key, "is empty; give at least the point of first yield"))?;
        require(
            start == 0.0,
            &format!("{key}.0.0"),
            start,
            "0: points are [plastic strain, stress], from first yield on",
        )?;
        require(
            stress > 0.0,
            &format!("{key}.0.1"),
            stress,
            "greater than zero: start at first yield",
        )?;
        for (i, pair) in points.windows(2).enumerate() {
            let (place, [[strain, stress], [next_strain, next_stress]]) =
                (format!("{key}.{}", i + 1), [pair[0], pair[1]]);
            if next_strain.is_nan() || next_strain <= strain {
                return Err(Error::input(
                    place,
                    format!(
                        "has a plastic strain of {} after {}; put the points in order of rising \
                         strain",
                        next_strain as f32, strain as f32
                    ),
                ));
            }
            if next_stress < stress {
                return Err(Error::input(
                    place,
                    format!(
                        "has a true stress of {} after {}; a curve may not fall, so end it at its \
                         highest point",
                        next_stress as f32, stress as f32
                    ),
                ));
            }
        }
        let curve = YieldCurve::through(&points);
        // An fy from higher up the curve would be reported as the yield stress, yet play no part.
        let proof = curve.at(PROOF_STRAIN).0;
        let usual = curve.at(0.002).0;
        match self.fy {
            Some(fy) if fy < 0.99 * stress || fy > 1.01 * proof => {
                let message = format!(
                    "yields at {}, but fy is {fy}; leave out fy, or give this part its own curve",
                    stress as f32
                );
                Err(Error::input(key, message))
            }
            Some(fy) if self.regraded && (fy / usual - 1.0).abs() > 0.01 => {
                let message = format!(
                    "is the case's, with a 0.2 % proof stress of {}, so this part's fy of {fy} \
                     would play no part; give the part its own curve",
                    usual as f32
                );
                Err(Error::input(key, message))
            }
            _ => Ok(curve),
        }
    }
}

/// Plastic strain and true stress from a tension test; the origin, if given, is left out.
fn true_curve(key: &str, test: &[[f64; 2]], modulus: f64) -> Result<Vec<[f64; 2]>> {
    let measured = test.iter().skip_while(|point| **point == [0.0; 2]);
    let mut points: Vec<[f64; 2]> = measured.map(|&point| true_point(point, modulus)).collect();
    if let Some([plastic, _]) = points.first_mut() {
        if plastic.abs() > PROOF_STRAIN {
            let message = format!(
                "starts at a plastic strain of {:.3}, far from first yield; give strains as \
                 fractions, not per cent, and stresses in the units of E",
                *plastic
            );
            return Err(Error::input(key, message));
        }
        *plastic = 0.0;
    }
    Ok(points)
}
