//! The `sheeting` geometry: its mesh, its supports, its bearing plate and its dent.
//!
//! The bottom flange lies in y = 0, astride z = 0, and the top flanges in y = height.

use super::crippling::{AT_CONTACT, CrippledWeb, FOLD_DEPTH};
use super::fabrication::Fabrication;
use super::mesher::{Generator, Mesher};
use super::structure::{BearingPlate, DefaultSupport, Facts, Structure};
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{Filter, MeshBuilder, Part, Piece, Selector, Spacing, Stations, rounded};
use crate::model::Component;
use crate::rules::{positive, require};
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;
use std::f64::consts::PI;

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
    /// Gives the corners a steel of their own.
    pub corners: Option<SheetingCorners>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct SheetingCorners {
    /// Overrides single keys of the case's material.
    pub material: Material,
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

/// The most that one element turns through: a right angle, and a little for rounding.
const MOST_DEGREES: f64 = 91.0;

const PARTS: [&str; 5] = ["bottom_flange", "bottom_corner", "web", "top_corner", "top_flange"];

impl Generator for Sheeting {
    /// Its mesh is made for the contact with the plate.
    fn is_adaptive(&self) -> bool {
        false
    }

    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        self.check()?;
        mesher.require_shell("sheeting")?;
        let pieces = self.half_section()?;
        let girth: f64 = pieces.iter().map(|piece| piece.length).sum();
        let xs = mesher.main_stations(0, self.lengthwise(mesher))?;
        let mut builder = MeshBuilder::new(mesher.element.order(), self.span.hypot(girth));
        for (name, (piece, mut across)) in
            PARTS.into_iter().zip(pieces.iter().zip(self.across(&pieces)))
        {
            // One half is meshed and the other mirrors it, so a bound on either counts.
            across.split(mesher.demands.crossings(piece, 5e-7 * self.span, f64::abs));
            let (part, stations) = (
                builder.part(Part::new(name, self.thickness, Vec3::X)),
                mesher.stations(across, girth)?,
            );
            piece.extrude(&mut builder, part, &xs, &stations)?;
            if self.whole {
                let backwards = Stations(stations.0.iter().rev().copied().collect());
                builder.patch(part, [&xs, &backwards], |x, s| {
                    let [y, z] = piece.at(s);
                    Vec3::new(x, y, -z)
                })?;
            }
        }
        let mut mesh = builder.finish();
        mesh.name_edges([0.0, self.height()]);
        let under = [-0.5, 0.5].map(|side| 0.5 * self.span + side * self.bearing_length);
        let bearing = mesh.select(&Filter([Some(under), Some([0.0; 2]), None]));
        mesh.sets.insert("bearing".into(), bearing);
        let material = |part: &str| match &self.corners {
            Some(own) if part.ends_with("corner") => mesher.material.overridden_by(&own.material),
            _ => mesher.material.clone(),
        };
        let materials = PARTS.map(material).to_vec();
        let bearing = BearingPlate {
            middle: 0.5 * self.span,
            length: self.bearing_length,
            // A corner that rolls brings the web down on the plate.
            reach: 0.5 * self.height(),
            opposite: self.top_of_web(),
        };
        Ok(Structure {
            supports: self.supports(),
            facts: Facts {
                fabrication: Fabrication::ColdFormed,
                halved: !self.whole,
                bearing: Some(bearing),
                ..Facts::default()
            },
            imperfection: mesh.nodes.iter().map(|&node| self.dent_at(node)).collect(),
            ..mesher.structure(mesh, materials)
        })
    }
}

impl Sheeting {
    /// The z of the corners at both ends of a web, were they sharp, and of the top flange's edge.
    fn offsets(&self) -> [f64; 3] {
        let top = 0.5 * self.bottom_flange + self.web * self.web_angle.to_radians().cos();
        [0.5 * self.bottom_flange, top, top + 0.5 * self.top_flange]
    }

    /// What a corner takes of each width.
    fn setback(&self) -> f64 {
        self.radius() * (0.5 * self.web_angle.to_radians()).tan()
    }

