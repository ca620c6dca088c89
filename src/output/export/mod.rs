//! A case in forms that other programs read, so that users can check this one.

mod calculix;
mod matrix_market;
mod nodes;
mod restraints;
mod steps;

use super::publish::{Draft, create_folder};
use crate::analysis::Job;
use crate::case::Case;
use crate::error::{Error, Result};
use std::path::Path;

/// The version of the layout of the exported files.
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Format {
    /// An input deck that CalculiX runs as it is
    Calculix,
    /// K_E and K_G, with a table of the equations
    MatrixMarket,
}

#[derive(Default)]
pub(crate) struct Exported {
    /// What was written and how to use it.
    pub advice: String,
    /// The case's own, and whatever the files do not carry.
    pub warnings: Vec<String>,
}

pub(crate) fn export(case: &Case, format: Format, folder: &Path) -> Result<Exported> {
    let mut draft = Draft::new(folder);
    let exported = match format {
        Format::Calculix => {
            let (deck, exported) = calculix::deck(case)?;
            create_folder(folder)?;
            draft.write("calculix.inp", |out| std::io::Write::write_all(out, deck.as_bytes()))?;
            exported
        }
        Format::MatrixMarket => {
            let job = crate::analysis::Job::prepare(case)?;
            create_folder(folder)?;
            matrix_market::write(&job, &mut draft)?
        }
    };
    draft.publish(&[], false)?;
    Ok(exported)
}

fn refuse_contact(job: &Job) -> Result<()> {
    if !job.built().model.has_contact() {
        return Ok(());
    }
    let key = if job.built().bearing.is_some() { "geometry" } else { "supports" };
    let message = "contact with a bearing plate or a one-way foundation cannot be exported";
    Err(Error::input(key, message))
}
