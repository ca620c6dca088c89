//! The mesh of a deck, with its sets, sections and materials.

use super::cards::{self, Card, reals};
use super::entities::Deck;
use super::joints::is_spring;
use super::properties;
use crate::error::Result;
use crate::formats::import::file_mesh::FileMesh;
use crate::formats::import::text::TextLine;
use crate::vector::{Rotation, Vec3};
use std::path::Path;

/// Keywords that are read.
pub(super) const READ: &str = "node element nset elset shellsection shellgeneralsection solidsection \
                    material elastic plastic density expansion";
/// Keywords that cannot change a static answer, or only through a keyword that draws a warning.
pub(super) const HARMLESS: &str = "heading preprint assembly endassembly conductivity \
                        specificheat damping surface amplitude restart output nodeoutput \
                        elementoutput contactoutput energyoutput nodefile elfile nodeprint elprint \
                        monitor controls sectioncontrols endstep timepoints orientation \
    sectionprint contactfile contactprint energyprint print fileformat \
    physicalconstants hourglassstiffness surfaceinteraction surfacebehavior \
    friction";
/// Keywords that make or move nodes and elements.
const GENERATING: &str = "ngen nfill ncopy nmap elgen elcopy parameter import";
/// Keywords that join or stiffen the structure in a way that a case cannot.
const JOINING: &str = "tie equation mpc beamsection beamgeneralsection membranesection \
                       nodalthickness contactpair contact spring connectorsection rebarlayer \
                       rigidbody coupling kinematiccoupling distributingcoupling fastener";

/// The cards of the deck itself, or of an instance and its part, with where the instance stands.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    /// Empty for the deck itself.
    pub name: String,
    pub cards: Vec<&'a Card>,
    instance: Option<&'a Card>,
}

/// For a case that gives the supports and loads.
pub(crate) fn read(lines: Vec<TextLine>, path: &Path) -> Result<FileMesh> {
    let cards = cards::read(lines, path)?;
    let unread = screen(&cards)?;
    let mut file_mesh = assemble(&cards, &scopes(&cards)?)?.finish();
    file_mesh.warnings.splice(..0, unread);
    Ok(file_mesh)
}

pub(super) fn is_among(card: &Card, keywords: &str) -> bool {
    keywords.split(' ').any(|keyword| keyword == card.keyword)
}

pub(super) fn assemble(cards: &[Card], scopes: &[Scope]) -> Result<Deck> {
    let (mut deck, materials) = (Deck::default(), properties::materials(cards)?);
    for scope in scopes {
        let placement = scope.instance.map_or(Ok(Placement::NONE), Placement::read)?;
        let with = |keywords: &'static [&str]| {
            scope.cards.iter().filter(move |card| keywords.contains(&card.keyword.as_str()))
        };
        for card in with(&["node"]) {
            deck.nodes(&scope.name, card, |point| placement.apply(point))?;
        }
        for card in with(&["element"]).filter(|card| !is_spring(card)) {
            deck.elements(&scope.name, card)?;
        }
        for card in with(&["elset"]).chain(with(&["nset"])) {
            deck.set(&scope.name, card)?;
        }
        for card in with(&["shellsection", "shellgeneralsection", "solidsection"]) {
            deck.section(&scope.name, card, &materials)?;
        }
    }
    Ok(deck)
}

/// Refuses what would make the structure another one, and warns of all else that is not read.
fn screen(cards: &[Card]) -> Result<Option<String>> {
    let mut unread: Vec<&Card> = Vec::new();
    for card in cards {
        let among = |list: &str| is_among(card, list);
        let title = &card.title;
        if among(GENERATING) || (card.keyword == "system" && !card.data.is_empty()) {
            return Err(card.at.error(format!(
                "{title} is not read; list every node, in global coordinates, and every element"
            )));
        }
        if among(JOINING) {
            return Err(card.at.error(format!(
                "{title} is not read, and the structure would differ without it; model it with \
                 shells that share nodes, or remove it and use the case's supports; a deck \
                 with its own steps can be run as it stands"
            )));
        }
        let known = among(READ) || among(HARMLESS) || among("part endpart instance endinstance");
        if !known && card.keyword != "system" && unread.iter().all(|c| c.keyword != card.keyword) {
            unread.push(card);
        }
    }
    let list: Vec<_> = unread.iter().map(|c| format!("{} (line {})", c.title, c.at.line)).collect();
    Ok(unread.first().map(|first| {
        format!(
            "{}: these keywords are not read, and supports, loads and the analysis come from the \
             case alone: {}",
            first.at,
            list.join(", ")
        )
    }))
}

