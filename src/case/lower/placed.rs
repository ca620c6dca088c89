//! Supports with the places that they select.

use super::midsurface::Midsurface;
use crate::case::support::{Support, SupportKind};
use crate::error::{Error, Result};
use crate::mesh::Place;
use crate::shapes::Facts;
use crate::vector::Vec3;

/// A support with its path in the case, and what it selects.
pub(super) struct PlacedSupport<'a> {
    pub key: String,
    pub support: &'a Support,
    pub place: Place,
    /// Rising.
    pub nodes: Vec<usize>,
}

impl<'a> PlacedSupport<'a> {
    /// The case's supports, and then those that its geometry brings.
    pub fn all(
        midsurface: &Midsurface,
        own: &'a [Support],
        brought: &'a [Support],
    ) -> Result<Vec<Self>> {
        let own = own.iter().enumerate().map(|(i, support)| (format!("supports.{i}"), support));
        let all = own.chain(brought.iter().map(|support| ("geometry".to_string(), support)));
        let placed = |(key, support): (String, &'a Support)| {
            check(&key, support)?;
            let place = support.on.select(midsurface.mesh, &format!("{key}.on"))?;
            let placed = Self { key, support, nodes: place.nodes(midsurface.mesh), place };
            placed.check_axis(midsurface).map(|()| placed)
        };
        all.map(placed).collect()
    }

    /// `radial` and `hoop` need a shell round the x axis.
    fn check_axis(&self, midsurface: &Midsurface) -> Result<()> {
        let (Facts { round, imported, .. }, fix) = (midsurface.facts, &self.support.fix);
        let is_off_axis = |&node: &usize| {
            midsurface.mesh.nodes[node].across(Vec3::X).norm() > midsurface.tolerance()
        };
        if !(fix.radial || fix.hoop)
            || (round.is_some() || *imported) && self.nodes.iter().all(is_off_axis)
        {
            return Ok(());
        }
        let message = "has `radial` or `hoop`, which are for a `cylinder` or an imported mesh round the x \
                   axis; hold ux, uy or uz";
        Err(Error::input(format!("{}.fix", self.key), message))
    }

    pub fn is(&self, kind: SupportKind) -> bool {
        self.support.kind == Some(kind)
    }

    pub fn has(&self, node: usize) -> bool {
        self.nodes.binary_search(&node).is_ok()
    }

    /// Whether it keeps the nodes of its place from moving freely in a direction.
    pub fn holds_along(&self, direction: Vec3) -> bool {
        use SupportKind::{Rigid, Straight, Symmetry};
        self.support.fix.iter().any(|&component| component as usize == direction.dominant())
            || matches!(self.support.kind, Some(Rigid | Straight | Symmetry))
    }
}

fn check(key: &str, support: &Support) -> Result<()> {
    let Support { kind, fix, spring, torsion, foundation, .. } = support;
    if kind.is_none()
        && fix.is_empty()
        && spring.is_none()
        && torsion.is_none()
        && foundation.is_none()
    {
        return Err(Error::input(key, "holds nothing; give it `type`, `fix` or `spring`"));
    }
    for (name, given, owner, word) in [
        ("turns", support.turns.is_some(), SupportKind::Straight, "straight"),
        ("normal", support.normal.is_some(), SupportKind::Symmetry, "symmetry"),
    ] {
        if given && *kind != Some(owner) {
            let message = format!("goes with \"type\": \"{word}\"; remove it, or give that type");
            return Err(Error::input(format!("{key}.{name}"), message));
        }
    }
    Ok(())
}
