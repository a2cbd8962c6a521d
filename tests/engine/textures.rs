//! Texture files, from the disk to the picture.

#![cfg(feature = "formats")]

use std::fs;

use glam::Vec3;
use tempfile::TempDir;

use crate::rig::*;

/// A folder of textures. Each method writes one, and returns the key that names it.
struct Art(TempDir);

impl Art {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn key(&self, name: &str) -> String {
        format!("texture = '{}'", self.0.path().join(name).display())
    }

    fn bytes(&self, name: &str, bytes: &[u8]) -> String {
        fs::write(self.0.path().join(name), bytes).unwrap();
        self.key(name)
    }

    /// 32 x 32, in the format of its extension.
    fn image(&self, name: &str, texel: impl Fn(u32, u32) -> [u8; 4]) -> String {
        image::RgbaImage::from_fn(32, 32, |x, y| texel(x, y).into()).save(self.0.path().join(name)).unwrap();
        self.key(name)
    }

    /// 32 x 32.
    fn exr(&self, name: &str, texel: impl Fn(usize, usize) -> [f32; 4] + Sync) -> String {
        let texel = |x, y| <(f32, f32, f32, f32)>::from(texel(x, y));
        exr::prelude::write_rgba_file(self.0.path().join(name), 32, 32, texel).unwrap();
        self.key(name)
    }
}

/// One sprite of 32 x 32 pixels, in the middle of the picture.
fn emitter(keys: &str, sprite: &str) -> String {
    format!("[[emitter]]\nburst = 1\nsize = 3.2\n{keys}\nsprite = {{ {sprite} }}\n")
}

/// A square of this colour, behind the sprite.
fn backdrop(color: &str) -> String {
    format!(
        "[[emitter]]\nburst = 1\nsize = 20\nposition = [0, 0, -1]\ncolor = {color}\nblend = 'opaque'\n\
         sprite.shape = 'square'\n"
    )
}

fn scene(emitters: &[String]) -> Rig {
    Rig::new(&format!("{FLAT_CAMERA}{}", emitters.concat()))
}

/// Brings a light of 8 down to 0.8. A texture that was clipped to 1 would give 0.1.
const DIMMED: &str = "color = [0.1, 0.1, 0.1]";

#[test]
fn light_above_one_reaches_the_picture_from_each_format_on_each_path() {
    let art = Art::new();
    let mut dds = [0u32; 36];
    // The signature, the header's length, 1 x 1 texels, and the code for four floats.
    (dds[0], dds[1], dds[3], dds[4], dds[20], dds[21]) = (u32::from_le_bytes(*b"DDS "), 124, 1, 1, 4, 116);
    dds[32..].copy_from_slice(&[8.0, 4.0, 2.0, 1.0].map(f32::to_bits));
    for texture in [
        art.exr("a.exr", |_, _| [8.0, 4.0, 2.0, 1.0]),
        art.bytes("a.hdr", b"#?RADIANCE\n\n-Y 1 +X 1\n\x80\x40\x20\x84"),
        art.bytes("a.dds", dds.map(u32::to_le_bytes).as_flattened()),
    ] {
        // The compute path draws only small additive sprites.
        let mut rig = scene(&[emitter(&format!("{DIMMED}\nblend = 'additive'"), &texture)]);
        rig.edit("emitter.0.size", 0.2);
        for path in rig.paths() {
            rig.change(|it| it.draw = path);
            near3(rig.picture().at(50, 50), [0.8, 0.4, 0.2], 0.01);
        }
    }
}

#[test]
fn each_layer_and_mip_level_of_a_half_float_array_is_in_its_place() {
    let art = Art::new();
    // Two frames side by side. In the second, one row in four is lit, so its smaller levels average to a quarter.
    let frames = art.exr("a.exr", |x, y| match (x / 16, y % 4) {
        (0, _) => [9.0, 0.0, 0.0, 1.0],
        (_, 0) => [0.0, 24.0, 0.0, 1.0],
        _ => [0.0, 0.0, 0.0, 1.0],
    });
    let mut rig = scene(&[emitter(&format!("{DIMMED}\nlifetime = 1"), &format!("{frames}, grid = [2, 1]"))]);
    rig.edit("emitter.0.size", 0.4);
    rig.simulate(0.25).unwrap();
    near3(rig.picture().at(50, 50), [0.9, 0.0, 0.0], 0.01);
    rig.simulate(0.5).unwrap();
    near3(rig.picture().at(50, 50), [0.0, 0.6, 0.0], 0.01);
}

