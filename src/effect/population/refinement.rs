//! The keys that must follow the number of particles, for matter to stay the same matter.
//!
//! More particles of liquid or sand fill the same volume, so they are closer and smaller. More bodies have the same
//! mass and give the same light, so each pulls less and is smaller.

use crate::effect::format::{Emitter, Modifier};

/// The key of a modifier that changes when its particles are multiplied by `ratio`, its factor, and that of their size.
fn factors_of(modifier: &Modifier, ratio: f64) -> Option<(&'static str, f64, f64)> {
    match modifier {
        Modifier::Liquid { .. } | Modifier::Sand { .. } => {
            Some(("spacing", ratio.cbrt().recip(), ratio.cbrt().recip()))
        }
        Modifier::MutualGravity { .. } => Some(("strength", ratio.recip(), ratio.sqrt().recip())),
        _ => None,
    }
}

/// Each such key of the emitter at `index` and of its looks, with its factor. The file need not have them all.
pub fn refinement(index: usize, emitter: &Emitter, ratio: f64) -> Vec<(String, f64)> {
    // The modifiers of the look in use have been added to the emitter's own.
    let own = &emitter.modifiers[..emitter.modifiers.len() - emitter.look_in_use().map_or(0, |it| it.modifiers.len())];
    let looks =
        emitter.looks.iter().enumerate().map(|(i, look)| (format!("emitter.{index}.look.{i}"), &look.modifiers[..]));
    let size_factor = emitter.modifiers.iter().find_map(|it| factors_of(it, ratio)).map_or(1.0, |(.., size)| size);
    let mut factors = Vec::new();
    for (table, modifiers) in std::iter::once((format!("emitter.{index}"), own)).chain(looks) {
        for (place, modifier) in modifiers.iter().enumerate() {
            factors.extend(
                factors_of(modifier, ratio).map(|(name, it, _)| (format!("{table}.modifier.{place}.{name}"), it)),
            );
        }
        factors.extend(["size", "size.width", "size.height"].map(|name| (format!("{table}.{name}"), size_factor)));
    }
    factors.retain(|&(_, factor)| factor.is_normal() && factor != 1.0);
    factors
}
