//! Emitters that are drawn at half resolution.

use lutin::DrawPath;

use crate::rig::*;

/// The pictures at full resolution and at half, and the fragments of each. The tiled path has none.
fn both_ways(rig: &mut Rig) -> [(LinearImage, u64); 2] {
    [false, true].map(|is_half| {
        rig.edit("emitter.0.half_resolution", is_half);
        (rig.picture(), rig.reports().pop().unwrap().fragments.unwrap_or(0))
    })
}

#[test]
fn soft_sprites_look_the_same_from_a_quarter_of_the_fragments_on_every_path() {
    let text = "[[emitter]]\nburst = 40\nshape = { kind = 'sphere', radius = 2 }\nsize = 2\nsprite.shape = 'glow'
        soft = 0.5\ncolor = [[0, 0, 0, 0.3], [1, 1, 1, 0.8]]
        [[solid]]\nkind = 'plane'\npoint = [0, -1, 0]";
    // With odd sides, the small picture is not exactly half the size.
    let mut rig = Rig::with(&effect(text), settings(|it| it.size = [201, 151]));
    for path in rig.paths() {
        rig.change(|it| it.draw = path);
        let [(full, all), (half, fewer)] = both_ways(&mut rig);
        assert!(full.difference(&half) < 0.02, "{path}: {}", full.difference(&half));
        if path != DrawPath::Tiled {
            near(fewer as f32 / all as f32, 0.25, 0.01);
        }
    }
}

#[test]
fn light_behind_the_scenery_neither_bleeds_over_its_edges_nor_leaves_a_gap() {
    let solid = |keys: &str| format!("[[solid]]\n{keys}\nsurface = {{ color = [0, 0, 0] }}\n");
    let text = [
        "[[emitter]]\nburst = 1\nsize = 90\nposition = [0, 0, -3]\nsprite.shape = 'square'\nblend = 'additive'
        color = [0.8, 0, 0]\n",
        &solid("kind = 'sphere'\ncenter = [-1.5, 0, 0]\nradius = 0.9"),
        &solid("kind = 'box'\ncenter = [1.2, 0.5, 0]\nsize = [1.03, 1.03, 0.1]"),
        &solid("kind = 'box'\ncenter = [0.5, -1.2, 0]\nsize = [3, 0.1, 0.01]\nrotation = [0, 0, 20]"),
    ];
    for camera in ["", FLAT_CAMERA] {
        let mut rig = Rig::with(&effect(&format!("{camera}{}", text.concat())), settings(|it| it.size = [301, 200]));
        let [(full, _), (half, _)] = both_ways(&mut rig);
        let lit = full.lit(0, 0.7).len();
        assert!((40_000..60_000).contains(&lit), "{lit}");
        // A plain bilinear filter would get hundreds wrong. A corner one pixel across may have no sample of its own.
        let wrong = full.pixels.iter().zip(&half.pixels).filter(|(a, b)| a.distance(**b) > 0.03).count();
        assert!(wrong <= 4, "{wrong} pixels with `{camera}`");
    }
}

#[test]
fn a_size_in_pixels_holds_and_full_resolution_sprites_are_in_front() {
    let square = |keys: &str| format!("[[emitter]]\nburst = 1\nsprite.shape = 'square'\nfacing = 'pixels'\n{keys}\n");
    let half = square("size = 40\nhalf_resolution = true\ncolor = [1, 0, 0]\nposition = [0, 0, 1]");
    let picture = Rig::new(&format!("{FLAT_CAMERA}{half}{}", square("size = 10\ncolor = [0, 1, 0]"))).picture();
    assert_eq!((picture.extent(0), picture.extent(1)), ([40, 40], [10, 10]));
    near(picture.total().x, 1500.0, 10.0);
}

#[test]
fn asking_for_it_where_it_cannot_apply_gives_a_warning() {
    let warnings = effect("[[emitter]]\nburst = 1\nblend = 'opaque'\nhalf_resolution = true").warnings();
    assert!(warnings.len() == 1 && warnings[0].to_string().contains("only to blended sprites"), "{warnings:?}");
}
