//! The user's file: its keys, their checks, and the model that they describe.

pub(crate) mod analysis;
pub(crate) mod build;
pub(crate) mod design;
pub(crate) mod geometry;
pub(crate) mod imperfection;
pub(crate) mod load;
pub(crate) mod material;
pub(crate) mod output;
pub(crate) mod place;
pub(crate) mod read;
pub(crate) mod residual;
pub(crate) mod rules;
pub(crate) mod support;

use crate::warning::Warning;
use schemars::JsonSchema;
use serde::Deserialize;
use std::{collections::BTreeMap, path::PathBuf};

/// A structure, its loads and the analysis to run, read and checked.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) keys: Keys,
    /// The case as plain JSON, overrides applied.
    pub(crate) json: serde_json::Value,
    /// What file names in the case are relative to.
    pub(crate) folder: PathBuf,
    /// Doubts about the input, such as implausible units.
    pub(crate) warnings: Vec<Warning>,
}

/// A postbuckle case: a structure, its loads and the analysis to run.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Case")]
pub(crate) struct Keys {
    /// Where an editor finds the schema that `postbuckle schema` prints.
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    /// The version of the case format: 1.
    #[serde(rename = "format_version")]
    _format_version: Option<u32>,
    /// A name for the case, repeated in the results.
    pub title: Option<String>,
    /// The units of every number. Nothing is converted.
    #[serde(default)]
    pub units: Units,
    pub material: material::Material,
    pub geometry: geometry::Geometry,
    /// Left out, a mesh is chosen from the proportions and loads.
    #[serde(default)]
    pub mesh: geometry::MeshOptions,
    #[serde(default)]
    pub supports: Vec<support::Support>,
    #[serde(default)]
    pub loads: Vec<load::Load>,
    /// Stress-free departures from the perfect shape, added together.
    #[serde(default)]
    pub imperfections: Vec<imperfection::Imperfection>,
    /// Stresses that are there before loading, added together.
    #[serde(default)]
    pub residual_stresses: Vec<residual::ResidualStress>,
    pub analysis: analysis::Analysis,
    /// Named points [x, y, z] of the perfect mid-surface to report on.
    #[serde(default)]
    pub probes: BTreeMap<String, [f64; 3]>,
    /// Named planes, whose force and moment each step reports.
    #[serde(default)]
    pub cuts: BTreeMap<String, place::CutPlane>,
    #[serde(default)]
    pub design: design::DesignOptions,
    #[serde(default)]
    pub output: output::Output,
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
    pub fn name(self) -> &'static str {
        match self {
            Self::NewtonMillimetre => "N-mm",
            Self::NewtonMetre => "N-m",
            Self::PoundInch => "lbf-in",
            Self::KipInch => "kip-in",
        }
    }
}
