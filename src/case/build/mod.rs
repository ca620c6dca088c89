//! From a case to the model that it describes.

mod anchors;
mod bearing;
mod contact;
mod cuts;
mod ends;
mod holders;
mod imperfections;
mod loads;
mod marks;
mod nominal;
mod patch;
mod pinned;
mod planes;
mod pressure;
mod profile;
mod residual;
mod sites;
mod springs;
mod stages;
mod stiffener_ends;
mod straight;
mod supports;
mod symmetry;
mod traps;

pub(crate) use bearing::Bearing;
pub(crate) use holders::{Hinge, Holder};
pub(crate) use imperfections::{Imperfections, highest_mode};
pub(crate) use marks::Mark;
pub(crate) use profile::{Line, Motion, Profile};
pub(crate) use stages::Leg;

use super::analysis::Analysis;
use super::geometry::{ElementName, Geometry, Panel, Plate, Structure};
use super::material::Material;
use super::{Case, Keys};
use crate::error::{Error, Result};
use crate::material::{Section, Strain};
use crate::mesh::Mesh;
use crate::model::{Constraints, Cut, Deformation, Model, Spot, Surface, remove_rigid_motions};
use crate::vector::Vec3;
use crate::warning::Warning;
use sites::Sites;
use supports::Placed;

/// A way to build a case other than as it stands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Variant {
    /// Ends are held by linear conditions, which other programs can read.
    pub linear_ends: bool,
    /// A bit for each plane of symmetry that is to hold the opposite kind of motion.
    pub antisymmetric: u32,
}

/// The perfect structure, numbered, with what the analysis is to do with it.
pub(crate) struct Built {
    pub model: Model,
    pub element: ElementName,
    pub panel: Option<Panel>,
    /// Of sheeting.
    pub bearing: Option<Bearing>,
    /// The loading history, constant loads first.
    pub legs: Vec<Leg>,
    pub imperfections: Imperfections,
    /// What the residual stresses amount to at each integration point, if the analysis uses them.
    pub residual_strains: Option<Vec<Vec<Strain>>>,
    pub probes: Vec<(String, Vec<Spot>)>,
    pub cuts: Vec<(String, Cut)>,
    pub holders: Vec<Holder>,
    /// For each load that is a stress on the edges, the motion that it would cause if nothing
    /// held the structure.
    pub nominal_motions: Vec<Option<Vec<Vec3>>>,
    /// How many planes of symmetry the case gives.
    pub mirrors: usize,
    /// How many times smaller the elements are than the case asks for.
    pub refinement: f64,
    pub marks: Vec<Mark>,
    /// The cross-section as strips, for a signature curve.
    pub profile: Option<Profile>,
    pub warnings: Vec<Warning>,
}

impl Built {
    /// The holder that a load is, which also names it.
    pub fn holder_of_load(&self, load: usize) -> &Holder {
        &self.holders[self.holders.len() - 1 - self.model.loads.len() + load]
    }

    /// The loads that a stage scales, if there is such a stage.
    pub fn loads_of(&self, stage: usize) -> Option<&[usize]> {
        self.legs.iter().find(|leg| leg.stage == stage).map(|leg| leg.loads.as_slice())
    }

    /// Those of a mode along x and y, if there is a plate or web and the mode deflects it.
    pub fn half_waves(&self, mode: &Deformation) -> Option<[usize; 2]> {
        self.panel.and_then(|_| self.model.half_waves(mode))
    }
}

impl Case {
    /// Elements are `refinement` times smaller than the case asks for.
    pub(crate) fn build(&self, refinement: f64) -> Result<Built> {
        self.build_variant(refinement, Variant::default())
    }

