//! What a particle of liquid or sand remembers, and how `Particle::matter` holds that.

use glam::{Mat3, UVec4, Vec3};
use half::f16;

use crate::interface::MatterKind;

const SCALE: f32 = 1024.0;

#[derive(Clone, Copy)]
pub struct MatterState {
    pub gradient: Mat3,
    pub swelling: f32,
    pub shear: Mat3,
    pub foam: f32,
    pub spray: f32,
}

impl MatterState {
    pub fn rescaled(self, share: f32) -> Self {
        Self { gradient: self.gradient * share, shear: self.shear * (share * share), ..self }
    }

    pub fn pack(&self, kind: MatterKind) -> [UVec4; 2] {
        let (Mat3 { x_axis: a, y_axis: b, z_axis: c }, shear) = (self.gradient, self.shear);
        let sixth = if kind == MatterKind::Sand { [shear.x_axis.x, shear.y_axis.y] } else { [self.foam, self.spray] };
        let (xy, xz, yz) = (shear.x_axis.y, shear.x_axis.z, shear.y_axis.z);
        let numbers = [a.x, a.y, b.x, b.y, c.x, c.y, a.z, b.z, c.z, self.swelling, sixth[0], sixth[1], xy, xz, yz, 0.0];
        bytemuck::cast(numbers.map(|number| f16::from_f32((number * SCALE).clamp(-65_000.0, 65_000.0))))
    }

    pub fn unpack(words: [UVec4; 2], kind: MatterKind) -> Self {
        let numbers = bytemuck::cast::<_, [f16; 16]>(words).map(|half| half.to_f32() / SCALE);
        let [ax, ay, bx, by, cx, cy, az, bz, cz, swelling, first, second, xy, xz, yz, _] = numbers;
        let gradient = Mat3::from_cols(Vec3::new(ax, ay, az), Vec3::new(bx, by, bz), Vec3::new(cx, cy, cz));
        if kind != MatterKind::Sand {
            return Self { gradient, swelling, shear: Mat3::ZERO, foam: first, spray: second };
        }
        let shear = Mat3::from_cols_array(&[first, xy, xz, xy, second, yz, xz, yz, -first - second]);
        Self { gradient, swelling, shear, foam: 0.0, spray: 0.0 }
    }
}
