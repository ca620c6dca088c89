//! The data lines of *BOUNDARY, *CLOAD, *DLOAD and *DSLOAD.

use super::cards::{Card, fields, name};
use super::names::{CellFace, DeckSurface, Names, dof, dofs};
use crate::error::Result;
use crate::formats::import::file_deck::{DeckAction, EdgeAction, SpreadOver};
use crate::formats::import::text::{SourceLine, TextLine, excerpt};
use crate::vector::Vec3;

const NAMED_HOLDS: [(&str, &[usize]); 8] = [
    ("encastre", &[0, 1, 2, 3, 4, 5]),
    ("pinned", &[0, 1, 2]),
    ("xsymm", &[0, 4, 5]),
    ("ysymm", &[1, 3, 5]),
    ("zsymm", &[2, 3, 4]),
    ("xasymm", &[1, 2, 3]),
    ("yasymm", &[0, 2, 4]),
    ("zasymm", &[0, 1, 5]),
];

/// What one data line of a card sets.
pub(super) fn actions(
    names: &Names,
    card: &Card,
    line: &TextLine,
) -> Result<Vec<(DeckAction, f64)>> {
    let (words, at) = (fields(&line.text), &line.at);
    let word = |i: usize| words.get(i).copied().unwrap_or("");
    let number =
        |i: usize| if word(i).is_empty() { Ok(0.0) } else { at.real(word(i), "the value") };
    match card.keyword.as_str() {
        "boundary" => {
            let named = NAMED_HOLDS.iter().find(|it| it.0 == name(word(1)));
            let held = named.map_or_else(|| dofs(&words[1..], at), |it| Ok(it.1.to_vec()))?;
            let (nodes, value) = (names.nodes("", word(0), at)?, number(3)?);
            let each = nodes.into_iter().flat_map(|node| held.iter().map(move |&dof| (node, dof)));
            Ok(each.map(|it| (DeckAction::Motion(it), value)).collect())
        }
        "cload" => {
            let (direction, value) = (dof(word(1), at)?, number(2)?);
            let nodes = names.nodes("", word(0), at)?.into_iter();
            Ok(nodes.map(|node| (DeckAction::Force((node, direction)), value)).collect())
        }
        _ => {
            let direction = Vec3::new(number(3)?, number(4)?, number(5)?);
            let load = Distributed { kind: name(word(1)), size: number(2)?, direction, at };
            load.on(names, word(0), card.keyword == "dsload")
        }
    }
}

struct Distributed<'a> {
    kind: String,
    size: f64,
    direction: Vec3,
    at: &'a SourceLine,
}

impl Distributed<'_> {
    fn on(&self, names: &Names, place: &str, is_surface: bool) -> Result<Vec<(DeckAction, f64)>> {
        let kind = self.kind.trim_end_matches(|it: char| it.is_ascii_digit());
        let cells = match place {
            "" => Ok((0..names.deck.file_mesh.cells.len()).collect()),
            _ => names.cells("", place, self.at),
        };
        // CalculiX takes a surface in *DLOAD too.
        let faces = if is_surface || cells.is_err() && names.surfaces.contains_key(&name(place)) {
            match names.surface(place, self.at)? {
                DeckSurface::Faces(faces) => faces,
                DeckSurface::Nodes(_) => {
                    return Err(self.at.error("the surface is of nodes; give one of elements"));
                }
            }
        } else {
            let face = |cell: usize| match kind.starts_with("ed") {
                true => names.edge(cell, &self.kind[kind.len()..], self.at).map(CellFace::Edge),
                // Pressure on an element acts along its normal.
                false => Ok(CellFace::Side(-1.0)),
            };
            cells?.into_iter().map(|cell| Ok((cell, face(cell)?))).collect::<Result<_>>()?
        };
        let each = faces.into_iter().map(|(cell, face)| self.on_face(kind, cell, face));
        Ok(each.collect::<Result<Vec<_>>>()?.concat())
    }

    fn on_face(&self, kind: &str, cell: usize, face: CellFace) -> Result<Vec<(DeckAction, f64)>> {
        let components = |action: &dyn Fn(usize) -> DeckAction| match self.direction {
            Vec3::ZERO if self.size != 0.0 => Err(self.at.error("the load has no direction")),
            Vec3::ZERO => Ok((0..3).map(|k| (action(k), 0.0)).collect()),
            along => Ok((0..3).map(|k| (action(k), self.size * along.unit()[k])).collect()),
        };
        let spread = |over: SpreadOver| move |k: usize| DeckAction::Spread(cell, over, k);
        let action = match (kind, face) {
            ("p", CellFace::Side(side)) if side != 0.0 => {
                return Ok(vec![(DeckAction::Pressure(cell), -side * self.size)]);
            }
            ("grav", CellFace::Side(_)) => return components(&spread(SpreadOver::Mass)),
            ("trvec", CellFace::Side(_)) => return components(&spread(SpreadOver::Area)),
            ("edld", CellFace::Edge(edge)) => {
                return components(&|k| DeckAction::OnEdge(cell, edge, EdgeAction::Component(k)));
            }
            ("bx", CellFace::Side(_)) => spread(SpreadOver::Volume)(0),
            ("by", CellFace::Side(_)) => spread(SpreadOver::Volume)(1),
            ("bz", CellFace::Side(_)) => spread(SpreadOver::Volume)(2),
            ("p", CellFace::Edge(edge)) => DeckAction::OnEdge(cell, edge, EdgeAction::Pressure),
            ("ednor", CellFace::Edge(edge)) => DeckAction::OnEdge(cell, edge, EdgeAction::Normal),
            ("edshr", CellFace::Edge(edge)) => DeckAction::OnEdge(cell, edge, EdgeAction::Shear),
            ("edtra", CellFace::Edge(edge)) => {
                DeckAction::OnEdge(cell, edge, EdgeAction::Transverse)
            }
            _ => {
                return Err(self.at.error(format!(
                    "the load \"{}\" is not read here; a face takes P (on SPOS or SNEG), GRAV, \
                     TRVEC, BX, BY or BZ, and an edge P, EDNOR, EDSHR, EDTRA or EDLD",
                    excerpt(&self.kind).to_uppercase()
                )));
            }
        };
        Ok(vec![(action, self.size)])
    }
}
