//! The nodes, elements and sets of a deck.

use super::cards::{Card, fields, name, reals};
use crate::error::Result;
use crate::formats::import::file_mesh::{FileCell, FileMesh};
use crate::formats::import::text::{SourceLine, excerpt};
use crate::vector::Vec3;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(super) struct Deck {
    pub file_mesh: FileMesh,
    pub nodes: Register,
    pub elements: Register,
    pub members: Vec<DeckElement>,
}

/// What an element became.
pub(super) enum DeckElement {
    Cell(usize),
    /// A line element, which only marks a place.
    Line(Vec<usize>),
}

/// The numbers and sets of nodes, or of elements, each within its instance.
#[derive(Default)]
pub(super) struct Register {
    numbers: BTreeMap<String, BTreeMap<usize, usize>>,
    sets: BTreeMap<(String, String), BTreeSet<usize>>,
}

impl Register {
    fn define(&mut self, scope: &str, label: usize, index: usize, at: &SourceLine) -> Result<()> {
        match self.numbers.entry(scope.to_owned()).or_default().insert(label, index) {
            None => Ok(()),
            Some(_) => Err(at.error(format!("number {label} is defined twice; renumber one"))),
        }
    }

    fn extend(&mut self, scope: &str, set: Option<String>, new: impl IntoIterator<Item = usize>) {
        if let Some(set) = set {
            self.sets.entry((scope.to_owned(), set)).or_default().extend(new);
        }
    }

    /// What a number or a set's name stands for, either perhaps after an instance's name.
    pub fn find(&self, scope: &str, word: &str) -> Option<Vec<usize>> {
        let within = |scope: &str, word: &str| match word.parse() {
            Ok(label) => Some(vec![*self.numbers.get(scope)?.get(&label)?]),
            Err(_) => None,
        };
        let set = |scope: &str, word: &str| {
            Some(self.sets.get(&(scope.to_owned(), word.to_owned()))?.iter().copied().collect())
        };
        let either = |(scope, word)| within(scope, word).or_else(|| set(scope, word));
        // The steps of a deck whose part has no instance use that part's own names.
        let elsewhere = || {
            let mut found = self.numbers.keys().filter_map(|other| either((other, word)));
            found.next().filter(|_| scope.is_empty() && found.next().is_none())
        };
        either((scope, word)).or_else(|| word.split_once('.').and_then(either)).or_else(elsewhere)
    }

    /// Each set under the names that a case can use: `instance.set`, and plain `set` for those of
    /// all instances together unless the assembly has its own.
    fn named(&self) -> impl Iterator<Item = (String, &BTreeSet<usize>)> {
        self.sets.iter().flat_map(|((scope, set), members)| {
            let plain = scope.is_empty() || !self.sets.contains_key(&(String::new(), set.clone()));
            let full = (!scope.is_empty()).then(|| format!("{scope}.{set}"));
            full.into_iter().chain(plain.then(|| set.clone())).map(move |name| (name, members))
        })
    }
}

impl Deck {
    pub fn nodes(&mut self, scope: &str, card: &Card, place: impl Fn(Vec3) -> Vec3) -> Result<()> {
        card.allow(&["nset", "system=r"])?;
        let first = self.file_mesh.nodes.len();
        for line in &card.data {
            let label = fields(&line.text).first().copied().unwrap_or("");
            let label = line.at.whole(label, "the node's number (followed by a comma)")?;
            let point = match reals(line, "a coordinate")?[1..] {
                [x] => Vec3::new(x, 0.0, 0.0),
                [x, y] => Vec3::new(x, y, 0.0),
                [x, y, z] => Vec3::new(x, y, z),
                [] => Vec3::ZERO,
                _ => {
                    return Err(line.at.error(format!(
                        "node {label} has more than three coordinates; write decimals with a \
                         point, and leave out normals"
                    )));
                }
            };
            self.nodes.define(scope, label, self.file_mesh.nodes.len(), &line.at)?;
            self.file_mesh.nodes.push(place(point));
            self.file_mesh.labels.push(label);
        }
        self.nodes.extend(scope, card.get("nset"), first..self.file_mesh.nodes.len());
        Ok(())
    }

    pub fn elements(&mut self, scope: &str, card: &Card) -> Result<()> {
        card.allow(&["type", "elset"])?;
        let kind = excerpt(&card.required("type")?).to_uppercase();
        let Some((corners, count)) = layout(&kind) else {
            return Err(card.at.error(format!(
                "elements of type {kind} are not read, and the structure would differ without \
                 them; model it with shells (S3, S4, S4R, S6, S8, S8R, S9R5)"
            )));
        };
        let first = self.members.len();
        let mut lines = card.data.iter();
        while let Some(line) = lines.next() {
            let (at, mut words, mut last) = (&line.at, fields(&line.text), line);
            while words.len() <= count && last.text.ends_with(',') {
                let Some(next) = lines.next() else { break };
                words.extend(fields(&next.text));
                last = next;
            }
            let label = words.first().copied().unwrap_or("");
            let label = at.whole(label, "the element's number (followed by a comma)")?;
            // Abaqus makes the centre node of S9R5 itself if it is left out.
            if words.len() != count + 1 && (count, words.len()) != (9, 9) {
                let given = words.len() - 1;
                return Err(at.error(format!(
                    "element {label} has {given} nodes, but its type {kind} takes {count}"
                )));
            }
            let node = |word: &&str| match self.nodes.find(scope, &name(word)).as_deref() {
                Some(&[node]) => Ok(node),
                _ => Err(at.error(format!(
                    "element {label} has node {}, which no *NODE defines",
                    excerpt(word)
                ))),
            };
            let mut nodes = words[1..].iter().map(node).collect::<Result<Vec<_>>>()?;
            self.elements.define(scope, label, self.members.len(), at)?;
            if corners == 2 {
                self.members.push(DeckElement::Line(nodes));
                continue;
            }
            // A triangle is commonly written as a quadrilateral with its last node repeated.
            let collapsed = count == 4 && nodes[2] == nodes[3];
            nodes.truncate(count - usize::from(collapsed));
            self.members.push(DeckElement::Cell(self.file_mesh.cells.len()));
            let corners = corners - usize::from(collapsed);
            self.file_mesh.cells.push(FileCell::new(corners, nodes, label, at.clone()));
        }
        self.elements.extend(scope, card.get("elset"), first..self.members.len());
        Ok(())
    }

