//! The workload, as a Hanabi effect.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_hanabi::prelude::*;

/// The size of the target in pixels, which is also the size of the view in world units.
pub const SIZE: UVec2 = UVec2::new(1280, 720);
pub const STEPS_PER_SECOND: u32 = 60;
pub const LIFETIME_SECONDS: u32 = 2;

/// What one particle adds to a pixel. The picture's total light is the same at any count and size.
pub fn color(particles: u32, pixels: f32) -> Vec3 {
    let intensity = 0.25 * SIZE.element_product() as f32 / (particles as f32 * pixels * pixels);
    Vec3::new(0.9, 0.45, 0.15) * intensity.min(1.0)
}

/// Where particles are born.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Shape {
    Box,
    Ball,
}

/// A steady population of `particles` squares, each `pixels` wide. If `is_textured`, they take one texture.
pub fn effect(particles: u32, pixels: f32, color: Vec3, shape: Shape, is_textured: bool) -> EffectAsset {
    let writer = ExprWriter::new();

    // A uniform height and a uniform longitude give a uniform point on the sphere.
    let any_direction = || {
        let z = writer.lit(-1.0).uniform(writer.lit(1.0));
        let longitude = writer.lit(0.0).uniform(writer.lit(TAU));
        let ring = (writer.lit(1.0) - z.clone() * z.clone()).sqrt();
        (ring.clone() * longitude.clone().cos()).vec3(ring * longitude.sin(), z)
    };
    let position = match shape {
        Shape::Box => (writer.rand(VectorType::VEC3F) - writer.lit(0.5)) * writer.lit(Vec3::new(1100.0, 560.0, 100.0)),
        Shape::Ball => {
            let cube_root = (writer.lit(1e-9).uniform(writer.lit(1.0)).log2() / writer.lit(3.0)).exp2();
            any_direction() * cube_root * writer.lit(300.0)
        }
    };

    let at_birth = [
        (Attribute::POSITION, position),
        (Attribute::VELOCITY, any_direction() * writer.lit(20.0)),
        (Attribute::AGE, writer.lit(0.0)),
        (Attribute::LIFETIME, writer.lit(LIFETIME_SECONDS as f32)),
    ]
    .map(|(attribute, value)| SetAttributeModifier::new(attribute, value.expr()));
    let gravity = AccelModifier::new(writer.lit(Vec3::new(0.0, -10.0, 0.0)).expr());

    // Births run before deaths within a step, so a capacity of exactly `particles` would drop some.
    let capacity = particles + 2 * particles.div_ceil(STEPS_PER_SECOND * LIFETIME_SECONDS);
    let spawner = SpawnerSettings::rate((particles as f32 / LIFETIME_SECONDS as f32).into());

    let texture = ParticleTextureModifier::new(writer.lit(0u32).expr());
    let mut module = writer.finish();
    if is_textured {
        module.add_texture_slot("sprite");
    }

    // Colour and size are shader constants, which keeps a particle at 32 bytes. Quads lie in the XY plane by default,
    // where they already face this camera, so no orientation modifier is paid for.
    let plain = at_birth
        .into_iter()
        .fold(EffectAsset::new(capacity, spawner, module), EffectAsset::init)
        .update(gravity)
        .render(SetColorModifier::new(color.extend(1.0)))
        .render(SetSizeModifier { size: Vec3::splat(pixels).into() })
        .with_alpha_mode(bevy_hanabi::AlphaMode::Add)
        .with_simulation_condition(SimulationCondition::Always);
    if is_textured { plain.render(texture) } else { plain }
}
