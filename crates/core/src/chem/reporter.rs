//! The reporter ions of isobaric tags.

use std::ops::RangeInclusive;

use super::Chemistry;

/// Each tag's mass, and the nominal m/z of its first and last reporter.
const TAGS: [(f64, u16, u16); 8] = [
    (144.102_063, 114, 117), // iTRAQ4plex
    (304.205_360, 113, 121), // iTRAQ8plex
    (224.152_478, 126, 126), // TMTzero
    (225.155_833, 126, 127), // TMT2plex
    (229.162_932, 126, 131), // TMT6plex, 10plex and 11plex
    (329.226_595, 126, 131), // iodoTMT6plex
    (295.189_592, 126, 126), // TMTpro zero
    (304.207_146, 126, 135), // TMTpro, from 16plex to 35plex
];

impl Chemistry {
    /// The m/z ranges of the reporter ions of the isobaric tags in use, which say nothing of the sequence.
    pub fn reporter_ranges(&self) -> Vec<RangeInclusive<f64>> {
        let is_used = |&(tag, ..): &(f64, u16, u16)| {
            self.fixed.iter().chain(&self.variable).any(|rule| {
                let is_within = |tag: f64, width| (tag - rule.modification.mass().0).abs() < width;
                // TMTpro and iTRAQ8plex weigh nearly alike, so a rounded mass counts as both.
                let is_exact = || TAGS.iter().any(|other| is_within(other.0, 0.0002));
                is_within(tag, 0.01) && (is_within(tag, 0.0002) || !is_exact())
            })
        };
        let mut ranges = Vec::new();
        for (tag, first, last) in TAGS.into_iter().filter(is_used) {
            // The limits spare the immonium ions of F (120.081), K and R (129.102, 129.114).
            let (low, high) = if first < 126 {
                (0.095, 0.135)
            } else {
                (0.118, 0.165)
            };
            ranges.extend((first..=last).map(f64::from).map(|mz| mz + low..=mz + high));
            ranges.push(tag + 0.99..=tag + 1.03);
        }
        ranges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tag_has_its_own_reporters() {
        // iTRAQ 113 and 114, then TMT 126, 131C, 134N and 135N, then the immonium ion of R.
        let ions = [
            113.1078, 114.1112, 126.1277, 131.1445, 134.1482, 135.1516, 129.1135,
        ];
        for (tag, expected) in [
            ("TMTpro", "0011110"),
            ("TMT18plex", "0011110"),
            ("TMT11plex", "0011000"),
            ("iTRAQ", "0100000"),
            ("iTRAQ8plex", "1100000"),
            ("+304.2@K", "1111110"),
        ] {
            let ranges = Chemistry::of_rules(tag, "none").reporter_ranges();
            let mark = |mz| u8::from(ranges.iter().any(|range| range.contains(mz))).to_string();
            assert_eq!(String::from_iter(ions.iter().map(mark)), expected, "{tag}");
        }
    }
}
