//! What the numbers, sets and surfaces in a deck's supports and loads stand for.

use super::cards::{Card, fields, name};
use super::entities::{Deck, DeckElement};
use crate::error::Result;
use crate::formats::import::file_mesh::EdgeKey;
use crate::formats::import::text::{SourceLine, excerpt};
use std::collections::BTreeMap;

/// A piece of one cell, as a surface lists it.
#[derive(Clone, Copy)]
pub(super) enum CellFace {
    /// 1 for the side that the file's normal points to, -1 for the other, and 0 if none is named.
    Side(f64),
    Edge(EdgeKey),
}

pub(super) enum DeckSurface {
    /// Each with its weight.
    Nodes(Vec<(usize, f64)>),
    Faces(Vec<(usize, CellFace)>),
}

pub(super) struct Names<'a> {
    pub deck: &'a Deck,
    /// With the scope that each stands in, by its name alone and after that of its instance.
    pub surfaces: BTreeMap<String, (&'a str, &'a Card)>,
}

impl Names<'_> {
    pub fn nodes(&self, scope: &str, word: &str, at: &SourceLine) -> Result<Vec<usize>> {
        let missing = || at.error(format!("\"{}\" is no node or node set", excerpt(word)));
        self.deck.nodes.find(scope, &name(word)).ok_or_else(missing)
    }

    pub fn node(&self, scope: &str, word: &str, at: &SourceLine) -> Result<usize> {
        match self.nodes(scope, word, at)?[..] {
            [node] => Ok(node),
            _ => Err(at.error(format!("\"{}\" must be one node", excerpt(word)))),
        }
    }

    pub fn cells(&self, scope: &str, word: &str, at: &SourceLine) -> Result<Vec<usize>> {
        let missing = || at.error(format!("\"{}\" is no element or element set", excerpt(word)));
        let members = self.deck.elements.find(scope, &name(word)).ok_or_else(missing)?;
        let cell = |member: usize| match self.deck.members[member] {
            DeckElement::Cell(cell) => Ok(cell),
            DeckElement::Line(_) => {
                Err(at.error(format!("\"{}\" has line elements; leave them out", excerpt(word))))
            }
        };
        members.into_iter().map(cell).collect()
    }

    /// `number` counts a cell's edges from 1, as the file lists its corners.
    pub fn edge(&self, cell: usize, number: &str, at: &SourceLine) -> Result<EdgeKey> {
        let cell = &self.deck.file_mesh.cells[cell];
        match number.parse::<usize>() {
            // The last edge of a triangle that is written as a quadrilateral is its fourth.
            Ok(number @ 1..=4) => Ok(cell.edge(number.min(cell.corners) - 1)),
            _ => Err(at.error(format!("the edge is \"{}\", but must be 1 to 4", excerpt(number)))),
        }
    }

    pub fn surface(&self, word: &str, at: &SourceLine) -> Result<DeckSurface> {
        let missing = || at.error(format!("there is no *SURFACE named {}", excerpt(word)));
        let &(scope, card) = self.surfaces.get(&name(word)).ok_or_else(missing)?;
        card.allow(&["name", "type=element", "type=node", "internal"])?;
        let (mut nodes, mut faces) = (Vec::new(), Vec::new());
        for line in &card.data {
            let (words, at) = (fields(&line.text), &line.at);
            let second = words.get(1).map(|it| name(it));
            if card.get("type").as_deref() == Some("node") {
                let weight = second.map_or(Ok(1.0), |it| at.real(&it, "the node's weight"))?;
                nodes.extend(self.nodes(scope, words[0], at)?.into_iter().map(|it| (it, weight)));
                continue;
            }
            for cell in self.cells(scope, words[0], at)? {
                faces.push((cell, self.face(cell, second.as_deref().unwrap_or(""), at)?));
            }
        }
        match (nodes.is_empty(), faces.is_empty()) {
            (true, true) => Err(at.error(format!("the surface {} is empty", excerpt(word)))),
            (true, false) => Ok(DeckSurface::Faces(faces)),
            (false, _) => Ok(DeckSurface::Nodes(nodes)),
        }
    }

    /// CalculiX numbers the faces of the solid that it makes of a shell.
    fn face(&self, cell: usize, label: &str, at: &SourceLine) -> Result<CellFace> {
        let edge = match label {
            "" => return Ok(CellFace::Side(0.0)),
            "spos" | "s2" => return Ok(CellFace::Side(1.0)),
            "sneg" | "s1" => return Ok(CellFace::Side(-1.0)),
            "e1" | "s3" => "1",
            "e2" | "s4" => "2",
            "e3" | "s5" => "3",
            "e4" | "s6" => "4",
            _ => {
                let label = excerpt(label);
                return Err(at.error(format!("the face is {label}; choose SPOS, SNEG or E1 to E4")));
            }
        };
        self.edge(cell, edge, at).map(CellFace::Edge)
    }
}

/// A degree of freedom, counted from 0.
pub(super) fn dof(word: &str, at: &SourceLine) -> Result<usize> {
    match at.whole(word, "the degree of freedom")? {
        number @ 1..=6 => Ok(number - 1),
        number => Err(at.error(format!("the degree of freedom is {number}, but must be 1 to 6"))),
    }
}

/// From a first and an optional last.
pub(super) fn dofs(words: &[&str], at: &SourceLine) -> Result<Vec<usize>> {
    let first = dof(words.first().unwrap_or(&""), at)?;
    let last = words.get(1).filter(|it| !it.is_empty()).map_or(Ok(first), |it| dof(it, at))?;
    if last < first {
        return Err(at.error("the last degree of freedom comes before the first; swap them"));
    }
    Ok((first..=last).collect())
}
