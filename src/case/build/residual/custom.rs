//! A distribution of the user's own, and the check that it is in equilibrium.

use super::Field;
use super::profile::Profile;
use crate::case::residual::{Custom, Distribution};
use crate::case::rules::require;
use crate::error::{Error, Result};
use crate::vector::Vec3;

/// The share of its gross force, or moment, by which a user's distribution may be out of balance.
const IMBALANCE: f64 = 0.02;

impl Field<'_> {
    pub(super) fn add_custom(&mut self, key: &str, custom: &Custom) -> Result<()> {
        let (mesh, component) = (&self.model.mesh, custom.component as usize);
        let faces = match &custom.on {
            Some(on) => on.surfaces(mesh, &format!("{key}.on"), "a residual stress")?,
            None => (0..mesh.elements.len()).collect(),
        };
        if custom.membrane.is_none() && custom.bending.is_none() {
            return Err(Error::input(key, "has no stress; give `membrane`, `bending` or both"));
        }
        let axis = custom.along.map_or(1 - component, |axis| axis as usize);
        let span = mesh.bounds().map(|corner| corner[axis]);
        for (slot, name, distribution) in
            [(0, "membrane", &custom.membrane), (2, "bending", &custom.bending)]
        {
            let Some(distribution) = distribution else { continue };
            let profile = profile_of(&format!("{key}.{name}"), distribution, axis, span)?;
            for &face in &faces {
                for cell in &mut self.cells[face] {
                    cell.add(slot + component, &profile, self.slack, |point| point[axis]);
                }
            }
        }
        Ok(())
    }

    /// A mean stress that is out of balance would act as a load that nobody asked for.
    pub(super) fn check_balance(&self) -> Result<()> {
        let cells = || self.cells.iter().flatten();
        let volume: f64 = cells().map(|cell| cell.volume).sum();
        let centre = cells().map(|cell| cell.point * cell.volume).sum::<Vec3>() / volume;
        for (slot, name) in ["sigma_x", "sigma_y"].into_iter().enumerate() {
            let forces =
                || cells().map(|cell| (cell.stress[slot] * cell.volume, cell.point - centre));
            let (net, gross) = forces()
                .fold((0.0, 0.0), |(net, gross), (force, _)| (net + force, gross + force.abs()));
            if f64::abs(net) > IMBALANCE * gross {
                let message = format!(
                    "{name} has a mean of {} over the structure, but must be in equilibrium; \
                     balance the tension with compression, or use a constant load",
                    (net / volume) as f32
                );
                return Err(Error::input("residual_stresses", message));
            }
            for (axis, coordinate) in ["x", "y", "z"].into_iter().enumerate() {
                let moments = || forces().map(|(force, arm)| force * arm[axis]);
                let (net, all) = (moments().sum::<f64>(), moments().map(f64::abs).sum::<f64>());
                if net.abs() > IMBALANCE * all + gross * self.slack {
                    let side = if net > 0.0 { "high" } else { "low" };
                    let message = format!(
                        "{name} leaves a bending moment, with its tension towards {side} \
                         {coordinate}, but must be in equilibrium; balance it, or use a constant \
                         load"
                    );
                    return Err(Error::input("residual_stresses", message));
                }
            }
        }
        Ok(())
    }
}

/// `span` is that of the structure along `axis`.
fn profile_of(
    key: &str,
    distribution: &Distribution,
    axis: usize,
    [low, high]: [f64; 2],
) -> Result<Profile> {
    let points = match distribution {
        Distribution::Points(points) => points,
        &Distribution::Uniform(stress) => {
            let margin = 1.0 + high - low;
            return Ok(Profile(vec![[low - margin, stress], [high + margin, stress]]));
        }
    };
    for (i, pair) in points.windows(2).enumerate() {
        let rule = format!("at least {}: put the points in rising order", pair[0][0]);
        require(pair[1][0] >= pair[0][0], &format!("{key}.{}.0", i + 1), pair[1][0], &rule)?;
    }
    match points[..] {
        [[first, _], .., [last, _]] if first < last && first <= high && last >= low => {
            Ok(Profile(points.clone()))
        }
        _ => {
            let name = ["x", "y", "z"][axis];
            let message = format!(
                "must have at least two points [{name}, stress] that span some of the structure, \
                 which has {name} from {} to {}",
                low as f32, high as f32
            );
            Err(Error::input(key, message))
        }
    }
}
