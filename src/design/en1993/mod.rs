//! Eurocode 3: parts 1-1 (members), 1-3 (sheeting) and 1-5 (plates), with all partial factors 1.

pub(super) mod crippling;
pub(super) mod girder;
pub(super) mod member;
pub(super) mod patch;
pub(super) mod plate;
pub(super) mod reduced_stress;
pub(super) mod reduction;
mod resistances;
mod section;
pub mod shell;
mod web;
