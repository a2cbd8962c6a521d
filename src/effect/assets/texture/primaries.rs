//! From the red, green and blue that a file says it has, to those of sRGB, in which Lutin works.

use glam::{Mat3, Vec3};

/// The CIE x and y of red, green, blue and white.
#[derive(Clone, Copy)]
pub struct Primaries(pub [[f32; 2]; 4]);

pub const D65: [f32; 2] = [0.3127, 0.329];
const SRGB: Primaries = Primaries([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], D65]);

/// From XYZ to Bradford's responses of the eye's cones. Scaling those takes one white to another.
const TO_CONES: Mat3 =
    Mat3::from_cols_array(&[0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296]);

impl Primaries {
    /// `None` if they are sRGB's already, or span no colours, as when a program has written zeros.
    pub fn to_srgb(self) -> Option<Mat3> {
        let differs = self.0.as_flattened().iter().zip(SRGB.0.as_flattened()).any(|(a, b)| (a - b).abs() > 1e-3);
        let adaptation = Mat3::from_diagonal((TO_CONES * SRGB.white()) / (TO_CONES * self.white()));
        let matrix = SRGB.to_xyz().inverse() * TO_CONES.inverse() * adaptation * TO_CONES * self.to_xyz();
        (differs && matrix.is_finite()).then_some(matrix)
    }

    fn xyz(self) -> [Vec3; 4] {
        self.0.map(|[x, y]| Vec3::new(x, y, 1.0 - x - y))
    }

    fn white(self) -> Vec3 {
        self.xyz()[3] / self.xyz()[3].y
    }

    /// Each primary is scaled so that the three add up to white.
    fn to_xyz(self) -> Mat3 {
        let [red, green, blue, _] = self.xyz();
        let unscaled = Mat3::from_cols(red, green, blue);
        unscaled * Mat3::from_diagonal(unscaled.inverse() * self.white())
    }
}

/// A texel in sRGB's primaries, given the result of [`Primaries::to_srgb`].
pub fn converted(texel: [f32; 4], to_srgb: Option<Mat3>) -> [f32; 4] {
    to_srgb.map_or(texel, |matrix| (matrix * Vec3::from_slice(&texel)).extend(texel[3]).into())
}
