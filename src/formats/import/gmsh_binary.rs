//! Gmsh's binary formats 2.2 and 4.1, written out as the text that they stand for.

use std::fmt::Write;

struct BinaryCursor<'a> {
    bytes: &'a [u8],
    is_swapped: bool,
    text: String,
}

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let format =
        bytes.split(|&byte| byte == b'\n').nth(1).filter(|_| bytes.starts_with(b"$MeshFormat"));
    format.and_then(|line| line.split(|&byte| byte == b' ').nth(1)) == Some(b"1")
}

/// Nothing if the file is damaged, or of another version.
pub(super) fn to_text(bytes: &[u8]) -> Option<String> {
    let mut cursor = BinaryCursor { bytes, is_swapped: false, text: String::new() };
    cursor.line()?;
    let version = match cursor.line()?.as_str() {
        "4.1 1 8" => "4.1",
        "2.2 1 8" => "2.2",
        _ => return None,
    };
    cursor.is_swapped = cursor.take::<4>()? != 1_i32.to_le_bytes();
    cursor.text = format!("$MeshFormat\n{version} 0 8\n");
    while let Some(line) = cursor.line() {
        writeln!(cursor.text, "{line}").ok()?;
        match (line.as_str(), version) {
            ("$Entities", "4.1") => cursor.entities()?,
            ("$Nodes", "4.1") => cursor.node_blocks()?,
            ("$Elements", "4.1") => cursor.element_blocks()?,
            ("$Nodes", _) => cursor.node_list()?,
            ("$Elements", _) => cursor.element_list()?,
            ("$PhysicalNames", _) => {}
            (block, _) if block.starts_with('$') && !block.starts_with("$End") => {
                let end = format!("$End{}", &block[1..]);
                let at = cursor.bytes.windows(end.len()).position(|it| it == end.as_bytes())?;
                cursor.bytes = &cursor.bytes[at..];
            }
            _ => {}
        }
    }
    Some(cursor.text)
}

impl BinaryCursor<'_> {
    fn line(&mut self) -> Option<String> {
        let line = self.bytes.split_inclusive(|&byte| byte == b'\n').next()?;
        self.bytes = &self.bytes[line.len()..];
        Some(String::from_utf8_lossy(line).trim().to_owned())
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&first, rest) = self.bytes.split_first_chunk::<N>()?;
        let mut first = first;
        if self.is_swapped {
            first.reverse();
        }
        self.bytes = rest;
        Some(first)
    }

    /// Copies numbers of a kind to the text, and returns the last: `i` for int, `s` for size_t and
    /// `d` for double.
    fn copy(&mut self, kind: char, count: usize) -> Option<usize> {
        let mut last = 0.0;
        for _ in 0..count {
            last = match kind {
                'i' => i32::from_le_bytes(self.take()?).into(),
                's' => u64::from_le_bytes(self.take()?) as f64,
                _ => f64::from_le_bytes(self.take()?),
            };
            if kind == 'd' { write!(self.text, "{last:e} ") } else { write!(self.text, "{last} ") }
                .ok()?;
        }
        Some(last as usize)
    }

    /// Copies one number of each of these kinds as a line, and returns them.
    fn row<const N: usize>(&mut self, kinds: [char; N]) -> Option<[usize; N]> {
        let mut numbers = [0; N];
        for (number, kind) in numbers.iter_mut().zip(kinds) {
            *number = self.copy(kind, 1)?;
        }
        self.text.push('\n');
        Some(numbers)
    }

    fn entities(&mut self) -> Option<()> {
        for (dimension, count) in self.row(['s'; 4])?.into_iter().enumerate() {
            for _ in 0..count {
                self.copy('i', 1)?;
                self.copy('d', if dimension == 0 { 3 } else { 6 })?;
                // Its physical groups, and then what bounds it.
                for _ in 0..=dimension.min(1) {
                    let tags = self.copy('s', 1)?;
                    self.copy('i', tags)?;
                }
                self.row([])?;
            }
        }
        Some(())
    }

    fn node_blocks(&mut self) -> Option<()> {
        for _ in 0..self.row(['s'; 4])?[0] {
            let [dimension, _, parametric, count] = self.row(['i', 'i', 'i', 's'])?;
            (0..count).try_for_each(|_| self.row(['s']).map(drop))?;
            for _ in 0..count {
                self.copy('d', 3 + dimension.min(3) * parametric.min(1))?;
                self.row([])?;
            }
        }
        Some(())
    }

    fn element_blocks(&mut self) -> Option<()> {
        for _ in 0..self.row(['s'; 4])?[0] {
            let [_, _, kind, count] = self.row(['i', 'i', 'i', 's'])?;
            for _ in 0..count {
                self.copy('s', 1 + layout(kind)?.1)?;
                self.row([])?;
            }
        }
        Some(())
    }

    fn count(&mut self) -> Option<usize> {
        let count = self.line()?.parse().ok()?;
        writeln!(self.text, "{count}").ok().map(|()| count)
    }

    fn node_list(&mut self) -> Option<()> {
        (0..self.count()?).try_for_each(|_| self.row(['i', 'd', 'd', 'd']).map(drop))
    }

    fn element_list(&mut self) -> Option<()> {
        let mut left = self.count()?;
        while left > 0 {
            let mut next = || self.take().map(|it| u32::from_le_bytes(it) as usize);
            let [kind, count, tags] = [next()?, next()?, next()?];
            left = left.checked_sub(count)?;
            for _ in 0..count {
                self.copy('i', 1)?;
                write!(self.text, "{kind} {tags} ").ok()?;
                self.copy('i', tags + layout(kind)?.1)?;
                self.row([])?;
            }
        }
        Some(())
    }
}

/// The corners and nodes of an element type.
pub(super) fn layout(kind: usize) -> Option<(usize, usize)> {
    Some(match kind {
        15 => (1, 1),
        1 => (2, 2),
        8 => (2, 3),
        26 => (2, 4),
        2 => (3, 3),
        9 => (3, 6),
        20 => (3, 9),
        21 => (3, 10),
        3 => (4, 4),
        16 => (4, 8),
        10 => (4, 9),
        39 => (4, 12),
        36 => (4, 16),
        _ => return None,
    })
}
