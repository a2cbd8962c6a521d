//! `order = "depth"`, which puts all that is blended in one order.

use glam::Vec3;
use lutin::Reporting;

use crate::rig::*;

/// Things that cover the middle of the picture after a second, with their keys and whether they are additive.
const KINDS: [(&str, bool); 6] = [
    ("burst = 1\nsize = 4\nsprite.shape = 'square'", false),
    ("burst = 1\nsize = 4\nsprite.shape = 'square'\nblend = 'additive'", true),
    ("burst = 2\ncapacity = 4\nshape = { kind = 'grid', size = [8, 0] }\nribbon.width = 8", false),
    ("burst = 2\ncapacity = 4\nshape = { kind = 'grid', size = [8, 0] }\nribbon.width = 8\nblend = 'additive'", true),
    (TRAIL, false),
    ("burst = 1\nlifetime = 0.9\nblend = 'additive'\ntrail = { outlive = true, duration = 2, width = 80, taper = false, gradient = ['#fff'] }
     velocity = { direction = [1, 0, 0], speed = 4 }", true),
];
/// That of an opaque particle.
const TRAIL: &str = "burst = 1\nsprite.shape = 'sphere'\nvelocity = { direction = [1, 0, 0], speed = 4 }
    trail = { duration = 2, width = 80, taper = false, gradient = ['#fff'] }";

fn emitter(keys: &str, color: Vec3, z: f32) -> String {
    format!("[[emitter]]\n{keys}\ncolor = {color}\nalpha = 0.5\nposition = [-1, 0, {z}]\n")
}

#[test]
fn sprites_trails_and_ribbons_are_blended_from_far_to_near() {
    let colors = [[0.6, 0.0, 0.0], [0.0, 0.5, 0.1], [0.1, 0.0, 0.7], [0.3, 0.1, 0.0], [0.0, 0.3, 0.4], [0.2, 0.0, 0.1]];
    for depths in [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0], [3, 0, 5, 1, 2, 4]] {
        let emitters: String = (0..6).map(|i| emitter(KINDS[i].0, colors[i].into(), 0.5 * depths[i] as f32)).collect();
        let mut far_to_near = [0, 1, 2, 3, 4, 5];
        far_to_near.sort_by_key(|&i| depths[i]);
        let over = |behind: Vec3, i: usize| 0.5 * Vec3::from(colors[i]) + behind * if KINDS[i].1 { 1.0 } else { 0.5 };
        each_way(&format!("order = 'depth'\n{FLAT_CAMERA}{emitters}"), &[60.0], |rig| {
            assert_eq!(rig.after(1.0).len(), 7);
            near3(rig.picture().at(50, 50), far_to_near.into_iter().fold(Vec3::ZERO, over), 0.01);
        });
    }
}

#[test]
fn an_additive_sprite_behind_an_alpha_one_is_dimmed_on_every_path_and_only_in_that_order() {
    let emitters = emitter(KINDS[0].0, Vec3::X, 1.0) + &emitter(KINDS[1].0, Vec3::Y, 0.0);
    for (order, green) in [("depth", 0.25), ("kind", 0.5)] {
        let mut rig = Rig::new(&format!("order = '{order}'\n{FLAT_CAMERA}{emitters}"));
        on_each_path(&mut rig, |picture| near3(picture.at(50, 50), [0.5, green, 0.0], 0.01));
    }
}

#[test]
fn a_listed_trail_looks_as_one_with_its_own_draw_does_and_is_charged_to_its_emitter() {
    let text = "collider = [{ kind = 'plane' }]\ncamera = { position = [0, 2, 5], target = [0, 1, 0] }
        [[emitter]]\nname = 'a'\nrate = 30\nlifetime = 0.7\nposition = [0, 1, 0]\nvelocity = { spread = 180, speed = 4 }
        blend = 'additive'\nalpha = 0.4\nsize = 0.3\nmodifier = [{ kind = 'gravity' }]\nsprite.texture = 'builtin:spark'
        trail = { outlive = true, texture = 'builtin:glow', tile = 1 }";
    let [by_kind, by_depth] = ["kind", "depth"].map(|order| {
        let mut rig = Rig::new(&format!("order = '{order}'\n{text}"));
        rig.simulate(1.0).unwrap();
        rig.change(|it| it.reporting = Reporting::Detail);
        let parts = rig.report().nodes.into_iter().filter(|node| node.name == "blended").flat_map(|node| node.parts);
        assert!(parts.map(|part| part.emitter).all(|emitter| emitter.as_deref() == Some("a")));
        rig.picture()
    });
    assert!(by_kind.lit(0, 0.05).len() > 200);
    assert!(by_kind.difference(&by_depth) < 0.03, "{}", by_kind.difference(&by_depth));
}
