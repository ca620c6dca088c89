//! The run that a report is of, and which of its steps matter.

use super::figures::plain;
use super::units::{ShownUnit, UnitLabels};
use crate::analysis::observer::Layout;
use crate::analysis::prediction::Prediction;
use crate::analysis::summary::{Step, Summary};
use crate::formats::keys::{is_type, member};
use crate::model::Mark;
use serde_json::Value;
use std::collections::BTreeSet;

const MOST_PROFILES: usize = 6;

/// The name of part 0, if that is a plate or a web, which any other parts stiffen.
pub(super) fn main_panel(layout: &Layout) -> Option<&str> {
    layout.parts.first().map(|(name, _)| name.as_str()).filter(|&it| matches!(it, "plate" | "web"))
}

fn is_zero(load: &Value) -> bool {
    let keys = [
        "stress",
        "force",
        "moment",
        "pressure",
        "intensity",
        "acceleration",
        "change",
        "ux",
        "uy",
        "uz",
        "rx",
        "ry",
        "rz",
    ];
    let sizes = keys.into_iter().filter_map(|key| member(load, key));
    sizes
        .flat_map(|size| size.as_array().map_or(std::slice::from_ref(size), Vec::as_slice))
        .all(|size| size.is_null() || size.as_f64() == Some(0.0))
}

/// Whether a load is a compression whose size is a moment.
pub(super) fn bends(load: &Value) -> bool {
    member(load, "psi").and_then(Value::as_f64) == Some(-1.0)
}

/// Frames are counted from 0, the unloaded state; frame n is step n, and entry n - 1 of the path.
pub(super) struct Subject<'a> {
    pub case: Value,
    pub summary: &'a Summary,
    pub units: UnitLabels,
}

/// What to call the `load` of a step and the displacement that it works through, with their units.
pub(super) struct LoadLabels {
    pub load: &'static str,
    pub load_unit: ShownUnit,
    pub travel: &'static str,
    pub travel_unit: &'static str,
}

impl<'a> Subject<'a> {
    pub fn new(case: &str, summary: &'a Summary) -> Self {
        let case = serde_json::from_str(case).unwrap_or_default();
        Self { case, summary, units: UnitLabels::named(&summary.units) }
    }

    /// Whether the geometry brings its own load: a unit force on a bearing plate.
    fn has_bearing_plate(&self) -> bool {
        self.loads().is_empty()
    }

