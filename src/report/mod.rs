//! Reports: self-contained HTML pages of a run or a study, and tables for the terminal.
//!
//! Words, tables and plots are written here. The pictures of the structure are drawn by the page's
//! script from packed fields, which costs a run far less and lets them turn.

mod answer;
mod assumptions;
mod audit;
mod curves;
mod escape;
pub(crate) mod figures;
pub(crate) mod hand_methods;
mod inputs;
mod loads;
pub(crate) mod page;
pub(crate) mod plot;
mod profile;
mod profiles;
pub(crate) mod run;
pub(crate) mod scatter;
mod scene;
pub(crate) mod stored;
pub(crate) mod study;
mod subject;
pub(crate) mod terminal;
#[cfg(test)]
mod tests;
mod trials;
mod units;
mod verdict;

pub(crate) use profile::ProfilePlane;
pub(crate) use profiles::Choice;
