//! A pattern of fragments that the fragmentation network learns from, whatever its source.

use ionladder_core::score::chain::Chain;
use ionladder_core::score::fragmentation::Style;

use crate::profile::{Profile, Sighting};

pub struct Lesson {
    pub chain: Chain,
    pub charge: u8,
    pub style: Style,
    /// An absent ion lies anywhere below this level.
    pub floor: f32,
    /// Each with its bond and its kind of ion.
    pub sightings: Vec<(u8, u8, Sighting)>,
}

impl Lesson {
    pub fn of(profile: Profile, charge: u8, style: Style) -> Self {
        let of_bond = |(bond, sightings): (u8, &[Sighting; _])| {
            let known = (0..)
                .zip(*sightings)
                .filter(|(_, sighting)| *sighting != Sighting::Unknown);
            known.map(move |(ion, sighting)| (bond, ion, sighting))
        };
        Self {
            sightings: (0..).zip(&profile.sightings).flat_map(of_bond).collect(),
            chain: profile.chain,
            charge,
            style,
            floor: profile.floor,
        }
    }
}
