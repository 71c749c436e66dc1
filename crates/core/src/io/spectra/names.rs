//! Activations and analysers by name, for the formats that have no vocabulary.

use crate::spectrum::{Activation, Analyser};

/// From one word, in any case.
pub(super) fn activation(word: &str) -> Option<Activation> {
    Some(match word.to_ascii_lowercase().as_str() {
        "cid" | "cad" => Activation::Cid,
        "hcd" | "hcid" => Activation::Hcd,
        "etd" => Activation::Etd,
        "ecd" | "ead" => Activation::Ecd,
        "ethcd" => Activation::EtHcd,
        "etcid" => Activation::EtCid,
        "uvpd" => Activation::Uvpd,
        "pqd" | "mpd" | "irmpd" | "netd" | "psd" | "sid" => Activation::Other,
        _ => return None,
    })
}

/// From a name like `FTMS`, `Quadrupole Ion Trap` or `time-of-flight`.
pub(super) fn analyser(name: &str) -> Option<Analyser> {
    const PARTS: [(&str, Analyser); 7] = [
        ("orbitrap", Analyser::Orbitrap),
        ("cyclotron", Analyser::Icr),
        ("fticr", Analyser::Icr),
        ("iontrap", Analyser::IonTrap),
        ("timeofflight", Analyser::TimeOfFlight),
        ("tof", Analyser::TimeOfFlight),
        ("quadrupole", Analyser::Quadrupole),
    ];
    let plain = crate::io::table::plain_name(name);
    let by_part = || (PARTS.iter()).find_map(|&(part, it)| plain.contains(part).then_some(it));
    super::filter::analyser_of(&plain).or_else(by_part)
}
