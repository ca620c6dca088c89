//! Tests through the public interface, in one binary because linking is slow.

mod buckling;
mod cases;
mod paths;
