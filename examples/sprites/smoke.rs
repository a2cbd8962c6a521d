//! A puff of smoke that swells and thins: a volume of billows, lit from above through itself.

use glam::{Vec3, ivec3, vec3};
use image::{Rgba, RgbaImage};

use crate::{
    noise::{fractal, noise, random},
    raster::{ease, resolve},
};

const SIZE: usize = 128;
const SLICES: usize = 56;

pub fn draw(age: f32) -> RgbaImage {
    let billows: Vec<_> = (0..26).map(|index| billow(index, age)).collect();
    let mut texels = vec![Vec3::ZERO.extend(0.0); SIZE * SIZE];
    // Light slants in from the front, so each slice takes its shadows from the slice before it, a few rows up.
    let mut shadow = vec![0.0_f32; SIZE * SIZE];
    for slice in 0..SLICES {
        let before = shadow.clone();
        for (i, texel) in texels.iter_mut().enumerate() {
            let (x, y) = (i % SIZE, i / SIZE);
            let thickness = density(point_at(x, y, slice), age, &billows) / SLICES as f32;
            let above = |column: usize| y.checked_sub(3).map_or(0.0, |row| before[row * SIZE + column.min(SIZE - 1)]);
            let blocked = (above(x.saturating_sub(2)) + above(x) + above(x + 1)) / 3.0;
            shadow[i] = blocked + thickness;
            let brightness = 0.5 + 0.5 * (-1.1 * blocked).exp();
            *texel += Vec3::splat(brightness).extend(1.0) * (1.0 - (-thickness).exp()) * (1.0 - texel.w);
        }
    }
    resolve(SIZE as u32, SIZE as u32, 1, |x, y| {
        let texel = texels[y as usize * SIZE + x as usize];
        (texel.truncate() / texel.w.max(1e-6)).extend(texel.w)
    })
}

/// The same puff's normal map. Each texel averages the outward direction of all that can be seen through it.
pub fn draw_normals(age: f32) -> RgbaImage {
    let billows: Vec<_> = (0..26).map(|index| billow(index, age)).collect();
    RgbaImage::from_fn(SIZE as u32, SIZE as u32, |x, y| {
        let points = (0..SLICES).map(|slice| point_at(x as usize, y as usize, slice));
        // Where there is no smoke, the normal is a ball's, so that filtering brings in nothing odd.
        let (mut sum, mut clear) = (point_at(x as usize, y as usize, SLICES / 2).with_z(0.1) * 1e-3, 1.0);
        for point in points {
            let seen = clear * (1.0 - (-density(point, age, &billows) / SLICES as f32).exp());
            if seen > 1e-3 {
                let rise =
                    |axis: Vec3| depth(point - 0.03 * axis, age, &billows) - depth(point + 0.03 * axis, age, &billows);
                sum += seen * (Vec3::from(Vec3::AXES.map(rise)).normalize_or_zero() + 0.7 * point);
            }
            clear -= seen;
        }
        Rgba((sum.normalize_or(Vec3::Z) * 127.5 + 127.5).extend(255.0).round().as_u8vec4().into())
    })
}

/// The first slice is the nearest.
fn point_at(x: usize, y: usize, slice: usize) -> Vec3 {
    let grid = (vec3(x as f32, y as f32, slice as f32) + 0.5) / vec3(SIZE as f32, SIZE as f32, SLICES as f32);
    (grid * 2.0 - 1.0) * vec3(1.0, -1.0, -0.9)
}

/// The centre and radius of one billow. They spiral evenly over a sphere, and drift apart with age.
fn billow(index: i32, age: f32) -> (Vec3, f32) {
    let jitter = random(ivec3(index, 5, 0));
    let height = 1.0 - (index as f32 + 0.5) / 13.0;
    let (sin, cos) = (index as f32 * 2.4 + 0.5 * age * jitter.z).sin_cos();
    let ring = (1.0 - height * height).sqrt();
    let center = vec3(ring * cos, height, ring * sin) * (0.42 + 0.09 * jitter.x) * (1.0 + 0.22 * age);
    (center, (0.25 + 0.06 * jitter.y) * (1.0 + 0.16 * age))
}

/// A point's place in the noise, which swells and rises with age.
fn drifted(point: Vec3, age: f32) -> Vec3 {
    point / (1.0 + 0.25 * age) + vec3(3.1, -0.22 * age, 0.2 * age)
}

/// How far a point is beneath the puff's surface. It is negative outside.
fn depth(point: Vec3, age: f32, billows: &[(Vec3, f32)]) -> f32 {
    let depth = billows.iter().map(|(center, radius)| radius - point.distance(*center));
    let (depth, drift) = (depth.fold(0.42 - point.length(), f32::max), drifted(point, age));
    if depth < -0.2 {
        return depth;
    }
    // Folded noise has round tops and sharp creases, like the surface of a cloud.
    depth + (noise(drift * 5.5).abs() * 0.2 + noise(drift * 12.0).abs() * 0.09 - 0.04)
}

fn density(point: Vec3, age: f32, billows: &[(Vec3, f32)]) -> f32 {
    let softness = ease(-0.04, 0.07 + 0.16 * age, depth(point, age, billows));
    if softness == 0.0 {
        return 0.0;
    }
    let holes = ease(-0.7 + 0.75 * age, -0.2 + 0.65 * age, fractal(drifted(point, age) * 2.6 + 11.0, 3));
    softness * holes * 22.0 * (-2.3 * age).exp() * ease(0.94, 0.8, point.length())
}
