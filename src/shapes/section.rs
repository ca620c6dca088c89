//! The `section` geometry: a mid-line drawn out along x.

use super::Structure;
use super::chain::{Chain, check_crossings, join, lines, size};
use super::corners::{self, Corners};
use super::diaphragm::{self, Diaphragm};
use super::fabrication::{Fabrication, SectionClass};
use super::hole::Hole;
use super::mesher::{Generator, Mesher};
use super::perforation;
use super::prism::Prism;
use super::standard::{StandardShape, Zed};
use super::wall_stiffener::{self, WallStiffener};
use super::walls::PrismWall;
use crate::error::{Error, Result};
use crate::material::Material;
use crate::mesh::{Mesh, Piece, SectionPoint, rounded};
use crate::rules::{not_negative, positive, require, suggestion};
use crate::vector::extremes;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::BTreeMap;

/// A thin-walled member along x. Give either `points` or a `shape`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ThinWalled {
    pub length: f64,
    pub thickness: f64,
    /// [y, z] of each corner and end of the mid-line, in order.
    pub points: Option<Vec<[f64; 2]>>,
    /// Joins the last of `points` to the first.
    #[serde(default)]
    pub closed: bool,
    /// Further mid-lines like `points`, joined to the rest wherever one of their points lies on it.
    #[serde(default)]
    pub branches: Vec<Vec<[f64; 2]>>,
    pub shape: Option<StandardShape>,
    /// Rounds the corners of the mid-line: the inner radius plus half the thickness.
    pub corner_radius: Option<f64>,
    /// Gives the rounded corners a steel of their own.
    pub corners: Option<Corners>,
    /// A thickness or a material of their own for some walls, by name.
    #[serde(default)]
    pub parts: BTreeMap<String, WallPart>,
    #[serde(default)]
    pub holes: Vec<Hole<[f64; 3]>>,
    #[serde(default)]
    pub stiffeners: Vec<WallStiffener>,
    #[serde(default)]
    pub diaphragms: Vec<Diaphragm>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WallPart {
    pub thickness: Option<f64>,
    pub material: Option<Material>,
}

/// Checking for crossings takes the square of this.
const MOST_POINTS: usize = 2000;

impl Generator for ThinWalled {
    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        positive("geometry.length", self.length)?;
        positive("geometry.thickness", self.thickness)?;
        not_negative("geometry.corner_radius", self.corner_radius.unwrap_or(0.0))?;
        mesher.require_shell("a section")?;

        if let Some(i) = mesher.demands.needs_plate {
            let message = "acts on the edges of a plate or web, which a section does not single \
                           out; use a `girder`, a `force` on a place, or `bending` with an \
                           `end_ratio`";
            return Err(Error::input(format!("loads.{i}"), message));
        }
        let (strips, length) = (&self.walls()?, self.length);
        let diaphragms = diaphragm::places(&self.diaphragms, length)?;
        let openings = perforation::openings(
            &self.holes,
            strips,
            length,
            &diaphragms,
            &mesher.demands.filters,
        )?;
        let corners = self.corner_material()?;
        let material = |strip: &PrismWall| {
            let own = mesher.material_with(self.material_of(&strip.name));
            corners.filter(|_| strip.cold_worked).map_or(own.clone(), |it| own.overridden_by(it))
        };
        let prism = Prism { strips, length, openings, diaphragms: &self.diaphragms, mesher };
        let mut structure = prism.structure(strips.iter().map(material).collect())?;
        self.name_places(&mut structure.mesh);
        structure.facts.skin = Some("walls");
        (structure.facts.class, structure.facts.fabrication) = self.make();
        Ok(structure)
    }
}

impl ThinWalled {
    /// Each flat and each rounded corner of the mid-line, with its thickness.
    pub fn pieces(&self) -> Result<Vec<(Piece, f64)>> {
        Ok(self.walls()?.iter().map(|wall| (wall.piece, wall.thickness)).collect())
    }

    fn walls(&self) -> Result<Vec<PrismWall>> {
        let mut chains = self.chains()?;
        self.give_thicknesses(&mut chains)?;
        let own = chains.len();
        chains.extend(wall_stiffener::chains(&self.stiffeners, &chains)?);
        let tolerance = 1e-6 * size(&chains);
        join(&mut chains, tolerance);
        check_crossings(&chains, tolerance)?;
        let mut prism_walls = Vec::new();
        for number in 0..chains.len() {
            let radius = self.corner_radius.filter(|_| number < own).unwrap_or(0.0);
            self.add_walls(&chains, number, radius, &mut prism_walls)?;
        }
        Ok(prism_walls)
    }

