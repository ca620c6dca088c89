//! The equivalent imperfections that a structure calls for, in its own buckling shapes.

use super::dimples;
use crate::analysis::buckling::Modes;
use crate::analysis::kinds::KindSearch;
use crate::linalg::Eigenpair;
use crate::model::{Deformation, ModeKind, Model, WallSpan, product};
use crate::shapes::imperfections::{Automatic, Tolerances};
use crate::vector::{Vec3, longest};

/// For local and for global modes: how many are looked at, how many may be kept, and how many times
/// the lowest factor theirs may be. The two axes of a member may differ much, and both matter.
const LOCAL: (usize, usize, f64) = (6, 3, 1.3);
const GLOBAL: (usize, usize, f64) = (2, 2, 3.0);
/// With four leaders, and both signs of each shape of four imperfections.
pub(super) const MOST_COMBINATIONS: usize = 4 * 16 * LOCAL.1 * GLOBAL.1;
/// A mode this many times above both the strength and the lowest mode needs no imperfection: its
/// slenderness is under 0.2.
const REMOTE: f64 = 25.0;
/// The same over first yield, for walls that are clamped by holding the others.
const REMOTE_WALLS: f64 = 6.0;
/// Two modes are alike if their wavelengths differ by less than this, and they lie in one place.
const ALIKE: f64 = 0.08;
/// The cosine between the sizes of two modes, element by element, from which they lie in one place.
const ONE_PLACE: f64 = 0.7;

/// The most that a distortional slenderness counts for, as a lip near the neutral axis has no stress.
const MOST_SLENDER: f64 = 3.0;

/// The cosine between two shapes from which they are one.
const SAME: f64 = 0.9;

/// The imperfection that a shape stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Local,
    /// The local buckles of the walls that the first leaves still.
    OtherWalls,
    Distortional,
    Global,
}

impl Role {
    fn of(kind: ModeKind) -> Self {
        [Self::Local, Self::Distortional, Self::Global][kind as usize]
    }

    fn limits(self) -> (usize, usize, f64) {
        match self {
            Self::Local => LOCAL,
            Self::Global => GLOBAL,
            Self::OtherWalls | Self::Distortional => (1, 1, 1.0),
        }
    }
}

/// A buckling shape at its full amplitude.
pub(super) struct Candidate {
    pub role: Role,
    pub name: String,
    pub factor: f64,
    pub amplitude: f64,
    pub shape: Deformation,
    /// From 0 to 1: how unlike itself its opposite is. One of many equal waves is only shifted.
    pub asymmetry: f64,
}

/// For each imperfection that is called for, the shapes that it may take, the lowest mode first.
pub(super) fn families(
    model: &Model,
    search: &mut KindSearch,
    modes: &Modes,
    automatic: &Automatic,
) -> Vec<Vec<Candidate>> {
    let reference = modes.yield_factor.unwrap_or(0.0).max(modes.factors[0]);
    // Von Karman's estimate for a structure that buckles before it yields.
    let strength = (reference * modes.factors[0]).sqrt();
    let sizer = Sizer { model, automatic, modes };
    let mut families = Vec::new();
    // A mesh that leaves out the short buckles is checked for them as the path goes.
    let shows_walls = model.requests.unmeshed_buckles.is_empty();
    for kind in ModeKind::ALL.into_iter().filter(|&kind| shows_walls || kind == ModeKind::Global) {
        let (count, most, within) = Role::of(kind).limits();
        // A cylinder has dozens of modes at nearly one load, and a weld depression stands for the rest.
        let round = automatic.round.as_ref().filter(|_| kind == ModeKind::Local);
        let pairs = search.pure(kind, if round.is_some() { 1 } else { count });
        let Some(lowest) = pairs.first().map(|it| it.root).filter(|&it| it < REMOTE * strength)
        else {
            continue;
        };
        let mut family = Vec::<Candidate>::new();
        for (pair, number) in pairs.iter().zip(1..).filter(|it| it.0.root <= within * lowest) {
            let own = sizer.candidate(search, kind, format!("{} {number}", kind.name()), pair);
            let is_new = kind != ModeKind::Local
                || !family.iter().any(|other| are_alike(model, &own.shape, &other.shape));
            family.extend((is_new && family.len() < most).then_some(own));
        }
        // The buckle of a wide, short plate passes for a global one too.
        if families.first().is_some_and(|local: &Vec<Candidate>| is_same(&local[0], &family[0])) {
            continue;
        }
        let weld = round.and_then(|shell| dimples::weld_depression(model, modes, shell));
        family.extend(weld.map(|(amplitude, shape)| Candidate {
            role: Role::Local,
            name: "weld depression".into(),
            factor: lowest,
            amplitude,
            shape,
            asymmetry: 1.0,
        }));
        families.push(family);
        if kind == ModeKind::Local && automatic.has_attached_walls {
            let first = &families[0][0].shape;
            let main = model
                .panel_deflected(first)
                .is_some_and(|it| model.mesh.in_main_panel(it.parts[0]));
            let pair =
                search.beside_held_walls(main).filter(|it| it.root < REMOTE_WALLS * reference);
            let name = if main { "twist" } else { "plate" };
            let own = pair.map(|it| sizer.candidate(search, kind, name.into(), &it));
            families.extend(own.map(|it| vec![Candidate { role: Role::OtherWalls, ..it }]));
        }
    }
    families
}

