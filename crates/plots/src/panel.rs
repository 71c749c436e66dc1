//! One spectrum's peaks, with their labels and its caption.

use crate::canvas::{Align, Canvas, Ink, SMALL, fitted, text_width};
use crate::geometry::{Rect, Scale};
use crate::ions::series_ink;
use crate::peak_labels::Placer;
use crate::{IonKind, Mark, Trace};

/// The room for labels above the tallest peak.
const HEADROOM: f64 = 18.0;
const PRINT_HEADROOM: f64 = 32.0;
/// So many of the tallest peaks in view have a label in print, whether or not an ion explains them.
const ALWAYS_LABELLED: usize = 10;
/// A lesser peak that is shorter than this many pixels gets its label once the user zooms in on it.
const MIN_LABELLED_HEIGHT: f64 = 14.0;
/// The most unexplained peaks that get their m/z.
const MAX_MZ_LABELS: usize = 30;
const LESSER_SIZE: f64 = 9.5;

/// A peak as drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    pub trace: usize,
    pub peak: usize,
    pub x: f64,
    pub base: f64,
    pub tip: f64,
}

impl Spot {
    fn height(&self) -> f64 {
        (self.tip - self.base).abs()
    }
}

fn tallest(spots: &[Spot], count: usize) -> Vec<Spot> {
    let mut spots = spots.to_vec();
    spots.sort_by(|a, b| b.height().total_cmp(&a.height()));
    spots.truncate(count);
    spots
}

struct Label {
    text: String,
    size: f64,
    ink: Ink,
}

impl Label {
    fn width(&self) -> f64 {
        text_width(&self.text, self.size) + 3.0
    }

    fn write(&self, canvas: &Canvas, room: Rect) {
        let at = (
            (room.left + room.right) / 2.0,
            (room.top + room.bottom) / 2.0,
        );
        canvas.text(&self.text, at, self.size, self.ink, Align::Center);
    }

    /// Wherever there is room, with a line to its peak.
    fn write_apart(&self, canvas: &Canvas, placer: &mut Placer, Spot { x, tip, .. }: Spot) {
        if let Some(room) = placer.place_anywhere(x, tip, self.width()) {
            canvas.path(&[(x, tip), room.nearest_to((x, tip))], self.ink, 1, 0.5);
            self.write(canvas, room);
        }
    }
}

/// A trace, and where it is drawn: from its baseline to its far edge.
pub struct Panel<'a> {
    pub index: usize,
    pub trace: &'a Trace,
    pub mz: Scale,
    pub base: f64,
    pub edge: f64,
    /// A residue whose ions alone are to be marked.
    pub lit: Option<usize>,
    pub mz_labels: bool,
    pub square_root: bool,
}

