//! Gmsh's formats 2.2 and 4.1, as text.

use super::file_mesh::{FileCell, FileMesh};
use super::gmsh_binary::layout;
use super::text::{SourceLine, TextLine, excerpt};
use crate::error::Result;
use crate::vector::Vec3;
use std::collections::HashMap;

/// A dimension and a number, which together name an entity or a physical group.
type Tag = (usize, usize);

#[derive(Default)]
struct GmshReader {
    file_mesh: FileMesh,
    nodes: HashMap<usize, usize>,
    /// As the file spells them.
    names: HashMap<Tag, String>,
    /// The physical groups of each entity.
    entities: HashMap<Tag, Vec<usize>>,
    /// The cell with these sorted nodes, and the groups that it has been listed in.
    listed: HashMap<Vec<usize>, (usize, Vec<usize>)>,
}

/// The lines between `$Name` and `$EndName`.
struct Block<'a> {
    head: &'a TextLine,
    lines: std::slice::Iter<'a, TextLine>,
    end: &'a SourceLine,
}

/// The words of a line.
struct Words<'a> {
    at: &'a SourceLine,
    words: std::str::SplitWhitespace<'a>,
}

pub(super) fn read(lines: &[TextLine]) -> Result<FileMesh> {
    let mut reader = GmshReader::default();
    let modern = is_modern(lines)?;
    let mut blocks = blocks(lines)?;
    // Elements refer to all the rest, wherever in the file that stands.
    blocks.sort_by_key(|block| block.name() == "elements");
    for mut block in blocks {
        match (block.name().as_str(), modern) {
            ("physicalnames", _) => reader.names(&mut block)?,
            ("entities", true) => reader.entities(&mut block)?,
            ("nodes" | "parametricnodes", false) => reader.node_list(&mut block)?,
            ("nodes", true) => reader.node_blocks(&mut block)?,
            ("elements", false) => reader.element_list(&mut block)?,
            ("elements", true) => reader.element_blocks(&mut block)?,
            ("partitionedentities", _) => {
                return Err(block.head.at.error("the mesh is partitioned; save it in one piece"));
            }
            ("nodedata" | "elementdata" | "elementnodedata", _) => {
                let TextLine { at, text } = block.head;
                reader.file_mesh.warnings.push(format!("{at}: {text} is not read"));
                continue;
            }
            _ => continue,
        }
        if let Some(extra) = block.lines.next() {
            let name = &block.head.text;
            return Err(extra.at.error(format!("{name} has more lines than its count; mend that")));
        }
    }
    let FileMesh { cells, groups, .. } = &reader.file_mesh;
    if !reader.names.is_empty() && !cells.is_empty() && groups.is_empty() {
        return Err(lines[0].at.error(
            "the file names physical groups, but no element is in one; save it in version 4.1, \
             or with Mesh.SaveAll = 0",
        ));
    }
    // The name of an empty group must not come to mean the built-in place of that name.
    for name in reader.names.values() {
        reader.file_mesh.groups.entry(name.to_lowercase()).or_default();
    }
    Ok(reader.file_mesh)
}

/// Whether the format is 4.1 and not 2.
fn is_modern(lines: &[TextLine]) -> Result<bool> {
    const MEND: &str = "save the mesh in version 4.1 or 2.2 (gmsh -format msh41)";
    let mut from_format = lines.iter().skip_while(|l| !l.text.eq_ignore_ascii_case("$MeshFormat"));
    let Some(line) = from_format.nth(1) else {
        return Err(lines[0].at.error(format!("$MeshFormat is missing; {MEND}")));
    };
    let mut words = Words::of(line);
    let version = words.real("the version")?;
    if words.whole("the file type")? != 0 {
        return Err(line.at.error(format!("the file is marked as binary, but is text; {MEND}")));
    }
    if version != 4.1 && !(2.0..3.0).contains(&version) {
        return Err(line.at.error(format!("version {version} is not read; {MEND}")));
    }
    Ok(version == 4.1)
}

