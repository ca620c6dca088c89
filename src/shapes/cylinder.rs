//! The `cylinder` geometry: a cylinder or cone about x, whole or a sector.

use super::cylinder_sizing::CylinderSizing;
use super::fabrication::SectionClass;
use super::hole::{Hole, PlacedHole};
use super::layout::StiffenedPlate;
use super::mesher::{Generator, Mesher};
use super::ribs::Rib;
use super::round::{Quality, RoundShell};
use super::stiffened::PlateMesh;
use super::structure::{Facts, Structure};
use super::unrolled::Unrolled;
use crate::error::{Error, Result};
use crate::mesh::{Mesh, Rectangle};
use crate::rules::{between, positive, require};
use crate::vector::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

/// The steepest cone, about 79° from its axis. Stresses along x would be ill defined beyond it.
const STEEPEST: f64 = 5.0;

/// A cylinder or cone about the x axis, from x = 0. Angles are in degrees, from +y towards +z.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cylinder {
    /// Along x.
    pub length: f64,
    /// Of the mid-surface.
    pub radius: f64,
    /// The radius at the right end, which makes a cone.
    pub end_radius: Option<f64>,
    pub thickness: f64,
    /// Makes it a sector, from 0 to this angle. Default 360.
    pub angle: Option<f64>,
    /// The class that sets default imperfections and the hand method. Default b.
    #[serde(default)]
    pub quality: Quality,
    #[serde(default)]
    pub stiffeners: Vec<Rib>,
    #[serde(default)]
    pub holes: Vec<Hole<Vec<f64>>>,
}

impl Generator for Cylinder {
    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        mesher.require_shell("a cylinder")?;
        if let Some(i) = mesher.demands.needs_plate {
            let message = "acts on the edges of a plate or web, which a cylinder has not; for \
                           torsion put a `moment` on an end, and for shear a `force`";
            return Err(Error::input(format!("loads.{i}"), message));
        }
        let (mut shell, angle) = (self.shell()?, self.angle.unwrap_or(360.0));
        let ribs = Rib::each(&self.stiffeners, &shell, angle)?;
        let mut holes = PlacedHole::all(&self.holes, |key, centre| locate(&shell, key, centre))?;
        shell.bays.extend(ribs.iter().filter(|it| it.is_ring()).map(|it| it.at));
        shell.bays.sort_by(f64::total_cmp);
        shell.bays.dedup();
        shell.has_stringers = ribs.iter().any(|it| !it.is_ring());
        let sheet = Unrolled::new(&shell, angle, &ribs, &holes)?;
        holes.iter_mut().for_each(|hole| sheet.place_hole(hole));
        let mesher = &mesher.in_other_coordinates(|filter| sheet.filters(filter))?;
        let layout = StiffenedPlate {
            panel: Rectangle {
                length: self.length,
                width: sheet.width(),
                thickness: self.thickness,
            },
            stiffeners: &sheet.stiffeners(&ribs)?,
            holes,
            folds: Vec::new(),
            walled: [false; 2],
        };
        layout.check(mesher)?;
        let sizing = CylinderSizing { sheet: &sheet, layout: &layout, mesher };
        let flat = PlateMesh::new(
            (&layout, mesher),
            |walls| sizing.spacings(walls),
            &[],
            ("shell", None),
        )?;
        let mut structure = flat.finish()?;
        roll(&mut structure.mesh, &sheet);
        structure.facts = Facts {
            equal_walls: true,
            class: SectionClass::Hollow,
            skin: Some("shell"),
            round: Some(shell.clone()),
            ..Facts::default()
        };
        Ok(structure)
    }
}

impl Cylinder {
    /// The bare shell, checked.
    pub fn shell(&self) -> Result<RoundShell> {
        let &Self { length, radius, thickness, quality, .. } = self;
        positive("geometry.length", length)?;
        positive("geometry.thickness", thickness)?;
        between("geometry.angle", self.angle.unwrap_or(360.0), 0.01, 360.0)?;
        let radii = [radius, self.end_radius.unwrap_or(radius)];
        let rule = format!("more than the thickness, {thickness}");
        for (key, radius) in ["geometry.radius", "geometry.end_radius"].into_iter().zip(radii) {
            require(radius > thickness, key, radius, &rule)?;
        }
        let rule =
            format!("within {} of the radius; import a mesh of a flatter cone", STEEPEST * length);
        require(
            (radii[1] - radius).abs() <= STEEPEST * length,
            "geometry.end_radius",
            radii[1],
            &rule,
        )?;
        Ok(RoundShell {
            length,
            radii,
            thickness,
            quality,
            bays: vec![0.0, length],
            has_stringers: false,
        })
    }

    pub fn is_whole(&self) -> bool {
        self.angle.is_none_or(|angle| angle == 360.0)
    }
}

/// The x and the angle of the `centre` of a hole.
fn locate(shell: &RoundShell, key: &str, centre: &[f64]) -> Result<[f64; 2]> {
    let message = match *centre {
        [x, angle] => return Ok([x, angle]),
        [x, y, z] if (y.hypot(z) - shell.radius(x)).abs() <= shell.thickness => {
            return Ok([x, RoundShell::angle_of(Vec3::new(x, y, z)).to_degrees()]);
        }
        [x, y, z] => format!(
            "is {} from the axis, but the shell has a radius of {} there; move it, or give [x, angle]",
            y.hypot(z) as f32,
            shell.radius(x) as f32
        ),
        _ => format!("is {centre:?}, but must be [x, angle] or [x, y, z]"),
    };
    Err(Error::input(format!("{key}.centre"), message))
}

/// Rolls the flat mesh up, and names the edges that are left.
fn roll(mesh: &mut Mesh, sheet: &Unrolled) {
    mesh.nodes.iter_mut().for_each(|node| *node = sheet.rolled(*node));
    mesh.panels[0].rectangle = None;
    let edges = ["top", "bottom"].map(|name| mesh.sets.remove(name).unwrap_or_default());
    if sheet.is_whole() {
        mesh.join_seams();
        mesh.name_union("edges", &["left", "right"]);
    } else {
        mesh.sets.extend(["first_edge", "last_edge"].map(String::from).into_iter().zip(edges));
    }
}
