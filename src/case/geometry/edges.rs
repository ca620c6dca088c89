//! Which edges of a panel the supports hold, as far as can be told before there is a mesh.

use crate::case::place::On;
use crate::case::support::{Component, Support, SupportKind};

/// Whether the low and high edge on each axis of a panel is held against turning.
pub(super) fn clamped_edges(supports: &[Support], sides: [f64; 2]) -> [[bool; 2]; 2] {
    let clamps = |support: &Support, axis: usize| {
        let (turn, spring) = match axis {
            0 => (Component::Ry, support.spring.and_then(|spring| spring.ry)),
            _ => (Component::Rx, support.spring.and_then(|spring| spring.rx)),
        };
        matches!(support.kind, Some(SupportKind::Clamped | SupportKind::Rigid))
            || support.fix.contains(&turn)
            || spring.or(support.torsion).is_some()
    };
    edges_with(supports, sides, clamps)
}

/// Whether the low and high edge on each axis has a support that `counts` for that axis.
pub(super) fn edges_with(
    supports: &[Support],
    sides: [f64; 2],
    counts: impl Fn(&Support, usize) -> bool,
) -> [[bool; 2]; 2] {
    [0, 1].map(|axis| {
        [0, 1].map(|end| {
            let name = [["left", "right"], ["bottom", "top"]][axis][end];
            let at = sides[axis] * end as f64;
            supports.iter().any(|s| counts(s, axis) && covers(&s.on, name, axis, at))
        })
    })
}

fn covers(on: &On, edge: &str, axis: usize, at: f64) -> bool {
    match on {
        On::Name(name) => name.eq_ignore_ascii_case(edge) || name.eq_ignore_ascii_case("edges"),
        On::List(places) => places.iter().any(|on| covers(on, edge, axis, at)),
        On::Filter(coordinates) => coordinates.filter().0[axis] == Some([at, at]),
    }
}
