//! The mass shifts of a run, as a histogram with a stick for each.

use crate::canvas::{Align, Ink, Paper, SMALL, text_width};
use crate::geometry::{Rect, Scale};
use crate::peak_labels::Placer;

/// Each shift's mass, its spectra and its name, the most frequent first.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ShiftPlot(pub Vec<(f64, usize, String)>);

impl ShiftPlot {
    /// The most frequent shifts are named, where there is room.
    const LABELS: usize = 8;

    pub fn draw(&self, paper: Paper) -> String {
        let masses = || self.0.iter().map(|shift| shift.0);
        let (low, high) = (
            masses().fold(-20.0, f64::min),
            masses().fold(20.0, f64::max),
        );
        let margin = 0.1 * (high - low);
        let x = Scale::new((low - margin, high + margin), (44.0, paper.width - 12.0));
        let most = self.0.iter().map(|shift| shift.1).fold(4, usize::max) as f64;
        let y = Scale::new((0.0, most), (paper.height - 24.0, 26.0));
        let tips = Vec::from_iter(self.0.iter().map(|shift| {
            (
                x.pixel(shift.0),
                y.pixel(shift.1 as f64).min(y.pixels.0 - 2.0),
            )
        }));
        let sticks = Vec::from_iter(
            tips.iter()
                .map(|&(at, tip)| Rect::new((at - 1.5, at + 1.5), (y.pixels.0, tip))),
        );
        paper.draw(|canvas| {
            canvas.y_grid(&y, x.pixels, "", most);
            canvas.y_title("spectra", y.pixels);
            sticks
                .iter()
                .for_each(|&stick| canvas.fill(stick, Ink::Accent, 0.85));
            let mut placer =
                Placer::new(Rect::new(x.pixels, (y.pixels.0, 2.0)), -1.0, sticks.clone());
            for ((mass, _, name), &(at, tip)) in self.0.iter().zip(&tips).take(Self::LABELS) {
                let text = if name.is_empty() {
                    format!("{mass:+.3}")
                } else {
                    name.clone()
                };
                if let Some(room) = placer.place(at, tip, text_width(&text, SMALL) + 3.0) {
                    let centre = (
                        (room.left + room.right) / 2.0,
                        (room.top + room.bottom) / 2.0,
                    );
                    canvas.path(&[(at, tip), room.nearest_to((at, tip))], Ink::Muted, 1, 0.4);
                    canvas.text(&text, centre, SMALL, Ink::Text, Align::Center);
                }
            }
            canvas.x_axis(&x, y.pixels.0, "Da");
        })
    }
}
