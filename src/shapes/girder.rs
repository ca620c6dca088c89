//! The `girder` geometry: a web between two flanges.

use super::Structure;
use super::corrugation::{Corrugation, WebFolds};
use super::fabrication::SectionClass;
use super::hole::Hole;
use super::layout::StiffenedPlate;
use super::mesher::{Generator, Mesher};
use super::sizing::Sizing;
use super::stiffened::PlateMesh;
use super::stiffener::{AttachedWall, Stiffener};
use super::structure::DefaultSupport;
use super::taper::Taper;
use super::web_shape::WebShape;
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{Part, Rectangle, Selector, Wall};
use crate::model::Component;
use crate::rules::{positive, require};
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

/// An I-girder along x, with its web in z = 0 from the origin.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Girder {
    pub length: f64,
    pub web: Web,
    /// Both flanges, unless `top_flange` or `bottom_flange` says otherwise.
    pub flanges: Option<Flange>,
    pub top_flange: Option<Flange>,
    pub bottom_flange: Option<Flange>,
    pub end_plates: Option<EndPlates>,
    #[serde(default)]
    pub stiffeners: Vec<Stiffener>,
    #[serde(default)]
    pub holes: Vec<Hole>,
}

/// Give either `depth` or `clear_depth`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Web {
    /// Between the mid-planes of the flanges.
    pub depth: Option<f64>,
    /// Between the faces of the flanges, as design codes measure it.
    pub clear_depth: Option<f64>,
    /// The depth at the right end, measured as that at the left is. The bottom flange stays level.
    pub end_depth: Option<f64>,
    pub thickness: f64,
    pub corrugation: Option<Corrugation>,
    pub material: Option<Material>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flange {
    pub width: f64,
    pub thickness: f64,
    pub material: Option<Material>,
}

/// A plate across each end, as wide as the wider flange.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct EndPlates {
    pub thickness: f64,
    pub material: Option<Material>,
}

const FLANGE_NAMES: [&str; 2] = ["bottom_flange", "top_flange"];

impl Generator for Girder {
    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        let (panel, flanges) = (self.panel()?, self.flanges()?);
        mesher.require_shell("a girder")?;
        let shape = self.web_shape(flanges)?;
        let mesher = &mesher.in_other_coordinates(|filter| shape.plain_filter(filter))?;
        let layout = StiffenedPlate {
            panel,
            stiffeners: &shape.plain_stiffeners(&self.stiffeners)?,
            holes: shape.plain_holes(&self.holes)?,
            folds: shape.folds.map(|folds| folds.lines(self.length)).unwrap_or_default(),
            walled: [self.end_plates.is_some(), true],
        };
        layout.check(mesher)?;
        let sides = layout.sides();
        // Walls across the web's plane: their normals point to -y along x, and to +x along y.
        let wall = |along: usize, end: usize, width: f64, thickness: f64| {
            let at = sides[1 - along] * end as f64;
            let edges = [[at, -0.5 * width], [at, 0.5 * width]];
            let wall = Wall { along, range: [0.0, sides[along]], edges };
            AttachedWall { wall, thickness, width: 0.5 * width, outstand: true, is_flange: false }
        };
        let mut walls: Vec<AttachedWall> =
            (0..2).map(|end| wall(0, end, flanges[end].width, flanges[end].thickness)).collect();
        if let Some(plates) = &self.end_plates {
            positive("geometry.end_plates.thickness", plates.thickness)?;
            let width = flanges[0].width.max(flanges[1].width);
            walls.extend((0..2).map(|end| wall(1, end, width, plates.thickness)));
        }
        let mut sizing = Sizing { corrugation: shape.folds, ..Sizing::new(&layout, mesher) };
        self.add_beam_stress(&mut sizing, flanges);
        let (sizes, web) =
            (|walls: &[_]| sizing.spacings(walls), ("web", self.web.material.as_ref()));
        let mut plate_mesh = PlateMesh::new((&layout, mesher), sizes, &walls, web)?;
        for (end, flange) in flanges.into_iter().enumerate() {
            let outwards = if self.web.clear_depth.is_some() { [0.5, -0.5][end] } else { 0.0 };
            let part = Part::new(FLANGE_NAMES[end], flange.thickness, Vec3::X);
            let part = Part { offset: outwards * flange.thickness, ..part };
            let part = plate_mesh.part(part, flange.material.as_ref());
            plate_mesh.wall(part, &walls[end].wall, "flanges")?;
        }
        if let Some(plates) = &self.end_plates {
            for (name, member) in ["left_end_plate", "right_end_plate"].into_iter().zip(&walls[2..])
            {
                let part = Part::new(name, plates.thickness, Vec3::Y);
                let part = plate_mesh.part(part, plates.material.as_ref());
                plate_mesh.wall(part, &member.wall, "end_plates")?;
            }
        }
        let mut structure = plate_mesh.finish()?;
        let flanges = FLANGE_NAMES.into_iter().zip([0.0, panel.width]);
        structure.facts.flanges = flanges.map(|(name, y)| (name.to_owned(), y)).collect();
        structure.facts.class = SectionClass::I;
        if mesher.demands.supports.is_empty() {
            structure.supports.extend(self.fork_ends());
        }
        if !shape.is_plain() {
            structure.facts.corrugated = shape.folds.is_some();
            structure.reshape(|point| shape.true_point(point));
        }
        Ok(structure)
    }
}

