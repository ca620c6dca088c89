//! A deck that is to be run as it stands. Nothing that could change its answer is skipped.

use super::cards::{self, Card, fields, reals};
use super::entities::Deck;
use super::history::history;
use super::model::{HARMLESS, READ, assemble, is_among, scopes};
use super::names::Names;
use crate::error::{Error, Result};
use crate::formats::import::file_deck::{CouplingKind, DeckImperfection, FileDeck, Joints};
use crate::formats::import::text::{self, excerpt};
use crate::vector::Vec3;
use std::collections::BTreeMap;
use std::path::Path;

const RUN: &str = "step static buckle boundary cload dload dsload imperfection rigidbody coupling \
                   kinematic distributing equation transform spring part endpart instance \
                   endinstance";

impl FileDeck {
    pub fn read(path: &Path) -> Result<Self> {
        let lines = text::load(path)?;
        let is_export = lines.first().is_some_and(|it| {
            it.text.starts_with("** postbuckle ") && it.text.contains(" export, format ")
        });
        let cards = cards::read(lines, path)?;
        cards.iter().try_for_each(screen)?;
        let scopes = scopes(&cards)?;
        let deck = assemble(&cards, &scopes)?;
        if deck.file_mesh.cells.is_empty() {
            let message = "has no shell elements; a deck lists them after *ELEMENT";
            return Err(Error::input(path.display().to_string(), message));
        }
        let is_plastic = require_sections(&deck)?;
        let mut names = Names { deck: &deck, surfaces: BTreeMap::new() };
        for scope in &scopes {
            for &card in scope.cards.iter().filter(|it| it.keyword == "surface") {
                let own = card.required("name")?;
                for name in [format!("{}.{own}", scope.name), own] {
                    names.surfaces.insert(name, (&scope.name, card));
                }
            }
        }
        let (mut joints, mut warnings) = (Joints::default(), Vec::new());
        scopes.iter().try_for_each(|scope| joints.add(&names, &scope.name, &scope.cards))?;
        // The case's bodies hold rotations, which CalculiX has no way to write.
        joints
            .couplings
            .iter_mut()
            .filter(|_| is_export)
            .for_each(|it| it.kind = CouplingKind::Tied);
        let history = history(&names, &cards, is_plastic, &mut warnings)?;
        let imperfect = cards.iter().filter(|it| it.keyword == "imperfection");
        let imperfections =
            imperfect.map(|it| imperfection(&names, it, path)).collect::<Result<_>>()?;
        let heading =
            cards.iter().find(|it| it.keyword == "heading").and_then(|it| it.data.first());
        let mut mesh = deck.finish();
        mesh.warnings.append(&mut warnings);
        mesh.is_of_whole_deck = true;
        mesh.settle()?;
        let title = heading.map(|line| line.text.chars().take(200).collect());
        Ok(Self { mesh, title, is_export, joints, history, imperfections })
    }
}

fn screen(card: &Card) -> Result<()> {
    let kind = card.get("type").filter(|_| card.keyword == "element").unwrap_or_default();
    if kind.starts_with("cps") || kind.starts_with("m3d") {
        let kind = excerpt(&kind).to_uppercase();
        return Err(card.at.error(format!("{kind} is no shell; use S3, S4, S4R, S6, S8 or S8R")));
    }
    let is_known = [READ, HARMLESS, RUN].iter().any(|list| is_among(card, list));
    if is_known && card.keyword != "solidsection"
        || card.keyword == "system" && card.data.is_empty()
    {
        return Ok(());
    }
    Err(card.at.error(format!(
        "{} is not read, and the answer may depend on it; remove it, or see the manual for the \
         keywords that are read",
        card.title
    )))
}

/// Returns whether any yields.
fn require_sections(Deck { file_mesh, .. }: &Deck) -> Result<bool> {
    let mut is_plastic = false;
    for cell in &file_mesh.cells {
        let bare = || cell.at.error(format!("element {} has no *SHELL SECTION", cell.label));
        let section = &file_mesh.sections[cell.section.ok_or_else(bare)?];
        if section.thickness.is_none() || section.material.elastic.is_none() {
            return Err(section
                .at
                .error("the section needs a thickness, and a material with *ELASTIC"));
        }
        is_plastic |= !section.material.plastic.is_empty();
    }
    Ok(is_plastic)
}

fn imperfection(names: &Names, card: &Card, deck: &Path) -> Result<DeckImperfection> {
    card.allow(&["file", "step", "system=r"])?;
    let (mut modes, mut offsets) = (Vec::new(), Vec::new());
    let job = card.job(deck);
    for line in &card.data {
        let (first, rest) = line.text.split_once(',').unwrap_or((&line.text, ""));
        let mut numbers =
            reals(&text::TextLine { at: line.at.clone(), text: rest.into() }, "a size")?;
        numbers.resize(3, 0.0);
        match job {
            Some(_) => modes.push((line.at.whole(first.trim(), "the mode's number")?, numbers[0])),
            None => {
                let node = names.node("", fields(&line.text)[0], &line.at)?;
                offsets.push((node, Vec3::new(numbers[0], numbers[1], numbers[2])));
            }
        }
    }
    Ok(match job {
        Some(job) => DeckImperfection::Modes(job, modes, card.at.clone()),
        None => DeckImperfection::Offsets(offsets, card.at.clone()),
    })
}
