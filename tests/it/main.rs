//! Tests through the public interface, in one binary because linking is slow.

mod audit;
mod bearings;
mod body_loads;
mod buckling;
mod built_up;
mod cases;
mod collapse;
mod commands;
mod contact;
#[cfg(unix)]
mod crashes;
mod cylinders;
mod decks;
mod exchange;
mod imperfections;
mod kinds;
mod measures;
mod meshing;
mod paths;
mod program;
mod refusals;
mod reports;
mod resistance;
mod results;
mod shapes;
mod steel;
mod stepping;
mod stored;
mod structures;
mod studies;
mod supports;
mod sweeps;
