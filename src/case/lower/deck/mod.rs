//! Lowering of a whole deck, whose supports and loads are given node by node.

mod describe;
mod holds;
mod imperfection;
mod joints;
mod loads;
mod nodes;

pub(super) use describe::describe;
pub(super) use imperfection::offsets;
