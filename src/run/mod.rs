//! A whole job: its meshes and imperfection trials, its restart record, and what it publishes.

mod adaptation;
mod dimples;
mod equivalents;
pub(crate) mod export;
mod first_mesh;
pub(crate) mod folder;
mod job;
pub(crate) mod lock;
mod marking;
pub(crate) mod matrices;
mod omissions;
pub(crate) mod outcome;
mod ranking;
pub(crate) mod record;
mod recorder;
mod refinement;
mod room;
mod search;
mod shaping;
mod slenderness;
mod solution;
#[cfg(test)]
mod tests;
pub(crate) mod threads;
mod trials;

pub(crate) use job::{Job, Size};
pub use room::analyse;
pub(crate) use trials::TrialCost;
