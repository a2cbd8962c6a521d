//! An emitter's [`AppearanceUniforms`] and [`Material`].

use glam::{Vec2, Vec3, Vec4};

use super::range::range;
use crate::{
    effect::{
        Blend, Clock, Color, Curve, Emitter, Facing, Modifier, Paint, PropertyRole, Size, SizeAxis, Span, SpriteShape,
        Strip,
    },
    interface::{
        AppearanceKind, AppearanceModifier, AppearanceUniforms, CurveKey, GradientUniforms, MATERIAL_BLENDS_FRAMES,
        MATERIAL_IS_ADDITIVE, MATERIAL_IS_STRIP, MATERIAL_LIES_FLAT, MATERIAL_REPEATS, Material, SpriteShapeKind,
        TrailTexture, TrailUniforms,
    },
};

/// Each key carries the segment that leads to it, so that a shader needs no search. A segment of no length is a jump.
fn curve_keys<T: Copy>(curve: &Curve<T>, value: impl Fn(T) -> Vec4) -> Vec<CurveKey> {
    let starts = std::iter::once(0.0).chain(curve.0.iter().map(|&(time, _)| time));
    let key = |(&(end, it), start): (&(f32, T), f32)| CurveKey {
        value: value(it),
        segment_start: start,
        segment_slope: (end - start).max(1e-6).recip(),
        ..CurveKey::default()
    };
    curve.0.iter().zip(starts).map(key).collect()
}

pub fn gradient_uniforms(gradient: &Curve<Color>) -> GradientUniforms {
    let (mut uniforms, keys) = (GradientUniforms::default(), curve_keys(gradient, |color| color.0));
    uniforms.keys[..keys.len()].copy_from_slice(&keys);
    uniforms
}

/// The fields that only a member of a draw group or a ribbon has are left at zero.
pub fn strip_uniforms(strip: Strip) -> TrailUniforms {
    let gradient = strip.gradient.map(gradient_uniforms).unwrap_or_default();
    TrailUniforms { gradient, tile: strip.tile.unwrap_or(1.0), ..TrailUniforms::default() }
}

pub fn strip_texture(strip: Strip) -> TrailTexture {
    match (strip.texture, strip.tile) {
        (None, _) => TrailTexture::None,
        (Some(_), None) => TrailTexture::Stretched,
        (Some(_), Some(_)) if strip.fixed => TrailTexture::Fixed,
        (Some(_), Some(_)) => TrailTexture::Tiled,
    }
}

fn color_keys(colors: &[Color]) -> Vec<CurveKey> {
    colors.iter().map(|color| CurveKey { value: color.0, ..CurveKey::default() }).collect()
}

/// The values and curve keys of a modifier, if it changes appearance.
pub(super) fn appearance_modifier(modifier: &Modifier) -> Option<(AppearanceKind, AppearanceModifier, Vec<CurveKey>)> {
    let keyed = |kind, keys| (kind, AppearanceModifier::default(), keys);
    let valued = |kind, a| (kind, AppearanceModifier { a, ..AppearanceModifier::default() }, Vec::new());
    Some(match modifier {
        Modifier::ColorOverLife { gradient } => keyed(AppearanceKind::Gradient, curve_keys(gradient, |color| color.0)),
        Modifier::AlphaOverLife { curve } => {
            keyed(AppearanceKind::Gradient, curve_keys(curve, |alpha| Vec3::ONE.extend(alpha)))
        }
        Modifier::SizeOverLife { curve, axis } => {
            let scales = |other: SizeAxis, factor| if *axis == other { 1.0 } else { factor };
            keyed(
                AppearanceKind::Size,
                curve_keys(curve, |it| Vec4::new(scales(SizeAxis::Height, it), scales(SizeAxis::Width, it), 0.0, 0.0)),
            )
        }
        Modifier::Spin { angle, rate, clock } => {
            let a = Vec4::from((range(*angle), range(*rate))).map(f32::to_radians);
            (
                AppearanceKind::Spin,
                AppearanceModifier {
                    a,
                    counts_down: (*clock == Clock::Remaining).into(),
                    ..AppearanceModifier::default()
                },
                Vec::new(),
            )
        }
        Modifier::BounceFade { factor } => valued(AppearanceKind::BounceFade, Vec4::splat(*factor)),
        Modifier::BounceColor { colors } => keyed(AppearanceKind::BounceColor, color_keys(colors)),
        Modifier::BounceInvert {} => valued(AppearanceKind::BounceInvert, Vec4::ZERO),
        Modifier::Gravity { .. }
        | Modifier::Drag { .. }
        | Modifier::Turn { .. }
        | Modifier::Attractor { .. }
        | Modifier::Vortex { .. }
        | Modifier::Turbulence { .. }
        | Modifier::Anchor {}
        | Modifier::DeJong { .. }
        | Modifier::VectorField { .. }
        | Modifier::Flock { .. }
        | Modifier::SoftCollision { .. }
        | Modifier::Liquid { .. }
        | Modifier::Sand { .. }
        | Modifier::MutualGravity { .. }
        | Modifier::Formula { .. } => return None,
    })
}

