//! The elements between a round hole and a rectangle of mesh lines around it.

use super::{MeshBuilder, Stations};
use crate::error::Result;
use crate::vector::{Vec3, extremes};
use std::f64::consts::TAU;

/// How a panel's own coordinates are stretched and sheared about a point, when it is made to taper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Distortion {
    /// The true length of a unit of x, and of y.
    pub scales: [f64; 2],
    /// What the second gains for each unit of x.
    pub taper: f64,
    /// The true slope of the line of constant y.
    pub drift: f64,
}

impl Distortion {
    pub const NONE: Self = Self { scales: [1.0; 2], taper: 0.0, drift: 0.0 };

    fn to_true(self, [x, y]: [f64; 2]) -> Vec3 {
        Vec3::new(self.scales[0] * x, (self.scales[1] + self.taper * x) * y + self.drift * x, 0.0)
    }

    fn to_panel(self, offset: Vec3) -> Vec3 {
        let x = offset[0] / self.scales[0];
        Vec3::new(x, (offset[1] - self.drift * x) / (self.scales[1] + self.taper * x), 0.0)
    }
}

/// The edge of a round hole, or of a slot with round ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rim {
    pub centre: [f64; 2],
    pub radius: f64,
    /// Half the length of a slot's straight sides, along x.
    pub straight: f64,
    pub distortion: Distortion,
}

impl Rim {
    /// The nearest point of the slot's centre line, and the way from there; both true.
    fn resolve(&self, point: [f64; 2]) -> [Vec3; 2] {
        let offset = self.distortion.to_true([0, 1].map(|i| point[i] - self.centre[i]));
        let core = Vec3::X * offset[0].clamp(-self.straight, self.straight);
        [core, offset - core]
    }

    fn at(&self, offset: Vec3) -> Vec3 {
        Vec3::new(self.centre[0], self.centre[1], 0.0) + self.distortion.to_panel(offset)
    }

    /// The true distance of a point from the centre or centre line, over the radius.
    pub fn share(&self, point: [f64; 2]) -> f64 {
        self.resolve(point)[1].norm() / self.radius
    }

    /// The ranges of x and y that it covers.
    pub fn plan(&self) -> [[f64; 2]; 2] {
        const SAMPLES: u32 = 96;
        let points = (0..SAMPLES).flat_map(|i| {
            let (sin, cos) = (TAU * f64::from(i) / f64::from(SAMPLES)).sin_cos();
            [-self.straight, self.straight]
                .map(|core| self.at(Vec3::new(core + self.radius * cos, self.radius * sin, 0.0)))
        });
        [0, 1].map(|i| extremes(points.clone().map(|point| point[i])))
    }

    /// The x at which its straight sides end.
    pub fn straight_ends(&self) -> [f64; 2] {
        [-self.straight, self.straight].map(|core| self.at(Vec3::X * core)[0])
    }
}

pub(crate) struct Ring {
    pub rim: Rim,
    /// The panel's stations along x and y within the rectangle.
    pub frame: [Stations; 2],
}

impl Ring {
    /// The ranges of x and y that the rectangle covers.
    pub fn plan(&self) -> [[f64; 2]; 2] {
        self.frame.each_ref().map(|side| [side.0[0], side.0[side.elements()]])
    }

    /// Meshes the image under `map` of the ring, facing as x × y does. `layers` run from 0 at the
    /// rim to any value at the rectangle.
    pub fn build(
        &self,
        builder: &mut MeshBuilder,
        part: usize,
        layers: &Stations,
        map: impl Fn(f64, f64) -> Vec3,
    ) -> Result<()> {
        let (plan, depth) = (self.plan(), layers.0[layers.elements()]);
        // Anticlockwise round the hole: the axis that a side runs along, and which side it is.
        for (along, end) in [(0, 0), (1, 1), (0, 1), (1, 0)] {
            let [low, high] = plan[along];
            let run =
                self.frame[along].between(if along == end { [low, high] } else { [high, low] });
            builder.patch(part, [layers, &run], |layer, position| {
                let mut outer = Vec3::ZERO;
                (outer[along], outer[1 - along]) = (position, plan[1 - along][end]);
                let [core, way] = self.rim.resolve([outer[0], outer[1]]);
                let rim = self.rim.at(core + way.unit() * self.rim.radius);
                let point = outer + (rim - outer) * (1.0 - layer / depth);
                map(point[0], point[1])
            })?;
        }
        Ok(())
    }
}
