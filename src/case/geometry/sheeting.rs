//! The `sheeting` geometry.

use crate::case::rules::{positive, require};
use crate::error::Result;
use schemars::JsonSchema;
use serde::Deserialize;

/// One section of trapezoidal sheeting in three-point bending: a bottom flange, two webs and two
/// half top flanges. Widths are measured between the points where mid-lines would meet.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sheeting {
    /// Between the supports.
    pub span: f64,
    pub thickness: f64,
    /// The width of the flange that the bearing plate presses on.
    pub bottom_flange: f64,
    /// The width of the two half flanges together.
    pub top_flange: f64,
    /// The width of a web, along its slope.
    pub web: f64,
    /// Between web and flange, in degrees; 90 is upright.
    pub web_angle: f64,
    /// Of the corners.
    pub inner_radius: f64,
    /// The length along the span of the bearing plate, which is at mid-span.
    pub bearing_length: f64,
    #[serde(default)]
    pub top_edges: TopEdges,
    /// The depth of a dent in the bottom flange beside the bearing plate, which lets the sheet fail
    /// to one side. Default: a tenth of the thickness. Any `imperfections` take its place.
    pub dent: Option<f64>,
    /// Model both webs. By default one is modelled, and the other mirrors it.
    #[serde(default)]
    pub whole: bool,
}

/// The outer edges of the half top flanges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TopEdges {
    /// As in endless sheeting: they neither spread nor turn.
    #[default]
    Held,
    /// As in a hat section.
    Free,
}

impl Sheeting {
    /// Between the flanges' mid-planes.
    pub fn height(&self) -> f64 {
        self.web * self.web_angle.to_radians().sin()
    }

    /// Of the corners' mid-line.
    pub fn radius(&self) -> f64 {
        self.inner_radius + 0.5 * self.thickness
    }

    pub fn check(&self) -> Result<()> {
        let Self { span, web_angle, inner_radius, bearing_length, .. } = *self;
        let widths = [
            ("bottom_flange", self.bottom_flange),
            ("top_flange", self.top_flange),
            ("web", self.web),
        ];
        let others = [
            ("span", span),
            ("thickness", self.thickness),
            ("inner_radius", inner_radius),
            ("bearing_length", bearing_length),
        ];
        for (key, value) in others.into_iter().chain(widths) {
            positive(&format!("geometry.{key}"), value)?;
        }
        let rule = format!("less than the span, {span}");
        require(bearing_length < span, "geometry.bearing_length", bearing_length, &rule)?;
        // Beyond 90° the webs lean in, and meet over the narrower flange.
        let cosine = -0.5 * self.bottom_flange.min(self.top_flange) / self.web;
        let steepest = cosine.max(-1.0).acos().to_degrees();
        let rule = format!("above 0 and below {} degrees, where the webs meet", steepest as f32);
        require(web_angle > 0.0 && web_angle < steepest, "geometry.web_angle", web_angle, &rule)?;
        for (key, width) in widths {
            let rule = format!("less than geometry.{key}, {width}");
            require(self.thickness < width, "geometry.thickness", self.thickness, &rule)?;
            let most = 0.5 * (width / (0.5 * web_angle.to_radians()).tan() - self.thickness);
            let rule =
                format!("less than {}, for two corners to fit in geometry.{key}", most as f32);
            require(inner_radius < most, "geometry.inner_radius", inner_radius, &rule)?;
        }
        let (dent, most) =
            (self.dent.unwrap_or(0.0), 0.1 * self.bottom_flange.min(span - bearing_length));
        let rule = format!("no more than {} either way, a tenth of its length", most as f32);
        require(dent.abs() <= most, "geometry.dent", dent, &rule)
    }
}
