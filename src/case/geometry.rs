//! The `geometry` key, which names a generator.

use super::deck::WholeDeck;
use super::imported::Imported;
use crate::error::Result;
use crate::shapes::{Cylinder, Generator, Girder, Mesher, Plate, Sheeting, Structure, ThinWalled};
use schemars::JsonSchema;
use serde::Deserialize;

/// Declares the geometries. A variant's name, in snake case, is its `type`.
macro_rules! geometries {
    ($($name:ident($keys:ty),)*) => {
        #[derive(Clone, Debug, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        #[schemars(tag = "type")]
        pub(crate) enum Geometry {
            $($name($keys),)*
        }

        impl Geometry {
            pub fn is_adaptive(&self) -> bool {
                match self {
                    $(Self::$name(generator) => generator.is_adaptive(),)*
                }
            }

            pub fn structure(&self, mesher: &Mesher) -> Result<Structure> {
                match self {
                    $(Self::$name(generator) => generator.structure(mesher),)*
                }
            }
        }
    };
}

geometries! {
    Plate(Plate),
    Girder(Box<Girder>),
    Section(Box<ThinWalled>),
    Cylinder(Cylinder),
    Sheeting(Box<Sheeting>),
        Mesh(Imported),
    Deck(WholeDeck),
}
