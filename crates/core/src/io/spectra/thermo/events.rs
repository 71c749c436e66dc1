//! What a Thermo file says of each scan, in its event, its index and its trailer, and whether the three agree.

use opentfraw::scan_event::ScanEvent;
use opentfraw::{
    Activation as Method, Analyzer, Ionization, Polarity, RawFileReader, ScanParams, ScanType,
};

use crate::io::limits;
use crate::io::spectra::draft::{checked_mz, window};
use crate::io::spectra::{Draft, SelectedIon};
use crate::spectrum::{Activation, Analyser};

/// How far the monoisotopic m/z can lie outside the isolation window.
const ENVELOPE: f64 = 3.0;
/// From this version on, one code stands for CID and for HCD.
const AMBIGUOUS_CID: u32 = 66;

/// Every scan, without its peaks.
///
/// # Errors
/// What does not agree.
pub(super) fn drafts(raw: &RawFileReader) -> Result<Vec<Draft>, String> {
    if raw.scan_events.len() != raw.scan_index.len() {
        return Err("it has more or fewer scan events than scans".to_owned());
    }
    if raw.version >= super::WITH_TRAILERS && raw.scan_parameters.len() != raw.scan_index.len() {
        return Err("the trailers of its scans cannot be found".to_owned());
    }
    let (mut drafts, mut stated, mut astray) = (Vec::new(), 0, 0);
    for index in 0..raw.scan_index.len() {
        let number = (raw
            .run_header
            .sample_info
            .first_scan_number
            .checked_add(index as u32))
        .filter(|&number| number > 0)
        .ok_or("its scans have no numbers")?;
        let mut draft = draft(raw, index, number)
            .map_err(|what| format!("the event of scan {number} {what}"))?;
        if let Some(trailer) = raw.scan_params(number).filter(|_| draft.level > 1) {
            stated += usize::from(trailer.monoisotopic_mz().is_some());
            astray += usize::from(!add_trailer(&mut draft, &trailer));
        }
        drafts.push(draft);
    }
    // An instrument now and then takes another ion's envelope. If most are astray, the trailers are other scans'.
    match 2 * astray > stated {
        true => Err("the precursors of its events and of its trailers differ".to_owned()),
        false => Ok(drafts),
    }
}

fn draft(raw: &RawFileReader, index: usize, number: u32) -> Result<Draft, &'static str> {
    let (entry, event) = (&raw.scan_index[index], &raw.scan_events[index]);
    let preamble = event.preamble();
    let level = preamble
        .ms_power()
        .map(|power| power as u8)
        .filter(|&level| level > 0);
    // Bytes that are read at the wrong place are mostly zero, which stands for a negative scan by electron impact.
    let is_sprayed = preamble
        .ionization()
        .is_some_and(|own| own != Ionization::EI);
    let (Some(level), Some(polarity), true) = (level, preamble.polarity(), is_sprayed) else {
        return Err("makes no sense");
    };
    let ranges = event.fraction_collectors().iter();
    let low = ranges
        .clone()
        .map(|own| own.low_mz())
        .fold(f64::MAX, f64::min);
    let high = ranges.map(|own| own.high_mz()).fold(f64::MIN, f64::max);
    if !((low - entry.low_mz).abs() < 1.0 && (high - entry.high_mz).abs() < 1.0) {
        return Err("has another m/z range than the index");
    }
    let mut precursors = Vec::from_iter(
        event
            .reactions()
            .iter()
            .map(|own| own.precursor_mz())
            .filter(|&mz| mz != 0.0),
    );
    precursors.dedup();
    if level > 1
        && (precursors.len() + 1 < level.into() || !precursors.iter().all(|&mz| limits::is_mz(mz)))
    {
        return Err("lacks its precursor");
    }
    let mut draft = Draft {
        is_binary: true,
        level,
        title: format!("controllerType=0 controllerNumber=1 scan={number}"),
        scan: Some(number),
        retention_seconds: Some(60.0 * entry.start_time),
        is_negative: polarity == Polarity::Negative,
        is_not_product_scan: matches!(preamble.scan_type(), Some(ScanType::Srm | ScanType::Crm)),
        ..Draft::new(raw.data_addr.saturating_add(entry.offset), index as u32)
    };
    draft.filter.is_dependent = preamble.is_dependent();
    draft.acquisition.analyser = preamble.analyzer().map(|own| match own {
        Analyzer::ITMS => Analyser::IonTrap,
        Analyzer::FTMS => Analyser::FourierTransform,
        Analyzer::TOFMS => Analyser::TimeOfFlight,
        Analyzer::TQMS | Analyzer::SQMS => Analyser::Quadrupole,
        _ => Analyser::Other,
    });
    if level > 1 {
        // Several windows in one scan mix their peptides, as DIA does.
        draft.is_dia = level == 2 && precursors.len() > 1;
        draft.precursor_mz = precursors.pop();
        draft.further_precursors = (precursors.into_iter().rev())
            .map(|mz| SelectedIon {
                mz: checked_mz(mz),
                ..SelectedIon::default()
            })
            .collect();
        add_activation(&mut draft, event, raw.version);
    }
    Ok(draft)
}

fn add_activation(draft: &mut Draft, event: &ScanEvent, version: u32) {
    draft.is_electron_activated = matches!(event.activation(), Some(Method::ETD | Method::EThcD));
    draft.acquisition.activation = match event.activation() {
        Some(Method::HCD) => Some(Activation::Hcd),
        Some(Method::CID) if version < AMBIGUOUS_CID => Some(Activation::Cid),
        Some(Method::ETD) => Some(Activation::Etd),
        Some(Method::EThcD) => Some(Activation::EtHcd),
        _ => None,
    };
}

/// Returns false if the trailer's precursor is not that of the event, which then stands.
fn add_trailer(draft: &mut Draft, trailer: &ScanParams<'_>) -> bool {
    let isolated = draft.precursor_mz.unwrap_or_default();
    let width = trailer
        .isolation_width_mz()
        .filter(|_| draft.level == 2)
        .unwrap_or_default();
    let offset =
        (trailer.record().get_f64("MS2 Isolation Offset:")).filter(|own| own.abs() < ENVELOPE);
    let centre = isolated + offset.unwrap_or_default();
    draft.acquisition.isolation = window(centre - width / 2.0, centre + width / 2.0);
    draft.acquisition.parent_scan = (trailer.master_scan_number())
        .and_then(|number| u32::try_from(number).ok())
        .filter(|&number| number > 0 && Some(number) < draft.scan);
    if draft.level > 2 {
        return true;
    }
    draft.is_electron_activated |= trailer.reagent_ion_injection_time_ms() > Some(0.0);
    let charge = trailer
        .charge_state()
        .and_then(|own| i8::try_from(own).ok());
    draft.charges = Vec::from_iter(charge.filter(|&own| own > 0));
    let monoisotopic = trailer.monoisotopic_mz().unwrap_or(isolated);
    let agrees = (monoisotopic - isolated).abs() <= ENVELOPE + width / 2.0;
    draft.precursor_mz = Some(if agrees { monoisotopic } else { isolated });
    agrees
}
