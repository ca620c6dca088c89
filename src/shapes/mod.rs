//! A generator for each geometry, the default sizes of their elements, and imperfection shapes.
//!
//! Generators know nothing of a case: a [`Mesher`] tells them what the loads, the supports and the
//! analysis ask of a mesh.

mod chain;
mod corners;
mod corrugation;
mod crippling;
mod cylinder;
mod cylinder_sizing;
pub(crate) mod demands;
pub(crate) mod density;
mod diaphragm;
mod edges;
pub(crate) mod fabrication;
mod girder;
mod hole;
pub(crate) mod imperfections;
mod layout;
mod mesher;
mod opening;
mod orthotropy;
mod perforation;
mod plate;
mod prism;
mod ribs;
mod round;
mod row;
mod section;
mod sheeting;
mod sizing;
mod standard;
mod stiffened;
mod stiffener;
pub(crate) mod stress;
mod structure;
mod taper;
#[cfg(test)]
mod tests;
mod unrolled;
mod wall_stiffener;
mod walls;
mod waves;
mod web_shape;
mod weld;

pub(crate) use cylinder::Cylinder;
pub(crate) use girder::{Flange, Girder};
pub(crate) use hole::{Hole, PlacedHole};
pub(crate) use mesher::{Generator, MeshOptions, Mesher};
pub(crate) use plate::Plate;
pub(crate) use round::RoundShell;
pub(crate) use section::ThinWalled;
pub(crate) use sheeting::Sheeting;
pub(crate) use standard::StandardShape;
pub(crate) use stiffener::{PlateAxis, Profile, Stiffener};
pub(crate) use structure::{BearingPlate, DefaultSupport, Facts, Structure};
pub(crate) use weld::TensionBlock;
