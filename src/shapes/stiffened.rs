//! Meshes a plate or web with its stiffeners and holes, which `plate` and `girder` both start from.

use super::Structure;
use super::layout::StiffenedPlate;
use super::mesher::Mesher;
use super::opening::{Opening, within};

use super::stiffener::AttachedWall;
use super::structure::{DefaultSupport, Facts};
use crate::error::Result;
use crate::material::Material;
use crate::mesh::{
    Coordinates, Lattice, MeshBuilder, Panel, Part, Place, Rectangle, Selector, Spacing, Span, Wall,
};
use crate::model::Component;
use crate::vector::Vec3;

/// A panel being meshed, to which a geometry may add walls of its own.
pub(super) struct PlateMesh<'a> {
    layout: &'a StiffenedPlate<'a>,
    mesher: &'a Mesher<'a>,
    builder: MeshBuilder,
    lattice: Lattice,
    openings: Vec<Opening>,
    materials: Vec<Material>,
}

impl<'a> PlateMesh<'a> {
    /// Chooses the mesh lines, with room for the geometry's own `walls`, and meshes the panel as
    /// part 0. `sizes` gives those wanted along x, y and z, from all the walls.
    pub fn new(
        (layout, mesher): (&'a StiffenedPlate<'a>, &'a Mesher<'a>),
        sizes: impl FnOnce(&[AttachedWall]) -> [Spacing; 3],
        walls: &[AttachedWall],
        (name, material): (&str, Option<&Material>),
    ) -> Result<Self> {
        let (sides, openings) = (layout.sides(), layout.openings(mesher)?);
        let members: Vec<AttachedWall> = layout.members().chain(walls.iter().copied()).collect();
        let mut spacings = sizes(&members);
        spacings[0].split(layout.folds.iter().copied());
        for (axis, spacing) in spacings.iter_mut().enumerate() {
            mesher.demands.split(axis, spacing);
            split_at_walls(axis, spacing, &members);
            if axis < 2 {
                openings.iter().for_each(|opening| opening.space(axis, spacing, mesher));
            }
        }
        let [x, y, z] = spacings;
        let lattice = Lattice {
            stations: [
                mesher.main_stations(0, x)?,
                mesher.main_stations(1, y)?,
                mesher.stations(z, sides[1])?,
            ],
            inclines: [0, 1].map(|axis| [-1.0, 1.0].map(|sign| layout.inclines(axis, sign))),
        };
        let builder = MeshBuilder::new(mesher.element.order(), sides[0].hypot(sides[1]));
        let mut plate_mesh =
            Self { layout, mesher, builder, lattice, openings, materials: Vec::new() };
        let part = plate_mesh.part(Part::new(name, layout.panel.thickness, Vec3::X), material);
        let Self { builder, lattice: Lattice { stations: [xs, ys, _], .. }, openings, .. } =
            &mut plate_mesh;
        Opening::pierce(openings, builder, part, [xs, ys], mesher, |x, y| Vec3::new(x, y, 0.0))?;
        Ok(plate_mesh)
    }

    pub fn part(&mut self, part: Part, material: Option<&Material>) -> usize {
        self.materials.push(self.mesher.material_with(material));
        self.builder.part(part)
    }

    /// Meshes a wall, and adds it to the named place `group`.
    pub fn wall(&mut self, part: usize, wall: &Wall, group: &str) -> Result<()> {
        let place = self.lattice.wall(&mut self.builder, part, wall, |_| false)?;
        self.builder.name(group, &place);
        Ok(())
    }

    fn add_stiffeners(&mut self) -> Result<()> {
        let layout = self.layout;
        let through: Vec<Wall> = layout.members().map(|member| member.wall).collect();
        for (i, stiffener) in layout.stiffeners.iter().enumerate() {
            let name = format!("stiffener_{}", stiffener.entry.unwrap_or(i));
            let (mut parts, mut whole) = ([None; 2], Place::default());
            for AttachedWall { wall, thickness, is_flange, .. } in stiffener.members(layout.sides())
            {
                let part = *parts[usize::from(is_flange)].get_or_insert_with(|| {
                    let name = if is_flange { format!("{name}_flange") } else { name.clone() };
                    let part = Part::new(name, thickness, Vec3::AXES[wall.along]);
                    self.part(part, stiffener.material.as_ref())
                });
                // Where two flanges cross in one plane, the longitudinal one runs through.
                let z = |wall: &Wall| self.lattice.stations[2].snap(wall.edges[0][1]);
                let coplanar = |other: &&Wall| {
                    other.along < wall.along
                        && other.is_level()
                        && wall.is_level()
                        && z(other) == z(&wall)
                };
                let taken: Vec<_> = through.iter().filter(coplanar).map(Wall::plan).collect();
                let open = |point| taken.iter().any(|&plan| within(plan, point));
                whole.faces.extend(self.lattice.wall(&mut self.builder, part, &wall, open)?.faces);
            }
            self.builder.name(&name, &whole);
            self.builder.name("stiffeners", &whole);
        }
        Ok(())
    }

    /// The hold against sway and twist under each patch that has one.
    fn ram_holds(&self) -> Vec<DefaultSupport> {
        let Rectangle { length, width, .. } = self.layout.panel;
        let mut supports = Vec::new();
        for patch in &self.mesher.demands.patches {
            // A patch off the panel is refused with the loads, where the message can say so.
            let x = Some(Span::Range(patch.ends(length).map(|x| x.clamp(0.0, length))));
            let held = patch.hold.unwrap_or(self.layout.walled[1]) && patch.length > 0.0;
            for &end in patch.edges.iter().filter(|_| held) {
                let [y, z] = [width * end as f64, 0.0].map(|at| Some(Span::Value(at)));
                supports.push(DefaultSupport::fixing(
                    Selector::Filter(Coordinates { x, y, z }),
                    &[Component::Uz, Component::Rx],
                ));
            }
        }
        supports
    }

    /// Adds the stiffeners and names the places.
    pub fn finish(mut self) -> Result<Structure> {
        self.add_stiffeners()?;
        let supports = self.ram_holds();
        let mut mesh = self.builder.finish();
        mesh.name_edges([0.0, self.layout.panel.width]);
        for opening in &self.openings {
            opening.name(&mut mesh, |Vec3([x, y, z])| (z == 0.0).then_some([x, y]));
        }
        mesh.panels.push(Panel {
            name: mesh.parts[0].name.clone(),
            parts: vec![0],
            rectangle: Some(self.layout.panel),
        });
        let facts = Facts { stiffeners: self.layout.stiffeners.to_vec(), ..Facts::default() };
        Ok(Structure { facts, supports, ..self.mesher.structure(mesh, self.materials) })
    }
}

fn split_at_walls(axis: usize, spacing: &mut Spacing, members: &[AttachedWall]) {
    for AttachedWall { wall, .. } in members {
        match axis {
            2 => spacing.split([0.0, wall.edges[0][1], wall.edges[1][1]]),
            _ => spacing.split(wall.plan()[axis]),
        }
    }
}