#[test]
fn an_8_bit_texture_looks_the_same_in_a_group_with_a_half_float_one() {
    let art = Art::new();
    let png = emitter("sort = true", &art.image("a.png", |x, y| [8 * x as u8, 8 * y as u8, 90, 200]));
    let bright = art.exr("a.exr", |_, _| [8.0, 0.0, 0.0, 1.0]);
    let exr = emitter(&format!("sort = true\nposition = [3.4, 0, 0]\n{DIMMED}"), &bright);
    let (alone, together) = (scene(std::slice::from_ref(&png)).picture(), scene(&[png, exr]).picture());
    near3(together.at(84, 50), [0.8, 0.0, 0.0], 0.01);
    for at in 35..65 {
        assert!(alone.at(at, at).z > 0.05);
        near3(together.at(at, at), alone.at(at, at), 0.01);
    }
}

#[test]
fn bmp_and_webp_give_the_picture_that_png_does() {
    let art = Art::new();
    let picture = |name| scene(&[emitter("", &art.image(name, |x, y| [8 * x as u8, 8 * y as u8, 90, 200]))]).picture();
    let png = picture("a.png");
    assert!(png.total().x > 100.0 && picture("a.bmp") == png && picture("a.webp") == png);
}

#[test]
fn premultiplied_art_looks_like_its_straight_original() {
    let art = Art::new();
    let over_blue = |sprite: &str| scene(&[backdrop("[0, 0, 1]"), emitter("", sprite)]).picture().at(50, 50);
    // 188 in sRGB is half of the light, and the alpha is 0.4.
    let expected = [0.4, 0.2, 0.6];
    near3(over_blue(&art.image("straight.png", |_, _| [255, 188, 0, 102])), expected, 0.01);
    near3(over_blue(&(art.image("a.png", |_, _| [102, 75, 0, 102]) + ", premultiplied = true")), expected, 0.01);
    near3(over_blue(&art.exr("a.exr", |_, _| [0.4, 0.2, 0.0, 0.4])), expected, 0.01);
    near3(over_blue(&(art.exr("b.exr", |_, _| [1.0, 0.5, 0.0, 0.4]) + ", premultiplied = false")), expected, 0.01);
}

#[test]
fn colour_without_alpha_adds_light_once_it_is_called_premultiplied() {
    let art = Art::new();
    let glow = art.image("a.png", |x, y| if x < 8 && y < 8 { [188, 0, 0, 0] } else { [0; 4] });
    let mut rig = scene(&[backdrop("[0, 0, 1]"), emitter("", &glow)]);
    assert_eq!(rig.picture().total().x, 0.0);
    // The edit must replace both the cached texels and the cached outline.
    rig.edit("emitter.1.sprite.premultiplied", true);
    let picture = rig.picture();
    near3(picture.at(37, 37), [0.5, 0.0, 1.0], 0.01);
    near(picture.total().x, 0.5 * 64.0, 0.5);
}

#[test]
fn alpha_from_brightness_keeps_the_look_over_black_and_shows_what_is_behind() {
    let art = Art::new();
    let flame = art.image("a.bmp", |x, y| if y < 16 { [8 * x as u8, 4 * x as u8, 0, 255] } else { [0, 0, 0, 255] });
    let mut rig = scene(&[backdrop("[0, 0, 0]"), emitter("", &flame)]);
    let original = rig.picture();
    rig.edit("emitter.1.sprite.alpha_from_brightness", true);
    assert!(original.difference(&rig.picture()) < 1e-4);

    let mut rig = scene(&[backdrop("[0, 0, 1]"), emitter("", &flame)]);
    assert_eq!(rig.picture().at(50, 60), Vec3::ZERO);
    rig.edit("emitter.1.sprite.alpha_from_brightness", true);
    let picture = rig.picture();
    assert_eq!(picture.at(50, 60), Vec3::Z);
    let lit = original.at(58, 40);
    near3(picture.at(58, 40), lit.with_z(1.0 - lit.x), 0.01);
}

