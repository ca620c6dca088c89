//! The keys at the top of a case.

use super::analysis::Analysis;
use super::design::DesignOptions;
use super::geometry::Geometry;
use super::imperfection::{Combination, Imperfection};
use super::load::Load;
use super::residual::ResidualStress;
use super::support::Support;
use crate::analysis::options::{DesignRule, PathOptions};
use crate::error::{Error, Result};
use crate::formats::results::output::Output;
use crate::material::Material;
use crate::mesh::Selector;
use crate::model::ModeKind;
use crate::shapes::MeshOptions;
use crate::shapes::fabrication::Fabrication;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// A postbuckle case: a structure, its loads and the analysis to run.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Case")]
pub(crate) struct Keys {
    /// Where an editor finds the schema that `postbuckle schema` prints.
    #[serde(rename = "$schema")]
    pub _schema: Option<String>,
    /// The version of the case format: 1.
    #[serde(rename = "format_version")]
    pub _format_version: Option<u32>,
    /// A name for the case, repeated in the results.
    pub title: Option<String>,
    /// The units of every number. Nothing is converted.
    #[serde(default)]
    pub units: Units,
    pub material: Material,
    pub geometry: Geometry,
    /// Left out, a mesh is chosen from the proportions and loads.
    #[serde(default)]
    pub mesh: MeshOptions,
    #[serde(default)]
    pub supports: Vec<Support>,
    #[serde(default)]
    pub loads: Vec<Load>,
    /// Stress-free departures from the perfect shape, added together.
    #[serde(default)]
    pub imperfections: Vec<Imperfection>,
    /// Stresses that are there before loading, added together.
    #[serde(default)]
    pub residual_stresses: Vec<ResidualStress>,
    pub analysis: Analysis,
    /// Named points [x, y, z] of the perfect mid-surface to report on.
    #[serde(default)]
    pub probes: BTreeMap<String, [f64; 3]>,
    /// Named planes, whose force and moment each step reports.
    #[serde(default)]
    pub cuts: BTreeMap<String, CutPlane>,
    #[serde(default)]
    pub design: DesignOptions,
    #[serde(default)]
    pub output: Output,
}

impl Keys {
    /// How the structure is made, if any key says so.
    pub fn fabrication(&self) -> Option<Fabrication> {
        let of_auto = self.imperfections.iter().find_map(|it| match it {
            Imperfection::Auto(auto) => auto.fabrication,
            _ => None,
        });
        let of_stresses = self.residual_stresses.iter().find_map(|stress| match stress {
            ResidualStress::Welded(_) => Some(Fabrication::Welded),
            ResidualStress::Rolled(_) => Some(Fabrication::HotRolled),
            _ => None,
        });
        self.design.fabrication.or(of_auto).or(of_stresses)
    }

    /// How many buckling modes are asked for, or used by the imperfections.
    pub fn modes_wanted(&self) -> usize {
        match &self.analysis {
            Analysis::Linear(_) => self.modes_for_imperfections(),
            Analysis::Signature(_) => 0,
            Analysis::Buckling(buckling) => buckling.modes.unwrap_or(3),
            Analysis::Postbuckling(path) | Analysis::Collapse(path) => {
                path.modes.unwrap_or(1).max(self.modes_for_imperfections())
            }
        }
    }

    /// The highest buckling mode that the imperfections use, or 0.
    pub fn highest_mode(&self) -> usize {
        let number = |imperfection: &Imperfection| match imperfection {
            Imperfection::Mode(shape) if shape.kind.is_none() => shape.mode.unwrap_or(1),
            _ => 0,
        };
        self.imperfections.iter().map(number).max().unwrap_or(0)
    }

    /// Only a collapse analysis has a resistance.
    pub fn design_rule(&self) -> Option<DesignRule> {
        self.design.rule().filter(|_| matches!(self.analysis, Analysis::Collapse(_)))
    }

    pub fn path_options(&self) -> Option<PathOptions> {
        let mut options = self.analysis.path()?.options(self.design_rule());
        options.stop.at_first_fall = options.is_open_ended
            && matches!(
                (&self.geometry, &self.analysis),
                (Geometry::Cylinder(_), Analysis::Collapse(_))
            );
        Some(options)
    }

    /// How many of the lowest modes must be found before the imperfections can be made.
    pub fn modes_for_imperfections(&self) -> usize {
        let is_searched = |imperfection: &Imperfection| match imperfection {
            Imperfection::AnnexC(combination) => self.searches_after(combination),
            other => other.kind().is_some() || matches!(other, Imperfection::Auto(_)),
        };
        self.highest_mode().max(usize::from(self.imperfections.iter().any(is_searched)))
    }

    /// Whether the trials of the Annex C sines are followed by those of the buckling shapes.
    pub fn searches_after(&self, combination: &Combination) -> bool {
        let is_open = combination.leading.is_none() && combination.both_signs != Some(false);
        is_open && matches!(self.analysis, Analysis::Collapse(_))
    }

    /// The kinds whose lowest modes are asked for, or used by the imperfections.
    pub fn kinds_wanted(&self) -> Vec<ModeKind> {
        let is_wanted = |kind: &ModeKind| match &self.analysis {
            Analysis::Buckling(buckling) => buckling.kinds.contains(kind),
            Analysis::Signature(_) => false,
            _ => self.imperfections.iter().any(|it| it.kind() == Some(*kind)),
        };
        ModeKind::ALL.into_iter().filter(is_wanted).collect()
    }

    /// For a `key` that needs the modes of each kind.
    pub fn require_no_foundation(&self, key: &str) -> Result<()> {
        let Some(i) = self.supports.iter().position(|it| it.foundation.is_some()) else {
            return Ok(());
        };
        let message = format!(
            "needs the modes of each kind, but on the one-way foundation of supports.{i} only the \
             lowest mode is found; use that one"
        );
        Err(Error::input(key, message))
    }

    /// As a case spells them.
    pub fn names() -> &'static [String] {
        static KEYS: LazyLock<Vec<String>> = LazyLock::new(|| {
            let schema = schemars::schema_for!(Keys);
            let keys = schema.get("properties").and_then(Value::as_object);
            keys.into_iter().flat_map(|keys| keys.keys().cloned()).collect()
        });
        &KEYS
    }
}

/// A plane across one axis: give one of x, y and z.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct CutPlane {
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub z: Option<f64>,
}

impl CutPlane {
    pub fn on(self) -> Selector {
        Selector::at([self.x, self.y, self.z])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
pub(crate) enum Units {
    #[default]
    #[serde(rename = "N-mm")]
    NewtonMillimetre,
    #[serde(rename = "N-m")]
    NewtonMetre,
    #[serde(rename = "lbf-in")]
    PoundInch,
    #[serde(rename = "kip-in")]
    KipInch,
}

impl Units {
    /// One millimetre in these units.
    pub fn millimetre(self) -> f64 {
        match self {
            Self::NewtonMillimetre => 1.0,
            Self::NewtonMetre => 1e-3,
            Self::PoundInch | Self::KipInch => 1.0 / 25.4,
        }
    }

    /// One MPa in these units.
    pub fn megapascal(self) -> f64 {
        const PSI: f64 = 145.037_737_73;
        match self {
            Self::NewtonMillimetre => 1.0,
            Self::NewtonMetre => 1e6,
            Self::PoundInch => PSI,
            Self::KipInch => 1e-3 * PSI,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::NewtonMillimetre => "N-mm",
            Self::NewtonMetre => "N-m",
            Self::PoundInch => "lbf-in",
            Self::KipInch => "kip-in",
        }
    }
}
