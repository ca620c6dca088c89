//! The `plate` geometry.

use super::hole::Hole;
use super::options::Mesher;
use super::panel::{Assembly, Layout};
use super::sizing::Sizing;
use super::stiffener::Stiffener;
use super::waves::cylinder_wave;
use super::{Panel, Structure};
use crate::case::rules::{positive, require};
use crate::error::{Error, Result};
use crate::mesh::Mesh;
use crate::warning::warning;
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
    #[serde(default)]
    pub stiffeners: Vec<Stiffener>,
    #[serde(default)]
    pub holes: Vec<Hole>,
    /// Makes the plate orthotropic in bending.
    pub rigidities: Option<Rigidities>,
}

/// The coefficients of D1 w,xxxx + 2 D3 w,xxyy + D2 w,yyyy.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "UPPERCASE")]
pub(crate) struct Rigidities {
    pub d1: f64,
    pub d2: f64,
    pub d3: f64,
    /// The part of D3 that couples the two curvatures; it matters only at free edges.
    /// Default: nu times the least of the three.
    pub d12: Option<f64>,
}

impl Rigidities {
    /// D1, D2 and D3, checked.
    pub fn values(&self) -> Result<[f64; 3]> {
        let values = [self.d1, self.d2, self.d3];
        (0..3).try_for_each(|i| positive(&format!("geometry.rigidities.D{}", i + 1), values[i]))?;
        Ok(values)
    }

    /// Moments from curvatures, for an analysis that is or is not `plastic`.
    pub fn bending(&self, nu: f64, plastic: bool) -> Result<[[f64; 3]; 3]> {
        if plastic {
            let message = "say nothing of how the plate yields; for a collapse analysis, model \
                           its `stiffeners`";
            return Err(Error::input("geometry.rigidities", message));
        }
        let [d1, d2, d3] = self.values()?;
        let (d12, most) = (self.d12.unwrap_or(nu * d1.min(d2).min(d3)), (d1 * d2).sqrt());
        let rule = format!("less than D3, and smaller in size than √(D1 D2) = {}", most as f32);
        require(d12 < d3 && d12.abs() < most, "geometry.rigidities.D12", d12, &rule)?;
        Ok([[d1, d12, 0.0], [d12, d2, 0.0], [0.0, 0.0, 0.5 * (d3 - d12)]])
    }
}

impl Plate {
    pub(super) fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        let Self { length, width, thickness, .. } = *self;
        positive("geometry.length", length)?;
        positive("geometry.width", width)?;
        positive("geometry.thickness", thickness)?;
        let layout = Layout {
            panel: Panel { length, width, thickness },
            stiffeners: &self.stiffeners,
            holes: &self.holes,
            walled: [false; 2],
        };
        layout.check(mesher)?;
        let mut sizing = Sizing::new(&layout, mesher);
        if let Some(rigidities) = self.rigidities {
            sizing.field.rigidity = rigidities.values()?;
        }
        if let Some(radius) = self.radius {
            let rule = format!("more than {}, at which the plate closes", (width / TAU) as f32);
            require(radius > width / TAU, "geometry.radius", radius, &rule)?;
            let inward = layout.members().flat_map(|member| member.wall.edges).map(|edge| -edge[1]);
            let inward = inward.fold(0.0, f64::max);
            let rule = format!("more than {inward}, the height of a stiffener on the inside");
            require(radius > inward, "geometry.radius", radius, &rule)?;
            mesher.require_shell("a curved plate")?;
            sizing.longest_wave = cylinder_wave(radius, thickness);
        }
        let mut structure = Assembly::new(&sizing, &[], "plate", None)?.finish()?;
        if let Some(radius) = self.radius {
            roll(&mut structure.mesh, radius, 0.5 * width);
            structure.warnings.extend((width > 0.99 * TAU * radius).then(|| {
                warning!("slit-tube", "the curved plate's long edges all but meet, and are not joined, so it is a slit \
                 tube; for a whole one round the corners of a closed `section`")
            }));
        }
        Ok(structure)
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
