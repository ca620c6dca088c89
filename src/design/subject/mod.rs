//! A case reduced to what the hand methods take.

mod ends;
mod girder;
mod loads;
mod member;
mod metal;
mod panel;
mod shell;

pub(super) use girder::girder;
pub(super) use loads::is_reversed;
pub(super) use member::{girder_member, section_member};
pub(super) use metal::metal;
pub(super) use panel::panel;
pub(super) use shell::shell;
