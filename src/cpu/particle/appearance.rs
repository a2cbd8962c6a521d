//! A particle's colour and width. Its height and angle are left to the GPU, which always does the drawing.

use glam::{Vec3, Vec4, Vec4Swizzles};

use crate::cpu::kernel_inputs::KernelInputs;
use crate::effect::formula::Moment;
use crate::interface::{AppearanceKind, AppearanceModifier, CurveKey, FormulaVariables, Particle, RandomStream};
use crate::params::{unpack_color, unpack_with_alpha};

fn curve(keys: &[CurveKey], life: f32) -> Vec4 {
    keys[1..].iter().fold(keys[0].value, |value, key| {
        value.lerp(key.value, ((life - key.segment_start) * key.segment_slope).clamp(0.0, 1.0))
    })
}

impl KernelInputs<'_> {
    fn color_at_birth(&self, id: u32) -> Vec4 {
        let (keys, colors) = (&self.appearance.keys, self.appearance.colors);
        if let Some(property) = self.features.color_property {
            return self.motion.properties[property];
        }
        if self.features.palette {
            return keys[((self.random(id, RandomStream::Red) * colors as f32) as u32).min(colors - 1) as usize].value;
        }
        let share = [RandomStream::Red, RandomStream::Green, RandomStream::Blue, RandomStream::Opacity]
            .map(|stream| self.random(id, stream));
        keys[0].value + (keys[1].value - keys[0].value) * Vec4::from(share)
    }

    fn apply_draw_formula(&self, particle: &Particle, color: Vec4, size: f32) -> (Vec4, f32) {
        let before = FormulaVariables { color, size, ..self.variables_of(particle, 0.0) };
        let FormulaVariables { color, size, .. } = self.run_formula(Moment::Draw, before);
        if !color.is_finite() || !size.is_finite() {
            return (Vec4::ZERO, 0.0);
        }
        (color.clamp(Vec4::ZERO, Vec4::splat(1e9)), size.clamp(0.0, 1e9))
    }

    pub fn appearance_of(&self, particle: &Particle) -> (Vec4, f32) {
        let Particle { id, age, bounces, .. } = *particle;
        let life = (age / self.lifetime_of(id)).min(1.0);
        let inherited = if self.features.inherits_color { unpack_color(particle.inherited_color) } else { Vec3::ONE };
        let own = if self.features.takes_shape_color {
            unpack_with_alpha(particle.shape_color)
        } else {
            self.color_at_birth(id)
        };
        let mut color = own * inherited.extend(self.random_in(self.appearance.alpha, id, RandomStream::Alpha));
        let mut width = self.random_in(self.appearance.width, id, RandomStream::Width);
        if let Some(property) = self.features.size_property {
            width *= self.random_in(self.range_in_property(property), id, RandomStream::Width);
        }

        for (kind, &AppearanceModifier { a, first_key, keys, .. }) in
            self.features.appearance_modifiers.iter().zip(&self.appearance.modifiers)
        {
            let keys = &self.appearance.keys[first_key as usize..][..keys as usize];
            match kind {
                AppearanceKind::Gradient => color = (color * curve(keys, life)).min(Vec4::splat(1e9)),
                AppearanceKind::Size => width = (width * curve(keys, life).x).min(1e9),
                AppearanceKind::BounceFade => color.w *= a.x.powi(bounces as i32),
                AppearanceKind::BounceColor => {
                    color = keys[(bounces as usize).min(keys.len() - 1)].value.with_w(color.w)
                }
                AppearanceKind::BounceInvert if bounces % 2 == 1 => {
                    color = (1.0 - color).max(Vec4::ZERO).with_w(color.w)
                }
                AppearanceKind::BounceInvert | AppearanceKind::Spin => {}
            }
        }
        if self.features.has_formula(Moment::Draw) {
            (color, width) = self.apply_draw_formula(particle, color, width);
        }
        ((color.xyz() * self.appearance.intensity).extend(color.w.min(1.0)), width)
    }
}
