//! The `mesh` geometry: a shell mesh from a Gmsh or Abaqus file.

use crate::element::ElementName;
use crate::error::{Error, Result};
use crate::formats::import::{FileMaterial, FileMesh, FileSection, Region};
use crate::material::{Curve, HardeningRule, Material};
use crate::mesh::{Mesh, Panel, Quad, Rectangle};
use crate::rules::{not_negative, positive, require, suggestion};
use crate::shapes::{Facts, Generator, Mesher, Structure};
use crate::warning::{Warning, warning};
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Subdividing beyond this is taken for a slip in `mesh.size`.
const MAX_ELEMENTS: f64 = 2e6;

/// In thicknesses. A sheet further from its nodes would miss the curvature and the walls it meets.
const MOST_OFFSET: f64 = 5.0;

/// A shell mesh made by another program.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Imported {
    /// A Gmsh .msh or an Abaqus or CalculiX .inp file, relative to the case file.
    pub file: Option<PathBuf>,
    /// Instead of `file`: the lines of such a file, for a case that must stand alone.
    pub lines: Option<Vec<String>>,
    /// For elements that neither the file nor `parts` gives a thickness.
    pub thickness: Option<f64>,
    /// From the nodes to the middle of the material, along the normal, where neither the file nor
    /// `parts` gives one.
    pub offset: Option<f64>,
    /// Thickness, offset and material by element set or physical surface, overriding the file's.
    #[serde(default)]
    pub parts: BTreeMap<String, ImportedPart>,
    /// Join nodes that are no farther apart than this.
    pub merge: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ImportedPart {
    pub thickness: Option<f64>,
    pub offset: Option<f64>,
    pub material: Option<Material>,
}

/// The entry of `parts` that a cell is in, with its name.
type PartEntry<'a> = Option<(&'a String, &'a ImportedPart)>;

impl Generator for Imported {
    fn is_adaptive(&self) -> bool {
        false
    }

    fn structure(&self, mesher: &Mesher) -> Result<Structure> {
        self.check()?;
        self.structure_of(mesher, &mut self.file_mesh(mesher.folder)?)
    }
}

impl Imported {
    pub(super) fn structure_of(
        &self,
        mesher: &Mesher,
        file_mesh: &mut FileMesh,
    ) -> Result<Structure> {
        let element = element(mesher, file_mesh)?;
        let pieces = pieces(mesher, file_mesh)?;
        let mut warnings = Vec::new();
        let (mut regions, mut materials) = (Vec::new(), Vec::new());
        let mut numbers = BTreeMap::new();
        let mut region_of = Vec::new();
        for (cell, entry) in self.entries(file_mesh)?.into_iter().enumerate() {
            let own = &file_mesh.cells[cell];
            let is_offset = own.section.is_some_and(|it| file_mesh.sections[it].offset != 0.0);
            let key = (own.section, entry.map(|entry| entry.0), is_offset && own.is_reversed);
            region_of.push(*numbers.entry(key).or_insert(regions.len()));
            if region_of[cell] == regions.len() {
                let (region, material) =
                    self.region(mesher, file_mesh, cell, entry, &mut warnings)?;
                regions.push(region);
                materials.push(material);
            }
        }
        let (mut mesh, region_of_part) =
            file_mesh.mesh(&regions, &region_of, element.order(), pieces)?;
        warnings.extend(file_mesh.warnings.iter().map(|text| warning!("mesh-file", "{text}")));

        if let rectangle @ Some(_) = rectangle(&mesh) {
            mesh.panels.push(Panel { name: mesh.parts[0].name.clone(), parts: vec![0], rectangle });
        }
        let materials = region_of_part.iter().map(|&region| materials[region].clone()).collect();
        let facts = Facts { imported: true, ..Facts::default() };
        Ok(Structure { element, facts, warnings, ..mesher.structure(mesh, materials) })
    }

    fn check(&self) -> Result<()> {
        self.thickness.map_or(Ok(()), |value| positive("geometry.thickness", value))?;
        self.merge.map_or(Ok(()), |value| not_negative("geometry.merge", value))?;
        self.parts.iter().try_for_each(|(name, part)| {
            let key = format!("geometry.parts.{name}.thickness");
            part.thickness.map_or(Ok(()), |value| positive(&key, value))
        })
    }

    fn file_mesh(&self, folder: &Path) -> Result<FileMesh> {
        let file_mesh = match (&self.file, &self.lines) {
            (Some(file), None) => FileMesh::read(&folder.join(file), self.merge),
            (None, Some(lines)) => {
                FileMesh::of_text(&lines.join("\n"), &folder.join("geometry.lines"), self.merge)
            }
            _ => {
                return Err(Error::input(
                    "geometry",
                    "needs either `file` or `lines`, and not both",
                ));
            }
        };
        file_mesh.map_err(|error| match error {
            Error::File { .. } => Error::input(
                "geometry.file",
                format!("cannot read {error}; give the path relative to the case file"),
            ),
            other => other,
        })
    }