    fn give_thicknesses(&self, chains: &mut [Chain]) -> Result<()> {
        for (name, part) in &self.parts {
            let (key, known) =
                (format!("geometry.parts.{name}"), || chains.iter().flat_map(|it| &it.walls));
            if !known().any(|wall| wall.0.eq_ignore_ascii_case(name)) {
                let hint = suggestion(name, known().map(|wall| wall.0.as_str()));
                return Err(Error::input(key, format!("there is no wall named \"{name}\"{hint}")));
            }
            let Some(thickness) = part.thickness else { continue };
            positive(&format!("{key}.thickness"), thickness)?;
            let walls = chains.iter_mut().flat_map(|it| &mut it.walls);
            walls
                .filter(|wall| wall.0.eq_ignore_ascii_case(name))
                .for_each(|wall| wall.1 = thickness);
        }
        Ok(())
    }

    /// The overrides of the wall or stiffener that has this name.
    fn material_of(&self, name: &str) -> Option<&Material> {
        match name.trim_end_matches("_flange").strip_prefix("stiffener_") {
            Some(number) => self.stiffeners.get(number.parse::<usize>().ok()?)?.material.as_ref(),
            None => {
                self.parts.iter().find(|it| it.0.eq_ignore_ascii_case(name))?.1.material.as_ref()
            }
        }
    }

    /// Names the edges, and the walls, stiffeners and diaphragms each together.
    fn name_places(&self, mesh: &mut Mesh) {
        let names: Vec<String> = mesh.parts.iter().map(|part| part.name.clone()).collect();
        let group_of = |name: &str| {
            ["stiffeners", "diaphragms"].into_iter().find(|it| name.starts_with(&it[..9]))
        };
        for group in [None, Some("stiffeners"), Some("diaphragms")] {
            let members: Vec<&str> =
                names.iter().map(String::as_str).filter(|it| group_of(it) == group).collect();
            if !members.is_empty() {
                mesh.name_union(group.unwrap_or("walls"), &members);
            }
        }
        for name in (0..self.stiffeners.len()).map(|i| format!("stiffener_{i}")) {
            mesh.name_union(&name, &[&name, &format!("{name}_flange")]);
        }
        let walls = mesh.sets["walls"].nodes(mesh);
        mesh.name_edges(extremes(walls.iter().map(|&node| mesh.nodes[node][1])));
    }

    /// Its class, and how such a section is usually made.
    pub fn make(&self) -> (SectionClass, Fabrication) {
        let is_rounded = self.corner_radius.is_some_and(|radius| radius > 0.0);
        let hollow = if is_rounded { Fabrication::ColdFormed } else { Fabrication::Welded };
        match &self.shape {
            Some(StandardShape::I(_)) => (SectionClass::I, Fabrication::HotRolled),
            Some(StandardShape::Box(_)) => (SectionClass::Hollow, hollow),
            Some(StandardShape::LippedChannel(_) | StandardShape::Z(Zed { lip: Some(_), .. })) => {
                (SectionClass::Lipped, Fabrication::ColdFormed)
            }
            Some(_) => (SectionClass::Other, Fabrication::ColdFormed),
            None if self.closed => (SectionClass::Hollow, hollow),
            None if self.branches.is_empty() => (SectionClass::Other, Fabrication::ColdFormed),
            None => (SectionClass::Other, Fabrication::Welded),
        }
    }

    fn corner_material(&self) -> Result<Option<&Material>> {
        let Some(Corners { material, extent }) = &self.corners else { return Ok(None) };
        if self.corner_radius.unwrap_or(0.0) == 0.0 {
            let message = "needs rounded corners; give a `corner_radius`, or remove it";
            return Err(Error::input("geometry.corners", message));
        }
        // A narrower strip would be a sliver of an element.
        let (extent, least) = (extent.unwrap_or(0.0), 0.1 * self.thickness);
        let rule = format!("0, or at least a tenth of the thickness, {}", least as f32);
        require(extent == 0.0 || extent >= least, "geometry.corners.extent", extent, &rule)?;
        Ok(Some(material))
    }

