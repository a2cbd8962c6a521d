//! Directions and colours in one word each. These are the twins of the shaders' functions with the same names.

use glam::{Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, Vec4};

fn signs(point: Vec2) -> Vec2 {
    point.map(|part| if part < 0.0 { -1.0 } else { 1.0 })
}

pub fn pack_direction(direction: Vec3) -> u32 {
    let point = direction / direction.abs().element_sum();
    let flat = if point.z < 0.0 { (1.0 - point.xy().yx().abs()) * signs(point.xy()) } else { point.xy() };
    let [x, y] = flat.to_array().map(|part| u32::from(((part * 32767.0).round() as i16).cast_unsigned()));
    (x | y << 16).max(1)
}

pub fn unpack_direction(word: u32) -> Vec3 {
    let point =
        if word == 0 { Vec2::X } else { Vec2::from([word, word >> 16].map(|it| f32::from(it as i16))) / 32767.0 };
    let z = 1.0 - point.abs().element_sum();
    (point + z.min(0.0) * signs(point)).extend(z).normalize()
}

pub fn pack_color(rgb: Vec3) -> u32 {
    let root = (rgb.max(Vec3::ZERO) / rgb.max_element().max(1.0)).map(f32::sqrt);
    let [r, g, b] = root.to_array().map(|channel| (channel * 255.0).round() as u8);
    u32::from_le_bytes([r, g, b, 0])
}

pub fn unpack_color(word: u32) -> Vec3 {
    let [r, g, b, _] = word.to_le_bytes().map(|byte| (f32::from(byte) / 255.0).powi(2));
    Vec3::new(r, g, b)
}

pub fn pack_with_alpha(color: Vec4) -> u32 {
    pack_color(color.truncate()) | ((color.w.clamp(0.0, 1.0) * 255.0).round() as u32) << 24
}

pub fn unpack_with_alpha(word: u32) -> Vec4 {
    unpack_color(word).extend((word >> 24) as f32 / 255.0)
}