    fn entries(&self, file_mesh: &FileMesh) -> Result<Vec<PartEntry<'_>>> {
        let mut entries = vec![None; file_mesh.cells.len()];
        for (name, part) in &self.parts {
            let key = format!("geometry.parts.{name}");
            let group = file_mesh.groups.get(&name.to_lowercase()).filter(|g| !g.cells.is_empty());
            let Some(group) = group else {
                let known = file_mesh.groups.iter().filter(|entry| !entry.1.cells.is_empty());
                let hint = suggestion(name, known.map(|entry| entry.0.as_str()));
                let message =
                    format!("the file has no set of shell elements named \"{name}\"{hint}");
                return Err(Error::input(key, message));
            };
            for &cell in &group.cells {
                if let Some((other, _)) = entries[cell].replace((name, part)) {
                    let label = file_mesh.cells[cell].label;
                    let message = format!(
                        "element {label} is in \"{other}\" too; use sets that do not overlap"
                    );
                    return Err(Error::input(key, message));
                }
            }
        }
        Ok(entries)
    }

    /// What a cell is made of: `parts` overrides the file, and the file the rest of the case.
    fn region(
        &self,
        mesher: &Mesher,
        file_mesh: &FileMesh,
        index: usize,
        entry: PartEntry,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Region, Material)> {
        let cell = &file_mesh.cells[index];
        let section = cell.section.map(|section| &file_mesh.sections[section]);
        let own_thickness = entry.and_then(|entry| entry.1.thickness);
        let file_thickness = section.and_then(|section| section.thickness);
        let Some(thickness) = own_thickness.or(file_thickness).or(self.thickness) else {
            return Err(Error::input(
                "geometry.thickness",
                format!(
                    "is missing, and element {} ({}) has no thickness from the file or from \
                     geometry.parts",
                    cell.label, cell.at
                ),
            ));
        };
        let general = mesher.material;
        let own = entry.and_then(|entry| entry.1.material.clone()).unwrap_or_default();
        let mut filed =
            section.map_or_else(Material::default, |section| material(&section.material));
        // The file's curve starts at the file's yield stress, so cannot outlive it.
        let dropped = filed.curve.take_if(|_| own.fy.is_some()).is_some();
        if let Some(section) = section {
            let materials = [general, &filed, &own];
            self.warn_of_overrides(section, materials, own_thickness, dropped, warnings);
        }
        let name = entry.map(|entry| entry.0).or(section.map(|section| &section.name));
        let name = name.map_or("shell".to_owned(), |name| name.to_lowercase());
        let sense = if cell.is_reversed { -1.0 } else { 1.0 };
        let file_offset = section.map(|it| sense * it.offset * thickness).filter(|&it| it != 0.0);
        let own_offset = entry.and_then(|entry| entry.1.offset);
        if let (Some(given), Some(section), None) =
            (self.offset, section.filter(|_| file_offset.is_some()), own_offset)
        {
            warnings.push(warning!(
                "overridden",
                "geometry.offset is {given}, but \"{name}\" takes its OFFSET from the file ({}); \
                 to override the file, use geometry.parts",
                section.at
            ));
        }
        let offset = own_offset.or(file_offset).or(self.offset).unwrap_or(0.0);
        let rule = format!("within {MOST_OFFSET} thicknesses of the nodes");
        require(
            offset.abs() <= MOST_OFFSET * thickness,
            &format!("geometry ({name}).offset"),
            offset,
            &rule,
        )?;
        Ok((Region { name, thickness, offset }, general.overridden_by(&filed).overridden_by(&own)))
    }

    /// Tells of each value in the case that the file overrides, and of a curve in the file that is
    /// `dropped`. The materials are the case's, the file's and that of the entry in `parts`.
    fn warn_of_overrides(
        &self,
        section: &FileSection,
        [general, filed, own]: [&Material; 3],
        own_thickness: Option<f64>,
        dropped: bool,
        warnings: &mut Vec<Warning>,
    ) {
        let (at, name) = (&section.at, &section.name);
        let values = [
            ("geometry.thickness", self.thickness, section.thickness, own_thickness),
            ("material.E", general.modulus, filed.modulus, own.modulus),
            ("material.nu", general.nu, filed.nu, own.nu),
            ("material.fy", general.fy, filed.fy, own.fy),
            ("material.density", general.density, filed.density, own.density),
            ("material.expansion", general.expansion, filed.expansion, own.expansion),
        ];
        for values in values {
            if let (key, Some(given), Some(used), None) = values
                && given != used
            {
                warnings.push(warning!(
                    "overridden",
                    "{key} is {given}, but \"{name}\" takes {used} from the file ({at}); to \
                         override the file, use geometry.parts"
                ));
            }
        }
        if let Some(at) = section
            .material
            .varying
            .as_ref()
            .filter(|_| general.density.or(general.expansion).is_some())
        {
            warnings.push(warning!("mesh-file", "{at}: only one constant *DENSITY and *EXPANSION is read, so \"{name}\" takes the case's"));
        }
        if own.hardening_keys().is_empty() {
            if let (Some(key), Some(_)) = (general.hardening_keys().first(), &filed.curve) {
                warnings.push(warning!(
                    "overridden",
                    "material.{key} is not used for \"{name}\", which takes the *PLASTIC curve \
                         of the file ({at}); to override the file, use geometry.parts"
                ));
            }
            if dropped && section.material.plastic.len() > 1 {
                warnings.push(warning!(
                    "overridden",
                    "the *PLASTIC curve of \"{name}\" ({at}) is not used, as geometry.parts \
                         gives another fy; give the part its hardening too"
                ));
            }
        }
    }
}

