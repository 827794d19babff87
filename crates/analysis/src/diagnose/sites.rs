//! Tries the places where the picture may be, cheapest first, until one explains the shot.

use std::cell::LazyCell;

use super::Pair;
use super::locate::{Locator, inside_margin};
use super::model::Model;
use super::naming::descriptions;
use super::picture::{Extent, Frame};
use super::probe::Probe;
use super::search::{descend, starts_at, starts_in};
use crate::fit::Fit;

/// The outcome of the search around one place.
pub(super) struct Site<'a> {
    pub probe: Probe<'a>,
    /// Best first, and never empty.
    pub fits: Vec<Fit<Model>>,
    /// The error that a flat color would have there.
    pub contrast: f64,
}

pub(super) fn best_site<'a>(pair: &'a Pair<'a>) -> Site<'a> {
    let locator = LazyCell::new(|| Locator::new(pair));
    let trimmed = std::iter::once_with(|| inside_margin(pair)).flatten();
    let located = [Locator::unscaled, Locator::scaled].into_iter().flat_map(|find| find(&locator));
    // An odd window: too few pixels may be left around a tiny picture for it to be located.
    let unscaled =
        [0, 1].map(|axis| Extent { length: pair.source.size[axis], ..pair.region[axis] });
    let is_snug = (0..2).all(|axis| {
        matches!(pair.region[axis].length.checked_sub(unscaled[axis].length), Some(0 | 1))
    });
    let mut others = (is_snug && unscaled != pair.region)
        .then_some(unscaled)
        .into_iter()
        .chain(trimmed)
        .map(|frame| Site::filling(pair, frame))
        .chain(located.map(|model| Site::around(pair, model)));

    let mut best = Site::filling(pair, pair.region);
    while !best.is_conclusive()
        && let Some(site) = others.next()
    {
        if site.beats(&best) {
            best = site;
        }
    }
    best
}

impl<'a> Site<'a> {
    fn filling(pair: &'a Pair<'a>, frame: Frame) -> Self {
        let probes = Probe::rough_and_fine(pair, frame);
        let starts = starts_in(&probes[0], frame);
        Self::search(probes, starts)
    }

    fn around(pair: &'a Pair<'a>, model: Model) -> Self {
        Self::search(Probe::rough_and_fine(pair, model.frame), starts_at(pair, model))
    }

    fn search(probes: [Probe<'a>; 2], starts: Vec<Model>) -> Self {
        // Under nearest, or on a few pixels, a start may already be simpler than where it leads.
        let start = probes[0].best(starts[0], starts.iter().copied());
        let mut models = Vec::from_iter((start.frame == probes[0].pair.region).then_some(start));
        for free in descend(&probes[0], starts) {
            for model in descriptions(&probes, free) {
                if !models.contains(&model) {
                    models.push(model);
                }
            }
        }
        let [_, probe] = probes;
        let fits = probe.rank(models);
        Self { contrast: probe.contrast(fits[0].candidate.frame), fits, probe }
    }

    pub fn best(&self) -> &Fit<Model> {
        &self.fits[0]
    }

    /// Whether the best model leaves no more than a device's or a codec's own noise.
    pub fn is_explained(&self) -> bool {
        let Fit { candidate, error } = self.best();
        let share = if self.probe.pair.lossy { 0.2 } else { 0.02 };
        // Some plain patch of a large shot always resembles a plain source.
        let is_distinct = candidate.frame == self.probe.pair.region || self.relative_error() < 0.25;
        is_distinct && *error <= 1.0 + share * self.contrast
    }

    /// The share of the picture that the best model leaves unexplained.
    pub fn relative_error(&self) -> f64 {
        (self.best().error + 0.1) / (self.contrast + 0.1)
    }

    /// A free scale can explain a few pixels by chance, so it does not end the search.
    fn is_conclusive(&self) -> bool {
        self.is_explained() && self.best().candidate.stretch == [0.0; 2]
    }

    fn beats(&self, earlier: &Self) -> bool {
        if self.is_explained() && earlier.is_explained() {
            let [ours, theirs] = [self, earlier].map(Self::best);
            let is_simpler = ours.candidate.complexity(self.probe.pair)
                < theirs.candidate.complexity(self.probe.pair);
            return is_simpler && ours.error <= theirs.error + 0.5;
        }
        !earlier.is_explained() && self.relative_error() < earlier.relative_error()
    }
}
