//! The results of one case, in memory.

use super::collector::Collected;
use crate::analysis::observer::Layout;
use crate::analysis::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::csv;
use crate::formats::hdf5::Reader;
use crate::formats::results::{self, FIELDS, Stored};
use crate::report::page::Page;
use crate::report::run::{Key, Report, without_fields};
use crate::report::{Choice, stored};
use crate::rules::suggestion;
use std::path::{Path, PathBuf};

pub struct Solved {
    /// As JSON.
    pub case: String,
    pub summary: Summary,
    pub(super) collected: Collected,
    /// The one that it was read from.
    pub(super) file: Option<PathBuf>,
}

impl Solved {
    /// Reads a `results.hdf`, or that in a folder.
    pub fn open(path: &Path) -> Result<Self> {
        let file = stored::locate(path)?;
        Reader::with(&file, &[results::FORMAT], |reader| {
            let stored = Stored::read(reader)?;
            let modes = (0..stored.modes.len()).map(|it| stored.mode(it)).collect::<Result<_>>()?;
            let frames = (0..=stored.summary.path.len()).map(|it| stored.whole_frame(it));
            let frames = frames.collect::<Result<_>>()?;
            let Stored { case, summary, layout, .. } = stored;
            Ok(Self {
                case,
                summary,
                collected: Collected { layout, modes, frames },
                file: Some(file.clone()),
            })
        })
    }

    pub fn summary_json(&self) -> String {
        serde_json::to_string(&self.summary).unwrap_or_default()
    }

    pub fn path_csv(&self) -> String {
        let mut table = Vec::new();
        // Memory takes all that is written to it.
        let _ = csv::write_path(&mut table, &self.summary.path);
        String::from_utf8_lossy(&table).into_owned()
    }

    fn layout(&self) -> Result<&Layout> {
        let none = || Error::input("fields", "were not kept; run the case with fields=True");
        Some(&self.collected.layout).filter(|it| !it.points.is_empty()).ok_or_else(none)
    }

    /// The points of each element, row by row, and the number of each one's part.
    pub fn elements(&self) -> Result<[&[usize]; 2]> {
        self.layout().map(|it| [&it.connectivity[..], &it.element_parts])
    }

    /// Each with its thickness.
    pub fn parts(&self) -> Result<&[(String, f64)]> {
        self.layout().map(|it| &it.parts[..])
    }

    pub fn mode_names(&self) -> Vec<&str> {
        self.collected.modes.iter().map(|it| it.name.as_str()).collect()
    }

    /// `points`, `imperfection` or a mode, at each point; or a field, frame after frame.
    pub fn vectors(&mut self, name: &str) -> Result<Vec<[f64; 3]>> {
        let Layout { points, imperfection, .. } = self.layout()?;
        let modes = self.collected.modes.iter().map(|it| (it.name.as_str(), &it.translation));
        let fixed = [("points", points), ("imperfection", imperfection)]
            .into_iter()
            .chain(modes)
            .find(|it| it.0 == name);
        if let Some((_, values)) = fixed {
            return Ok(values.clone());
        }
        let Some(field) = FIELDS.iter().find(|it| it.name == name) else {
            let hint = suggestion(name, FIELDS.iter().map(|it| it.name).chain(self.mode_names()));
            return Err(Error::input(name, format!("is no field or mode of this result{hint}")));
        };
        let (count, mut all) = (points.len(), Vec::new());
        for (number, frame) in self.collected.frames.iter_mut().enumerate() {
            match (field.of)(frame) {
                values if values.len() == count => all.extend_from_slice(values),
                _ if number == 0 => all.resize(count, [0.0; 3]),
                _ => {
                    return Err(Error::input(
                        name,
                        "is not among the fields that this analysis keeps",
                    ));
                }
            }
        }
        Ok(all)
    }

    /// As HTML.
    pub fn report(&self) -> Result<String> {
        let page = match (&self.file, self.layout()) {
            (Some(file), _) => stored::page(file, &Choice::default())?,
            (None, Ok(layout)) => self.page(layout)?,
            (None, Err(_)) => without_fields(&self.case, &self.summary),
        };
        let mut html = Vec::new();
        page.write(&mut html).map_err(|error| Error::file("the report", error))?;
        Ok(String::from_utf8_lossy(&html).into_owned())
    }

    fn page(&self, layout: &Layout) -> Result<Page> {
        let Collected { modes, frames, .. } = &self.collected;
        let shape = match Key::of(&self.summary) {
            Key::Frame(number) => frames.get(number).map(|it| &it.displacement[..]),
            Key::FirstMode => modes.first().map(|it| &it.translation[..]),
        };
        let mut report = Report::new(
            &self.case,
            &self.summary,
            layout,
            shape.unwrap_or_default(),
            &Choice::default(),
        )?;
        modes.iter().for_each(|mode| report.add_mode(mode));
        for (number, frame) in frames.iter().enumerate().take(self.summary.path.len() + 1) {
            let mut frame = frame.clone();
            let fields = FIELDS.iter().filter(|it| layout.plastic || it.name != "plastic_strain");
            fields.for_each(|it| (it.of)(&mut frame).resize(layout.points.len(), [0.0; 3]));
            report.add_frame(number, &frame);
        }
        Ok(report.finish())
    }
}
