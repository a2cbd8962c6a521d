//! Particles that are drawn as one liquid surface.

use glam::Vec3;
use lutin::{SampleCount, Shading};

use crate::rig::*;

/// Nothing to reflect or to scatter, so that only what comes through the liquid is seen.
const DARK: &str = "lighting = { ambient = '#000', sun = '#000' }\n";
/// What is not reflected, head on.
const ENTERING: f32 = 0.93;

/// A slab that covers the middle 40 pixels, and is so many metres thick. Its spacing is a fifth of a metre.
fn slab(thickness: f32) -> String {
    format!(
        "[[emitter]]\nburst = {}\nshape = {{ kind = 'box', size = [4, 4, {thickness}] }}\nsprite.shape = 'liquid'
        color = [0.25, 0.5, 1]\nmodifier = [{{ kind = 'liquid', spacing = 0.2 }}]\n",
        (2000.0 * thickness).round()
    )
}

fn middle_of(picture: &LinearImage) -> Vec3 {
    (0..256).map(|i| picture.at(42 + i % 16, 42 + i / 16)).sum::<Vec3>() / 256.0
}

#[test]
fn light_falls_with_thickness_by_beers_law_on_every_path() {
    for thickness in [1.0, 2.0] {
        let mut rig = Rig::new(&format!("{FLAT_CAMERA}{DARK}background = '#fff'\n{}", slab(thickness)));
        on_each_path(&mut rig, |picture| {
            near3(middle_of(picture), Vec3::new(0.25, 0.5, 1.0).powf(thickness) * ENTERING, 0.04);
            // The outline stays within a ball's radius of the slab's.
            assert!(picture.at(26, 50) == Vec3::ONE && picture.at(32, 50).x < 0.6);
        });
        assert!(rig.report().passes.iter().any(|pass| pass.name == "liquid"));
    }
}

#[test]
fn a_flat_surface_is_smooth_and_reflects_the_sky() {
    let mut rig =
        Rig::new(&format!("{FLAT_CAMERA}{DARK}sky = {{ gradient = ['#fff'], reflection = '#fff' }}\n{}", slab(1.0)));
    rig.edit("emitter.0.color", [0.0, 0.0, 0.0]);
    let picture = rig.picture();
    (0..400).for_each(|i| near(picture.at(40 + i % 20, 40 + i / 20).x, 1.0 - ENTERING, 0.01));
}

#[test]
fn a_tilted_surface_bends_what_is_behind_it_as_snell_says() {
    // The wall's red tells where a pixel was read from.
    let wall = "v -5 -5 0 0 0 0\nv 5 -5 0 1 0 0\nv 5 5 0 1 0 0\nv -5 5 0 0 0 0\nf 1 2 3 4";
    let text = format!(
        "camera = {{ position = [0, 0, 50], fov = 11.42, projection = 'orthographic' }}
        lighting = {{ ambient = '#000', sun = '#fff', sun_direction = [0, 0, 1] }}
        [[solid]]\nkind = 'mesh'\nfile = 'wall.obj'\ncenter = [0, 0, -4]\n{}rotation = [0, 30, 0]",
        slab(2.0).replace("[0.25, 0.5, 1]", "[1, 1, 1]")
    );
    let picture = Rig::with(&effect_with_files(&text, &[("wall.obj", wall.as_bytes())]), settings(|_| ())).picture();
    // The surface's glint is white, so green tells how much of the red is that.
    let seen = middle_of(&picture);
    let bend = 30f32.to_radians() - (0.5f32 / 1.33).asin();
    near(10.0 * (seen.x - seen.y) / ENTERING - 5.0, -bend.sin() * 2.0 / 30f32.to_radians().cos(), 0.1);
}

#[test]
fn it_hides_and_is_hidden_by_scenery_and_other_particles() {
    let green = |z: f32| {
        [
            format!("[[emitter]]\nburst = 1\nposition = [0, 0, {z}]\nsize = 1\ncolor = '#0f0'\nblend = 'opaque'"),
            format!("[[emitter]]\nburst = 1\nposition = [0, 0, {z}]\nsize = 1\ncolor = '#0f0'\nsoft = 0.1"),
            format!("[[solid]]\nkind = 'box'\ncenter = [0, 0, {z}]\nsize = [1, 1, 0.1]\nsurface.color = '#0f0'"),
        ]
    };
    let lighting = "lighting = { ambient = [0, 1.43, 0], sun = '#000' }\n";
    let ink = slab(1.0).replace("[0.25, 0.5, 1]", "[1, 0, 1]");
    for (z, is_seen) in [(2.0, true), (-2.0, false)] {
        for (thing, samples) in green(z).iter().zip([SampleCount::One, SampleCount::Four, SampleCount::Four]) {
            let effect = effect(&format!("{FLAT_CAMERA}{lighting}{ink}{thing}"));
            let green = Rig::with(&effect, settings(|it| it.samples = samples)).picture().at(50, 50).y;
            assert!(if is_seen { green > 0.95 } else { green < 0.25 }, "{green} with {thing}");
        }
    }
}

#[test]
fn scenery_casts_its_shadow_on_it() {
    let lighting = "lighting = { ambient = '#000', sun = '#fff', sun_direction = [1, 0, 1], shadow_radius = 8 }\n";
    // From beside the slab, the board shades the middle of its upper half.
    let board = "[[solid]]\nkind = 'box'\ncenter = [3.5, 1.5, 4]\nsize = [2, 3, 0.1]";
    let text = format!("{FLAT_CAMERA}{lighting}{}shadows = true\nshadow_strength = 0.001\n{board}", slab(1.0));
    let picture = Rig::new(&text).picture();
    let (shaded, lit) = (picture.at(50, 40).z, picture.at(50, 60).z);
    assert!(lit > 0.05 && shaded < 0.02 * lit, "{shaded} against {lit}");
}

#[test]
fn foam_forms_only_where_it_is_violent() {
    let whiteness = |keys: &str, foam: f32| {
        let text = format!(
            "camera = {{ position = [0, 3, 0.1], fov = 25 }}\nlighting = {{ ambient = '#fff', sun = '#000' }}
            [[emitter]]\nburst = 1024\nshape = {{ kind = 'box', size = [0.8, 0.2, 0.8] }}\nsprite.shape = 'liquid'
            color = [0, 0, 0]\nmodifier = [{{ kind = 'liquid', foam = {foam} }}, {keys}]
            [[collider]]\nkind = 'box'\ninside = true\nsize = [3, 3, 3]\nrestitution = 0"
        );
        let mut rig = Rig::new(&text);
        rig.simulate(0.05).unwrap();
        middle_of(&rig.picture()).x
    };
    let violent = "{ kind = 'formula', at = 'birth', code = 'velocity.x = 2.0 * sign(position.z);' }";
    near(whiteness("", 30.0), whiteness("", 0.0), 0.01);
    assert!(whiteness(violent, 30.0) > whiteness(violent, 0.0) + 0.1);
}

#[test]
fn a_heat_map_shows_its_sprites() {
    let mut rig =
        Rig::with(&effect(&format!("{FLAT_CAMERA}{}", slab(1.0))), settings(|it| it.shading = Shading::Overdraw));
    assert!(middle_of(&rig.picture()).length() > 0.1);
    assert!(rig.report().passes.iter().all(|pass| pass.name != "liquid"));
}
