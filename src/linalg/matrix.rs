//! A symmetric matrix on a fixed pattern, stored as a dense panel for each block of columns.

use super::dense::{axpy, dot, vectorised};
use super::ordering::neighbours;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;

const VALUES_FOR_THREADS: usize = 500_000;

/// Which entries are stored: each block's square, and the coupled blocks below it.
pub(crate) struct Pattern {
    first_equation: Vec<usize>,
    block_of: Vec<u32>,
    first_row: Vec<usize>,
    rows: Vec<u32>,
    first_value: Vec<usize>,
}

impl Pattern {
    /// Blocks of the given sizes, none zero, coupled within each clique.
    pub fn new(sizes: &[usize], cliques: &[Vec<usize>]) -> Self {
        let mut first_equation = vec![0];
        let mut block_of = Vec::new();
        for (block, &size) in sizes.iter().enumerate() {
            block_of.extend(std::iter::repeat_n(block as u32, size));
            first_equation.push(block_of.len());
        }
        let (mut first_row, mut rows, mut first_value) = (vec![0], Vec::new(), vec![0]);
        for (block, coupled) in neighbours(sizes.len(), cliques).iter().enumerate() {
            let below = coupled.iter().map(|&other| other as usize).filter(|&other| other > block);
            for other in std::iter::once(block).chain(below) {
                rows.extend(first_equation[other] as u32..first_equation[other + 1] as u32);
            }
            first_value.push(first_value[block] + sizes[block] * (rows.len() - first_row[block]));
            first_row.push(rows.len());
        }
        Self { first_equation, block_of, first_row, rows, first_value }
    }

    pub fn size(&self) -> usize {
        self.block_of.len()
    }

    pub fn stored(&self) -> usize {
        self.first_value[self.blocks()]
    }

    pub(super) fn blocks(&self) -> usize {
        self.first_equation.len() - 1
    }

    pub fn block_of(&self, equation: usize) -> usize {
        self.block_of[equation] as usize
    }

    pub fn equations(&self, block: usize) -> Range<usize> {
        self.first_equation[block]..self.first_equation[block + 1]
    }

    /// The equations that a block's panel has rows for, rising, its own first.
    pub fn rows(&self, block: usize) -> &[u32] {
        &self.rows[self.first_row[block]..self.first_row[block + 1]]
    }

    /// Where a block's panel lies among the values, column after column.
    pub fn panel(&self, block: usize) -> Range<usize> {
        self.first_value[block]..self.first_value[block + 1]
    }
}

#[derive(Clone)]
pub(crate) struct Matrix {
    pub pattern: Arc<Pattern>,
    pub values: Vec<f64>,
}

impl Matrix {
    pub fn zeros(pattern: &Arc<Pattern>) -> Self {
        Self { pattern: Arc::clone(pattern), values: vec![0.0; pattern.stored()] }
    }

    fn slot(&self, row: usize, column: usize) -> Option<usize> {
        let pattern = &self.pattern;
        let block = pattern.block_of(column);
        let (own, rows) = (pattern.equations(block), pattern.rows(block));
        let down = if own.contains(&row) {
            row - own.start
        } else {
            rows.binary_search(&(row as u32)).ok()?
        };
        Some(pattern.panel(block).start + (column - own.start) * rows.len() + down)
    }

    pub fn clear(&mut self) {
        if self.values.len() < VALUES_FOR_THREADS {
            return self.values.fill(0.0);
        }
        self.values.par_chunks_mut(VALUES_FOR_THREADS / 4).for_each(|values| values.fill(0.0));
    }

    /// Adds to an entry. Give both entries of a symmetric pair: the one not stored is dropped.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if let Some(slot) = self.slot(row, column) {
            self.values[slot] += value;
        }
    }

    pub fn diagonal(&self, equation: usize) -> f64 {
        self.slot(equation, equation).map_or(0.0, |slot| self.values[slot])
    }

    /// Row, column and value of each stored entry on or below the diagonal.
    pub fn lower_entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.pattern.blocks()).flat_map(move |block| {
            let rows = self.pattern.rows(block);
            let columns = self.values[self.pattern.panel(block)].chunks_exact(rows.len());
            self.pattern.equations(block).zip(columns).flat_map(move |(column, values)| {
                let entries = rows
                    .iter()
                    .zip(values)
                    .map(move |(&row, &value)| (row as usize, column, value));
                entries.filter(|&(row, column, _)| row >= column)
            })
        })
    }

    pub fn multiply_into(&self, x: &[f64], product: &mut [f64]) {
        product.fill(0.0);
        let blocks = self.pattern.blocks();
        if self.values.len() < VALUES_FOR_THREADS || rayon::current_num_threads() == 1 {
            return self.add_product(0..blocks, x, product);
        }
        // The product is bound by memory, which more than two threads would not hurry.
        let mut other = vec![0.0; x.len()];
        rayon::join(
            || self.add_product(0..blocks / 2, x, product),
            || self.add_product(blocks / 2..blocks, x, &mut other),
        );
        axpy(product, 1.0, &other);
    }

    fn add_product(&self, blocks: Range<usize>, x: &[f64], product: &mut [f64]) {
        let (mut gathered, mut sums) = (Vec::new(), Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for block in blocks {
                    let (rows, own) = (self.pattern.rows(block), self.pattern.equations(block));
                    let below = &rows[own.len()..];
                    gathered.clear();
                    gathered.extend(rows.iter().map(|&row| x[row as usize]));
                    sums.clear();
                    sums.resize(below.len(), 0.0);
                    let columns = self.values[self.pattern.panel(block)].chunks_exact(rows.len());
                    for (column, values) in own.clone().zip(columns) {
                        product[column] += dot(values, &gathered);
                        axpy(&mut sums, x[column], &values[own.len()..]);
                    }
                    for (&row, sum) in below.iter().zip(&sums) {
                        product[row as usize] += sum;
                    }
                }
            },
        );
    }
}
