//! Scales an effect to a wanted population.

use super::estimate::Estimator;
use crate::effect::format::{Emitter, InstanceGroup};

/// A key that causes births.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BirthSource {
    Population,
    Burst,
    Rate,
    RatePerMetre,
}

impl BirthSource {
    pub const ALL: [Self; 4] = [Self::Population, Self::Burst, Self::Rate, Self::RatePerMetre];

    /// The others are whole numbers.
    pub fn is_rate(self) -> bool {
        matches!(self, Self::Rate | Self::RatePerMetre)
    }

    pub fn key(self) -> &'static str {
        match self {
            Self::Population => "population",
            Self::Burst => "burst",
            Self::Rate => "rate",
            Self::RatePerMetre => "rate_per_metre",
        }
    }

    pub fn get(self, emitter: &Emitter) -> f64 {
        match self {
            Self::Population => emitter.population.unwrap_or(0).into(),
            Self::Burst => emitter.burst.into(),
            Self::Rate => emitter.rate.into(),
            Self::RatePerMetre => emitter.rate_per_metre.into(),
        }
    }

    pub fn set(self, emitter: &mut Emitter, amount: f64) {
        match self {
            Self::Population => emitter.population = emitter.population.map(|_| amount as u32),
            Self::Burst => emitter.burst = amount as u32,
            Self::Rate => emitter.rate = amount as f32,
            Self::RatePerMetre => emitter.rate_per_metre = amount as f32,
        }
    }
}

/// The value of one emitter's source of births.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub emitter: usize,
    pub source: BirthSource,
    pub amount: f64,
}

/// The proportions between the sources that are not zero. Births for which there is no room are left out.
pub fn shares(emitters: &[Emitter]) -> Vec<Share> {
    let mut shares = Vec::new();
    for (emitter, estimator) in Estimator::all(emitters).enumerate().filter(|(_, estimator)| estimator.alive > 0.0) {
        let kept = estimator.population() / estimator.alive;
        shares.extend(BirthSource::ALL.map(|source| Share {
            emitter,
            source,
            amount: source.get(estimator.emitter) * kept,
        }));
    }
    shares.retain(|share| share.amount > 0.0);
    if shares.is_empty() {
        // An empty effect has no proportions to keep, so every emitter without a parent gets the same share.
        let roots = emitters.iter().enumerate().filter(|(_, root)| root.parent.is_none());
        let source =
            |root: &Emitter| if root.population.is_some() { BirthSource::Population } else { BirthSource::Rate };
        shares.extend(roots.map(|(emitter, root)| Share { emitter, source: source(root), amount: 1.0 }));
    }
    shares
}

/// Scales `shares` so that `particles` are alive if capacity is no limit.
pub fn apportion(emitters: &[Emitter], groups: &[InstanceGroup], shares: &[Share], particles: u64) -> Vec<Share> {
    let mut closed = emitters.to_vec();
    closed.iter_mut().for_each(|emitter| BirthSource::ALL.into_iter().for_each(|source| source.set(emitter, 0.0)));
    let alive_per_unit = |share: &Share| {
        let mut trial = closed.clone();
        share.source.set(&mut trial[share.emitter], 1.0);
        Estimator::all(&trial).map(|estimator| estimator.alive * estimator.copies(groups)).sum::<f64>()
    };
    let mut queue: Vec<_> = shares.iter().map(|share| (*share, alive_per_unit(share))).collect();
    queue.retain(|&(_, unit)| unit > 0.0);
    // Coarse and small counts are rounded first, so that finer and larger ones, and then rates, make up for them.
    queue.sort_by(|(a, a_unit), (b, b_unit)| {
        let rates_last = a.source.is_rate().cmp(&b.source.is_rate());
        rates_last.then(b_unit.total_cmp(a_unit)).then(a.amount.total_cmp(&b.amount))
    });

    let mut wanted = particles as f64;
    let scaled = queue.iter().enumerate().map(|(i, &(share, unit))| {
        let weight: f64 = queue[i..].iter().map(|(share, unit)| share.amount * unit).sum();
        let mut amount = share.amount * wanted.max(0.0) / weight;
        if !share.source.is_rate() {
            // Leave something for the later sources, and never round the whole effect down to nothing.
            let later = (queue.len() - i - 1) as f64;
            let most = if later > 0.0 { ((wanted - later) / unit).floor() } else { f64::INFINITY };
            let stays_open = wanted >= unit || later == 0.0 && particles > 0 && wanted == particles as f64;
            amount = amount.round().min(most).max(if stays_open { 1.0 } else { 0.0 });
        }
        wanted -= amount * unit;
        Share { amount, ..share }
    });
    scaled.collect()
}
