//! A whole deck as plain data: its mesh, what joins and holds it, and its loading history.

use super::file_mesh::{EdgeKey, FileMesh};
use super::text::SourceLine;
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// A node of the file, and a degree of freedom in that node's axes, counted from 0.
pub(crate) type NodeDof = (usize, usize);

pub(crate) struct FileDeck {
    pub mesh: FileMesh,
    pub title: Option<String>,
    /// Whether `export` wrote it, so that it means what the case did.
    pub is_export: bool,
    pub joints: Joints,
    pub history: DeckHistory,
    pub imperfections: Vec<DeckImperfection>,
}

#[derive(Default)]
pub(crate) struct Joints {
    pub couplings: Vec<Coupling>,
    /// Each is a sum that vanishes.
    pub equations: Vec<(Vec<(NodeDof, f64)>, SourceLine)>,
    /// To the ground.
    pub springs: Vec<(NodeDof, f64, SourceLine)>,
    pub transforms: BTreeMap<usize, Transform>,
}

/// Nodes that move with a reference node.
pub(crate) struct Coupling {
    pub kind: CouplingKind,
    pub reference: Option<usize>,
    /// The node whose translations stand for the rotations.
    pub rotation: Option<usize>,
    /// Each with its weight.
    pub nodes: BTreeMap<usize, f64>,
    /// The cells that it is spread over, or edges of them, if it is not given by nodes.
    pub faces: Vec<(usize, Option<EdgeKey>)>,
    pub at: SourceLine,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CouplingKind {
    Tied,
    /// The nodes turn freely.
    Pinned,
    /// The reference node has these degrees of freedom of the mean motion.
    Distributing(BTreeSet<usize>),
}

/// The axes of some nodes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Transform {
    Rectangular([Vec3; 3]),
    Cylindrical { origin: Vec3, axis: Vec3 },
}

impl Transform {
    pub fn axes(self, point: Vec3) -> [Vec3; 3] {
        match self {
            Self::Rectangular(axes) => axes,
            Self::Cylindrical { origin, axis } => {
                let arm = (point - origin).across(axis);
                let radial = if arm == Vec3::ZERO { axis.perpendiculars()[0] } else { arm.unit() };
                [radial, axis.cross(radial), axis]
            }
        }
    }
}

/// Something that a step gives a value. Vectors are given by their global components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DeckAction {
    Motion(NodeDof),
    Force(NodeDof),
    /// On a cell, along the file's normal.
    Pressure(usize),
    OnEdge(usize, EdgeKey, EdgeAction),
    /// On a cell, with the component.
    Spread(usize, SpreadOver, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EdgeAction {
    /// Inwards: for each unit of length, or of the area of the edge.
    Normal,
    Pressure,
    /// In the sense that the file lists the corners.
    Shear,
    /// Against the file's normal.
    Transverse,
    Component(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SpreadOver {
    Area,
    Volume,
    Mass,
}

pub(crate) type ActionValues = BTreeMap<DeckAction, f64>;

pub(crate) struct DeckHistory {
    /// Each with the name of its node set, if it was given by one.
    pub held: BTreeMap<NodeDof, (Option<String>, SourceLine)>,
    /// The base state of a buckling step.
    pub preload: ActionValues,
    /// Never empty.
    pub stages: Vec<DeckStage>,
    /// The sum of the stages.
    pub total: ActionValues,
    pub procedure: DeckProcedure,
}

/// Actions that change in proportion.
#[derive(Clone)]
pub(crate) struct DeckStage {
    /// For a unit of the load factor.
    pub rates: ActionValues,
    /// From 0.
    pub factors: Vec<f64>,
    /// Of its step.
    pub at: SourceLine,
}

#[derive(Clone, Copy)]
pub(crate) enum DeckProcedure {
    Linear,
    Buckle { modes: usize },
    Path,
    Riks { end: Option<f64>, limit: Option<(NodeDof, f64)>, increments: usize },
}

pub(crate) enum DeckImperfection {
    Offsets(Vec<(usize, Vec3)>, SourceLine),
    /// The numbers of the buckling modes of another deck, each with its greatest component.
    Modes(PathBuf, Vec<(usize, f64)>, SourceLine),
}
