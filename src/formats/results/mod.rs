//! `results.hdf`: VTKHDF for ParaView, with our own groups beside it.

mod checksum;
mod fields;
pub(crate) mod output;
mod stored;
mod writer;

pub(crate) use fields::{ALL as FIELDS, Selection};
pub(crate) use stored::Stored;
pub(crate) use writer::{FieldSource, write};

pub(crate) const FILE_NAME: &str = "results.hdf";
/// Its name and version.
pub(crate) const FORMAT: (&str, i64) = ("postbuckle results", 1);

/// VTK's number for a quadrilateral of this order, and our node at each of its positions:
/// corners anticlockwise, then the sides, each with a rising coordinate, then the inside.
fn vtk_cell(order: usize) -> (u8, Vec<usize>) {
    let node = |i: usize, j: usize| j * (order + 1) + i;
    let mut nodes = vec![node(0, 0), node(order, 0), node(order, order), node(0, order)];
    nodes.extend((1..order).map(|i| node(i, 0)));
    nodes.extend((1..order).map(|j| node(order, j)));
    nodes.extend((1..order).map(|i| node(i, order)));
    nodes.extend((1..order).map(|j| node(0, j)));
    nodes.extend((1..order).flat_map(|j| (1..order).map(move |i| node(i, j))));
    let cell_type = match order {
        1 => 9,
        2 => 28,
        _ => 70,
    };
    (cell_type, nodes)
}
