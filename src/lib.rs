//! Buckling, postbuckling and collapse of thin steel plates.

mod analysis;
mod case;
mod element;
mod error;
mod mesh;
mod text;
#[path = "../validation/mod.rs"]
mod validation;
mod vector;

pub use analysis::analyse;
pub use analysis::summary::*;
pub use case::Case;
pub use error::Error;
