//! The keys that must follow the number of particles, for matter to stay the same matter.
//!
//! More particles of liquid or sand fill the same volume, so they are closer and smaller. More bodies have the same
//! mass and give the same light, so each pulls less and is smaller.

use crate::effect::format::{Emitter, Modifier};

/// Each key of the emitter at `index` that changes when its particles are multiplied by `ratio`, with its factor.
pub fn refinement(index: usize, emitter: &Emitter, ratio: f64) -> Vec<(String, f64)> {
    let mut factors = Vec::new();
    for (place, modifier) in emitter.modifiers.iter().enumerate() {
        let (name, factor, size_factor) = match modifier {
            Modifier::Liquid { .. } | Modifier::Sand { .. } => ("spacing", ratio.cbrt().recip(), ratio.cbrt().recip()),
            Modifier::MutualGravity { .. } => ("strength", ratio.recip(), ratio.sqrt().recip()),
            _ => continue,
        };
        factors.push((format!("emitter.{index}.modifier.{place}.{name}"), factor));
        factors.push((format!("emitter.{index}.size"), size_factor));
    }
    factors.retain(|&(_, factor)| factor.is_normal() && factor != 1.0);
    factors
}
