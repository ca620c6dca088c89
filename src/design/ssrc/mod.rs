//! The methods of the plates chapter of the SSRC Guide to Stability Design Criteria.

pub(super) mod buckling;
pub(super) mod coefficients;
pub(super) mod holes;
pub(super) mod stiffeners;
pub(super) mod strength;

fn source(equations: &str) -> String {
    format!("SSRC Guide, chapter 4, {equations}")
}
