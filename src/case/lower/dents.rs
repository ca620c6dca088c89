//! The imperfections of a cylinder: weld depressions and dimples.

use super::offsets::{OffsetBuilder, check_mesh};
use crate::case::imperfection::{Dimple, WeldDepression};
use crate::error::{Error, Result};
use crate::rules::{between, positive, require};
use crate::shapes::RoundShell;
use crate::vector::Vec3;
use std::f64::consts::{PI, TAU};

impl<'a> OffsetBuilder<'a> {
    fn shell(&self) -> Result<&'a RoundShell> {
        let refusal =
            || Error::input(self.key, "needs a `cylinder`; on another geometry give a `formula`");
        self.midsurface.facts.round.as_ref().ok_or_else(refusal)
    }

    pub fn weld_depression(&mut self, weld: &WeldDepression) -> Result<Vec<Vec3>> {
        let (shell, key) = (self.shell()?, self.key);
        between(&format!("{key}.at"), weld.at, 0.0, shell.length)?;
        let wave = weld.half_wavelength.unwrap_or(shell.weld_wave(weld.at));
        positive(&format!("{key}.half_wavelength"), wave)?;
        let amplitude = weld.amplitude.unwrap_or(shell.weld_depth(weld.at, wave));
        self.dent(shell, amplitude, |point| shell.weld_shape(weld.at, wave, point[0]))
    }

    pub fn dimple(&mut self, dimple: &Dimple) -> Result<Vec<Vec3>> {
        let (shell, key, [x, angle]) = (self.shell()?, self.key, dimple.centre);
        between(&format!("{key}.centre.0"), x, 0.0, shell.length)?;
        let diameter = dimple.diameter.unwrap_or(shell.meridional_gauge(x));
        positive(&format!("{key}.diameter"), diameter)?;
        let shape = |point: Vec3| {
            let turn = (RoundShell::angle_of(point) - angle.to_radians() + PI).rem_euclid(TAU) - PI;
            let distance = (turn * shell.radius(point[0])).hypot((point[0] - x) * shell.slant());
            (PI * (distance / diameter).min(0.5)).cos().powi(2)
        };
        if self.midsurface.mesh.nodes.iter().all(|&node| shape(node) < 1e-9) {
            let message = format!(
                "is {:?}, which puts the dimple on no node of the shell; move it, or refine the mesh",
                dimple.centre
            );
            return Err(Error::input(format!("{key}.centre"), message));
        }
        let usual =
            shell.dimple_depth(diameter.min(shell.meridional_gauge(x).max(shell.hoop_gauge(x))));
        self.dent(shell, dimple.amplitude.unwrap_or(usual), shape)
    }

    /// Inwards. The stiffeners go along with the shell.
    fn dent(
        &mut self,
        shell: &RoundShell,
        amplitude: f64,
        shape: impl Fn(Vec3) -> f64,
    ) -> Result<Vec<Vec3>> {
        let (mesh, most) = (self.midsurface.mesh, 0.5 * shell.radii[0].min(shell.radii[1]));
        let rule = format!("less than {most} in size, half the radius");
        require(amplitude.abs() < most, &format!("{}.amplitude", self.key), amplitude, &rule)?;
        self.warnings.extend(check_mesh((mesh, &mesh.nodes), self.key, |part| part == 0, &shape));
        let mut offsets: Vec<_> =
            mesh.nodes.iter().map(|&it| shell.normal(it) * (-amplitude * shape(it))).collect();
        // The normal of a cone leans out of the plane of an end.
        for mirror in self.midsurface.mirrors {
            mirror
                .nodes
                .iter()
                .for_each(|&node| offsets[node] = offsets[node].across(mirror.normal));
        }
        Ok(offsets)
    }
}
