//! `results.hdf` read back.

use super::fields::ALL;
use super::{Selection, checksum, vtk_cell};
use crate::analysis::observer::{Frame, Layout, Mode};
use crate::analysis::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::hdf5::Reader;
use crate::model::Mark;

pub(crate) struct Stored<'a> {
    file: &'a Reader,
    /// As JSON.
    pub case: String,
    pub summary: Summary,
    pub layout: Layout,
    pub modes: Vec<String>,
}

impl<'a> Stored<'a> {
    pub fn read(file: &'a Reader) -> Result<Self> {
        let (case, summary, layout) = (file.text("case")?, file.text("summary")?, layout(file)?);
        if file.numbers::<i64>("checksums/model")? != [checksum::of_model(&case, &summary, &layout)]
        {
            return Err(file.damaged("the case, summary or mesh"));
        }
        let summary: Summary =
            serde_json::from_str(&summary).map_err(|_| file.damaged("summary"))?;
        let has_modes =
            summary.buckling.iter().any(|it| !it.factors.is_empty()) || file.has("modes/name");
        let modes = if has_modes { file.texts("modes/name")? } else { Vec::new() };
        if modes.iter().any(|name| !file.has(&format!("VTKHDF/PointData/{name}"))) {
            return Err(file.damaged("modes/name"));
        }
        Ok(Self { file, case, summary, layout, modes })
    }

    pub fn require_reported_fields(&self) -> Result<()> {
        let Self { case, summary, .. } = self;
        let yields = summary.path.iter().any(|step| step.max_plastic_strain.is_some());
        let selection = Selection::of(case);
        if let Some(name) = selection.unreported(yields).filter(|_| !summary.path.is_empty()) {
            let message = format!(
                "left out {name}, which a report draws; use the report that the run wrote, or add \
                 the field and run the case again"
            );
            return Err(Error::input("output.fields", message));
        }
        Ok(())
    }

    /// With every field that the file has. A step that was not kept is NaN.
    pub fn whole_frame(&self, number: usize) -> Result<Frame> {
        let mut frame = Frame::default();
        for field in ALL.iter().filter(|it| self.file.has(&format!("VTKHDF/PointData/{}", it.name)))
        {
            *(field.of)(&mut frame) = self.field(field.name, number)?;
        }
        Ok(frame)
    }

    fn field(&self, name: &str, frame: usize) -> Result<Vec<[f64; 3]>> {
        let points = self.layout.points.len();
        self.file.vectors(&format!("VTKHDF/PointData/{name}"), frame * points, points)
    }

    fn verify(&self, sums: &str, index: usize, sum: i64, what: &str) -> Result<()> {
        let sums = self.file.numbers::<i64>(&format!("checksums/{sums}"))?;
        let sound = sums.get(index) == Some(&sum);
        sound.then_some(()).ok_or_else(|| self.file.damaged(what))
    }

    /// `index` is into `modes`.
    pub fn mode(&self, index: usize) -> Result<Mode> {
        let name = self.modes[index].clone();
        let translation = self.field(&name, 0)?;
        self.verify("modes", index, checksum::of_fields(&[&translation]), &name)?;
        let factors = self.file.numbers::<f64>("modes/load_factor")?;
        Ok(Mode { name, load_factor: factors.get(index).copied().unwrap_or_default(), translation })
    }

    /// Its displacement, membrane stress and plastic strain.
    pub fn frame(&self, number: usize) -> Result<Frame> {
        let kept = Selection::of(&self.case).frames(&self.summary);
        if !kept.contains(&number) {
            let [before, after] = [kept.range(..number).next_back(), kept.range(number..).next()]
                .map(|frame| frame.copied().unwrap_or_default());
            let message = format!(
                "is {number}, which the case's `output` did not keep; the nearest are {before} and \
                 {after}"
            );
            return Err(Error::input("--step", message));
        }
        let plastic = self.layout.plastic.then(|| self.field("plastic_strain", number));
        let frame = Frame {
            displacement: self.field("displacement", number)?,
            membrane_stress: self.field("membrane_stress", number)?,
            plastic_strain: plastic.transpose()?.unwrap_or_default(),
            ..Frame::default()
        };
        self.verify("frames", number, checksum::of_frame(&frame), &format!("step {number}"))?;
        Ok(frame)
    }
}

fn layout(file: &Reader) -> Result<Layout> {
    let unsound = || file.damaged("the mesh");
    let count = *file.counts("VTKHDF/NumberOfPoints")?.first().ok_or_else(unsound)?;
    let (stored, element_parts) =
        (file.counts("VTKHDF/Connectivity")?, file.counts("VTKHDF/CellData/part")?);
    let order =
        (1..=3).find(|order| (order + 1) * (order + 1) * element_parts.len() == stored.len());
    let order = order.ok_or_else(unsound)?;
    let (mut connectivity, places) = (stored.clone(), vtk_cell(order).1);
    for (ours, theirs) in connectivity.chunks_mut(places.len()).zip(stored.chunks(places.len())) {
        places.iter().zip(theirs).for_each(|(&place, &point)| ours[place] = point);
    }
    let parts: Vec<_> =
        file.texts("parts/name")?.into_iter().zip(file.numbers("parts/thickness")?).collect();
    if stored.iter().any(|&point| point >= count)
        || element_parts.iter().any(|&it| it >= parts.len())
    {
        return Err(unsound());
    }
    Ok(Layout {
        order,
        points: file.vectors("VTKHDF/Points", 0, count)?,
        imperfection: file.vectors("VTKHDF/PointData/imperfection", 0, count)?,
        connectivity,
        element_parts,
        parts,
        plastic: file.has("VTKHDF/PointData/plastic_strain"),
        marks: marks(file)?,
    })
}

fn marks(file: &Reader) -> Result<Vec<Mark>> {
    let [names, kinds, labels] =
        ["name", "kind", "label"].map(|it| file.texts(&format!("marks/{it}")));
    let offsets = file.counts("marks/offset")?;
    let texts = names?.into_iter().zip(kinds?).zip(labels?);
    let marks = texts.zip(offsets.windows(2)).map(|(((name, kind), label), range)| {
        let read = |path| file.vectors(path, range[0], range[1].saturating_sub(range[0]));
        Ok(Mark {
            name,
            kind,
            label,
            points: read("marks/points")?,
            vectors: read("marks/vectors")?,
        })
    });
    marks.collect()
}
