//! All that can take a reaction: supports, prescribed motions and rams, and the automatic holds.

use super::sites::Sites;
use super::straight::StraightEdge;
use crate::case::load::Load;
use crate::model::{Centroid, Loading};
use crate::vector::Vec3;

/// Numbered as the model knows them: supports, then loads, and last the automatic holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Holder {
    /// Its path in the case, as `supports.0`; or else as `default_supports.0`, or `automatic`.
    pub key: String,
    /// What messages call it.
    pub label: String,
    /// The name that the case gives it.
    pub name: Option<String>,
    /// The point that its moment is taken about; nothing if it has no reaction to report.
    pub centroid: Option<Centroid>,
    /// Rising.
    pub nodes: Vec<usize>,
    /// Its straight edges, if the case does not say whether they turn.
    pub straight: Vec<StraightEdge>,
    /// Folded lines that it holds across the member only, so that they should take no bending.
    pub hinges: Vec<Hinge>,
}

impl Holder {
    /// A load holds what it prescribes, and what its ram keeps straight.
    pub(super) fn of_load(sites: &Sites, index: usize, load: &Load, loading: &Loading) -> Self {
        let (key, name) = (format!("loads.{index}"), load.staging().1);
        let place = load
            .on()
            .filter(|_| loading.prescribes_motion)
            .and_then(|on| on.select(sites.mesh, "").ok());
        let what = super::marks::noun(load);
        Self {
            label: name
                .map_or(format!("{key} ({what})"), |name| format!("{key} ({what} \"{name}\")")),
            key,
            nodes: place
                .as_ref()
                .map_or_else(|| loading.nodal.keys().copied().collect(), |it| it.nodes(sites.mesh)),
            centroid: place.map(|place| sites.centroid_of(&place)),
            ..Self::default()
        }
    }

    /// The holds that stop rigid motions which the supports leave free.
    pub(super) fn automatic() -> Self {
        let label = "the automatic hold against rigid motion".into();
        Self { key: "automatic".into(), label, ..Self::default() }
    }
}

/// An end that is meant to turn freely.
#[derive(Clone, Debug)]
pub(crate) struct Hinge {
    pub normal: Vec3,
    /// Each with its share of the material.
    pub nodes: Vec<(usize, f64)>,
    /// Of its section.
    pub area: f64,
}