    /// The points that such a plate presses on.
    pub fn bearing<'b>(&self, layout: &'b Layout) -> Option<&'b Mark> {
        layout.marks.iter().find(|mark| self.has_bearing_plate() && mark.kind == "force")
    }

    /// The load factor at which a hand method predicts failure. That of a bearing plate is its
    /// force.
    pub fn failure_factor(&self, method: &Prediction) -> Option<f64> {
        let force = || method.values.get("resistance")?.as_f64();
        method.load_factor.or_else(|| force().filter(|_| self.has_bearing_plate()))
    }

    pub fn loads(&self) -> &[Value] {
        member(&self.case, "loads").and_then(Value::as_array).map_or(&[], Vec::as_slice)
    }

    fn analysis_list(&self, key: &str) -> &[Value] {
        let list = member(&self.case, "analysis").and_then(|it| member(it, key)?.as_array());
        list.map_or(&[], Vec::as_slice)
    }

    /// Whether the load factor of a stage scales a load.
    pub fn scales(&self, stage: usize, load: &Value) -> bool {
        let stages = self.analysis_list("stages");
        let names =
            stages.get(stage.wrapping_sub(1)).and_then(|it| member(it, "loads")?.as_array());
        let text = |value: &Value| value.as_str().unwrap_or_default().to_lowercase();
        let name = member(load, "name").map(text);
        (member(load, "constant") == Some(&Value::Bool(true))) == (stage == 0)
            && names.is_none_or(|it| it.is_empty() || it.iter().any(|it| Some(text(it)) == name))
    }

    /// Whether loads that are not zero stay as they are during a stage.
    pub fn holds_loads(&self, stage: usize) -> bool {
        self.loads().iter().any(|load| !self.scales(stage, load) && !is_zero(load))
    }

    /// Those of a stage's first load that is not zero.
    pub fn load_labels(&self, stage: usize) -> LoadLabels {
        let loads = || self.loads().iter().filter(|load| self.scales(stage, load));
        self.labels_of(loads().find(|it| !is_zero(it)).or(loads().next()).unwrap_or(&Value::Null))
    }

    pub fn labels_of(&self, load: &Value) -> LoadLabels {
        let moves = ["ux", "uy", "uz"].map(|key| member(load, key).and_then(Value::as_f64));
        let prescribed = is_type(load, "displacement");
        let ([force, moment], length) = (self.units.shown(), self.units.length);
        if is_type(load, "temperature") {
            return LoadLabels {
                load: "Change of temperature",
                load_unit: ShownUnit::DEGREES,
                travel: "Greatest displacement",
                travel_unit: length,
            };
        }
        if is_type(load, "moment")
            || is_type(load, "bending")
            || bends(load)
            || (prescribed && moves.iter().flatten().all(|&it| it == 0.0))
        {
            return LoadLabels {
                load: "Moment",
                load_unit: moment,
                travel: "Rotation",
                travel_unit: "rad",
            };
        }
        let travels = [
            ("compression", "Shortening"),
            ("axial", "Shortening"),
            ("shear", "Shear displacement"),
            ("pressure", "Mean deflection"),
            ("gravity", "Mean deflection"),
            ("bearing", "Travel of the plates"),
            ("displacement", "Prescribed displacement"),
        ];
        let travel = travels.into_iter().find(|(kind, _)| is_type(load, kind));
        let travel = travel.map_or("Displacement under the load", |(_, travel)| travel);
        LoadLabels { load: "Load", load_unit: force, travel, travel_unit: length }
    }

    pub fn step(&self, frame: usize) -> Option<&'a Step> {
        self.summary.path.get(frame.checked_sub(1)?)
    }

    pub fn is_collapse(&self) -> bool {
        self.summary.analysis == "collapse"
    }

    pub fn asks_for_resistance(&self) -> bool {
        let given = |key| member(&self.case, "design").and_then(|it| member(it, key));
        ["partial_factor", "strain_limit"].into_iter().filter_map(given).any(|it| !it.is_null())
    }

    pub fn is_staged(&self) -> bool {
        self.summary.path.iter().any(|step| step.stage > 1)
    }

    /// That of the resistance or the peak, or else the last.
    pub fn key_frame(&self) -> usize {
        let last = self.summary.path.len();
        self.summary.key_step().map_or(last, |step| last.min(step + 1))
    }

    fn is_at_strain_limit(&self, frame: usize) -> bool {
        let both = self.summary.strain_resistance().zip(self.step(frame));
        both.is_some_and(|(it, step)| it.step + 1 == frame && it.load_factor == step.load_factor)
    }

    pub fn label(&self, frame: usize) -> String {
        let Some(step) = self.step(frame) else { return "unloaded".to_owned() };
        let factor = plain(step.load_factor);
        match &self.summary.peak {
            _ if step.stage == 0 => "constant loads".to_owned(),
            _ if self.is_staged() => format!("stage {}, λ = {factor}", step.stage),
            _ if self.is_at_strain_limit(frame) => format!("λ = {factor}, strain limit"),
            Some(peak) if peak.step + 1 == frame => format!("λ = {factor}, peak"),
            Some(peak) if peak.step < frame => format!("λ = {factor}, after the peak"),
            _ => format!("λ = {factor}"),
        }
    }

    /// The frames that land on load factors that the case names.
    fn asked_frames(&self) -> Vec<usize> {
        let staged = self.analysis_list("stages").iter();
        let staged = staged.filter_map(|stage| member(stage, "load_factors")?.as_array()).flatten();
        let mut next = 0;
        let landing = |factor: f64| {
            let lands = |step: &Step| step.stage > 0 && step.load_factor == factor;
            next += self.summary.path[next..].iter().position(lands)? + 1;
            Some(next)
        };
        let factors = self.analysis_list("load_factors").iter().chain(staged);
        factors.filter_map(Value::as_f64).filter_map(landing).collect()
    }

    /// The peak, the last, those that were asked for, and if these are few, some on the way up.
    pub fn profile_frames(&self) -> BTreeSet<usize> {
        let (key, path, asked) = (self.key_frame(), &self.summary.path, self.asked_frames());
        let Some(top) = self.step(key) else { return BTreeSet::new() };
        let mut frames = BTreeSet::from([key, path.len()]);
        let spacing = asked.len().div_ceil(MOST_PROFILES + 1 - frames.len()).max(1);
        frames.extend(asked.into_iter().rev().step_by(spacing));
        if frames.len() < 3 {
            frames.extend([0.25, 0.5, 0.75].into_iter().filter_map(|share| {
                let gap = |&i: &usize| (path[i - 1].load_factor - share * top.load_factor).abs();
                let rising = (1..key).filter(|&i| path[i - 1].stage == top.stage);
                rising.min_by(|a, b| gap(a).total_cmp(&gap(b)))
            }));
        }
        frames
    }

    /// At most `most` frames for the 3D view: the events first, and the rest evenly spread.
    pub fn view_frames(&self, most: usize) -> BTreeSet<usize> {
        let last = self.summary.path.len();
        if most > last {
            return (0..=last).collect();
        }
        let critical = self.summary.critical_points.iter().map(|point| point.step + 1);
        let events = [self.key_frame(), last, 0].into_iter().chain(self.profile_frames());
        let mut frames = BTreeSet::new();
        for frame in events.chain(critical.take(most / 4)).filter(|&frame| frame <= last) {
            frames.extend((frames.len() < most).then_some(frame));
        }
        while frames.len() < most {
            let gaps = frames.iter().zip(frames.iter().skip(1));
            let Some((from, to)) = gaps.max_by_key(|&(from, to)| to - from) else { break };
            frames.insert((from + to) / 2);
        }
        frames
    }
}