    /// Where the top flange meets its corner, at mid-span.
    fn top_of_web(&self) -> Vec3 {
        Vec3::new(0.5 * self.span, self.height(), self.offsets()[1] + self.setback())
    }

    /// From the middle of the bottom flange outwards, in the order of [`PARTS`].
    fn half_section(&self) -> Result<[Piece; 5]> {
        let ([bottom, top, edge], height) = (self.offsets(), self.height());
        let points = [[0.0, 0.0], [0.0, bottom], [height, top], [height, edge]];
        let lines = [0, 1, 2].map(|i| Piece::line(points[i], points[i + 1]));
        match rounded(&lines, &[self.radius(), self.radius(), 0.0]).as_deref() {
            Ok(&[[a, b], [c, d], [e, _]]) => Ok([a, b, c, d, e]),
            _ => Err(Error::input(
                "geometry.inner_radius",
                "is too large for the corners to fit; lower it",
            )),
        }
    }

    fn crippled_web(&self) -> CrippledWeb {
        CrippledWeb { thickness: self.thickness, web: self.web, flange: self.bottom_flange }
    }

    fn lengthwise(&self, mesher: &Mesher) -> Spacing {
        let (middle, web) = (0.5 * self.span, self.crippled_web());
        let mut spacing = Spacing::new([0.0, self.span], web.longest_element());
        spacing.split([middle]);
        mesher.demands.split(0, &mut spacing);
        web.grade(&mut spacing, middle, self.bearing_length);
        spacing
    }

    fn across(&self, pieces: &[Piece; 5]) -> [Spacing; 5] {
        let fold = self.crippled_web().fold_size();
        let mut spacings = pieces.map(|piece| Spacing::new([0.0, piece.length], piece.length));
        let [flange, corner, web, top_corner, _] = &mut spacings;
        flange.refine([pieces[0].length; 2], fold);
        // The line of contact travels round a wide corner.
        let arc = pieces[1].length;
        corner.resolve([0.0, arc], (AT_CONTACT * fold).min(arc * MOST_DEGREES / self.web_angle));
        web.refine([0.0, FOLD_DEPTH * fold], fold);
        top_corner.resolve([0.0, arc], arc * MOST_DEGREES / self.web_angle);
        spacings
    }

    fn supports(&self) -> Vec<DefaultSupport> {
        use Component::{Rx, Ry, Ux, Uy, Uz};

        let sides: &[f64] = if self.whole { &[1.0, -1.0] } else { &[1.0] };
        let mirror = |y: f64, z: f64| {
            DefaultSupport::fixing(Selector::at([None, Some(y), Some(z)]), &[Uz, Rx, Ry])
        };
        let ends = Selector::List(["left", "right"].map(|end| Selector::Name(end.into())).into());
        let mut supports = vec![DefaultSupport::fixing(ends, &[Uy, Uz])];
        for side in sides {
            // Both ends roll, so the sheet does not slide along the plate.
            let Vec3([x, y, z]) = self.top_of_web();
            supports.push(DefaultSupport::fixing(Selector::at([x, y, side * z].map(Some)), &[Ux]));
            if self.top_edges == TopEdges::Held {
                supports.push(mirror(y, side * self.offsets()[2]));
            }
        }
        supports.extend((!self.whole).then(|| mirror(0.0, 0.0)));
        supports
    }

    /// The offset of a point by the dent, which is as long as the bottom flange is wide and starts
    /// at the right edge of the bearing plate. It makes one side the weaker.
    fn dent_at(&self, Vec3([x, _, z]): Vec3) -> Vec3 {
        let room = 0.5 * (self.span - self.bearing_length);
        let along = (x - (self.span - room)) / self.bottom_flange.min(room);
        let across = z / (self.bottom_flange - 2.0 * self.setback());
        if along <= 0.0 || along >= 1.0 || across.abs() >= 0.5 {
            return Vec3::ZERO;
        }
        let depth = self.dent.unwrap_or(0.1 * self.thickness);
        Vec3::Y * (depth * ((PI * along).sin() * (PI * across).cos()).powi(2))
    }
}
