//! How a scan was acquired, as far as its file tells.

use serde::{Deserialize, Serialize};

use crate::chem::Mz;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Acquisition {
    pub activation: Option<Activation>,
    pub analyser: Option<Analyser>,
    pub isolation: Option<IsolationWindow>,
    /// The number of the scan in which the precursor was chosen.
    pub parent_scan: Option<u32>,
}

/// How the precursor was broken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Activation {
    Cid,
    Hcd,
    Etd,
    Ecd,
    EtHcd,
    EtCid,
    Uvpd,
    Other,
}

/// What measured the peaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Analyser {
    Orbitrap,
    Icr,
    /// An Orbitrap or an ICR cell: Thermo's filter lines do not say which.
    FourierTransform,
    TimeOfFlight,
    IonTrap,
    Quadrupole,
    Other,
}

/// The m/z range that was let through to be broken.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct IsolationWindow {
    pub lower: Mz,
    pub upper: Mz,
}
