//! The surface of a cylinder or cone about x, and its tolerances by EN 1993-1-6.

use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::PI;

/// The length of the gauge for meridional compression, over √(r t).
const MERIDIONAL_GAUGE: f64 = 4.0;
/// That for hoop compression and shear, over (l² r t)^¼.
const HOOP_GAUGE: f64 = 2.3;
/// No amplitude is that of a gauge shorter than this many thicknesses.
const SHORTEST_GAUGE: f64 = 25.0;
/// The half-wave of a disturbance at an edge over √(r t): π / (3 (1 − ν²))^¼ for ν = 0.3.
const BENDING_WAVE: f64 = 2.444;

/// A fabrication tolerance quality class of EN 1993-1-6.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Quality {
    /// Excellent.
    A,
    /// High.
    #[default]
    B,
    /// Normal.
    C,
}

#[derive(Clone, Debug)]
pub(crate) struct RoundShell {
    pub length: f64,
    /// At the left and at the right end.
    pub radii: [f64; 2],
    pub thickness: f64,
    pub quality: Quality,
    /// The x of the ends and the rings, rising.
    pub bays: Vec<f64>,
    pub has_stringers: bool,
}

impl RoundShell {
    pub fn radius(&self, x: f64) -> f64 {
        self.radii[0] + self.slope() * x
    }

    pub fn slope(&self) -> f64 {
        (self.radii[1] - self.radii[0]) / self.length
    }

    /// The length of a meridian for a unit of x.
    pub fn slant(&self) -> f64 {
        self.slope().hypot(1.0)
    }

    /// At an angle in radians from +y towards +z, and a `height` above the mid-surface.
    pub fn point(&self, x: f64, angle: f64, height: f64) -> Vec3 {
        // A point on an axis must not pick up the rounding of π.
        let [cos, sin] =
            [angle.cos(), angle.sin()].map(|it| if it.abs() < 1e-14 { 0.0 } else { it });
        Vec3::X * x + Vec3::new(0.0, cos, sin) * (self.radius(x) + height)
    }

    pub fn angle_of(point: Vec3) -> f64 {
        point[2].atan2(point[1])
    }

    /// The outward normal, at the angle of a point.
    pub fn normal(&self, point: Vec3) -> Vec3 {
        (point.across(Vec3::X).unit() - Vec3::X * self.slope()).unit()
    }

    /// The radius of curvature round the hoop: that of the equivalent cylinder of a cone.
    pub fn curvature_radius(&self, x: f64) -> f64 {
        self.radius(x) * self.slant()
    }

    /// √(r t), which all short waves are in proportion to.
    pub fn bending_length(&self, x: f64) -> f64 {
        (self.curvature_radius(x) * self.thickness).sqrt()
    }

    /// The x of the ends or rings either side.
    pub fn bay(&self, x: f64) -> [f64; 2] {
        let i = self.bays[1..self.bays.len() - 1].partition_point(|&ring| ring < x);
        [self.bays[i], self.bays[i + 1]]
    }

    pub fn meridional_gauge(&self, x: f64) -> f64 {
        MERIDIONAL_GAUGE * self.bending_length(x)
    }

    /// Nearly the whole wave of a buckle under pressure, were it not cut to the radius.
    pub fn hoop_wave(&self, x: f64) -> f64 {
        let [from, to] = self.bay(x);
        HOOP_GAUGE * ((to - from) * self.slant() * self.bending_length(x)).sqrt()
    }

    pub fn hoop_gauge(&self, x: f64) -> f64 {
        self.hoop_wave(x).min(self.radius(x))
    }

    /// That of an equivalent imperfection under a gauge of this length, by 8.7.2 of the code.
    pub fn dimple_depth(&self, gauge: f64) -> f64 {
        [0.010, 0.016, 0.025][self.quality as usize] * gauge.max(SHORTEST_GAUGE * self.thickness)
    }

    pub fn weld_wave(&self, x: f64) -> f64 {
        BENDING_WAVE * self.bending_length(x)
    }

    /// The depth at x of a weld depression of depth 1: type A of Rotter and Teng (1989).
    pub fn weld_shape(&self, weld: f64, half_wave: f64, x: f64) -> f64 {
        let phase = PI * (x - weld).abs() * self.slant() / half_wave;
        (-phase).exp() * (phase.cos() + phase.sin())
    }

    /// The amplitude that gives such a weld the depth of the code under the meridional gauge.
    pub fn weld_depth(&self, weld: f64, half_wave: f64) -> f64 {
        let gauge = self.meridional_gauge(weld);
        let rest = (0.5 * gauge).min(half_wave) / self.slant();
        self.dimple_depth(gauge) / (1.0 - self.weld_shape(weld, half_wave, weld + rest))
    }
}