fn blocks(mut lines: &[TextLine]) -> Result<Vec<Block<'_>>> {
    let mut blocks = Vec::new();
    // Gmsh itself skips whatever stands between blocks.
    while let Some(start) = lines.iter().position(|line| line.text.starts_with('$')) {
        let (head, rest) = (&lines[start], &lines[start + 1..]);
        let closing = format!("$End{}", &head.text[1..]);
        let Some(end) = rest.iter().position(|line| line.text.eq_ignore_ascii_case(&closing))
        else {
            let (name, closing) = (excerpt(&head.text), excerpt(&closing));
            return Err(head.at.error(format!("{name} has no {closing}; is the file cut short?")));
        };
        blocks.push(Block { head, lines: rest[..end].iter(), end: &rest[end].at });
        lines = &rest[end + 1..];
    }
    Ok(blocks)
}

impl<'a> Block<'a> {
    fn name(&self) -> String {
        self.head.text[1..].to_lowercase()
    }

    fn line(&mut self) -> Result<&'a TextLine> {
        let short = || format!("{} has fewer lines than its count; mend that", self.head.text);
        self.lines.next().ok_or_else(|| self.end.error(short()))
    }

    fn words(&mut self) -> Result<Words<'a>> {
        self.line().map(Words::of)
    }
}

impl<'a> Words<'a> {
    fn of(line: &'a TextLine) -> Self {
        Self { at: &line.at, words: line.text.split_whitespace() }
    }

    fn whole(&mut self, what: &str) -> Result<usize> {
        self.at.whole(self.words.next().unwrap_or(""), what)
    }

    fn real(&mut self, what: &str) -> Result<f64> {
        self.at.real(self.words.next().unwrap_or(""), what)
    }

    /// A count, and that many tags. The sign of a tag is an orientation, which does not matter.
    fn tags(&mut self) -> Result<Vec<usize>> {
        let count = self.whole("the number of tags")?;
        let mut next = || self.words.next().unwrap_or("").trim_start_matches('-');
        (0..count).map(|_| self.at.whole(next(), "a tag")).collect()
    }
}

impl GmshReader {
    fn names(&mut self, block: &mut Block) -> Result<()> {
        let mut spellings = HashMap::new();
        for _ in 0..block.words()?.whole("the number of names")? {
            let line = block.line()?;
            let mut words = Words::of(line);
            let tag = (words.whole("the dimension")?, words.whole("the group's number")?);
            let name = line.text.split('"').nth(1).or(words.words.next()).unwrap_or("").trim();
            if name.is_empty() {
                continue;
            }
            if let Some((other, first)) = spellings.insert(name.to_lowercase(), (name, &line.at)) {
                let (at, first, quoted) = (&line.at, first.line, excerpt(name));
                if other != name {
                    return Err(at.error(format!(
                        "the groups \"{quoted}\" and \"{}\" (line {first}) would be one place, as \
                         letter case is ignored; rename one",
                        excerpt(other)
                    )));
                }
                self.file_mesh.warnings.push(format!(
                    "{at}: the group of line {first} is named \"{quoted}\" too, so that place is \
                     both together; rename one if they are to be held or loaded apart"
                ));
            }
            self.names.insert(tag, name.to_owned());
        }
        Ok(())
    }

    fn entities(&mut self, block: &mut Block) -> Result<()> {
        let mut counts = block.words()?;
        for dimension in 0..4 {
            for _ in 0..counts.whole("the number of entities")? {
                let mut words = block.words()?;
                let number = words.whole("the entity's number")?;
                // A point's position, or the box around anything else.
                words.words.nth(if dimension == 0 { 2 } else { 5 });
                self.entities.insert((dimension, number), words.tags()?);
            }
        }
        Ok(())
    }

    fn node_list(&mut self, block: &mut Block) -> Result<()> {
        let parametric = block.name() != "nodes";
        for _ in 0..block.words()?.whole("the number of nodes")? {
            let mut words = block.words()?;
            self.node(words.whole("the node's number")?, words, parametric)?;
        }
        Ok(())
    }

