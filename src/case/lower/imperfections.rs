//! A case's imperfections as offsets of the nodes, and its combinations of them.

use super::midsurface::Midsurface;
use super::offsets::{MOST_HALF_WAVES, OffsetBuilder, check_mesh, require_odd};
use super::stages::MOST_MODES;
use crate::case::Case;
use crate::case::analysis::Analysis;
use crate::case::imperfection::{
    Auto, Buckles, Combination, Equivalent, Imperfection, Leading, Measured, ModeShape, Waves,
};
use crate::case::load::Load;
use crate::error::{Error, Result};
use crate::formats::table::read_numbers;
use crate::mesh::{Mesh, Rectangle};
use crate::rules::between;
use crate::shapes::imperfections::{
    ACCOMPANYING, Automatic, Grillage, ImperfectionShape, Imperfections, PanelLines, Spline,
    Tolerances,
};
use crate::vector::Vec3;
use crate::warning::{Warning, warning};
use std::f64::consts::PI;

const MOST_TRIALS: usize = 64;

impl Imperfections {
    pub(super) fn of(
        case: &Case,
        midsurface: &Midsurface,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut builder = ShapeBuilder {
            case,
            mesh: midsurface.mesh,
            midsurface,
            warnings,
            all: Self { shapes: Vec::new(), trials: vec![Vec::new()], automatic: None },
        };
        for (i, imperfection) in case.keys.imperfections.iter().enumerate() {
            builder.add(&format!("imperfections.{i}"), imperfection)?;
            if builder.all.trials.len() > MOST_TRIALS {
                let message = format!(
                    "make more than {MOST_TRIALS} combinations to try; set `both_signs` to false \
                     on some"
                );
                return Err(Error::input("imperfections", message));
            }
        }
        let ShapeBuilder { mut all, warnings, .. } = builder;
        if let Some(automatic) = &mut all.automatic {
            if automatic.is_alone && all.trials.len() > 1 {
                let message = "have `auto` beside a shape with several signs or combinations; set \
                               `both_signs` to false on that one";
                return Err(Error::input("imperfections", message));
            }
            automatic.others.resize(all.shapes.len(), 1.0);
            automatic
                .others
                .iter_mut()
                .zip(&all.trials[0])
                .for_each(|(own, factor)| *own *= factor);
        }
        if all.trials.len() > 1
            && matches!(case.keys.analysis, Analysis::Postbuckling(_) | Analysis::Linear(_))
        {
            warnings.push(warning!(
                "one-trial",
                "only a collapse analysis tries every sign and combination of the imperfections; \
                 this one has {}",
                all.describe(0)
            ));
            all.trials.truncate(1);
        }
        Ok(all)
    }
}

/// The factors as they are, and if `both` with every choice of signs.
fn signed(factors: &[f64], both: bool) -> Vec<Vec<f64>> {
    let choice = |bits: usize| {
        factors
            .iter()
            .enumerate()
            .map(|(i, &factor)| if bits >> i & 1 == 0 { factor } else { -factor })
            .collect()
    };
    (0..if both { 1 << factors.len() } else { 1 }).map(choice).collect()
}

fn check_half_waves(key: &str, counts: Option<[usize; 2]>) -> Result<()> {
    counts.iter().flatten().enumerate().try_for_each(|(k, &count)| {
        between(&format!("{key}.half_waves.{k}"), count as f64, 1.0, MOST_HALF_WAVES)
    })
}

struct ShapeBuilder<'a> {
    case: &'a Case,
    mesh: &'a Mesh,
    midsurface: &'a Midsurface<'a>,
    warnings: &'a mut Vec<Warning>,
    all: Imperfections,
}

