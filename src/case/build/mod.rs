//! From a case to the model that it describes.

mod bearing;
mod contact;
mod diaphragm;
mod ends;
mod imperfections;
mod loads;
mod marks;
mod patch;
mod profile;
mod residual;
mod sites;
mod stages;
mod supports;

pub(crate) use bearing::Bearing;
pub(crate) use imperfections::{Imperfections, highest_mode};
pub(crate) use marks::Mark;
pub(crate) use profile::{Line, Motion, Profile};
pub(crate) use stages::Leg;

use super::Case;
use super::analysis::Analysis;
use super::geometry::{ElementName, Geometry, Panel, Plate, Structure};
use crate::element::Formulation;
use crate::error::{Error, Result};
use crate::material::Strain;
use crate::model::{Constraints, Model, Spot, Surface, remove_rigid_motions};
use crate::vector::Vec3;
use sites::Sites;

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
    pub marks: Vec<Mark>,
    /// The cross-section as strips, for a signature curve.
    pub profile: Option<Profile>,
    pub warnings: Vec<String>,
}

impl Case {
    /// Elements are `refinement` times smaller than the case asks for.
    pub(crate) fn build(&self, refinement: f64) -> Result<Built> {
        let keys = &*bearing::with_own_load(&self.keys)?;
        let Structure { mesh, element, materials, panel, supports, warnings: meshing, .. } =
            self.structure(refinement)?;
        let plastic = matches!(keys.analysis, Analysis::Collapse(_));
        let mut sections = Vec::new();
        for (part, material) in mesh.parts.iter().zip(&materials) {
            // The fault is the case's own unless only the part's overrides bring it.
            let section = material.section("material", part.thickness, plastic).or_else(|error| {
                match keys.material.section("material", 1.0, plastic) {
                    Ok(_) => material.section(
                        &format!("geometry ({}).material", part.name),
                        part.thickness,
                        plastic,
                    ),
                    Err(_) => Err(error),
                }
            });
            sections.push(section?.offset_by(part.offset));
        }
        if let Geometry::Plate(Plate { rigidities: Some(rigidities), .. }) = &keys.geometry {
            let bending = rigidities.bending(materials[0].nu.unwrap_or_default(), plastic)?;
            sections[0] = sections[0].clone().bending_as(bending);
        }
        let legs = stages::legs(keys)?;
        let surface = Surface::of(&mesh);
        let sites = Sites { mesh: &mesh, surface: &surface, panel };
        let mut warnings = [self.warnings.clone(), meshing].concat();

        let mut constraints = Constraints::new(&mesh.nodes);
        let named =
            keys.supports.iter().enumerate().map(|(i, support)| (format!("supports.{i}"), support));
        let all: Vec<_> =
            named.chain(supports.iter().map(|support| ("geometry".to_string(), support))).collect();
        supports::apply(&sites, &all, &mut constraints, &mut warnings)?;
        contact::lay_foundations(&sites, keys, &sections, &mut constraints)?;
        let (bearing, loads) = if let Geometry::Sheeting(sheeting) = &keys.geometry {
            let (bearing, load) = bearing::press(sheeting, &sites, &sections, &mut constraints);
            (Some(bearing), vec![load])
        } else {
            let each = |(i, load)| loads::loading(&sites, i, load, &mut constraints);
            (None, keys.loads.iter().enumerate().map(each).collect::<Result<Vec<_>>>()?)
        };
        if !legs
            .iter()
            .filter(|leg| leg.stage > 0)
            .flat_map(|leg| &leg.loads)
            .any(|&load| loads[load].size != 0.0)
            && !matches!(keys.analysis, Analysis::Linear(_))
        {
            return Err(Error::input(
                "loads",
                "there is no load for the load factor to scale; give one that is neither zero nor constant",
            ));
        }
        let held = all.iter().map(|(key, support)| marks::support(&sites, key, support));
        let loaded = keys.loads.iter().zip(&loads).enumerate();
        let loaded = loaded.map(|(i, (load, loading))| marks::load(&sites, i, load, loading));
        let mut marks: Vec<Mark> = held.chain(loaded).collect();
        let profile = match &keys.analysis {
            Analysis::Signature(options) => {
                Some(profile::profile(keys, options, &sites, &materials, &loads)?)
            }
            _ => None,
        };
        let mut groups: Vec<Vec<usize>> = legs.iter().map(|leg| leg.loads.clone()).collect();
        groups.dedup();
        let doubts = remove_rigid_motions(&mesh, &surface, &mut constraints, &loads, &groups)?;
        // A signature curve brings its own end supports.
        if profile.is_none() {
            warnings.extend(doubts);
        }

        let formulation = if element == ElementName::BagchiRockey {
            Formulation::BagchiRockey
        } else {
            Formulation::Mitc
        };
        let mut model = Model::new(mesh, surface, formulation, sections, constraints, loads)?;
        if let (Geometry::Sheeting(sheeting), true) =
            (&keys.geometry, keys.imperfections.is_empty())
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
        let locate = |(name, &point): (&String, &[f64; 3])| {
            let off = |nearest: Vec3| {
                Error::input(
                    format!("probes.{name}"),
                    format!(
                        "{} is not on the mid-surface; the nearest point that is on it is {nearest}",
                        Vec3(point)
                    ),
                )
            };
            Ok((name.clone(), model.locate(Vec3(point)).map_err(off)?))
        };
        let probes = keys.probes.iter().map(locate).collect::<Result<Vec<_>>>()?;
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
            marks,
            profile,
            warnings,
        })
    }
}
