//! Abaqus and CalculiX input decks: as a mesh for a case, or whole.

mod actions;
mod amplitudes;
mod cards;
mod entities;
mod history;
mod joints;
mod ledger;
mod model;
mod names;
mod properties;
mod steps;
mod whole;

pub(crate) use cards::{included, included_by_text};
pub(super) use model::read;
