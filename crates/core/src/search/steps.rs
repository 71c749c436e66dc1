//! Overlapping spans, flattened into steps that do not overlap.

use std::ops::Range;

/// A span of whole numbers, with its layer and its value there.
pub(super) type Span = (Range<u32>, usize, u8);

/// For each layer, the greatest value of the spans that cover a number, or 0.
pub(super) struct Steps<const LAYERS: usize> {
    /// Rising from 0. The last step has no end, and lies beyond all spans.
    pub starts: Vec<u32>,
    pub values: Vec<[u8; LAYERS]>,
}

impl<const LAYERS: usize> Steps<LAYERS> {
    pub fn new(spans: &[Span]) -> Self {
        let ends = spans.iter().flat_map(|(span, ..)| [span.start, span.end]);
        let mut starts = Vec::from_iter(ends.chain([0]));
        starts.sort_unstable();
        starts.dedup();
        let mut values = vec![[0; LAYERS]; starts.len()];
        for (span, layer, value) in spans {
            let first = starts.partition_point(|&start| start < span.start);
            for step in (first..starts.len()).take_while(|&step| starts[step] < span.end) {
                values[step][*layer] = values[step][*layer].max(*value);
            }
        }
        Self { starts, values }
    }

    /// Each step but the last, with its values.
    pub fn iter(&self) -> impl Iterator<Item = (Range<u32>, &[u8; LAYERS])> {
        (self.starts.windows(2).map(|ends| ends[0]..ends[1])).zip(&self.values)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn a_step_holds_the_greatest_of_the_spans_over_it(spans in prop::collection::vec((0..40_u32, 0..9_u32, 0..2_usize, any::<u8>()), 0..12)) {
            let spans = Vec::from_iter(spans.into_iter().map(|(start, length, layer, value)| (start..start + length, layer, value)));
            let steps = Steps::<2>::new(&spans);
            for number in 0..50 {
                let greatest = |layer| spans.iter().filter(|span| span.1 == layer && span.0.contains(&number)).map(|span| span.2).max();
                let found = steps.iter().find(|(step, _)| step.contains(&number)).map(|(_, &values)| values);
                prop_assert_eq!(found.unwrap_or_default(), [0, 1].map(|layer| greatest(layer).unwrap_or(0)));
            }
        }
    }
}
