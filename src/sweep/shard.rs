//! Dealing a study's cases out to tasks.

use crate::error::{Error, Result};
use crate::text;
use std::io::{self, Write};
use std::path::Path;

const MAX_MEGABYTES: u64 = 32;

/// Every `count`th case, from the one numbered `number`; cases and shards are counted from 1.
/// Neighbours cost about the same, so dealing them out evens the shards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub fn of(self, indices: impl Iterator<Item = usize>) -> Vec<usize> {
        indices.skip(self.number - 1).step_by(self.count).collect()
    }
}

/// Tasks start at different times, so they can agree on what was left only by being told.
pub(super) fn write_list(out: &mut impl Write, indices: &[usize]) -> io::Result<()> {
    indices.iter().try_for_each(|index| writeln!(out, "{}", index + 1))
}

/// The indices of the cases that a file lists, in a study of `count`; each only once.
pub(crate) fn read_list(path: &Path, count: usize) -> Result<Vec<usize>> {
    let (mut indices, mut seen) = (Vec::new(), vec![false; count]);
    for (line, number) in text::read(path, MAX_MEGABYTES)?.contents.lines().zip(1..) {
        match line.trim().parse::<usize>() {
            Ok(case) if (1..=count).contains(&case) => {
                indices.extend((!std::mem::replace(&mut seen[case - 1], true)).then_some(case - 1));
            }
            _ if line.trim().is_empty() => {}
            _ => {
                let line: String = line.chars().take(40).collect();
                let message = format!(
                    "is {line:?}, but must be the number of a case, from 1 to {count}; if the \
                     study has changed, submit it afresh"
                );
                return Err(Error::input(format!("{}, line {number}", path.display()), message));
            }
        }
    }
    Ok(indices)
}