    pub(crate) fn build_variant(&self, refinement: f64, variant: Variant) -> Result<Built> {
        let keys = &*bearing::with_own_load(&self.keys)?;
        let Structure { mesh, element, materials, panel, supports, warnings: meshing, .. } =
            self.structure(refinement)?;
        let sections = sections(keys, &mesh, &materials)?;
        let legs = stages::legs(keys)?;
        let surface = Surface::of(&mesh);
        let sites = Sites { mesh: &mesh, surface: &surface, panel, mirrors: &[] };
        let mut warnings = [self.warnings.clone(), meshing].concat();

        let mut constraints = Constraints::new(&mesh.nodes);
        let placed = Placed::all(&sites, &keys.supports, &supports)?;
        let mirrors = symmetry::mirrors(&sites, &placed, variant.antisymmetric, &mut warnings)?;
        let sites = Sites { mirrors: &mirrors, ..sites };
        let supports::Applied { mut holders, plate } =
            supports::apply(&sites, keys, &placed, variant, &mut constraints, &mut warnings)?;
        contact::lay_foundations(&sites, keys, &sections, &mut constraints)?;
        let (bearing, loads) = if let Geometry::Sheeting(sheeting) = &keys.geometry {
            constraints.held_by(placed.len());
            let (bearing, load) = bearing::press(sheeting, &sites, &sections, &mut constraints);
            (Some(bearing), vec![load])
        } else {
            let each = |i: usize| {
                constraints.held_by(placed.len() + i);
                loads::loading(&sites, keys, i, &mut constraints, &mut warnings)
            };
            (None, (0..keys.loads.len()).map(each).collect::<Result<Vec<_>>>()?)
        };
        stages::require_scaled_load(keys, &legs, &loads)?;
        let each = keys.loads.iter().zip(&loads).enumerate();
        holders.extend(each.map(|(i, (load, loading))| Holder::of_load(&sites, i, load, loading)));
        let cuts = cuts::cuts(&sites, keys)?;
        let nominal_motions =
            keys.loads.iter().map(|it| nominal::motion(&sites, keys, it)).collect();
        let held = placed.iter().map(|it| marks::support(&sites, &it.key, it.support));
        let loaded = keys.loads.iter().zip(&loads).enumerate();
        let loaded = loaded.map(|(i, (load, loading))| marks::load(&sites, i, load, loading));
        let mut marks: Vec<Mark> = held.chain(loaded).collect();
        let profile = match &keys.analysis {
            Analysis::Signature(options) => {
                Some(profile::profile(keys, options, &sites, &materials, &loads, &mut warnings)?)
            }
            _ => None,
        };
        let mut groups: Vec<Vec<usize>> = legs.iter().map(|leg| leg.loads.clone()).collect();
        groups.dedup();
        // The loads are symmetric, so they drive no motion of the opposite kind.
        groups.retain(|_| variant.antisymmetric == 0);
        constraints.held_by(holders.len());
        holders.push(Holder::automatic());
        let doubts = remove_rigid_motions(
            &mesh,
            &surface,
            plate.as_deref(),
            &mut constraints,
            &loads,
            &groups,
        )
        .map_err(|error| keys.geometry.explain_imbalance(error))?;
        // A signature curve brings its own end supports.
        if profile.is_none() {
            warnings.extend(doubts);
        }

        constraints.settle_diaphragms().map_err(|_| {
            let message = "prescribe one motion for the centroid of a `pinned` end and another for \
                           its nodes; remove one of them";
            Error::input("loads", message)
        })?;
        let formulation = element.formulation();
        let mut model = Model::new(mesh, surface, formulation, sections, constraints, loads)?;
        if let Geometry::Sheeting(sheeting) = &keys.geometry
            && keys.imperfections.is_empty()
        {
            let dent: Vec<Vec3> =
                model.mesh.nodes.iter().map(|&node| sheeting.dent_at(node)).collect();
            model.set_imperfection(&dent)?;
        }
        if model.size() == 0 {
            return Err(Error::input(
                "supports",
                "hold every node, so nothing can move; free some, or refine the mesh",
            ));
        }
        let imperfections = Imperfections::of(self, &model.mesh, panel, &mut warnings)?;
        let residual_strains = residual::strains(keys, &model, &materials, &mut warnings)?;
        let probes = probes(keys, &model)?;
        marks.extend(probes.iter().map(|(name, spots)| marks::probe(&model.mesh, name, spots[0])));
        Ok(Built {
            model,
            element,
            panel,
            bearing,
            legs,
            imperfections,
            residual_strains,
            probes,
            cuts,
            holders,
            nominal_motions,
            mirrors: mirrors.len(),
            refinement,
            marks,
            profile,
            warnings,
        })
    }
}

/// One for each part of the mesh, from its material.
fn sections(keys: &Keys, mesh: &Mesh, materials: &[Material]) -> Result<Vec<Section>> {
    let plastic = matches!(keys.analysis, Analysis::Collapse(_));
    // A fault is the case's own unless only a part's overrides bring it.
    let sound = keys.material.section("material", 1.0, plastic).is_ok();
    let mut sections = Vec::new();
    for (part, material) in mesh.parts.iter().zip(materials) {
        let key = if sound { &format!("geometry ({}).material", part.name) } else { "material" };
        sections.push(material.section(key, part.thickness, plastic)?.offset_by(part.offset));
    }
    if let Geometry::Plate(Plate { rigidities: Some(rigidities), .. }) = &keys.geometry {
        let bending = rigidities.bending(materials[0].nu.unwrap_or_default(), plastic)?;
        sections[0] = sections[0].clone().bending_as(bending);
    }
    Ok(sections)
}

fn probes(keys: &Keys, model: &Model) -> Result<Vec<(String, Vec<Spot>)>> {
    let mut probes = Vec::new();
    for (name, &point) in &keys.probes {
        let point = Vec3(point);
        let spots = model.locate(point).map_err(|nearest| {
            let message = format!(
                "{point} is not on the mid-surface; the nearest point that is on it is {nearest}"
            );
            Error::input(format!("probes.{name}"), message)
        })?;
        probes.push((name.clone(), spots));
    }
    Ok(probes)
}
