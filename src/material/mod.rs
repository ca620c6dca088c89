//! Stress at a point, and its integration through the thickness.
//!
//! A material takes strain and committed history and returns stress, tangent and trial history.
//! Nothing here keeps state. It is written over [`crate::linalg::simd::Lanes`], so the same code
//! serves one point, or several of an element's at once.

mod curve;
mod plasticity;
mod properties;
mod section;
mod steels;
mod stretch;
#[cfg(test)]
mod tests;

pub(crate) use curve::YieldCurve;
pub(crate) use plasticity::{Plasticity, equivalent_stress};
pub(crate) use properties::{Curve, HardeningRule, Material};
pub(crate) use section::{Layers, Section, Strain};
