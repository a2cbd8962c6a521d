//! Sprites that bend the picture behind them.

use lutin::{Instance, SampleCount};

use crate::rig::*;

/// A wall whose red rises from 0 to 1 across the picture, so that a pixel's red tells where it was read from.
fn with_wall(text: &str) -> lutin::Effect {
    let wall = "v -5 -5 0 0 0 0\nv 5 -5 0 1 0 0\nv 5 5 0 1 0 0\nv -5 5 0 0 0 0\nf 1 2 3 4";
    let scenery = "lighting = { ambient = '#000', sun = '#fff', sun_direction = [0, 0, 1] }
        [[solid]]\nkind = 'mesh'\nfile = 'wall.obj'\ncenter = [0, 0, -2]";
    let leaning_right = png_of(|_, _| [255, 128, 128, 255]);
    let files =
        [("wall.obj", wall.as_bytes()), ("normals.png", &leaning_right), ("white.png", &png_of(|_, _| [255; 4]))];
    effect_with_files(&format!("{FLAT_CAMERA}{scenery}\n{text}"), &files)
}

const LENS: &str = "[[emitter]]\nburst = 1\nsize = 6\nsprite.shape = 'square'\ndistortion = 0.15\n";

fn read_from(picture: &LinearImage, x: usize) -> f32 {
    100.0 * picture.at(x, 50).x - 0.5
}

#[test]
fn a_sprite_magnifies_by_its_strength_times_its_alpha_on_every_path() {
    // At its edge, 30 pixels from the middle, the shift is 15 pixels.
    for (keys, share) in [("", 0.5), ("alpha = 0.4", 0.2), ("modifier = [{ kind = 'spin', angle = 90 }]", 0.5)] {
        on_each_path(&mut Rig::with(&with_wall(&format!("{LENS}{keys}")), settings(|_| ())), |picture| {
            for x in (2..100).step_by(5) {
                let shift = if (20..80).contains(&x) { share * (49.5 - x as f32) } else { 0.0 };
                near(read_from(picture, x), x as f32 + shift, 0.6);
            }
            assert_eq!(picture.total().y, 0.0);
        });
    }
}

#[test]
fn a_normal_map_gives_the_direction_in_an_instance_too() {
    let lens =
        LENS.replace("sprite.shape = 'square'", "sprite = { texture = 'white.png', normal_map = 'normals.png' }");
    let mut rig = Rig::with(&with_wall("[[emitter]]\ncapacity = 1"), settings(|_| ()));
    let handle = rig.world_mut().load(&with_wall(&lens), 2).unwrap();
    rig.world_mut().spawn(handle, Instance::at([1.0, 0.0, 0.0])).unwrap();
    rig.simulate(0.1).unwrap();
    let picture = rig.picture();
    [(25, 25.0), (35, 20.0), (85, 70.0)].into_iter().for_each(|(x, from)| near(read_from(&picture, x), from, 0.6));
    assert!(rig.report().passes.iter().any(|pass| pass.name == "distortion"));
}

#[test]
fn what_is_in_front_is_neither_bent_nor_dragged_in() {
    let in_front = [
        "[[solid]]\nkind = 'box'\ncenter = [0.43, 0, 1]\nsize = [1, 9, 0.1]\nsurface.color = '#0f0'",
        "[[emitter]]\nburst = 1\nposition = [0.43, 0, 1]\nsize = 2\ncolor = '#0f0'\nblend = 'opaque'",
        "[[emitter]]\nburst = 1\nposition = [0.43, 0, 1]\nsize = 2\ncolor = '#0f0'\nalpha = 0.5",
    ];
    for (thing, samples) in in_front.into_iter().flat_map(|it| [(it, SampleCount::One), (it, SampleCount::Four)]) {
        let mut rig = Rig::with(&with_wall(&format!("{LENS}{thing}")), settings(|it| it.samples = samples));
        let bent = rig.picture();
        rig.edit("emitter.0.alpha", 0);
        let plain = rig.picture();
        assert!(plain.total().y > 100.0 && plain.difference(&bent) > 0.02);
        let worst = bent.pixels.iter().zip(&plain.pixels).map(|(a, b)| (a.y - b.y).abs()).fold(0.0, f32::max);
        assert!(worst < 0.005, "{worst} with {samples} samples: {thing}");
    }
}