/// The instances, then the deck itself. Without instances, each part stands once where it is.
pub(super) fn scopes(cards: &[Card]) -> Result<Vec<Scope<'_>>> {
    let (mut parts, mut instances) = (Vec::<Scope>::new(), Vec::<Scope>::new());
    let mut deck = Scope::default();
    let mut open: Option<(&Card, Scope)> = None;
    for card in cards {
        match (card.keyword.as_str(), open.take()) {
            ("part" | "instance", None) => {
                let name = card.required("name")?;
                let mut scope = Scope { name, ..Scope::default() };
                if card.keyword == "instance" {
                    let wanted = card.required("part")?;
                    let missing = || card.at.error(format!("no *PART named {wanted} comes before"));
                    let part = parts.iter().find(|part| part.name == wanted).ok_or_else(missing)?;
                    (scope.cards, scope.instance) = (part.cards.clone(), Some(card));
                }
                let peers = if card.keyword == "part" { &parts } else { &instances };
                if peers.iter().any(|peer| peer.name == scope.name) {
                    return Err(card.at.error(format!("{} is defined twice", scope.name)));
                }
                open = Some((card, scope));
            }
            ("endpart", Some((_, scope))) if scope.instance.is_none() => parts.push(scope),
            ("endinstance", Some((_, scope))) if scope.instance.is_some() => instances.push(scope),
            ("part" | "instance" | "endpart" | "endinstance", _) => {
                let title = &card.title;
                return Err(card.at.error(format!(
                    "{title} is out of place; close each *PART and *INSTANCE before the next"
                )));
            }
            (_, Some((head, mut scope))) => {
                scope.cards.push(card);
                open = Some((head, scope));
            }
            (_, None) => deck.cards.push(card),
        }
    }
    if let Some((head, _)) = open {
        return Err(head
            .at
            .error(format!("{} is never ended; is the file cut short?", head.title)));
    }
    let mut scopes = if instances.is_empty() { parts } else { instances };
    scopes.push(deck);
    Ok(scopes)
}

/// A shift, followed by a turn about an axis through `pivot`.
struct Placement {
    shift: Vec3,
    pivot: Vec3,
    turn: Rotation,
}

impl Placement {
    const NONE: Self = Self { shift: Vec3::ZERO, pivot: Vec3::ZERO, turn: Rotation::NONE };

    fn read(instance: &Card) -> Result<Self> {
        let mut placement = Self::NONE;
        for (row, line) in instance.data.iter().enumerate() {
            match (row, reals(line, "the instance's position")?.as_slice()) {
                (0, shift) if shift.len() <= 3 => {
                    placement.shift.0[..shift.len()].copy_from_slice(shift);
                }
                (1, &[x, y, z, u, v, w, degrees])
                    if Vec3::new(u - x, v - y, w - z).norm() > 0.0 =>
                {
                    placement.pivot = Vec3::new(x, y, z);
                    let axis = (Vec3::new(u, v, w) - placement.pivot).unit();
                    placement.turn = Rotation::about(axis * degrees.to_radians());
                }
                _ => {
                    return Err(line.at.error(
                        "an instance takes a line with its shift, then one with two different \
                         points of an axis and an angle",
                    ));
                }
            }
        }
        Ok(placement)
    }

    fn apply(&self, point: Vec3) -> Vec3 {
        point + self.shift + self.turn.displacement(point + self.shift - self.pivot)
    }
}
