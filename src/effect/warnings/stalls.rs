//! Frames and steps that could keep a GPU busy for a second. An operating system may then reset it.

use glam::Vec3;

use crate::{
    effect::{
        diagnostic::{Diagnostic, child},
        format::{Emitter, Geometry, Modifier, SizeAxis, Spec},
        load::Effect,
        population::populations,
        work::step_work,
    },
    interface::{SPHERE_LEVELS, TRAIL_SUBDIVISIONS},
};

/// About what a modest GPU does in a second. For triangles, it is an integrated one that draws many small meshes.
const MANY_TRIANGLES: f64 = 1e8;
const MANY_FRAGMENTS: f64 = 3e10;
const MANY_PLAIN_UPDATES: f64 = 4e9;
/// The picture that a frame is reckoned for.
const PICTURE: [f64; 2] = [1920.0, 1080.0];

pub fn stalls(effect: &Effect, step_rate: f64) -> impl Iterator<Item = Diagnostic> {
    let spec = effect.spec();
    let triangles_in = |file: &str| (effect.mesh(file).indices.len() / 3) as f64;
    let (mut triangles, mut fragments, mut updates) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (emitter, alive)) in spec.emitters.iter().zip(populations(&spec.emitters, &spec.instances)).enumerate()
    {
        let (key, [width, height]) = (child("emitter", index), size_in_pixels(spec, emitter));
        if let Some(file) = &emitter.sprite.mesh {
            triangles.push((child(&key, "sprite.mesh"), alive * triangles_in(file)));
        } else if emitter.sprite.is_sphere() {
            triangles.push((child(&key, "sprite.shape"), alive * sphere_triangles(width)));
        }
        if let Some(trail) = &emitter.trail {
            triangles.push((child(&key, "trail"), alive * f64::from(2 * trail.points * TRAIL_SUBDIVISIONS)));
        }
        let pixels =
            width.min(PICTURE[0]) * height.min(PICTURE[1]) / if emitter.is_half_resolution() { 4.0 } else { 1.0 };
        fragments.push((child(&key, "size"), alive * pixels));
        updates.push((key, alive * step_work(spec, emitter, step_rate.recip())));
    }
    let solids = spec.solids.iter().enumerate().map(|(index, it)| (child("solid", index), &it.geometry));
    let colliders = spec.colliders.iter().enumerate().filter(|(_, it)| it.surface.is_some());
    for (key, geometry) in solids.chain(colliders.map(|(index, it)| (child("collider", index), &it.geometry))) {
        if let Geometry::Mesh { file, .. } = geometry {
            triangles.push((child(&key, "file"), triangles_in(file)));
        }
    }
    let found = [
        over(MANY_TRIANGLES, triangles, |all| format!("a frame may have {all} triangles"), "use fewer or coarser ones"),
        over(
            MANY_FRAGMENTS,
            fragments,
            |all| format!("a frame of 1920x1080 may shade {all} pixels"),
            "use fewer or smaller particles",
        ),
        over(
            MANY_PLAIN_UPDATES,
            updates,
            |all| format!("a step may be as much work as {all} plain particles"),
            "use fewer particles, substeps or modifiers",
        ),
    ];
    found.into_iter().flatten()
}

/// If the `parts` add up to more than `most`, it names the key of the largest.
fn over(most: f64, parts: Vec<(String, f64)>, what: fn(u64) -> String, remedy: &str) -> Option<Diagnostic> {
    let total: f64 = parts.iter().map(|(_, amount)| amount).sum();
    let (key, _) = parts.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| total > most)?;
    Some(Diagnostic::new(key, format!("{}, which can stall a GPU; {remedy}", what(total as u64))))
}

/// Of a typical particle in the middle of its life, at its emitter or at the camera's target, whichever is farther.
fn size_in_pixels(spec: &Spec, emitter: &Emitter) -> [f64; 2] {
    let [mut width, mut height] = emitter.size.mean();
    for modifier in &emitter.modifiers {
        if let Modifier::SizeOverLife { curve, axis } = modifier {
            let mean = curve.0.iter().map(|&(_, factor)| factor).sum::<f32>() / curve.0.len() as f32;
            width *= if *axis == SizeAxis::Height { 1.0 } else { mean };
            height *= if *axis == SizeAxis::Width { 1.0 } else { mean };
        }
    }
    let group = spec.instances.iter().find(|group| group.emitters.contains(&emitter.name));
    let (eye, place) = (Vec3::from(spec.camera.position), emitter.position + group.map_or(Vec3::ZERO, |it| it.center));
    let distance = eye.distance(place).max(eye.distance(spec.camera.target.into()));
    let view_height = 2.0 * distance * (spec.camera.fov.to_radians() / 2.0).tan();
    let scale = emitter.scale * group.map_or(1.0, |group| group.scale.mean());
    let pixels_per_unit = if emitter.is_sized_in_pixels() { 1.0 } else { PICTURE[1] * f64::from(scale / view_height) };
    [width, height].map(|side| f64::from(side) * pixels_per_unit)
}

/// As `sphere_level` in `mesh_particles.glsl` chooses them.
fn sphere_triangles(width_in_pixels: f64) -> f64 {
    let rings = std::f64::consts::FRAC_PI_2 * (width_in_pixels / 2.0).sqrt();
    36.0 * 4f64.powf((rings / 3.0).max(1.0).log2().ceil().min(f64::from(SPHERE_LEVELS - 1)))
}