impl Girder {
    /// The bottom and top flange, checked.
    pub fn flanges(&self) -> Result<[&Flange; 2]> {
        let flange = |i: usize| {
            let own = [&self.bottom_flange, &self.top_flange][i].as_ref();
            let key = format!("geometry.{}", own.map_or("flanges", |_| FLANGE_NAMES[i]));
            let Some(flange) = own.or(self.flanges.as_ref()) else {
                let message =
                    format!("is missing; give it, or `{}` for that flange alone", FLANGE_NAMES[i]);
                return Err(Error::input(key, message));
            };
            let rule = format!("more than the web's thickness, {}", self.web.thickness);
            require(
                flange.width > self.web.thickness,
                &format!("{key}.width"),
                flange.width,
                &rule,
            )?;
            positive(&format!("{key}.thickness"), flange.thickness)?;
            Ok(flange)
        };
        Ok([flange(0)?, flange(1)?])
    }

    /// Whether the web is a flat rectangle.
    pub fn is_plain(&self) -> bool {
        let Web { depth, clear_depth, end_depth, corrugation, .. } = self.web;
        corrugation.is_none() && end_depth.is_none_or(|it| Some(it) == depth.or(clear_depth))
    }

    /// The web as it is meshed, from y = 0 to its greatest `depth` or `clear_depth`; checked.
    pub fn panel(&self) -> Result<Rectangle> {
        let [left, right] = self.depths()?;
        Ok(Rectangle { length: self.length, width: left.max(right), thickness: self.web.thickness })
    }

    /// At the two ends.
    fn depths(&self) -> Result<[f64; 2]> {
        positive("geometry.length", self.length)?;
        positive("geometry.web.thickness", self.web.thickness)?;
        let [bottom, top] = self.flanges()?;
        let check = |name: &str, depth: f64| {
            let (key, taken) =
                (format!("geometry.web.{name}"), 0.5 * (bottom.thickness + top.thickness));
            let rule = format!("more than {taken}, at which the flanges touch");
            match self.web.depth {
                Some(_) => require(depth > taken, &key, depth, &rule).map(|()| depth),
                None => positive(&key, depth).map(|()| depth),
            }
        };
        let left = match (self.web.depth, self.web.clear_depth) {
            (Some(depth), None) => check("depth", depth)?,
            (None, Some(depth)) => check("clear_depth", depth)?,
            _ => {
                let message = "needs either `depth` (between the flanges' mid-planes) or \
                           `clear_depth` (between their faces), and not both";
                return Err(Error::input("geometry.web", message));
            }
        };
        let right = check("end_depth", self.web.end_depth.unwrap_or(left))?;
        let rule = format!(
            "within {} of the depth, for the top flange to slope by 45° at most",
            self.length
        );
        require((right - left).abs() <= self.length, "geometry.web.end_depth", right, &rule)?;
        Ok([left, right])
    }

    fn web_shape(&self, flanges: [&Flange; 2]) -> Result<WebShape> {
        let depths = self.depths()?;
        let taper = (depths[0] != depths[1])
            .then(|| Taper::new(self.length, depths, self.web.thickness, &self.stiffeners));
        let of_flanges = flanges
            .iter()
            .zip(FLANGE_NAMES)
            .map(|(it, name)| (0.5 * it.width, format!("the {name}")));
        let of_stiffeners =
            self.stiffeners.iter().enumerate().map(|(i, it)| {
                (it.profile.height(), format!("the height of geometry.stiffeners.{i}"))
            });
        let tips: Vec<_> = of_flanges.chain(of_stiffeners).collect();
        let folds = self.web.corrugation.map(|keys| WebFolds::new(&keys, self.length, &tips));
        Ok(WebShape { taper: taper.transpose()?, folds: folds.transpose()? })
    }

    /// Adds to the nominal stress the shear and bending that carry patch loads to the ends.
    fn add_beam_stress(&self, sizing: &mut Sizing, flanges: [&Flange; 2]) {
        let Rectangle { length, width: depth, thickness } = sizing.layout.panel;
        let flange = flanges[1].width * flanges[1].thickness;
        let area = flange + depth * thickness / 6.0;
        sizing.field.stress =
            sizing.mesher.demands.actions.stress([length, depth], thickness, flange);
        for patch in &sizing.mesher.demands.patches {
            if let [edge] = *patch.edges {
                let share = (patch.centre.unwrap_or(0.5 * length) / length).clamp(0.0, 1.0);
                let sagging = if edge == 1 { patch.force } else { -patch.force };
                let bending = sagging * length * share * (1.0 - share) / (area * depth);
                let stress = &mut sizing.field.stress;
                stress.direct[0] = [stress.direct[0][0] - bending, stress.direct[0][1] + bending];
                stress.shear = stress.shear.abs()
                    + patch.force.abs() * share.max(1.0 - share) / (depth * thickness);
            }
        }
    }

    fn fork_ends(&self) -> Vec<DefaultSupport> {
        use Component::{Ux, Uy, Uz};
        let hold =
            |x, y, z, fix: &[Component]| DefaultSupport::fixing(Selector::at([Some(x), y, z]), fix);
        let zero = Some(0.0);
        let mut supports = Vec::new();
        for x in [0.0, self.length] {
            if self.end_plates.is_some() {
                supports.extend([hold(x, zero, None, &[Uy]), hold(x, None, zero, &[Uz])]);
            } else {
                // With nothing to spread it, a reaction under the flange would crush the web.
                supports.push(DefaultSupport { pinned: true, ..hold(x, None, None, &[]) });
            }
        }
        supports.push(hold(0.0, zero, zero, &[Ux]));
        supports
    }
}
