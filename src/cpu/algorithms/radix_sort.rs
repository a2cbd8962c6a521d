//! The twin of the radix sort: four stable rounds of eight bits.

use glam::UVec2;

/// An integer that sorts in the same order as `z`.
pub fn sort_key(z: f32) -> u32 {
    z.to_bits() ^ if z.is_sign_negative() { u32::MAX } else { 1 << 31 }
}

/// Sorts (key, value) pairs by key.
pub fn radix_sort(pairs: &mut Vec<UVec2>) {
    let mut sorted = vec![UVec2::ZERO; pairs.len()];
    for shift in [0, 8, 16, 24] {
        let digit = |pair: &UVec2| usize::from((pair.x >> shift) as u8);
        let mut next_place = [0; 256];
        for pair in pairs.iter() {
            next_place[digit(pair)] += 1;
        }
        // An exclusive prefix sum turns each digit's count into its first place.
        let mut sum = 0;
        for place in &mut next_place {
            sum += std::mem::replace(place, sum);
        }
        for pair in pairs.iter() {
            sorted[next_place[digit(pair)]] = *pair;
            next_place[digit(pair)] += 1;
        }
        std::mem::swap(pairs, &mut sorted);
    }
}
