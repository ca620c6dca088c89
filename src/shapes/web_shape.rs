//! A web that tapers or is corrugated, as the flat rectangle that it is meshed from.

use super::corrugation::WebFolds;
use super::hole::{Hole, PlacedHole};
use super::stiffener::{Profile, Stiffener};
use super::taper::Taper;
use crate::error::{Error, Result};
use crate::mesh::Filter;
use crate::vector::Vec3;

pub(super) struct WebShape {
    pub taper: Option<Taper>,
    pub folds: Option<WebFolds>,
}

impl WebShape {
    pub fn is_plain(&self) -> bool {
        self.taper.is_none() && self.folds.is_none()
    }

    pub fn true_point(&self, Vec3([x, y, z]): Vec3) -> Vec3 {
        let y = self.taper.as_ref().map_or(y, |taper| taper.true_y(x, y));
        Vec3::new(x, y, self.folds.map_or(z, |folds| folds.true_z(x, z)))
    }

    pub fn plain_filter(&self, filter: &Filter) -> Result<Vec<Filter>> {
        let Filter([x, y, z]) = *filter;
        let y = self.taper.as_ref().map_or(Ok(y), |taper| taper.plain_range(filter))?;
        Ok(vec![Filter([x, y, self.folds.map_or(Ok(z), |folds| folds.plain_range(filter))?])])
    }

    pub fn plain_stiffeners(&self, stiffeners: &[Stiffener]) -> Result<Vec<Stiffener>> {
        let mut plain = stiffeners.to_vec();
        for (i, stiffener) in plain.iter_mut().enumerate() {
            if self.folds.is_some() && matches!(stiffener.profile, Profile::Trapezoid(_)) {
                let message = "is a trapezoid, which cannot sit on a corrugated web; choose a flat, tee or angle";
                return Err(Error::input(format!("geometry.stiffeners.{i}.profile"), message));
            }
            self.taper.as_ref().map_or(Ok(()), |taper| taper.place_stiffener(i, stiffener))?;
        }
        Ok(plain)
    }

    pub fn plain_holes(&self, holes: &[Hole]) -> Result<Vec<PlacedHole>> {
        let mut plain = PlacedHole::on_panel(holes)?;
        for hole in &mut plain {
            if let Some(folds) = self.folds {
                if folds.is_sine() {
                    return Err(Error::input(
                        hole.key(),
                        "needs a flat to lie in, and a sinusoidal web has none; import a mesh",
                    ));
                }
                hole.distortion.scales[0] = folds.slant(hole.centre[0]);
            }
            let first = holes[hole.entry].centre[0];
            self.taper.as_ref().map_or(Ok(()), |taper| taper.place_hole(hole, first))?;
        }
        Ok(plain)
    }
}