impl<'a> ShapeBuilder<'a> {
    fn add(&mut self, key: &str, imperfection: &Imperfection) -> Result<()> {
        use ImperfectionShape::Offsets;
        let mut any = OffsetBuilder { midsurface: self.midsurface, key, warnings: self.warnings };
        let (name, shape, factor, both) = match imperfection {
            Imperfection::AnnexC(combination) => return self.add_combination(key, combination),
            Imperfection::Auto(auto) => return self.add_auto(key, auto),
            Imperfection::Mode(it) => {
                let name = it.kind.map(|kind| format!("{} mode", kind.name()));
                let name = name.unwrap_or_else(|| format!("mode {}", it.mode.unwrap_or(1)));
                (name, self.mode(key, it)?, None, it.both_signs)
            }
            Imperfection::Sine(it) => ("sine".into(), self.waves(key, it, 1)?, None, it.both_signs),
            Imperfection::Cosine(it) => {
                ("cosine".into(), self.waves(key, it, 2)?, None, it.both_signs)
            }
            Imperfection::Panel(it) => {
                ("panel".into(), self.buckles(key, it)?, it.factor, it.both_signs.unwrap_or(true))
            }
            Imperfection::Bow(it) | Imperfection::Twist(it) => {
                let name =
                    if matches!(imperfection, Imperfection::Bow(_)) { "bow" } else { "twist" };
                (
                    name.into(),
                    self.of_stiffeners(key, name, it)?,
                    it.factor,
                    it.both_signs.unwrap_or(true),
                )
            }
            Imperfection::Measured(it) if it.departures.is_empty() => {
                ("measured".into(), self.measured(key, it)?, it.factor, it.both_signs)
            }
            Imperfection::Measured(it) => {
                let offsets = any.survey(&self.case.folder.join(&it.file), &it.departures)?;
                ("measured".into(), Offsets(offsets), it.factor, it.both_signs)
            }
            Imperfection::MemberBow(it) => {
                ("member bow".into(), Offsets(any.bow(it)?), None, it.both_signs)
            }
            Imperfection::MemberTwist(it) => {
                ("member twist".into(), Offsets(any.twist(it)?), None, it.both_signs)
            }
            Imperfection::WeldDepression(it) => {
                ("weld depression".into(), Offsets(any.weld_depression(it)?), None, it.both_signs)
            }
            Imperfection::Dimple(it) => {
                ("dimple".into(), Offsets(any.dimple(it)?), None, it.both_signs)
            }
            Imperfection::Formula(it) => {
                ("formula".into(), Offsets(any.formula(it)?), None, it.both_signs)
            }
        };
        self.all.shapes.push((name, shape));
        self.all.branch(&signed(&[factor.unwrap_or(1.0)], both));
        Ok(())
    }

    fn mode(&self, key: &str, shape: &ModeShape) -> Result<ImperfectionShape> {
        match (shape.kind, shape.mode) {
            (Some(_), Some(_)) => Err(Error::input(key, "has both `mode` and `kind`; remove one")),
            (Some(kind), None) => {
                self.case.keys.require_no_foundation(&format!("{key}.kind"))?;
                Ok(ImperfectionShape::Kind(kind, shape.amplitude, key.into()))
            }
            (None, number) => {
                between(&format!("{key}.mode"), number.unwrap_or(1) as f64, 1.0, MOST_MODES)?;
                Ok(ImperfectionShape::Mode(number.unwrap_or(1), shape.amplitude, key.into()))
            }
        }
    }

    fn buckles(&mut self, key: &str, buckles: &Buckles) -> Result<ImperfectionShape> {
        check_half_waves(key, buckles.half_waves)?;
        let grillage = self.grillage(key)?;
        for axis in 0..2 {
            let count = buckles.half_waves.map_or(1, |counts| counts[axis]);
            require_odd(&format!("{key}.half_waves.{axis}"), count, &grillage.lines[axis])?;
        }
        Ok(self.of_heights(key, grillage.panel(buckles.amplitude, buckles.half_waves)))
    }

    /// Their "bow" or their "twist".
    fn of_stiffeners(
        &mut self,
        key: &str,
        verb: &str,
        shape: &Equivalent,
    ) -> Result<ImperfectionShape> {
        let count = shape.half_waves.unwrap_or(1) as f64;
        between(&format!("{key}.half_waves"), count, 1.0, MOST_HALF_WAVES)?;
        let grillage = self.grillage(key)?;
        require_odd(&format!("{key}.half_waves"), count as usize, &grillage.lines[0])?;
        let laid = if verb == "bow" {
            grillage.bow(shape.amplitude, count).map(|it| self.of_heights(key, it))
        } else {
            self.check_mesh(self.mesh.chart(), key, |point| grillage.lengthwise(count, point[0]));
            grillage.twist(shape.amplitude, count).map(|it| self.in_global_axes(it))
        };
        laid.ok_or_else(|| nothing_to(key, verb))
    }

