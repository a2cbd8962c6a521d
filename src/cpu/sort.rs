//! The twin of the radix sort: four stable passes of eight bits.

use glam::UVec2;

/// Orders as the floats do.
pub fn sort_key(z: f32) -> u32 {
    z.to_bits() ^ if z.is_sign_negative() { u32::MAX } else { 1 << 31 }
}

/// Sorts (key, slot) pairs by key.
pub fn sort(pairs: &mut Vec<UVec2>) {
    let mut sorted = vec![UVec2::ZERO; pairs.len()];
    for shift in [0, 8, 16, 24] {
        let digit = |pair: &UVec2| usize::from((pair.x >> shift) as u8);
        let mut next_place = [0; 256];
        pairs.iter().for_each(|pair| next_place[digit(pair)] += 1);
        next_place.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
        for pair in pairs.iter() {
            sorted[next_place[digit(pair)]] = *pair;
            next_place[digit(pair)] += 1;
        }
        std::mem::swap(pairs, &mut sorted);
    }
}