fn material(file: &FileMaterial) -> Material {
    let slope = match file.plastic[..] {
        [[_, fy], [strain, stress]] if file.is_kinematic => Some((stress - fy) / strain),
        _ => None,
    };
    Material {
        hardening: slope,
        hardening_rule: slope.map(|_| HardeningRule::Kinematic),
        modulus: file.elastic.map(|constants| constants[0]),
        nu: file.elastic.map(|constants| constants[1]),
        fy: file.plastic.first().map(|point| point[1]),
        curve: (!file.plastic.is_empty() && slope.is_none())
            .then(|| Curve::Points(file.plastic.clone())),
        density: file.density,
        expansion: file.expansion,
        ..Material::default()
    }
}

/// The case's element, or else that of the file's order.
fn element(mesher: &Mesher, file_mesh: &FileMesh) -> Result<ElementName> {
    const BY_ORDER: [ElementName; 3] =
        [ElementName::Mitc4, ElementName::Mitc9, ElementName::Mitc16];
    let element = mesher.options.element.unwrap_or(BY_ORDER[file_mesh.order() - 1]);
    if !BY_ORDER.contains(&element) {
        let message = "must be mitc4, mitc9 or mitc16 for an imported mesh";
        return Err(Error::input("mesh.element", message));
    }
    Ok(element)
}

/// How many pieces to cut each side into. One number for all keeps the mesh conforming.
fn pieces(mesher: &Mesher, file_mesh: &FileMesh) -> Result<usize> {
    let options = mesher.options;
    if options.divisions.is_some() {
        let message = "does not apply to an imported mesh; use mesh.size to subdivide it";
        return Err(Error::input("mesh.divisions", message));
    }
    let split = if file_mesh.triangles() > 0 { 2.0 } else { 1.0 };
    let round_up = |pieces: f64| (pieces - 1e-6).ceil().max(1.0);
    let asked = options.size.map_or(1.0, |size| round_up(file_mesh.longest_side() / split / size));
    let pieces = round_up(asked * mesher.refinement);
    let elements = file_mesh.cells.len() as f64 * (split * pieces).powi(2);
    if pieces > 1.0 && elements > MAX_ELEMENTS {
        let message = format!("would make about {elements:.1e} elements; choose a larger size");
        return Err(Error::input("mesh.size", message));
    }
    Ok(pieces as usize)
}

/// The first part counts as a plate if it lies in z = 0 and fills a rectangle from the origin,
/// holes apart.
fn rectangle(mesh: &Mesh) -> Option<Rectangle> {
    let elements = mesh.elements.iter().filter(|quad| quad.part == 0);
    let points = elements.flat_map(|quad| &quad.nodes).map(|&node| mesh.nodes[node]);
    let [length, width] = [0, 1].map(|i| points.clone().map(|p| p[i]).fold(0.0, f64::max));
    let tolerance = 1e-6 * mesh.extent();
    let within =
        points.clone().all(|p| p[0] > -tolerance && p[1] > -tolerance && p[2].abs() < tolerance);
    let has = |[x, y]: [f64; 2]| points.clone().any(|p| (p[0] - x).hypot(p[1] - y) < tolerance);
    let cornered = [[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]].into_iter().all(has);
    // A plate of several parts has no one thickness.
    let level = |&node: &usize| mesh.nodes[node][2].abs() < tolerance;
    let alone = mesh.elements.iter().all(|quad| quad.part == 0 || !quad.nodes.iter().all(level));
    // A wall that leans out from an edge makes it a section, whose depth is not the plate's.
    let leans_out = |quad: &Quad| {
        let beyond =
            |&node: &usize| !(-tolerance..width + tolerance).contains(&mesh.nodes[node][1]);
        quad.nodes.iter().any(level) && quad.nodes.iter().any(beyond)
    };
    (within && cornered && alone && !mesh.elements.iter().any(leans_out)).then(|| Rectangle {
        length,
        width,
        thickness: mesh.parts[0].thickness,
    })
}