    fn measured(&mut self, key: &str, measured: &Measured) -> Result<ImperfectionShape> {
        let Some(panel) = self.mesh.rectangle() else {
            let message = "is missing, and there is no plate or web for z to depart from; name \
                           the columns of the departures, such as [\"normal\"]";
            return Err(Error::input(format!("{key}.departures"), message));
        };
        let file = self.case.folder.join(&measured.file);
        let points = read_numbers(&file, [&["x"], &["y"], &["z", "w", "uz"]])?;
        let spline = Spline::through(&format!("{key}.file"), &points, panel, self.warnings)?;
        Ok(self.of_heights_in(self.mesh.chart(), key, |point| spline.at(point[0], point[1])))
    }

    fn add_auto(&mut self, key: &str, auto: &Auto) -> Result<()> {
        self.case.keys.require_no_foundation(key)?;
        if self.all.automatic.is_some() {
            let message = "repeats the search of an earlier `auto` or `annex_c`; remove one";
            return Err(Error::input(key, message));
        }
        self.all.automatic = Some(self.automatic(auto));
        Ok(())
    }

    fn automatic(&self, auto: &Auto) -> Automatic {
        let (facts, [low, high]) = (self.midsurface.facts, self.mesh.bounds());
        let halves: Vec<_> =
            self.midsurface.framing().lengthwise_mirrors().map(|it| it.normal).collect();
        let whole = |axis: usize| {
            (high - low)[axis]
                * if halves.iter().any(|it| it[axis].abs() > 0.5) { 2.0 } else { 1.0 }
        };
        let keys = &self.case.keys;
        let flanges = self.mesh.parts.iter().filter(|part| part.name.ends_with("_flange"));
        let flange = flanges.map(|part| part.thickness).fold(0.0, f64::max);
        Automatic {
            tolerances: Tolerances {
                fabrication: auto.fabrication.or(keys.fabrication()).unwrap_or(facts.fabrication),
                class: facts.class,
                proportion: whole(1) / whole(2),
                flange: flange / keys.units.millimetre(),
                curve: auto.curve,
                has_residual_stresses: false,
            },
            has_attached_walls: !(facts.stiffeners.is_empty() && facts.flanges.is_empty()),
            has_stringers: facts
                .round
                .as_ref()
                .map_or(facts.skin.is_some() && self.mesh.sets.contains_key("stiffeners"), |it| {
                    it.has_stringers
                }),
            web_span: self
                .mesh
                .rectangle()
                .filter(|_| facts.corrugated)
                .map(|it| it.length.min(it.width)),
            round: facts.round.clone(),
            exhaustive: auto.exhaustive,
            is_alone: true,
            others: Vec::new(),
        }
    }

    fn add_combination(&mut self, key: &str, combination: &Combination) -> Result<()> {
        let (grillage, earlier) = (self.grillage(key)?, self.all.shapes.len());
        let mut kinds = Vec::new();
        for (kind, name, shape) in [
            (Leading::Panel, "panel", Some(self.of_heights(key, grillage.panel(None, None)))),
            (Leading::Bow, "bow", grillage.bow(None, 1.0).map(|it| self.of_heights(key, it))),
            (Leading::Twist, "twist", grillage.twist(None, 1.0).map(|it| self.in_global_axes(it))),
        ] {
            if let Some(shape) = shape {
                self.all.shapes.push((name.into(), shape));
                kinds.push(kind);
            } else if combination.leading == Some(kind) {
                return Err(nothing_to(&format!("{key}.leading"), name));
            }
        }
        let led_by = |leader: &Leading| {
            let factors: Vec<f64> =
                kinds.iter().map(|kind| if kind == leader { 1.0 } else { ACCOMPANYING }).collect();
            signed(&factors, combination.both_signs.unwrap_or(true))
        };
        let leaders =
            kinds.iter().filter(|&&kind| combination.leading.is_none_or(|given| given == kind));
        self.all.branch(&leaders.flat_map(led_by).collect::<Vec<_>>());
        if self.case.keys.searches_after(combination) && self.all.automatic.is_none() {
            // The buckling shapes take the place of these sines.
            let others = [vec![1.0; earlier], vec![0.0; kinds.len()]].concat();
            self.all.automatic =
                Some(Automatic { is_alone: false, others, ..self.automatic(&Auto::default()) });
        }
        Ok(())
    }