impl Panel<'_> {
    /// Returns the peaks in view, by rising m/z.
    pub fn draw(&self, canvas: &Canvas) -> Vec<Spot> {
        let spots = self.draw_grid(canvas);
        let bounds = Rect::new(self.mz.pixels, (self.base, self.edge));
        let mut placer = Placer::new(bounds, self.direction(), self.draw_sticks(canvas, &spots));
        if let Some(residue) = self.lit {
            self.shade(canvas, residue);
        }
        for spot in spots
            .iter()
            .filter(|spot| self.trace.deciding.contains(&spot.peak))
        {
            let band = Rect::new((spot.x - 4.0, spot.x + 4.0), (self.base, self.edge));
            canvas.fill(band, Ink::Accent, 0.16);
        }
        let marked = self.marked(&spots);
        let strongest = tallest(&spots, if canvas.print { ALWAYS_LABELLED } else { 0 });
        for &spot in &strongest {
            let mark = marked.iter().find(|(_, at)| *at == spot);
            let label = self.label_of(spot, mark.map(|(mark, _)| *mark));
            if !self.label(canvas, &mut placer, spot, &label) {
                label.write_apart(canvas, &mut placer, spot);
            }
        }
        for &(mark, spot) in &marked {
            let is_main = mark.plain().is_some();
            let stick = [(spot.x, spot.base), (spot.x, spot.tip)];
            canvas.path(&stick, mark.ink, if is_main { 2 } else { 1 }, 1.0);
            let stands_out = spot.height() >= MIN_LABELLED_HEIGHT || self.lit.is_some();
            let is_due = is_main
                || self.trace.deciding.contains(&spot.peak)
                || (stands_out && !mark.ion.is(IonKind::Isotope));
            if is_due && !strongest.contains(&spot) {
                self.label(canvas, &mut placer, spot, &self.label_of(spot, Some(mark)));
            }
        }
        if self.mz_labels && self.lit.is_none() {
            let mut rest = spots.clone();
            rest.retain(|spot| {
                spot.height() >= MIN_LABELLED_HEIGHT && marked.iter().all(|(_, at)| at != spot)
            });
            rest.retain(|spot| !strongest.contains(spot));
            for spot in tallest(&rest, MAX_MZ_LABELS) {
                self.label(canvas, &mut placer, spot, &self.label_of(spot, None));
            }
        }
        self.draw_caption(canvas, &placer);
        spots
    }

    /// -1 where peaks point up, 1 where they hang down.
    fn direction(&self) -> f64 {
        (self.edge - self.base).signum()
    }

    /// Scales the intensities to the tallest peak in view, and returns where the peaks go.
    fn draw_grid(&self, canvas: &Canvas) -> Vec<Spot> {
        let Self {
            trace, mz, base, ..
        } = *self;
        let percent = trace.relative_intensity();
        let visible = (0..trace.peaks.len()).filter(|&peak| mz.holds(trace.peaks[peak].mz.into()));
        let tallest = visible.clone().map(&percent).reduce(f64::max);
        let tallest = tallest.unwrap_or(100.0).max(1e-3);
        let drawn = |share: f64| {
            if self.square_root {
                share.sqrt()
            } else {
                share
            }
        };
        let headroom = if canvas.print {
            PRINT_HEADROOM
        } else {
            HEADROOM
        };
        let height = Scale::new(
            (0.0, drawn(tallest)),
            (base, self.edge - self.direction() * headroom),
        );
        if self.square_root {
            draw_root_grid(canvas, &height, mz.pixels);
        } else {
            canvas.y_grid(&height, mz.pixels, "%", tallest);
        }
        canvas.line((mz.pixels.0, base), (mz.pixels.1, base), Ink::Peak);
        let spot = |peak: usize| Spot {
            trace: self.index,
            peak,
            x: mz.pixel(trace.peaks[peak].mz.into()),
            base,
            tip: height.pixel(drawn(percent(peak))),
        };
        visible.map(spot).collect()
    }

    /// One stick for each column of pixels keeps the drawing small, however many peaks there are.
    fn draw_sticks(&self, canvas: &Canvas, spots: &[Spot]) -> Vec<Rect> {
        let ink = if self.trace.peptide.is_empty() {
            Ink::Text
        } else {
            Ink::Peak
        };
        let mut sticks = Vec::new();
        for column in spots.chunk_by(|a, b| a.x.round() == b.x.round()) {
            let tallest = (column.iter()).max_by(|a, b| a.height().total_cmp(&b.height()));
            if let Some(&Spot { x, base, tip, .. }) = tallest {
                canvas.line((x, base), (x, tip), ink);
                sticks.push(Rect::new((x - 0.5, x + 0.5), (base, tip)));
            }
        }
        sticks
    }

    /// The ions to mark, by their claim to a label: b and y ions go before all but far taller peaks.
    fn marked(&self, spots: &[Spot]) -> Vec<(&Mark, Spot)> {
        let trace = self.trace;
        let ions: Vec<&Mark> = match self.lit {
            None => trace.likeliest().collect(),
            Some(residue) => (trace.ions.iter())
                .filter(|mark| {
                    (mark
                        .ion
                        .fragment()
                        .map(|fragment| trace.cleavage(&fragment)))
                    .is_some_and(|bond| (residue..=residue + 1).contains(&bond))
                })
                .collect(),
        };
        let in_view = |mark: &Mark| {
            spots
                .binary_search_by_key(&mark.peak, |spot| spot.peak)
                .ok()
        };
        let mut marked: Vec<_> = (ions.into_iter())
            .filter_map(|mark| Some((mark, spots[in_view(mark)?])))
            .collect();
        let claim = |(mark, spot): &(&Mark, Spot)| match mark.plain() {
            Some(_) => spot.height() + (self.edge - self.base).abs() / 2.0,
            None => spot.height(),
        };
        marked.sort_by(|a, b| claim(b).total_cmp(&claim(a)));
        marked
    }

    /// The name of a peak's ion, or else its m/z.
    fn label_of(&self, spot: Spot, mark: Option<&Mark>) -> Label {
        let mz = format!("{:.2}", self.trace.peaks[spot.peak].mz);
        let is_main = mark.and_then(Mark::plain).is_some();
        Label {
            text: match mark {
                Some(mark) if self.mz_labels => format!("{} {mz}", mark.name),
                Some(mark) => mark.name.clone(),
                None => mz,
            },
            size: if is_main { SMALL } else { LESSER_SIZE },
            ink: mark.map_or(Ink::Muted, |mark| mark.ink),
        }
    }

    /// Writes a label above its peak. Returns whether there was room.
    fn label(&self, canvas: &Canvas, placer: &mut Placer, spot: Spot, label: &Label) -> bool {
        let Spot { x, tip, .. } = spot;
        let Some(room) = placer.place(x, tip, label.width()) else {
            return false;
        };
        let (middle, direction) = ((room.top + room.bottom) / 2.0, self.direction());
        if (middle - tip).abs() > 12.0 {
            let leader = [(x, tip + direction * 2.0), (x, middle - direction * 7.0)];
            canvas.path(&leader, label.ink, 1, if canvas.print { 0.45 } else { 0.2 });
        }
        label.write(canvas, room);
        true
    }

    /// The caption takes the room that the labels have left, so that it costs no peak its name.
    fn draw_caption(&self, canvas: &Canvas, placer: &Placer) {
        let (caption, direction) = (&self.trace.caption, self.direction());
        let band = (self.edge, self.edge - direction * 14.0);
        let (left, right) = placer.free_stretch(band, text_width(caption, SMALL));
        let (x, align) = if right < self.mz.pixels.1 {
            (left, Align::Left)
        } else {
            (right, Align::Right)
        };
        let (text, y) = (fitted(caption, right - left), self.edge - direction * 7.0);
        canvas.text(&text, (x, y), SMALL, Ink::Muted, align);
    }

    /// Shades the step that a residue makes in each ion series.
    fn shade(&self, canvas: &Canvas, residue: usize) {
        let Self { trace, mz, .. } = *self;
        let at = |bond: usize| {
            (trace.plain()).filter(move |ion| ion.charge == 1 && trace.cleavage(ion) == bond)
        };
        for before in at(residue) {
            for after in at(residue + 1).filter(|after| after.series == before.series) {
                let [from, to] =
                    [before, after].map(|ion| mz.pixel(ion.mz.0.clamp(mz.values.0, mz.values.1)));
                let step = Rect::new((from, to), (self.base, self.edge));
                canvas.fill(step, series_ink(before.series), 0.1);
            }
        }
    }
}

/// Round percentages that keep clear of one another and of the baseline. `height` takes their square roots.
fn draw_root_grid(canvas: &Canvas, height: &Scale, x: (f64, f64)) {
    const PERCENTS: [f64; 9] = [100.0, 50.0, 25.0, 10.0, 5.0, 1.0, 0.5, 0.1, 0.01];
    let mut last = f64::INFINITY;
    for percent in PERCENTS.into_iter().filter(|it| height.holds(it.sqrt())) {
        let y = height.pixel(percent.sqrt());
        if (y - last).abs().min((y - height.pixels.0).abs()) >= 20.0 {
            canvas.grid_line(y, x, &format!("{percent}%"));
            last = y;
        }
    }
}
