//! The sections and materials of a deck.

use super::cards::{Card, fields, name, reals};
use super::entities::{Deck, DeckElement};
use crate::error::Result;
use crate::formats::import::file_mesh::{FileMaterial, FileSection};
use crate::formats::import::text::SourceLine;
use std::collections::BTreeMap;

pub(super) fn materials(cards: &[Card]) -> Result<BTreeMap<String, FileMaterial>> {
    let mut materials: Vec<(String, FileMaterial)> = Vec::new();
    for card in cards {
        match (card.keyword.as_str(), materials.last_mut()) {
            ("material", _) => {
                let name = card.required("name")?;
                if materials.iter().any(|material| material.0 == name) {
                    return Err(card.at.error(format!("material {name} is defined twice")));
                }
                materials.push((name, FileMaterial::default()));
            }
            ("elastic", Some((_, material))) => material.elastic = Some(elastic(card)?),
            ("plastic", Some((_, material))) => {
                material.plastic = plastic(card)?;
                material.is_kinematic = card.get("hardening").as_deref() == Some("kinematic");
            }
            ("density", Some((_, material))) => {
                material.density = constant(card, &mut material.varying)
            }
            ("expansion", Some((_, material))) => {
                material.expansion = constant(card, &mut material.varying)
            }
            ("elastic" | "plastic", None) => {
                return Err(card.at.error(format!("{} needs a *MATERIAL before it", card.title)));
            }
            _ => {}
        }
    }
    Ok(materials.into_iter().collect())
}

/// Nothing if it depends on temperature or direction, which matters only if a load uses it.
fn constant(card: &Card, varying: &mut Option<SourceLine>) -> Option<f64> {
    let is_plain = card.allow(&["zero", "type=iso"]).is_ok() && card.data.len() == 1;
    let values = card.data.first().filter(|_| is_plain).and_then(|line| reals(line, "").ok());
    let value = values.and_then(|it| it.first().copied());
    *varying = varying.take().or(value.is_none().then(|| card.at.clone()));
    value
}

/// A deck measures the other way: from the middle of the material to the nodes.
fn offset(card: &Card) -> Result<f64> {
    match card.get("offset").as_deref() {
        None => Ok(0.0),
        Some("spos") => Ok(-0.5),
        Some("sneg") => Ok(0.5),
        Some(word) => card.at.real(word, "the offset").map(|it| 0.0 - it),
    }
}

fn elastic(card: &Card) -> Result<[f64; 2]> {
    card.allow(&["type=iso", "type=isotropic", "moduli"])?;
    let [line] = card.data.as_slice() else {
        return Err(card.at.error("*ELASTIC takes one line, with E and nu at one temperature"));
    };
    match reals(line, "an elastic constant")?[..] {
        [modulus, nu] | [modulus, nu, _] if modulus > 0.0 && nu > -1.0 && nu < 0.5 => {
            Ok([modulus, nu])
        }
        _ => Err(line.at.error("*ELASTIC takes E, above zero, and nu, above -1 and below 0.5")),
    }
}

fn plastic(card: &Card) -> Result<Vec<[f64; 2]>> {
    // Kinematic hardening is linear.
    let rules = ["hardening=isotropic", "hardening=kinematic"];
    card.allow(&rules[..if card.data.len() <= 2 { 2 } else { 1 }])?;
    let mut curve: Vec<[f64; 2]> = Vec::new();
    for line in &card.data {
        let values = reals(line, "a stress or strain")?;
        let [stress, strain] = [0, 1].map(|i| values.get(i).copied().unwrap_or(0.0));
        let in_order = curve.last().map_or(strain == 0.0, |p| strain > p[0] && stress >= p[1]);
        if stress <= 0.0 || !in_order || values.len() > 3 {
            return Err(line.at.error(format!(
                "the stress is {stress} at plastic strain {strain}; *PLASTIC takes positive \
                 stresses that do not fall, at strains that rise from 0"
            )));
        }
        curve.push([strain, stress]);
    }
    Ok(curve)
}

/// The whole thickness of a section, and the material of its layers if it has any.
fn layers(card: &Card) -> Result<(Option<f64>, Option<String>)> {
    let is_layered = card.get("composite").is_some();
    let (mut whole, mut material) = (None, None);
    for line in card.data.iter().take(if is_layered { usize::MAX } else { 1 }) {
        let words = fields(&line.text);
        let value = line.at.real(words[0], "the thickness")?;
        if value <= 0.0 {
            return Err(line.at.error(format!("the thickness is {value}, but must be positive")));
        }
        *whole.get_or_insert(0.0) += value;
        let own = words.get(2).map(|it| name(it)).filter(|_| is_layered);
        if is_layered && (own.is_none() || material.is_some() && own != material) {
            return Err(line.at.error("layers are read only if all name one material"));
        }
        material = own;
    }
    Ok((whole, material))
}

impl Deck {
    pub fn section(
        &mut self,
        scope: &str,
        card: &Card,
        materials: &BTreeMap<String, FileMaterial>,
    ) -> Result<()> {
        let at = &card.at;
        card.allow(&[
            "elset",
            "material",
            "offset",
            "sectionintegration",
            "controls",
            "density",
            "orientation",
            "composite",
        ])?;
        let (thickness, layered) = layers(card)?;
        let offset = offset(card)?;
        if card.get("density").is_some() {
            let warning = format!("{at}: DENSITY= is not read, so gravity leaves that mass out");
            self.file_mesh.warnings.push(warning);
        }

        let name = card.required("elset")?;
        let material = match layered
            .or(card.get("material"))
            .map(|name| (materials.get(&name), name))
        {
            Some((Some(material), _)) => material.clone(),
            Some((None, material)) => {
                let warning = format!("{at}: there is no material {material}; the case's is used");
                self.file_mesh.warnings.push(warning);
                FileMaterial::default()
            }
            None if card.keyword == "shellgeneralsection" => {
                return Err(at.error("a section given by its stiffness is not read; add MATERIAL="));
            }
            None => FileMaterial::default(),
        };
        let missing = || at.error(format!("there is no element set named {name}"));
        for member in self.elements.find(scope, &name).ok_or_else(missing)? {
            let DeckElement::Cell(cell) = self.members[member] else {
                return Err(at.error(format!(
                    "set {name} has line elements, which are read only as places; model those \
                     members with shells, or take them out of the set"
                )));
            };
            // As in CalculiX, the last section that names an element is the one that it has.
            self.file_mesh.cells[cell].section = Some(self.file_mesh.sections.len());
        }
        self.file_mesh.sections.push(FileSection {
            name,
            thickness,
            offset,
            material,
            at: at.clone(),
        });
        Ok(())
    }
}
