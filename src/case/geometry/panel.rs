//! A plate or web with its stiffeners and holes, which `plate` and `girder` both start from.

use super::hole::{Hole, Opening, within};
use super::options::Mesher;
use super::sizing::Sizing;
use super::stiffener::{self, Member, Stiffener};
use super::{Panel, Structure};
use crate::case::load::Load;
use crate::case::material::Material;
use crate::case::place::{Coordinates, On, Span};
use crate::case::support::{Component, Support};
use crate::error::Result;
use crate::mesh::{Kit, Lattice, Lean, Part, Place, Spacing, Wall};
use crate::vector::Vec3;

/// What a geometry says of its panel.
pub(super) struct Layout<'a> {
    pub panel: Panel,
    pub stiffeners: &'a [Stiffener],
    pub holes: &'a [Hole],
    /// Whether the edges across x and y have walls: end plates and flanges.
    pub walled: [bool; 2],
}

/// A panel being meshed, to which a geometry may add walls of its own.
pub(super) struct Assembly<'a> {
    layout: &'a Layout<'a>,
    mesher: &'a Mesher<'a>,
    kit: Kit,
    lattice: Lattice,
    openings: Vec<Opening>,
    materials: Vec<Material>,
}

impl Layout<'_> {
    pub fn sides(&self) -> [f64; 2] {
        [self.panel.length, self.panel.width]
    }

    pub fn members(&self) -> impl Iterator<Item = Member> {
        self.stiffeners.iter().flat_map(|stiffener| stiffener.members(self.sides()))
    }

    pub fn check(&self, mesher: &Mesher) -> Result<()> {
        if !self.stiffeners.is_empty() {
            mesher.require_shell("stiffeners")?;
        }
        if self.holes.iter().any(|hole| hole.diameter.is_some()) {
            mesher.require_shell("a round hole")?;
        }
        stiffener::check(self.stiffeners, self.sides(), self.panel.thickness, self.walled)
    }

    /// The leaning planes across `axis` on the side of the panel that `sign` points to.
    fn leans(&self, axis: usize, sign: f64) -> Vec<Lean> {
        let standing = |s: &&Stiffener| s.along() != axis && s.signs().contains(&sign);
        let mut leans: Vec<Lean> =
            self.stiffeners.iter().filter(standing).flat_map(Stiffener::leans).collect();
        if leans.iter().all(|lean| lean.foot == lean.head) {
            return Vec::new();
        }
        leans.extend([0.0, self.sides()[axis]].map(|at| Lean { foot: at, head: at, height: 1.0 }));
        leans.sort_by(|a, b| a.foot.total_cmp(&b.foot));
        leans.dedup_by_key(|lean| lean.foot);
        leans
    }
}

impl<'a> Assembly<'a> {
    /// Chooses the mesh lines, with room for the geometry's own `walls`, and meshes the panel as
    /// part 0.
    pub fn new(
        sizing: &'a Sizing<'a>,
        walls: &[Member],
        name: &str,
        material: Option<&Material>,
    ) -> Result<Self> {
        let (layout, mesher) = (sizing.layout, sizing.mesher);
        let sides = layout.sides();
        let openings = Opening::all(layout.holes, layout.stiffeners, sides, mesher)?;
        let members: Vec<Member> = layout.members().chain(walls.iter().copied()).collect();
        let mut spacings = sizing.spacings(&members);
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
            leans: [0, 1].map(|axis| [-1.0, 1.0].map(|sign| layout.leans(axis, sign))),
        };
        let kit = Kit::new(mesher.element.order(), sides[0].hypot(sides[1]));
        let mut assembly = Self { layout, mesher, kit, lattice, openings, materials: Vec::new() };
        let part = assembly.part(Part::new(name, layout.panel.thickness, Vec3::X), material);
        let stations = &assembly.lattice.stations;
        let cuts: Vec<_> = assembly.openings.iter().map(|opening| opening.cut(stations)).collect();
        assembly.kit.pierced_patch(
            part,
            [&stations[0], &stations[1]],
            |x, y| Vec3::new(x, y, 0.0),
            |x, y| cuts.iter().any(|&cut| within(cut, [x, y])),
        )?;
        for opening in &assembly.openings {
            opening.fill(&mut assembly.kit, stations, mesher)?;
        }
        Ok(assembly)
    }

    pub fn part(&mut self, part: Part, material: Option<&Material>) -> usize {
        let common = &self.mesher.keys.material;
        self.materials
            .push(material.map_or_else(|| common.clone(), |own| common.overridden_by(own)));
        self.kit.part(part)
    }

    /// Meshes a wall, and adds it to the named place `group`.
    pub fn wall(&mut self, part: usize, wall: &Wall, group: &str) -> Result<()> {
        let place = self.lattice.wall(&mut self.kit, part, wall, |_| false)?;
        self.kit.name(group, &place);
        Ok(())
    }

    fn add_stiffeners(&mut self) -> Result<()> {
        let layout = self.layout;
        let through: Vec<Wall> = layout.members().map(|member| member.wall).collect();
        for (i, stiffener) in layout.stiffeners.iter().enumerate() {
            let name = format!("stiffener_{i}");
            let (mut parts, mut whole) = ([None; 2], Place::default());
            for Member { wall, thickness, is_flange, .. } in stiffener.members(layout.sides()) {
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
                whole.faces.extend(self.lattice.wall(&mut self.kit, part, &wall, open)?.faces);
            }
            self.kit.name(&name, &whole);
            self.kit.name("stiffeners", &whole);
        }
        Ok(())
    }

    /// The hold against sway and twist under each patch that has one.
    fn ram_holds(&self) -> Vec<Support> {
        let Panel { length, width, .. } = self.layout.panel;
        let mut supports = Vec::new();
        for load in &self.mesher.keys.loads {
            let Load::Patch(patch) = load else { continue };
            // A patch off the panel is refused with the loads, where the message can say so.
            let x = Some(Span::Range(patch.ends(length).map(|x| x.clamp(0.0, length))));
            let held = patch.hold.unwrap_or(self.layout.walled[1]) && patch.length > 0.0;
            for &end in patch.edge.ends().iter().filter(|_| held) {
                let [y, z] = [width * end as f64, 0.0].map(|at| Some(Span::Value(at)));
                supports.push(Support::fixing(
                    On::Filter(Coordinates { x, y, z }),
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
        let mut mesh = self.kit.finish();
        mesh.name_edges([0.0, self.layout.panel.width]);
        let names: Vec<String> = (0..self.openings.len()).map(|i| format!("hole_{i}")).collect();
        for (opening, name) in self.openings.iter().zip(&names) {
            opening.name(&mut mesh, name);
        }
        if !names.is_empty() {
            mesh.name_union("holes", &names.iter().map(String::as_str).collect::<Vec<_>>());
        }
        Ok(Structure {
            panel: Some(self.layout.panel),
            supports,
            ..self.mesher.structure(mesh, self.materials)
        })
    }
}

fn split_at_walls(axis: usize, spacing: &mut Spacing, members: &[Member]) {
    for Member { wall, .. } in members {
        match axis {
            2 => spacing.split([0.0, wall.edges[0][1], wall.edges[1][1]]),
            _ => spacing.split(wall.plan()[axis]),
        }
    }
}
