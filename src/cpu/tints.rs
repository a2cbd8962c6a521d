//! A particle's colour and width. Its height and turn are left to the GPU, which always does the drawing.

use glam::{Vec3, Vec4, Vec4Swizzles};

use super::{Kernel, particle::color_in};
use crate::layout::{Key, Purpose, Tint, TintKind};

fn curve(keys: &[Key], life: f32) -> Vec4 {
    keys[1..].iter().fold(keys[0].value, |value, key| {
        value.lerp(key.value, ((life - key.leg_start) * key.leg_slope).clamp(0.0, 1.0))
    })
}

impl Kernel<'_> {
    fn color_at_birth(&self, id: u32) -> Vec4 {
        let (keys, colors) = (&self.look.keys, self.look.colors);
        if self.traits.palette {
            return keys[((self.random(id, Purpose::Red) * colors as f32) as u32).min(colors - 1) as usize].value;
        }
        let share =
            [Purpose::Red, Purpose::Green, Purpose::Blue, Purpose::Opacity].map(|purpose| self.random(id, purpose));
        keys[0].value + (keys[1].value - keys[0].value) * Vec4::from(share)
    }

    pub(super) fn appearance_of(&self, id: u32, tag: u32, age: f32) -> (Vec4, f32) {
        let (life, bounces) = ((age / self.lifetime_of(id)).min(1.0), self.bounces_in(tag));
        let inherited = if self.traits.inherits_color { color_in(tag) } else { Vec3::ONE };
        let mut color = self.color_at_birth(id) * inherited.extend(self.random_in(self.look.alpha, id, Purpose::Alpha));
        let mut width = self.random_in(self.look.width, id, Purpose::Width);

        for (kind, &Tint { a, first_key, keys, .. }) in self.traits.tints.iter().zip(&self.look.tints) {
            let keys = &self.look.keys[first_key as usize..][..keys as usize];
            match kind {
                TintKind::Gradient => color = (color * curve(keys, life)).min(Vec4::splat(1e9)),
                TintKind::Size => width = (width * curve(keys, life).x).min(1e9),
                TintKind::BounceFade => color.w *= a.x.powi(bounces as i32),
                TintKind::BounceColor => color = keys[(bounces as usize).min(keys.len() - 1)].value.with_w(color.w),
                TintKind::BounceInvert if bounces % 2 == 1 => color = (1.0 - color).max(Vec4::ZERO).with_w(color.w),
                TintKind::BounceInvert | TintKind::Spin => {}
            }
        }
        ((color.xyz() * self.look.intensity).extend(color.w.min(1.0)), width)
    }
}
