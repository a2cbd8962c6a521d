//! An emitter's [`Look`] and [`Material`].

use glam::{Vec2, Vec3, Vec4};

use super::{frames_of, range};
use crate::{
    effect::{Clock, Color, Curve, Emitter, Facing, Modifier, Paint, Size, SizeAxis, SpriteShape},
    layout::{Figure, Key, Look, Material, Tint, TintKind},
};

/// Each key carries the leg that leads to it, so that a shader can walk them with no search. A leg of no length is a jump.
pub fn curve_keys<T: Copy>(curve: &Curve<T>, value: impl Fn(T) -> Vec4) -> Vec<Key> {
    let starts = std::iter::once(0.0).chain(curve.0.iter().map(|&(time, _)| time));
    let key = |(&(end, it), start): (&(f32, T), f32)| Key {
        value: value(it),
        leg_start: start,
        leg_slope: (end - start).max(1e-6).recip(),
        ..Key::default()
    };
    curve.0.iter().zip(starts).map(key).collect()
}

fn color_keys(colors: &[Color]) -> Vec<Key> {
    colors.iter().map(|color| Key { value: color.0, ..Key::default() }).collect()
}

/// The values and keys of a modifier of appearance.
pub(super) fn tint(modifier: &Modifier) -> Option<(TintKind, Tint, Vec<Key>)> {
    let keyed = |kind, keys| (kind, Tint::default(), keys);
    let valued = |kind, a| (kind, Tint { a, ..Tint::default() }, Vec::new());
    Some(match modifier {
        Modifier::ColorOverLife { gradient } => keyed(TintKind::Gradient, curve_keys(gradient, |color| color.0)),
        Modifier::AlphaOverLife { curve } => {
            keyed(TintKind::Gradient, curve_keys(curve, |alpha| Vec3::ONE.extend(alpha)))
        }
        Modifier::SizeOverLife { curve, axis } => {
            let scales = |other: SizeAxis, factor| if *axis == other { 1.0 } else { factor };
            keyed(
                TintKind::Size,
                curve_keys(curve, |it| Vec4::new(scales(SizeAxis::Height, it), scales(SizeAxis::Width, it), 0.0, 0.0)),
            )
        }
        Modifier::Spin { angle, rate, clock } => {
            let a = Vec4::from((range(*angle), range(*rate))).map(f32::to_radians);
            (
                TintKind::Spin,
                Tint { a, counts_down: (*clock == Clock::Remaining).into(), ..Tint::default() },
                Vec::new(),
            )
        }
        Modifier::BounceFade { factor } => valued(TintKind::BounceFade, Vec4::splat(*factor)),
        Modifier::BounceColor { colors } => keyed(TintKind::BounceColor, color_keys(colors)),
        Modifier::BounceInvert {} => valued(TintKind::BounceInvert, Vec4::ZERO),
        _ => return None,
    })
}

/// `material_index` is the emitter's place within its batch.
pub fn look(emitter: &Emitter, (material_index, material): (u32, Material), colors: bool) -> Box<Look> {
    let scale = if matches!(emitter.facing, Facing::Pixels | Facing::Overlay) { 1.0 } else { emitter.scale };
    let (width, height) = match emitter.size {
        Size::Uniform(size) => (size, None),
        Size::Separate { width, height } => (width, Some(height)),
    };
    let mut keys = match &emitter.color {
        Paint::Between(low, high) => color_keys(&[*low, *high]),
        Paint::Palette(colors) => color_keys(colors),
    };
    let mut look = Box::new(Look {
        width: range(width) * scale,
        height: height.map_or(Vec2::ZERO, range) * scale,
        alpha: range(emitter.alpha),
        intensity: emitter.intensity,
        separate_height: height.is_some().into(),
        colors: keys.len() as u32,
        saturation: f32::from(u8::from(colors)),
        stretch: emitter.stretch,
        material_index,
        material,
        frames: frames_of(&emitter.sprite),
        frame_rate: emitter.sprite.fps.map_or(0.0, |fps| fps.max(1e-9)),
        frames_count_down: (emitter.sprite.clock == Clock::Remaining).into(),
        random_frame: emitter.sprite.random_start.into(),
        ..Look::default()
    });
    for (slot, (_, tint, own_keys)) in look.tints.iter_mut().zip(emitter.modifiers.iter().filter_map(tint)) {
        *slot = Tint { first_key: keys.len() as u32, keys: own_keys.len() as u32, ..tint };
        keys.extend(own_keys);
    }
    look.keys[..keys.len()].copy_from_slice(&keys);
    look
}

/// With the axis in the emitter's space. The sheet's layout is left for the batch to fill in.
pub fn material(emitter: &Emitter) -> Material {
    let sprite = &emitter.sprite;
    let figure = match sprite.shape {
        _ if sprite.texture.is_some() => Figure::Texture,
        SpriteShape::Square => Figure::Square,
        SpriteShape::Glow => Figure::Glow,
        SpriteShape::Dot | SpriteShape::Sphere => Figure::Dot,
    };
    Material {
        axis: if emitter.facing == Facing::Axis { emitter.axis.normalize_or(Vec3::Y) } else { Vec3::ZERO },
        figure: figure as u32,
        cutoff: sprite.cutoff,
        texel_share: sprite.mix.unwrap_or(-1.0),
        soft: emitter.soft,
        blends_frames: sprite.blend_frames.into(),
        ..Material::default()
    }
}
