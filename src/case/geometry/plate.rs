//! The `plate` geometry.

use super::demands::{Stress, clamped_edges};
use super::options::Mesher;
use super::waves::Field;
use super::{Panel, Structure};
use crate::case::load::Load;
use crate::case::rules::{positive, require};
use crate::error::Result;
use crate::mesh::{Kit, Mesh, Part, Spacing};
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::TAU;

/// A rectangular plate in z = 0, from the origin.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plate {
    /// Along x.
    pub length: f64,
    /// Along y; along the arc if the plate is curved.
    pub width: f64,
    pub thickness: f64,
    /// Curves the plate about the x axis, convex towards +z.
    pub radius: Option<f64>,
}

impl Plate {
    pub(super) fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        let Self { length, width, thickness, .. } = *self;
        positive("geometry.length", length)?;
        positive("geometry.width", width)?;
        positive("geometry.thickness", thickness)?;
        if let Some(radius) = self.radius {
            let rule = format!("more than {}, at which the plate closes", (width / TAU) as f32);
            require(radius > width / TAU, "geometry.radius", radius, &rule)?;
            mesher.require_shell("a curved plate")?;
        }
        let [x, y] = self.spacings(mesher);
        let (xs, ys) = (mesher.main_stations(0, x)?, mesher.main_stations(1, y)?);
        let mut kit = Kit::new(mesher.element.order(), length.hypot(width));
        let part = kit.part(Part { name: "plate".into(), thickness, axis: Vec3::X });
        kit.patch(part, [&xs, &ys], |x, y| Vec3::new(x, y, 0.0))?;
        let mut mesh = kit.finish();
        mesh.name_plane("bottom", 1, 0.0);
        mesh.name_plane("top", 1, width);
        mesh.name_union("edges", &["left", "right", "bottom", "top"]);
        if let Some(radius) = self.radius {
            roll(&mut mesh, radius, 0.5 * width);
        }
        Ok(Structure {
            mesh,
            element: mesher.element,
            materials: vec![mesher.keys.material.clone()],
            panel: Some(Panel { length, width, thickness }),
            supports: Vec::new(),
            warnings: Vec::new(),
        })
    }

    fn spacings(&self, mesher: &Mesher) -> [Spacing; 2] {
        let (keys, demands) = (mesher.keys, &mesher.demands);
        let sides = [self.length, self.width];
        let short = self.length.min(self.width);
        let clamped = clamped_edges(&keys.supports, sides)
            .map(|ends| ends.iter().filter(|&&held| held).count() as f64);
        let stress = Stress::of(&keys.loads, sides, self.thickness);
        let waves = Field { sides, clamped, stress }.half_waves(demands.modes);
        let curved = self.radius.map_or(f64::INFINITY, |r| 1.73 * (r * self.thickness).sqrt());
        let mut spacings = [0, 1].map(|axis| {
            let imposed = sides[axis] / demands.half_waves[axis] as f64;
            let wave = waves[axis].min(imposed).min(curved).min(1.5 * short);
            let mut spacing = Spacing::new([0.0, sides[axis]], wave / demands.per_wave());
            demands.split(axis, &mut spacing);
            for spot in demands.spots(0.25 * short) {
                spacing.refine(spot[axis], short / 10.0);
            }
            spacing
        });
        for load in &keys.loads {
            if let Load::Patch(patch) = load {
                let centre = patch.centre.unwrap_or(0.5 * self.length);
                let ends = [centre - 0.5 * patch.length, centre + 0.5 * patch.length];
                let size = patch.length.clamp(short / 16.0, short / 8.0);
                spacings[0].split(ends);
                spacings[0].refine(ends, size);
                spacings[1].refine([self.width; 2], size);
            }
        }
        spacings
    }
}

/// Wraps the mesh round a cylinder that touches it along y = `crown`.
fn roll(mesh: &mut Mesh, radius: f64, crown: f64) {
    mesh.unrolled = Some(mesh.nodes.clone());
    for node in &mut mesh.nodes {
        let angle = (node[1] - crown) / radius;
        let sag = 2.0 * radius * (0.5 * angle).sin().powi(2);
        (node[1], node[2]) =
            (crown + (radius + node[2]) * angle.sin(), node[2] * angle.cos() - sag);
    }
}