    fn chains(&self) -> Result<Vec<Chain>> {
        let mut chains = match (&self.shape, &self.points) {
            (Some(_), None) if self.closed => {
                return Err(Error::input("geometry.closed", "goes with `points`; remove it"));
            }
            (Some(shape), None) => shape.chains(self.thickness)?,
            (None, Some(points)) => {
                vec![self.chain(points, self.closed, "geometry.points", "wall")?]
            }
            _ => {
                return Err(Error::input(
                    "geometry",
                    "needs either `points` or `shape`, and not both",
                ));
            }
        };
        for (i, points) in self.branches.iter().enumerate() {
            let (key, name) = (format!("geometry.branches.{i}"), format!("branch_{i}_wall"));
            chains.push(self.chain(points, false, &key, &name)?);
        }
        let count: usize = chains.iter().map(|chain| chain.points.len()).sum();
        if count > MOST_POINTS {
            let message = format!("has {count} points, but the limit is {MOST_POINTS}");
            return Err(Error::input("geometry", message));
        }
        Ok(chains)
    }

    fn chain(&self, points: &[SectionPoint], closed: bool, key: &str, name: &str) -> Result<Chain> {
        let least = if closed { 3 } else { 2 };
        if points.len() < least {
            let message = format!("has {} points, but needs at least {least}", points.len());
            return Err(Error::input(key, message));
        }
        let mut points = points.to_vec();
        if closed && points.last() != points.first() {
            points.push(points[0]);
        }
        let walls =
            (1..points.len()).map(|i| (format!("{name}_{}", i - 1), self.thickness)).collect();
        let chain = Chain { points, walls };
        let shortest = 1e-5 * size(std::slice::from_ref(&chain));
        match lines(&chain).iter().position(|line| line.length <= shortest) {
            None => Ok(chain),
            Some(i) => {
                let message =
                    format!("{:?} is repeated by the next point; remove one", chain.points[i]);
                Err(Error::input(format!("{key}.{i}"), message))
            }
        }
    }

    /// Adds the chain's walls and its rounded corners. Where three walls meet the corner is sharp.
    fn add_walls(
        &self,
        all: &[Chain],
        number: usize,
        radius: f64,
        prism_walls: &mut Vec<PrismWall>,
    ) -> Result<()> {
        let walls_at = |point: SectionPoint| {
            let ends = all.iter().flat_map(|chain| chain.points.windows(2)).flatten();
            ends.filter(|&&end| end == point).count()
        };
        let (chain, lines) = (&all[number], lines(&all[number]));
        let closed = chain.points.first() == chain.points.last();
        let last = lines.len() - 1;
        let round = |i: usize| (closed || i < last) && walls_at(chain.points[i + 1]) == 2;
        let radii: Vec<f64> = (0..=last).map(|i| if round(i) { radius } else { 0.0 }).collect();
        let pieces = rounded(&lines, &radii).map_err(|i| {
            let message = format!(
                "is {radius}, too large for {}, which is {} wide; make it smaller",
                chain.walls[i].0, lines[i].length as f32
            );
            Error::input("geometry.corner_radius", message)
        })?;
        let rule = format!("0, or at least half the thickness, {}", 0.5 * self.thickness);
        require(
            radius == 0.0 || radius >= 0.5 * self.thickness,
            "geometry.corner_radius",
            radius,
            &rule,
        )?;
        let extent = self.corners.as_ref().and_then(|it| it.extent).unwrap_or(0.0);
        let is_arc = |i: usize| pieces[i][1].length > 1e-11 * lines[i].length;
        for (i, &[flat, corner]) in pieces.iter().enumerate() {
            let (name, thickness) = chain.walls[i].clone();
            let outstand = chain.points[i..i + 2].iter().any(|&end| walls_at(end) == 1);
            if flat.length > 1e-11 * lines[i].length {
                let wall = PrismWall {
                    name,
                    piece: flat,
                    thickness,
                    outstand,
                    cold_worked: false,
                    chain: number,
                };
                let arcs = [(i + last) % lines.len(), i].map(is_arc);
                prism_walls.extend(corners::split(wall, arcs, extent));
            }
            if is_arc(i) {
                let thickness = 0.5 * (thickness + chain.walls[(i + 1) % lines.len()].1);
                prism_walls.push(PrismWall {
                    name: "corners".into(),
                    piece: corner,
                    thickness,
                    outstand: false,
                    cold_worked: true,
                    chain: number,
                });
            }
        }
        Ok(())
    }
}