/// A frame fills in the material, which depends on the emitter's draw group.
pub fn appearance_uniforms(emitter: &Emitter) -> Box<AppearanceUniforms> {
    let scale = if emitter.is_sized_in_pixels() { 1.0 } else { emitter.scale };
    let (width, height) = match emitter.size {
        // The kernel multiplies this by the property.
        _ if emitter.bound.get(PropertyRole::Size).is_some() => (Span { min: 1.0, max: 1.0 }, None),
        Size::Uniform(size) => (size, None),
        Size::Separate { width, height } => (width, Some(height)),
    };
    let mut keys = match &emitter.color {
        Paint::Between(low, high) => color_keys(&[*low, *high]),
        Paint::Palette(colors) => color_keys(colors),
        Paint::OfShape => color_keys(&[Color(Vec4::ONE); 2]),
    };
    let mut appearance = Box::new(AppearanceUniforms {
        width: range(width) * scale,
        height: height.map_or(Vec2::ZERO, range) * scale,
        alpha: range(emitter.alpha),
        intensity: emitter.intensity,
        separate_height: height.is_some().into(),
        colors: keys.len() as u32,
        saturation: 1.0,
        stretch: emitter.stretch,
        near_fade: near_fade(emitter),
        pivot: emitter.pivot.into(),
        frames: emitter.sprite.frame_count(),
        frame_rate: emitter.sprite.fps.map_or(0.0, |fps| fps.max(1e-9)),
        frames_count_down: (emitter.sprite.clock == Clock::Remaining).into(),
        random_frame: emitter.sprite.random_start.into(),
        ..AppearanceUniforms::default()
    });
    for (slot, (_, modifier, own_keys)) in
        appearance.modifiers.iter_mut().zip(emitter.modifiers.iter().filter_map(appearance_modifier))
    {
        *slot = AppearanceModifier { first_key: keys.len() as u32, keys: own_keys.len() as u32, ..modifier };
        keys.extend(own_keys);
    }
    appearance.keys[..keys.len()].copy_from_slice(&keys);
    appearance
}

/// A single distance fades from the camera out to there.
fn near_fade(Emitter { near_fade, .. }: &Emitter) -> Vec2 {
    if near_fade.min < near_fade.max { range(*near_fade) } else { Vec2::new(0.0, near_fade.max) }
}

/// The axis is in the emitter's space. The draw group fills in the fields about its sprite array.
pub fn material(emitter: &Emitter) -> Material {
    let sprite = &emitter.sprite;
    let shape = match sprite.shape {
        _ if sprite.texture.is_some() => SpriteShapeKind::Texture,
        _ if emitter.is_liquid_surface() => SpriteShapeKind::Square,
        SpriteShape::Square => SpriteShapeKind::Square,
        SpriteShape::Glow => SpriteShapeKind::Glow,
        SpriteShape::Dot | SpriteShape::Sphere | SpriteShape::Liquid => SpriteShapeKind::Dot,
    };
    Material {
        axis: axis_of(emitter),
        shape: shape as u32,
        cutoff: sprite.erode.filter(|_| !emitter.is_opaque()).map_or(sprite.cutoff, |softness| -softness),
        texel_share: sprite.mix.unwrap_or(-1.0),
        soft: emitter.soft,
        flags: flag(MATERIAL_BLENDS_FRAMES, sprite.blend_frames)
            | flag(MATERIAL_LIES_FLAT, emitter.facing.is_flat())
            | blend_flag(emitter),
        forward_scattering: if emitter.is_lit() { emitter.forward_scattering } else { -1.0 },
        ..Material::default()
    }
}

/// The same for its trail or its ribbon.
pub fn strip_material(emitter: &Emitter, strip: Strip) -> Material {
    Material {
        axis: axis_of(emitter),
        shape: if strip.texture.is_some() { SpriteShapeKind::Texture } else { SpriteShapeKind::Square } as u32,
        texel_share: -1.0,
        soft: if emitter.ribbon.is_some() { emitter.soft } else { 0.0 },
        flags: MATERIAL_IS_STRIP | flag(MATERIAL_REPEATS, strip.tile.is_some()) | blend_flag(emitter),
        forward_scattering: -1.0,
        ..Material::default()
    }
}

fn axis_of(emitter: &Emitter) -> Vec3 {
    if matches!(emitter.facing, Facing::Axis | Facing::Plane) { emitter.axis.normalize_or(Vec3::Y) } else { Vec3::ZERO }
}

fn blend_flag(emitter: &Emitter) -> u32 {
    flag(MATERIAL_IS_ADDITIVE, emitter.drawn_blend() == Blend::Additive)
}

fn flag(bit: u32, is_set: bool) -> u32 {
    if is_set { bit } else { 0 }
}