    fn panel(&self, key: &str) -> Result<Rectangle> {
        self.mesh.rectangle().ok_or_else(|| {
            Error::input(key, "needs a plate or a web to lie on; use a `mode` imperfection")
        })
    }

    fn grillage(&self, key: &str) -> Result<Grillage<'a>> {
        let panel = self.panel(key)?;
        let several_waves = [0, 1].map(|axis| several_waves(&self.case.keys.loads, axis));
        let mirrored = self.midsurface.mirrored_edges();
        Ok(Grillage::new(self.mesh, self.midsurface.facts, panel, mirrored, several_waves))
    }

    /// Stiffeners go along with the plate; flanges and end plates lie where it is zero.
    fn waves(&mut self, key: &str, waves: &Waves, power: i32) -> Result<ImperfectionShape> {
        check_half_waves(key, waves.half_waves)?;
        let (counts, panel) = (waves.half_waves.unwrap_or([1, 1]), self.panel(key)?);
        let sides = [panel.length, panel.width];
        let mirrored = self.midsurface.mirrored_edges();
        let lines =
            [0, 1].map(|axis| PanelLines::of(&[0.0, sides[axis]], mirrored[axis], |_| false));
        for axis in (0..2).filter(|_| power == 1) {
            require_odd(&format!("{key}.half_waves.{axis}"), counts[axis], &lines[axis])?;
        }
        // Between two planes of symmetry the count is that of the crests, from one to the other.
        let sine = |axis: usize, at: f64| match lines[axis].repeats() {
            true => ((counts[axis] - 1) as f64 * PI * at / sides[axis]).cos(),
            false => lines[axis].wave(at, |_, _| counts[axis] as f64),
        };
        Ok(self
            .of_heights(key, |at| waves.amplitude * (sine(0, at[0]) * sine(1, at[1])).powi(power)))
    }

    /// The shape of a height above each point of the plate or web, as a flat rectangle.
    fn of_heights(&mut self, key: &str, height: impl Fn(Vec3) -> f64) -> ImperfectionShape {
        self.of_heights_in(self.mesh.panel_chart(), key, height)
    }

    fn of_heights_in(
        &mut self,
        chart: &[Vec3],
        key: &str,
        height: impl Fn(Vec3) -> f64,
    ) -> ImperfectionShape {
        self.check_mesh(chart, key, &height);
        self.in_global_axes(chart.iter().map(|&point| Vec3::Z * height(point)).collect())
    }

    fn check_mesh(&mut self, chart: &[Vec3], key: &str, height: impl Fn(Vec3) -> f64) {
        self.warnings.extend(check_mesh(
            (self.mesh, chart),
            key,
            |part| self.mesh.in_main_panel(part),
            height,
        ));
    }

    /// Turns offsets in the chart so that on a curved plate z is the normal.
    fn in_global_axes(&self, offsets: Vec<Vec3>) -> ImperfectionShape {
        let turned = offsets.into_iter().zip(self.mesh.chart());
        ImperfectionShape::Offsets(
            turned.map(|(offset, &point)| self.mesh.axes_at(point).apply(offset)).collect(),
        )
    }
}

fn nothing_to(key: &str, verb: &str) -> Error {
    let member = if verb == "bow" {
        "longitudinal stiffener"
    } else {
        "open longitudinal stiffener or flange"
    };
    Error::input(key, format!("is a {verb}, but there is no {member} to {verb}; use `panel`"))
}

/// Whether the loads would buckle a panel that is long on this axis into several half-waves.
fn several_waves(loads: &[Load], axis: usize) -> bool {
    loads.iter().any(|load| match load {
        Load::Compression(load) => load.stress != 0.0 && load.direction as usize == axis,
        Load::Shear(load) => load.stress != 0.0,
        Load::Patch(_) | Load::Pressure(_) | Load::Bearing(_) => false,
        Load::Temperature(_) => true,
        Load::Gravity(load) => load.acceleration[..2] != [0.0; 2] && axis == 0,
        Load::Axial(load) => load.force != 0.0 && axis == 0,
        Load::Bending(load) => load.moment != 0.0 && axis == 0,
        Load::Force(load) => load.force != [0.0; 3] && axis == 0,
        Load::Moment(load) => load.moment != [0.0; 3] && axis == 0,
        Load::Displacement(_) | Load::Line(_) => axis == 0,
    })
}
