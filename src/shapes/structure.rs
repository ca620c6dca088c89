//! What a generator makes.

use super::fabrication::{Fabrication, SectionClass};
use super::orthotropy::Rigidities;
use super::round::RoundShell;
use super::stiffener::Stiffener;
use crate::element::ElementName;
use crate::material::Material;
use crate::mesh::{LocalBuckling, Mesh, Selector};
use crate::model::Component;
use crate::vector::Vec3;
use crate::warning::Warning;

/// A geometry meshed, with what supports, loads and results need to know of it.
#[derive(Clone, Debug)]
pub(crate) struct Structure {
    pub mesh: Mesh,
    pub element: ElementName,
    /// For each part, the common material with the part's overrides.
    pub materials: Vec<Material>,
    /// Those that the geometry brings, besides the user's.
    pub supports: Vec<DefaultSupport>,
    pub facts: Facts,
    /// The offset of each node if the user gives no imperfection; empty for none.
    pub imperfection: Vec<Vec3>,
    pub warnings: Vec<Warning>,
}

impl Structure {
    /// Moves the nodes of a flat, rectangular web and of all that stands on it.
    pub(super) fn reshape(&mut self, map: impl Fn(Vec3) -> Vec3) {
        let mesh = &mut self.mesh;
        let select = |mesh: &Mesh, support: &DefaultSupport| support.on.select(mesh, "").ok();
        let places: Vec<_> = self.supports.iter().map(|it| select(mesh, it)).collect();
        mesh.plain = Some(mesh.nodes.clone());
        mesh.nodes.iter_mut().for_each(|node| *node = map(*node));
        // Coordinates no longer find the places that have moved.
        for (i, (support, place)) in self.supports.iter_mut().zip(places).enumerate() {
            if let Some(place) = place.filter(|it| select(mesh, support).as_ref() != Some(it)) {
                let name = format!("default_support_{i}");
                mesh.sets.insert(name.clone(), place);
                support.on = Selector::Name(name);
            }
        }
    }
}

/// What the rest of the program needs to know of a geometry, so that it never asks for its type.
/// The default suits one that has nothing special.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// It has one cross-section, of isotropic walls, from end to end.
    pub prismatic: bool,
    /// All walls rank alike: none is a main plate that the others stiffen.
    pub equal_walls: bool,
    /// The long edges of the main panel are bare, where a web has flanges.
    pub bare_edges: bool,
    /// Another program chose the mesh lines and the normals, knowing nothing of the loads.
    pub imported: bool,
    /// Only the half on one side of z = 0 is meshed, and totals are of the whole.
    pub halved: bool,
    /// How such a structure is usually made, and the class of its cross-section.
    pub fabrication: Fabrication,
    pub class: SectionClass,
    /// Those on the main panel.
    pub stiffeners: Vec<Stiffener>,
    /// The name of each flange, and the y at which it meets the main panel.
    pub flanges: Vec<(String, f64)>,
    /// The place that a pressure acts on by default, if there are stiffeners and no main panel.
    pub skin: Option<&'static str>,
    /// Its web folds like a concertina, and so takes no stress along x.
    pub corrugated: bool,
    /// It is a cylinder or a cone.
    pub round: Option<RoundShell>,
    /// Of the main panel, if it is orthotropic.
    pub rigidities: Option<Rigidities>,
    /// It is loaded by this and by nothing else.
    pub bearing: Option<BearingPlate>,
    /// Those of each part, if the elements are too long to show them; otherwise empty.
    pub unmeshed_buckles: Vec<LocalBuckling>,
}

#[derive(Clone, Debug)]
pub(crate) struct DefaultSupport {
    pub on: Selector,
    pub fix: Vec<Component>,
    pub pinned: bool,
}

impl DefaultSupport {
    pub fn fixing(on: Selector, components: &[Component]) -> Self {
        Self { on, fix: components.to_vec(), pinned: false }
    }
}

/// A rigid plate in y = 0 that presses towards +y on the place named `bearing`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BearingPlate {
    /// The x of its middle, and its length along x.
    pub middle: f64,
    pub length: f64,
    /// No element that lies wholly above this y can come to touch it.
    pub reach: f64,
    /// The point that the crushing is measured against.
    pub opposite: Vec3,
}
