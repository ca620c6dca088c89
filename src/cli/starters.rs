//! The files that `new` prints.

use crate::formats::{json, keys::member};

/// Each kind and its text.
pub(super) const ALL: &[(&str, &str)] = &[
    ("plate", include_str!("../../meshes/plate.json")),
    ("patch-panel", include_str!("../../meshes/patch-panel.json")),
    ("web-buckling", include_str!("../../meshes/web-buckling.json")),
    ("girder", include_str!("../../meshes/girder.json")),
    ("stiffened", include_str!("../../meshes/stiffened.json")),
    ("holes", include_str!("../../meshes/holes.json")),
    ("section", include_str!("../../meshes/section.json")),
    ("signature", include_str!("../../meshes/signature.json")),
    ("collapse", include_str!("../../meshes/girder-collapse.json")),
    ("stiffened-collapse", include_str!("../../meshes/stiffened-collapse.json")),
    ("beam-design", include_str!("../../meshes/beam-design.json")),
    ("column-design", include_str!("../../meshes/column-design.json")),
    ("launch-design", include_str!("../../meshes/launch-design.json")),
    ("welded-plate", include_str!("../../meshes/welded-plate.json")),
    ("cycles", include_str!("../../meshes/shear-panel-cycles.json")),
    ("sheeting", include_str!("../../meshes/sheeting.json")),
    ("cylinder", include_str!("../../meshes/cylinder.json")),
    ("cone", include_str!("../../meshes/cone.json")),
    ("corrugated", include_str!("../../meshes/corrugated.json")),
    ("tapered", include_str!("../../meshes/tapered.json")),
    ("cellular", include_str!("../../meshes/cellular.json")),
    ("stud", include_str!("../../meshes/stud.json")),
    ("box-girder", include_str!("../../meshes/box-girder.json")),
    ("ship-panel", include_str!("../../meshes/ship-panel.json")),
    ("crippling", include_str!("../../meshes/crippling.json")),
    ("heated-plate", include_str!("../../meshes/heated-plate.json")),
    ("tank", include_str!("../../meshes/tank.json")),
    ("mesh", include_str!("../../meshes/mesh.json")),
    ("study", include_str!("../../meshes/study.json")),
];

/// The kinds, each with its title.
pub(super) fn list() -> String {
    let width = ALL.iter().map(|(kind, _)| kind.len()).max().unwrap_or(0);
    let line = |&(kind, text): &(&str, &str)| {
        let file = json::parse(text, kind).unwrap_or_default();
        let title = member(&file, "title").and_then(|title| title.as_str()).unwrap_or_default();
        format!("{kind:width$}  {title}\n")
    };
    ALL.iter().map(line).collect()
}
