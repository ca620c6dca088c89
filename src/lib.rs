//! Buckling, postbuckling and collapse of thin steel plates.
//!
//! A [`Case`] is read from the JSON that the `postbuckle` command takes. [`analyse`] solves it and
//! returns its [`Summary`]; [`run`] and [`resume`] write its results into a folder as well.
//!
//! ```
//! let square = postbuckle::Case::from_json(
//!     r#"{
//!         "material": {"E": 210000, "nu": 0.3},
//!         "geometry": {"type": "plate", "length": 1000, "width": 1000, "thickness": 2},
//!         "supports": [{"on": "edges", "type": "simple"}],
//!         "loads": [{"type": "compression", "stress": 1}],
//!         "analysis": {"type": "buckling"}
//!     }"#,
//! )?;
//! let long = square.with("geometry.length", "3000")?;
//!
//! let summary = postbuckle::analyse(&long)?;
//! let first = &summary.buckling.expect("a buckling analysis").modes[0];
//! assert_eq!(first.half_waves, Some([3, 1]));
//! assert!(first.k.is_some_and(|k| (k - 4.0).abs() < 0.02));
//! # Ok::<(), postbuckle::Error>(())
//! ```

#![warn(missing_docs, unnameable_types, clippy::exhaustive_enums, clippy::exhaustive_structs)]

mod analysis;
#[doc(hidden)]
pub mod binding;
mod case;
mod cli;
mod design;
mod element;
mod error;
mod formats;
#[cfg(test)]
mod fuzz;
mod linalg;
mod material;
mod memory;
mod mesh;
mod model;
mod path;
mod report;
mod rules;
mod run;
mod shapes;
mod sweep;
mod text;
#[path = "../validation/mod.rs"]
mod validation;
mod vector;
mod warning;

pub use analysis::matrices::{DegreeOfFreedom, MotionKind};
pub use analysis::summary::{
    Audit, Buckling, BucklingMode, Criterion, CriticalKind, CriticalPoint, EquivalentImperfection,
    FirstYield, ImperfectionTrial, LoadReading, LoadShare, MeshTrial, Peak, Reading, Resistance,
    Resultant, Signature, SignaturePoint, Slenderness, Status, Step, Summary, Timings,
};
pub use case::Case;
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::Error;
pub use run::analyse;
pub use run::folder::{resume, run};
pub use run::matrices::{BucklingMatrices, buckling_matrices};
/// The sparse matrices of [`BucklingMatrices`], in the version that they are of.
pub use sprs;