impl Art {
    /// A square of this side, with columns that are black and white by turns.
    fn stripes(&self, side: u32) -> String {
        let name = format!("stripes-{side}.png");
        let image =
            image::RgbaImage::from_fn(side, side, |x, _| if x % 2 == 0 { [0, 0, 0, 255] } else { [255; 4] }.into());
        image.save(self.0.path().join(&name)).unwrap();
        self.key(&name)
    }
}

#[test]
fn a_texture_is_drawn_the_same_whatever_others_are_sorted_with_it() {
    let art = Art::new();
    let unseen = |sprite: &String| emitter("position = [100, 0, 0]\nlifetime = 1", sprite);
    let bright = art.exr("bright.exr", |_, _| [8.0, 8.0, 8.0, 1.0]);
    let others = [art.stripes(128), art.stripes(50), bright, "texture = 'builtin:smoke'".into()];
    // At its own size, enlarged and shrunk.
    for size in ["3.2", "7.7", "1.3"] {
        let own = emitter("", &art.stripes(32)).replace("3.2", size);
        let (mut alone, mut among) =
            (scene(std::slice::from_ref(&own)), scene(&Vec::from_iter(others.iter().map(unseen).chain([own]))));
        assert_eq!(among.world().warnings(), []);
        for path in alone.paths() {
            let [alone, among] = [&mut alone, &mut among].map(|rig| {
                rig.change(|it| it.draw = path);
                rig.step();
                rig.picture()
            });
            assert!(alone.total().x > 50.0 && alone.difference(&among) < 0.002, "{size} on {path}");
        }
    }
}

#[test]
fn a_seventh_size_of_texture_is_resampled_with_a_warning() {
    let art = Art::new();
    let emitters = [53, 47, 43, 41, 37, 31, 29].map(|side| emitter("", &art.stripes(side)));
    assert_eq!(scene(&emitters[..6]).world().warnings(), []);
    let mut rig = scene(&emitters);
    let warnings = rig.world().warnings();
    assert!(
        warnings.len() == 1 && warnings[0].to_string().contains("`emitter7` is drawn at 31x31, not 29x29"),
        "{warnings:?}"
    );
    rig.step();
    near(rig.picture().total().x, 32.0 * 32.0 * 14.0 / 29.0, 25.0);
}

#[test]
fn a_normal_map_lights_the_same_in_each_layout() {
    let art = Art::new();
    let slope = |x: u32, y: u32| glam::Vec2::new(x as f32 - 15.5, 15.5 - y as f32) / 25.0;
    let bytes = |x, y| {
        slope(x, y).extend((1.0 - slope(x, y).length_squared()).sqrt()).to_array().map(|it| (it * 127.5 + 128.0) as u8)
    };
    let white = art.image("white.png", |_, _| [255; 4]);
    let layouts: [fn([u8; 3]) -> [u8; 4]; 4] = [
        |[x, y, z]| [x, y, z, 255],
        |[x, y, _]| [x, y, 0, 255],
        |[x, y, _]| [x, y, 255, 255],
        |[x, y, _]| [255, y, 0, x],
    ];
    let pictures = layouts.map(|layout| {
        let map = art.image("map.png", |x, y| layout(bytes(x, y))).replace("texture", "normal_map");
        let mut rig = scene(&[emitter("lit = true\nblend = 'additive'", &format!("{white}, {map}"))]);
        assert_eq!(rig.effect().warnings(), []);
        rig.step();
        rig.picture()
    });
    assert!(pictures[0].total().x > 100.0 && pictures.iter().all(|it| it.difference(&pictures[0]) < 0.01));
}