/// The families of the lowest shapes among those of several loadings.
pub(super) fn merged(mut all: Vec<Candidate>) -> Vec<Vec<Candidate>> {
    all.sort_by(|a, b| a.role.cmp(&b.role).then(a.factor.total_cmp(&b.factor)));
    let mut families = Vec::<Vec<Candidate>>::new();
    for own in all {
        let (_, most, within) = own.role.limits();
        match families.last_mut().filter(|family| family[0].role == own.role) {
            None => families.push(vec![own]),
            Some(family) => {
                let is_near = family.len() < most && own.factor <= within * family[0].factor;
                let is_new = !family.iter().any(|other| is_same(other, &own));
                family.extend((is_near && is_new).then_some(own));
            }
        }
    }
    families
}

fn is_same(a: &Candidate, b: &Candidate) -> bool {
    let [a, b] = [a, b].map(|it| &it.shape.translations);
    product(a, b).abs() > SAME * (product(a, a) * product(b, b)).sqrt()
}

fn are_alike(model: &Model, a: &Deformation, b: &Deformation) -> bool {
    // Slopes and deflections together fill the gaps between the crests.
    let envelope = |mode: &Deformation| -> Vec<f64> {
        let steepness = mode.steepness();
        let size = |node: usize| {
            mode.translations[node].norm().hypot(mode.rotations[node].norm() / steepness)
        };
        model.mesh.elements.iter().map(|quad| quad.nodes.iter().map(|&it| size(it)).sum()).collect()
    };
    let (dot, [first, second]) = (crate::linalg::dense::dot, [a, b].map(envelope));
    (a.steepness() / b.steepness()).ln().abs() < ALIKE
        && dot(&first, &second) > ONE_PLACE * (dot(&first, &first) * dot(&second, &second)).sqrt()
}

struct Sizer<'a> {
    model: &'a Model,
    automatic: &'a Automatic,
    modes: &'a Modes,
}

