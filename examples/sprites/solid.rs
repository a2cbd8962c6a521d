//! A small ray marcher, for figures that are modelled as signed distances in three dimensions.

use glam::{Mat3, Vec2, Vec3, Vec4, vec2, vec3};
use image::RgbaImage;

use crate::raster::{ease, rgb, shade};

/// The distance to a surface, negative inside it, and that surface's colour as `0xRRGGBB`.
#[derive(Clone, Copy)]
pub struct Part(pub f32, pub u32);

pub fn nearest(parts: impl IntoIterator<Item = Part>) -> Part {
    parts.into_iter().fold(Part(f32::MAX, 0), |best, part| if part.0 < best.0 { part } else { best })
}

pub fn ball(point: Vec3, center: [f32; 3], radius: f32) -> f32 {
    point.distance(center.into()) - radius
}

pub fn egg(point: Vec3, center: [f32; 3], radii: [f32; 3]) -> f32 {
    let unit = (point - Vec3::from(center)) / Vec3::from(radii);
    unit.length() * (unit.length() - 1.0) / (unit / Vec3::from(radii)).length().max(1e-6)
}

/// A capsule whose radius changes from one end to the other.
pub fn limb(point: Vec3, from: [f32; 3], to: [f32; 3], radii: [f32; 2]) -> f32 {
    let (offset, axis) = (point - Vec3::from(from), Vec3::from(to) - Vec3::from(from));
    let t = (offset.dot(axis) / axis.length_squared()).clamp(0.0, 1.0);
    offset.distance(axis * t) - (radii[0] + (radii[1] - radii[0]) * t)
}

/// A rectangle about the origin, grown by `rounding`. Given a radius and a height, it is a cylinder.
pub fn slab(point: Vec2, half_size: [f32; 2], rounding: f32) -> f32 {
    let outside = point.abs() - Vec2::from(half_size);
    outside.max(Vec2::ZERO).length() + outside.max_element().min(0.0) - rounding
}

/// A rectangular frame facing Z.
pub fn buckle(point: Vec3, center: [f32; 3], half_size: [f32; 2], thickness: f32) -> f32 {
    let point = point - Vec3::from(center);
    vec2(slab(point.truncate(), half_size, 0.01), point.z).length() - thickness
}

/// Looks down −Z at `model`, turned by `pose`. The model must lie within 1.2 of the plane Z = 0.
pub fn render(size: u32, pose: Mat3, model: impl Fn(Vec3) -> Part) -> RgbaImage {
    let to_model = pose.transpose();
    shade(size, 3, |pixel| {
        let mut point = pixel.extend(1.2);
        while point.z > -1.2 {
            let Part(distance, color) = model(to_model * point);
            if distance < 0.002 {
                return light(point, rgb(color), |point| model(to_model * point).0).extend(1.0);
            }
            // Tapered and rippled parts overstate their distance a little.
            point.z -= 0.8 * distance;
        }
        Vec4::ZERO
    })
}

/// A warm key light with soft shadows, a cool fill, and a rim that lifts the outline off a dark background.
fn light(point: Vec3, color: Vec3, distance: impl Fn(Vec3) -> f32) -> Vec3 {
    let slope = |axis: Vec3| distance(point + axis * 0.003) - distance(point - axis * 0.003);
    let normal = Vec3::from(Vec3::AXES.map(slope)).normalize_or(Vec3::Z);
    let key = vec3(-0.5, 0.45, 0.75).normalize();
    let clearance = |direction: Vec3, reach: f32| distance(point + normal * 0.01 + direction * reach) / reach;
    let open = [0.03, 0.07, 0.14].map(|reach| clearance(normal, reach).clamp(0.0, 1.0)).iter().sum::<f32>() / 3.0;
    let lit = (1..10).map(|step| ease(-0.15, 0.25, clearance(key, 0.04 * step as f32))).fold(1.0, f32::min);

    let direct = vec3(1.0, 0.93, 0.8) * normal.dot(key).max(0.0) * lit * 0.9;
    let fill = vec3(0.36, 0.4, 0.48) * open * (1.0 + 0.3 * normal.y);
    let gloss = normal.dot((key + Vec3::Z).normalize()).max(0.0).powi(40) * lit * 0.12;
    let rim = vec3(0.3, 0.42, 0.42) * (1.0 - normal.z).powi(3) * open * ease(-0.9, 0.7, normal.x + normal.y);
    (color.powf(2.2) * (direct + fill) + gloss + rim).powf(1.0 / 2.2)
}