    fn node_blocks(&mut self, block: &mut Block) -> Result<()> {
        for _ in 0..block.words()?.whole("the number of blocks")? {
            let mut head = block.words()?;
            head.words.nth(1);
            let parametric = head.whole("the parametric flag")? != 0;
            let labels = (0..head.whole("the number of nodes")?)
                .map(|_| block.words()?.whole("the node's number"));
            for label in labels.collect::<Result<Vec<_>>>()? {
                self.node(label, block.words()?, parametric)?;
            }
        }
        Ok(())
    }

    fn node(&mut self, label: usize, mut words: Words, parametric: bool) -> Result<()> {
        let point = Vec3::new(words.real("x")?, words.real("y")?, words.real("z")?);
        if !parametric && words.words.next().is_some() {
            return Err(words.at.error(format!("node {label} has more than three coordinates")));
        }
        if self.nodes.insert(label, self.file_mesh.nodes.len()).is_some() {
            return Err(words.at.error(format!("node {label} is defined twice; renumber one")));
        }
        self.file_mesh.nodes.push(point);
        self.file_mesh.labels.push(label);
        Ok(())
    }

    fn element_list(&mut self, block: &mut Block) -> Result<()> {
        for _ in 0..block.words()?.whole("the number of elements")? {
            let mut words = block.words()?;
            let label = words.whole("the element's number")?;
            let kind = words.whole("the element's type")?;
            let group = words.tags()?.first().copied().filter(|&group| group != 0);
            self.element(label, kind, group.as_slice(), words)?;
        }
        Ok(())
    }

    fn element_blocks(&mut self, block: &mut Block) -> Result<()> {
        for _ in 0..block.words()?.whole("the number of blocks")? {
            let mut head = block.words()?;
            let entity = (head.whole("the dimension")?, head.whole("the entity's number")?);
            let groups = self.entities.get(&entity).cloned().unwrap_or_default();
            let kind = head.whole("the elements' type")?;
            for _ in 0..head.whole("the number of elements")? {
                let mut words = block.words()?;
                self.element(words.whole("the element's number")?, kind, &groups, words)?;
            }
        }
        Ok(())
    }

    fn element(&mut self, label: usize, kind: usize, groups: &[usize], words: Words) -> Result<()> {
        let Words { at, words } = words;
        let Some((corners, count)) = layout(kind) else {
            return Err(at.error(format!(
                "element {label} is of type {kind}, which is not read; mesh the mid-surface alone \
                 (gmsh -2), with quadrilaterals or triangles of order 1 to 3"
            )));
        };
        let node = |word| {
            let node = at.whole(word, "a node's number")?;
            let missing = || format!("element {label} has node {node}, which is not in $Nodes");
            self.nodes.get(&node).copied().ok_or_else(|| at.error(missing()))
        };
        let nodes = words.map(node).collect::<Result<Vec<_>>>()?;
        if nodes.len() != count {
            let given = nodes.len();
            return Err(at.error(format!(
                "element {label} has {given} nodes, but its type {kind} takes {count}"
            )));
        }
        let dimension = (corners - 1).min(2);
        let cell = (dimension == 2)
            .then(|| self.cell(FileCell::new(corners, nodes.clone(), label, at.clone()), groups));
        for &number in groups {
            let unnamed = || format!("{}_{number}", ["point", "curve", "surface"][dimension]);
            let name =
                self.names.get(&(dimension, number)).map_or_else(unnamed, |it| it.to_lowercase());
            let group = self.file_mesh.groups.entry(name).or_default();
            match cell {
                Some(cell) => group.cells.insert(cell),
                None if dimension == 1 => group.lines.insert(nodes.clone()),
                None => group.points.insert(nodes[0]),
            };
        }
        Ok(())
    }

    /// Format 2.2 lists an element again for each further group that it is in.
    fn cell(&mut self, cell: FileCell, groups: &[usize]) -> usize {
        let mut sorted = cell.nodes.clone();
        sorted.sort_unstable();
        let next = self.file_mesh.cells.len();
        let (first, before) = self.listed.entry(sorted).or_insert((next, Vec::new()));
        let again = !before.is_empty() && matches!(groups, [group] if !before.contains(group));
        before.extend(groups);
        if again {
            return *first;
        }
        self.file_mesh.cells.push(cell);
        next
    }
}