impl Sizer<'_> {
    fn candidate(
        &self,
        search: &KindSearch,
        kind: ModeKind,
        name: String,
        pair: &Eigenpair,
    ) -> Candidate {
        let (model, mode) = (self.model, search.shape(pair));
        let motion = search.folds.motion(&mode.translations, &mode.rotations);
        let furthest =
            motion.iter().position(|it| it.norm() >= 0.999 * longest(&motion)).unwrap_or(0);
        let (folds, node) = (&search.folds, search.folds.points[furthest].node);
        let length = model.fold_buckle_length(folds, &motion, furthest);
        let amplitude = match kind {
            ModeKind::Local => self.local(&mode),
            ModeKind::Distortional if self.automatic.has_stringers => {
                Tolerances::stiffener_bow(length.unwrap_or_else(|| model.mesh.size_along(Vec3::X)))
            }
            ModeKind::Distortional => self.distortional(&mode, node, pair.root),
            ModeKind::Global if folds.has_feet() => self.stiffener_bow(&mode, node),
            ModeKind::Global => self.member_bow(&mode, node, length),
        };
        let heights =
            model.surface.facets.iter().map(|it| mode.translations[it.node].dot(it.director));
        let [signed, whole] =
            heights.fold([0.0; 2], |sums, it| [sums[0] + it.powi(3), sums[1] + it.abs().powi(3)]);
        let asymmetry = if kind == ModeKind::Global { 1.0 } else { signed.abs() / whole };
        let (role, shape) = (Role::of(kind), mode.scaled(amplitude));
        Candidate { role, name, factor: pair.root, amplitude, shape, asymmetry }
    }

    fn local(&self, mode: &Deformation) -> f64 {
        let (model, Automatic { tolerances, round, web_span, .. }) = (self.model, self.automatic);
        if let Some(shell) = round {
            return dimples::amplitude(model, mode, shell);
        }
        let is_of_web = |_: &f64| {
            model.panel_deflected(mode).is_some_and(|it| model.mesh.in_main_panel(it.parts[0]))
        };
        let spans = web_span
            .filter(is_of_web)
            .map_or_else(|| model.buckled_wall(mode), |it| [WallSpan::Internal(it); 2]);
        // A plate that repeats both ways has only its own buckles to go by.
        let half_wave = std::f64::consts::PI / mode.steepness();
        let own = || tolerances.local([WallSpan::Internal(half_wave); 2]);
        tolerances.local(spans).or_else(own).unwrap_or(0.0)
    }

    fn distortional(&self, mode: &Deformation, node: usize, factor: f64) -> f64 {
        let model = self.model;
        if model.requests.framing.is_plate {
            return Tolerances::stiffener_twist(model.mesh.chart()[node][2].abs());
        } else if self.automatic.has_attached_walls {
            return self.stiffener_bow(mode, node);
        }
        let part = model.surface.facets[model.surface.facets_at(node).start].part;
        // First yield would count every stress concentration, so the stress is taken at the crest.
        let prestress = self.modes.prestress.as_ref();
        let yielding = prestress.and_then(|it| model.yield_factor_at(&it.scaled.1, node));
        let slenderness = yielding.map_or(1.0, |it| (it / factor).sqrt().min(MOST_SLENDER));
        Tolerances::distortion(model.mesh.parts[part].thickness, slenderness)
    }

    /// The width counts only if the edges beside the stiffeners stay where they are.
    fn stiffener_bow(&self, mode: &Deformation, node: usize) -> f64 {
        let (model, mesh, framing) = (self.model, &self.model.mesh, &self.model.requests.framing);
        let Some(panel) = mesh.rectangle() else { return self.member_bow(mode, node, None) };
        let (along, sides) = (framing.along.dominant().min(1), [panel.length, panel.width]);
        let across = 1 - along;
        let stays = |at: f64| {
            let is_here = |node: &usize| {
                let from = mesh.panel_chart()[*node] - Vec3::AXES[across] * at;
                from.across(Vec3::AXES[along]).norm() < 1e-6 * sides[across]
            };
            let edge: Vec<usize> = (0..mesh.nodes.len()).filter(is_here).collect();
            let moves = edge.iter().any(|&node| mode.translations[node].norm() > 0.5);
            (!framing.is_mirrored(&edge)).then_some(!moves)
        };
        let width = match [0.0, sides[across]].map(stays) {
            [Some(true), Some(true)] => sides[across],
            [Some(true), _] | [_, Some(true)] => 2.0 * sides[across],
            _ => f64::INFINITY,
        };
        let length = [along, across].into_iter().find_map(|it| model.buckle_length(mode, node, it));
        Tolerances::stiffener_bow(length.unwrap_or(sides[along]).min(width))
    }

    /// With no `length` of the buckle, that of the member is taken.
    fn member_bow(&self, mode: &Deformation, node: usize, length: Option<f64>) -> f64 {
        let whole = self.model.mesh.size_along(self.model.requests.framing.along);
        let upright = mode.translations[node][1].abs() > 0.9 * longest(&mode.translations);
        self.automatic.tolerances.member_bow(length.unwrap_or(whole), upright)
    }
}
