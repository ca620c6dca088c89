//! Meshes from other programs. A reader makes a [`FileMesh`] of the file, which is then checked,
//! turned to face one way, and cut into the quadrilaterals that the solver takes.

mod abaqus;
mod faults;
pub(crate) mod file_deck;
mod file_mesh;
mod gmsh;
mod gmsh_binary;
mod places;
mod quadrangulate;
mod sheets;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use abaqus::{included, included_by_text};
pub(crate) use file_mesh::{FileMaterial, FileMesh, FileSection};
pub(crate) use quadrangulate::Region;
pub(crate) use text::SourceLine;

use crate::error::{Error, Result};
use std::path::Path;

impl FileMesh {
    /// Reads a Gmsh or Abaqus file, joining nodes that are no farther apart than `merge`.
    pub fn read(path: &Path, merge: Option<f64>) -> Result<Self> {
        Self::parse(text::load(path)?, path, merge)
    }

    /// As [`Self::read`], as if the text were the file at `path`.
    pub fn of_text(text: &str, path: &Path, merge: Option<f64>) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Self::parse(text::lines(text.as_bytes(), &name)?, path, merge)
    }

    fn parse(lines: Vec<text::TextLine>, path: &Path, merge: Option<f64>) -> Result<Self> {
        let whole_file = |message| Error::input(path.display().to_string(), message);
        let mut file_mesh = match lines.iter().find_map(|line| line.text.get(..1)) {
            Some("$") => gmsh::read(&lines)?,
            _ if lines.iter().any(|line| line.text.starts_with('*')) => abaqus::read(lines, path)?,
            _ => {
                return Err(whole_file(
                    "is not a mesh that can be read: a Gmsh .msh file starts with $MeshFormat, \
                     and an Abaqus or CalculiX .inp file has *NODE and *ELEMENT lines",
                ));
            }
        };
        if file_mesh.cells.is_empty() {
            return Err(whole_file(
                "has no quadrilaterals or triangles; mesh the surfaces (once any physical group \
                 exists, Gmsh saves only the surfaces that are in one)",
            ));
        }
        if let Some(distance) = merge {
            file_mesh.merge(distance);
        }
        file_mesh.settle()?;
        Ok(file_mesh)
    }
}
