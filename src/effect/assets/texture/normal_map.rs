//! Reads a texture as normals, in whichever channels its tool has put them.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};

use super::texels::Texture;

/// A map is judged by a grid of at most this many texels a side.
const SURVEY_SIDE: u32 = 96;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Xyz,
    /// As in BC5. Z is left out, since it follows from the normal's length.
    Xy,
    /// As in DXT5nm, which has X in alpha and Y in green because that format stores those best.
    XInAlpha,
}

#[derive(Clone, Copy)]
pub(crate) struct NormalMap<'a> {
    pub texture: &'a Texture,
    layout: Layout,
}

impl<'a> NormalMap<'a> {
    /// No file says what its layout is. But a channel that is the same everywhere holds nothing.
    pub fn new(texture: &'a Texture) -> Self {
        let texels: Vec<_> = survey(texture).map(|[x, y]| texture.numbers(x, y)).collect();
        let all = |test: &dyn Fn(&Vec4) -> bool| texels.iter().all(test);
        let has_no_red = all(&|it| it.x == 0.0) || all(&|it| it.x == 1.0) || all(&is_grey);
        let layout = if has_no_red && texture.has_transparency() {
            Layout::XInAlpha
        } else if all(&|it| it.z == texels[0].z) {
            Layout::Xy
        } else {
            Layout::Xyz
        };
        Self { texture, layout }
    }

    /// With X to the right and Y up.
    pub(super) fn normal(self, x: u32, y: u32) -> Vec3 {
        let signed = self.texture.numbers(x, y) * 2.0 - 1.0;
        let with_z = |flat: Vec2| flat.extend((1.0 - flat.length_squared()).max(0.0).sqrt());
        match self.layout {
            Layout::Xyz => signed.xyz(),
            Layout::Xy => with_z(signed.xy()),
            Layout::XInAlpha => with_z(signed.wy()),
        }
    }

    /// Why it would light a sprite wrongly, with a remedy.
    pub fn problem(self) -> Option<&'static str> {
        let texture = self.texture;
        let is_shown = |&[x, y]: &[u32; 2]| self.layout == Layout::XInAlpha || texture.numbers(x, y).w > 0.0;
        let places: Vec<_> = survey(texture).filter(is_shown).collect();
        let is_odd = |&&[x, y]: &&[u32; 2]| {
            let normal = self.normal(x, y);
            !(0.5..1.2).contains(&normal.length()) || normal.z < -0.1
        };
        if self.layout == Layout::Xyz && places.iter().all(|&[x, y]| is_grey(&texture.numbers(x, y))) {
            Some("it is grey, as a height map is; bake it to normals")
        } else if 2 * places.iter().filter(is_odd).count() > places.len() {
            Some("most of it is not unit normals that face the camera; export it in tangent space, from 0 to 1")
        } else if self.twist_agreement(&places) < -0.5 {
            Some("its green points down, as for DirectX; invert that channel, or export it for OpenGL")
        } else {
            None
        }
    }

    /// On a real surface, X changes upward as Y changes rightward. This is the correlation of the two changes, which
    /// is near -1 if Y has been flipped.
    fn twist_agreement(self, places: &[[u32; 2]]) -> f32 {
        let sums = places.iter().filter(|place| !place.contains(&0)).map(|&[x, y]| {
            let here = self.normal(x, y);
            let (upward, rightward) = (self.normal(x, y - 1).x - here.x, here.y - self.normal(x - 1, y).y);
            Vec3::new(upward * rightward, upward * upward, rightward * rightward)
        });
        let sums: Vec3 = sums.sum();
        sums.x / (sums.y * sums.z).sqrt().max(1e-3)
    }
}

fn is_grey(texel: &Vec4) -> bool {
    texel.x == texel.y && texel.y == texel.z
}

fn survey(texture: &Texture) -> impl Iterator<Item = [u32; 2]> {
    // An odd step falls on every part of a flipbook's cells.
    let [columns, rows] = texture.size().map(|side| (0..side).step_by(side.div_ceil(SURVEY_SIDE) as usize | 1));
    rows.flat_map(move |y| columns.clone().map(move |x| [x, y]))
}
