//! A deck's rigid bodies, couplings, equations, springs and nodal axes.

use super::cards::{Card, fields, reals};
use super::names::{CellFace, DeckSurface, Names, dof, dofs};
use crate::error::Result;
use crate::formats::import::file_deck::{Coupling, CouplingKind, Joints, Transform};
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet};

impl Joints {
    /// Reads those among the cards of one scope.
    pub(super) fn add(&mut self, names: &Names, scope: &str, cards: &[&Card]) -> Result<()> {
        for (i, card) in cards.iter().enumerate() {
            match card.keyword.as_str() {
                "rigidbody" => self.couplings.push(rigid_body(names, scope, card)?),
                "coupling" => self.couplings.push(coupling(names, scope, card, cards.get(i + 1))?),
                "equation" => self.add_equations(names, scope, card)?,
                "transform" => self.add_transform(names, scope, card)?,
                "element" if is_spring(card) => self.add_springs(names, scope, card, cards)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn add_equations(&mut self, names: &Names, scope: &str, card: &Card) -> Result<()> {
        card.allow(&[])?;
        let mut lines = card.data.iter();
        while let Some(head) = lines.next() {
            let count = head.at.whole(fields(&head.text)[0], "the number of terms")?;
            let mut terms = Vec::new();
            while terms.len() < count {
                let short = || head.at.error(format!("the equation has fewer than {count} terms"));
                let line = lines.next().ok_or_else(short)?;
                for term in fields(&line.text).chunks(3) {
                    let word = |i: usize| term.get(i).copied().unwrap_or("");
                    let nodes = names.nodes(scope, word(0), &line.at)?;
                    let weight = line.at.real(word(2), "the coefficient")?;
                    terms.push((nodes, dof(word(1), &line.at)?, weight));
                }
            }
            // Sets of several nodes would be paired in the order of their lists, which is not kept.
            if terms.len() != count || count == 0 || terms[1..].iter().any(|it| it.0.len() != 1) {
                return Err(head.at.error(
                    "an equation takes as many terms as it counts, and each but the first names \
                     one node; write one equation for each pair of nodes",
                ));
            }
            for &first in &terms[0].0 {
                let each = terms.iter().enumerate().map(|(i, (nodes, dof, weight))| {
                    ((if i == 0 { first } else { nodes[0] }, *dof), *weight)
                });
                self.equations.push((each.collect(), head.at.clone()));
            }
        }
        Ok(())
    }

    fn add_transform(&mut self, names: &Names, scope: &str, card: &Card) -> Result<()> {
        card.allow(&["nset", "type=r", "type=c"])?;
        let mut numbers =
            card.data.first().map_or(Ok(Vec::new()), |it| reals(it, "a coordinate"))?;
        numbers.resize(6, 0.0);
        let [a, b] = [0, 3].map(|i| Vec3::new(numbers[i], numbers[i + 1], numbers[i + 2]));
        let (transform, size) = if card.get("type").as_deref() == Some("c") {
            (Transform::Cylindrical { origin: a, axis: (b - a).unit() }, (b - a).norm())
        } else {
            let [x, z] = [a.unit(), a.cross(b).unit()];
            (Transform::Rectangular([x, z.cross(x), z]), a.cross(b).norm())
        };
        if !size.is_normal() || !scope.is_empty() {
            return Err(card.at.error(
                "*TRANSFORM takes two points that give its axes, and stands outside any part",
            ));
        }
        let nodes = names.nodes(scope, &card.required("nset")?, &card.at)?;
        self.transforms.extend(nodes.into_iter().map(|node| (node, transform)));
        Ok(())
    }

    fn add_springs(&mut self, names: &Names, scope: &str, own: &Card, all: &[&Card]) -> Result<()> {
        let set = own.required("elset")?;
        let spring =
            all.iter().find(|it| it.keyword == "spring" && it.get("elset") == own.get("elset"));
        let spring = spring.ok_or_else(|| own.at.error(format!("no *SPRING has ELSET={set}")))?;
        spring.allow(&["elset"])?;
        let [first, second] = &spring.data[..] else {
            return Err(spring.at.error("*SPRING takes a degree of freedom, then one stiffness"));
        };
        let direction = dof(fields(&first.text)[0], &first.at)?;
        let stiffness = second.at.real(fields(&second.text)[0], "the stiffness")?;
        if stiffness < 0.0 {
            return Err(second.at.error(format!("the stiffness is {stiffness}; make it positive")));
        }
        for line in &own.data {
            let node = names.node(scope, fields(&line.text).get(1).unwrap_or(&""), &line.at)?;
            self.springs.push(((node, direction), stiffness, line.at.clone()));
        }
        Ok(())
    }
}

/// Whether a card lists springs to the ground.
pub(super) fn is_spring(card: &Card) -> bool {
    card.keyword == "element" && card.get("type").as_deref() == Some("spring1")
}

fn rigid_body(names: &Names, scope: &str, card: &Card) -> Result<Coupling> {
    card.allow(&["refnode", "rotnode", "nset", "tienset", "pinnset", "elset", "position=input"])?;
    let node = |key: &str| card.get(key).map(|it| names.node(scope, &it, &card.at)).transpose();
    let given = ["nset", "pinnset", "tienset", "elset"].map(|key| Some((key, card.get(key)?)));
    let mut given = given.into_iter().flatten();
    let (Some((key, set)), None) = (given.next(), given.next()) else {
        return Err(card.at.error("*RIGID BODY takes one of NSET, TIE NSET, PIN NSET and ELSET"));
    };
    let nodes = match key {
        "elset" => {
            let cells = names.cells(scope, &set, &card.at)?.into_iter();
            cells.flat_map(|cell| names.deck.file_mesh.cells[cell].nodes.clone()).collect()
        }
        _ => names.nodes(scope, &set, &card.at)?,
    };
    // CalculiX's NSET ties the translations alone.
    let is_pinned = matches!(key, "nset" | "pinnset");
    Ok(Coupling {
        kind: if is_pinned { CouplingKind::Pinned } else { CouplingKind::Tied },
        reference: node("refnode")?,
        rotation: node("rotnode")?,
        nodes: nodes.into_iter().map(|node| (node, 1.0)).collect(),
        faces: Vec::new(),
        at: card.at.clone(),
    })
}

fn coupling(names: &Names, scope: &str, card: &Card, next: Option<&&Card>) -> Result<Coupling> {
    card.allow(&["constraintname", "refnode", "surface"])?;
    let next = next.filter(|it| matches!(it.keyword.as_str(), "kinematic" | "distributing"));
    let next = next.ok_or_else(|| card.at.error("*KINEMATIC or *DISTRIBUTING must follow this"))?;
    next.allow(&["weightingmethod=uniform", "coupling=continuum", "rotationalcoupling=continuum"])?;
    let mut coupled: BTreeSet<usize> = (0..if next.data.is_empty() { 6 } else { 0 }).collect();
    for line in &next.data {
        coupled.extend(dofs(&fields(&line.text), &line.at)?);
    }
    let kind = match (next.keyword.as_str(), coupled.len(), coupled.last()) {
        ("distributing", ..) => {
            CouplingKind::Distributing(coupled.into_iter().chain(0..3).collect())
        }
        (_, 6, _) => CouplingKind::Tied,
        (_, 3, Some(2)) => CouplingKind::Pinned,
        _ => {
            let message = "*KINEMATIC is read for the degrees of freedom 1 to 3, or 1 to 6; tie \
                           others with *EQUATION";
            return Err(next.at.error(message));
        }
    };
    let (mut nodes, mut faces) = (BTreeMap::new(), Vec::new());
    match names.surface(&card.required("surface")?, &card.at)? {
        DeckSurface::Nodes(weighted) => nodes.extend(weighted),
        DeckSurface::Faces(listed) => {
            for (cell, face) in listed {
                let edge = if let CellFace::Edge(edge) = face { Some(edge) } else { None };
                nodes.extend(names.deck.file_mesh.cells[cell].nodes_on(edge).map(|it| (it, 1.0)));
                faces.push((cell, edge));
            }
        }
    }
    let reference = Some(names.node(scope, &card.required("refnode")?, &card.at)?);
    Ok(Coupling { kind, reference, rotation: None, nodes, faces, at: card.at.clone() })
}
