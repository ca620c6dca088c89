//! Eurocode 3: parts 1-5 (plated structures) and 1-3 (sheeting), with all partial factors 1.

pub(super) mod crippling;
pub(super) mod girder;
pub(super) mod plate;
pub(super) mod reduction;
mod section;
