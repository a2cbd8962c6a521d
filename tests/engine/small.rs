//! What is smaller than a pixel gives the light that it would at a higher resolution.

use lutin::Effect;

use crate::rig::*;

const SHEET: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4";

/// So many pixels wide in a picture of 100, and few enough that they seldom overlap.
fn specks(pixels: f32, keys: &str) -> Effect {
    let text = format!(
        "format = 1\n{FLAT_CAMERA}[[emitter]]\nburst = 2000\nshape = {{ kind = 'box', size = [9, 9, 1] }}
        size = {}\nlit = false\n{keys}",
        pixels / 10.0
    );
    let read = move |name: &str| Ok(if name == "sheet.obj" { SHEET.into() } else { text.clone().into_bytes() });
    Effect::load_from("a.toml", read).unwrap()
}

#[test]
fn every_form_gives_the_light_that_it_has_at_sixteen_times_the_resolution() {
    let mut rig = Rig::with(&specks(1.0, ""), settings(|_| ()));
    // At 5 pixels a cut-out is cut from a coarse mip level, so it is no reference.
    let (both, larger) = ([0.3, 0.8].as_slice(), [0.8].as_slice());
    for (keys, sizes, within) in [
        ("", both, 0.06),
        ("blend = 'additive'\nsprite.shape = 'glow'", both, 0.08),
        ("blend = 'opaque'", both, 0.06),
        ("blend = 'opaque'\nsprite.shape = 'square'", both, 0.06),
        ("blend = 'opaque'\nsprite = { texture = 'builtin:smoke', fps = 0.1, random_start = true }", larger, 0.2),
        ("sprite.texture = 'builtin:glow'\nsprite.cutoff = 0.1", larger, 0.2),
        ("sprite.shape = 'sphere'", both, 0.2),
        ("sprite.mesh = 'sheet.obj'", both, 0.06),
        ("sprite.mesh = 'builtin:rock'\nmodifier = [{ kind = 'spin', angle = [0, 360] }]", both, 0.06),
        ("sprite.mesh = 'builtin:knot'\nmodifier = [{ kind = 'spin', angle = [0, 360] }]", both, 0.06),
    ] {
        for &pixels in sizes {
            let [low, high] = [1, 16].map(|detail| {
                rig.change(|it| it.size = [100 * detail; 2]);
                rig.load(&specks(pixels, keys));
                rig.step();
                rig.picture().total().x / (detail * detail) as f32
            });
            assert!((low / high - 1.0).abs() < within, "{low} against {high} at {pixels} pixels: {keys}");
        }
    }
}

#[test]
fn faint_opaque_sprites_cover_their_area_on_every_path_and_hide_nothing() {
    // The wall is a later group, so it would paint over the specks if they came before it.
    let keys = "blend = 'opaque'\nsprite.shape = 'square'\ncolor = [1, 0, 0]\n[[emitter]]\nburst = 1\nsize = 20
        position = [0, 0, -2]\nblend = 'opaque'\nsprite.shape = 'square'\ncolor = [0, 1, 0]";
    let mut rig = Rig::with(&specks(0.5, keys), settings(|_| ()));
    rig.step();
    for path in rig.paths() {
        rig.change(|it| it.draw = path);
        let light = rig.picture().total();
        // The few that share a pixel hide a little of each other.
        near(light.x, 8100.0 * (1.0 - f32::exp(-2000.0 * 0.25 / 8100.0)), 8.0);
        near(light.x + light.y, 10_000.0, 10.0);
    }
}