    /// Reads an *NSET or an *ELSET.
    pub fn set(&mut self, scope: &str, card: &Card) -> Result<()> {
        card.allow(&[&card.keyword, "elset", "generate", "instance", "internal", "unsorted"])?;
        let set = card.required(&card.keyword)?;
        let of_nodes = card.keyword == "nset";
        let source = card.get("instance").unwrap_or_else(|| scope.to_owned());
        let mut found = BTreeSet::new();
        if let Some(elset) = card.get("elset").filter(|_| of_nodes) {
            let missing = || card.at.error(format!("there is no element set named {elset}"));
            for member in self.elements.find(&source, &elset).ok_or_else(missing)? {
                found.extend(match &self.members[member] {
                    DeckElement::Cell(cell) => &self.file_mesh.cells[*cell].nodes,
                    DeckElement::Line(nodes) => nodes,
                });
            }
        }
        let (register, what) =
            if of_nodes { (&mut self.nodes, "node") } else { (&mut self.elements, "element") };
        for line in &card.data {
            let words = fields(&line.text);
            if card.get("generate").is_some() {
                found.extend(generate(register.numbers.get(&source), &words, &line.at)?);
                continue;
            }
            for word in words.into_iter().filter(|word| !word.is_empty()) {
                found.extend(register.find(&source, &name(word)).ok_or_else(|| {
                    let word = excerpt(word);
                    line.at
                        .error(format!("set {set} lists {word}, which is no {what} or {what} set"))
                })?);
            }
        }
        register.extend(scope, Some(set), found);
        Ok(())
    }

    pub fn finish(mut self) -> FileMesh {
        let groups = &mut self.file_mesh.groups;
        for (name, nodes) in self.nodes.named() {
            groups.entry(name).or_default().nodes.extend(nodes);
        }
        for (name, members) in self.elements.named() {
            let group = groups.entry(name).or_default();
            for &member in members {
                match &self.members[member] {
                    DeckElement::Cell(cell) => group.cells.insert(*cell),
                    DeckElement::Line(nodes) => group.lines.insert(nodes.clone()),
                };
            }
        }
        self.file_mesh
    }
}

/// Those of first, first + step, ... last that exist: a range may span gaps in the numbering.
fn generate(
    numbers: Option<&BTreeMap<usize, usize>>,
    words: &[&str],
    at: &SourceLine,
) -> Result<Vec<usize>> {
    let word = |i: usize, default| words.get(i).copied().unwrap_or(default);
    let first = at.whole(word(0, ""), "the first number")?;
    let last = at.whole(word(1, ""), "the last number")?;
    let step = at.whole(word(2, "1"), "the step")?;
    if first > last || step == 0 || words.len() > 3 {
        return Err(at.error("GENERATE takes a first number, a last that is no lower, and a step"));
    }
    let range = numbers.into_iter().flat_map(|numbers| numbers.range(first..=last));
    let found: Vec<usize> = range
        .filter(|entry| (entry.0 - first).is_multiple_of(step))
        .map(|entry| *entry.1)
        .collect();
    if found.is_empty() {
        return Err(at.error(format!("nothing is numbered from {first} to {last}")));
    }
    Ok(found)
}

/// The corners and nodes of an element type. Meshers label shells as plane or membrane elements,
/// and the lines of a named edge as trusses.
fn layout(kind: &str) -> Option<(usize, usize)> {
    Some(match kind {
        "T3D2" | "T2D2" => (2, 2),
        "T3D3" | "T2D3" => (2, 3),
        "S3" | "S3R" | "S3RS" | "STRI3" | "CPS3" | "M3D3" => (3, 3),
        "S6" | "STRI65" | "CPS6" | "M3D6" => (3, 6),
        "S4" | "S4R" | "S4R5" | "S4RS" | "S4RSW" | "CPS4" | "CPS4R" | "CPS4I" | "M3D4"
        | "M3D4R" => (4, 4),
        "S8" | "S8R" | "S8R5" | "CPS8" | "CPS8R" | "M3D8" | "M3D8R" => (4, 8),
        "S9" | "S9R5" | "M3D9" | "M3D9R" => (4, 9),
        _ => return None,
    })
}
