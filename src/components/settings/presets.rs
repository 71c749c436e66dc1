//! Settings for common kinds of experiment.

use ionladder_core::chem::{Enzyme, ModificationRule, Tolerance};
use ionladder_core::settings::Settings;

type Preset = (&'static str, fn(&mut Settings));

/// Each is a change to the defaults.
const PRESETS: [Preset; 10] = [
    ("Automatic", |_| {}),
    ("Orbitrap HCD", |s| {
        s.precursor_tolerance = Some(Tolerance::Ppm(10.0));
        s.fragment_tolerance = Some(Tolerance::Ppm(20.0));
    }),
    ("Q-TOF", |s| {
        s.precursor_tolerance = Some(Tolerance::Ppm(50.0));
        s.fragment_tolerance = Some(Tolerance::Da(0.05));
    }),
    // The precursors may come from the trap or from an Orbitrap, so their tolerance stays estimated.
    ("Ion trap", |s| {
        s.fragment_tolerance = Some(Tolerance::Da(0.5))
    }),
    ("SILAC", |s| {
        s.chemistry.labels = "K8R10".parse().expect("a known scheme")
    }),
    ("Antibody", |s| {
        s.chemistry.enzyme = Enzyme::None;
        s.chemistry.variable =
            rules("Oxidation@M;Deamidated@NQ;Gln->pyro-Glu@N-term:Q;Glu->pyro-Glu@N-term:E");
    }),
    ("HLA", |s| {
        s.chemistry.enzyme = Enzyme::None;
        s.chemistry.fixed.clear();
        s.chemistry.variable = rules("Oxidation@M;Cysteinyl@C");
    }),
    ("Phospho", |s| {
        s.chemistry.variable.extend(rules("Phospho@STY"))
    }),
    ("TMT", |s| {
        s.chemistry.fixed.extend(rules("TMT6plex@K,N-term"))
    }),
    ("TMTpro", |s| s.chemistry.fixed.extend(rules("TMTpro"))),
];

fn rules(text: &str) -> Vec<ModificationRule> {
    ModificationRule::parse_list(text).expect("presets name known modifications")
}

fn settings_of((_, change): &Preset) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

pub fn options() -> Vec<(&'static str, &'static str)> {
    PRESETS.iter().map(|&(name, _)| (name, name)).collect()
}

pub fn named(name: &str) -> Result<Settings, String> {
    let preset = PRESETS.iter().find(|preset| preset.0 == name);
    preset
        .map(settings_of)
        .ok_or_else(|| format!("there is no preset {name}"))
}

/// Empty if the settings are no preset's.
pub fn name_of(settings: &Settings) -> String {
    let preset = PRESETS
        .iter()
        .find(|preset| settings_of(preset) == *settings);
    preset.map_or("", |preset| preset.0).to_owned()
}
