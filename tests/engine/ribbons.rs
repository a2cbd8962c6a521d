//! Ribbons that join particles, and textures that stay where they were laid down.

use glam::Vec2;
use lutin::{Effect, Instance};

use crate::rig::*;

/// With a plain white `white.png`, and `a.png` from `quarters_png`.
fn with_textures(text: &str) -> Effect {
    let files = [("white.png", &png_of(|_, _| [255; 4])[..]), ("a.png", &quarters_png())];
    effect_with_files(&format!("{FLAT_CAMERA}{text}"), &files)
}

/// So many `births` at once, which `code` places. `i` is the number of each.
fn placed(births: u32, ribbon: &str, code: &str) -> String {
    format!(
        "[[emitter]]\nburst = {births}\nribbon = {{ {ribbon} }}
        modifier = [{{ kind = 'formula', at = 'birth', code = 'float i = float(id); position.xy += {code};' }}]\n"
    )
}

#[test]
fn a_ribbon_has_its_width_and_fades_toward_its_edges() {
    each_way_with(&with_textures(&placed(5, "width = 2", "vec2(2.0 * i - 4.0, 0)")), &[60.0], |rig| {
        on_each_path(rig, |picture| {
            for (x, y) in (10..90).flat_map(|x| (35..65).map(move |y| (x, y))) {
                near(picture.at(x, y).x, (1.0 - ((y as f32 - 49.5) / 10.0).powi(2)).max(0.0), 0.01);
            }
            assert_eq!(picture.lit(0, 0.0).len(), 80 * 20);
        });
    });
}

#[test]
fn corners_are_mitred_with_no_overlap_and_no_gap() {
    // Two right angles, and a particle that is on top of the one before it.
    let code = "vec2(i < 1.5 ? -3 : 3, i < 0.5 || i > 2.5 ? -3 : 3)";
    let text = placed(5, "width = 1, texture = 'white.png'", code) + "alpha = 0.5\nblend = 'additive'";
    let picture = Rig::with(&with_textures(&text), settings(|_| ())).picture();
    for (x, y) in (0..100).flat_map(|x| (0..100).map(move |y| (x, y))) {
        let within = |low, high| (low..high).contains(&x) && (low..80).contains(&y);
        near(picture.at(x, y).x, if within(15, 85) && !within(25, 75) { 0.5 } else { 0.0 }, 0.005);
    }
}

#[test]
fn the_living_are_joined_in_order_of_birth_whatever_their_slots() {
    // Births take the slots of the dead, and 3,000 are too many for the short sort.
    for population in [40, 3000] {
        let code = format!("3.0 * vec2(cos(i * {0}), sin(i * {0}))", 3.0 / population as f32);
        let text = placed(0, "width = 0.4, texture = 'white.png'", &code)
            .replace("burst = 0", &format!("population = {population}"));
        each_way_with(&with_textures(&format!("{text}lifetime = [0.9, 1]")), &[60.0], |rig| {
            let ids = Vec::from_iter(by_id(rig.after(0.95)).iter().map(|it| it.id));
            assert!(ids[ids.len() - 1] > population && ids[0] < population / 4);
            let radii = Vec::from_iter(
                rig.picture().lit(0, 0.0).iter().map(|&[x, y]| Vec2::new(x as f32 - 49.5, y as f32 - 49.5).length()),
            );
            assert!(radii.len() > 400 && radii.iter().all(|radius| (26.0..32.5).contains(radius)));
        });
    }
}

#[test]
fn points_and_instances_each_start_a_new_ribbon() {
    let rows = placed(
        6,
        "width = 0.4, points = 3, texture = 'white.png', gradient = ['#f00', '#00f']",
        "vec2(mod(i, 3.0) - 1.0, floor(i / 3.0))",
    );
    let of_events = placed(0, "width = 0.4, points = 3, texture = 'white.png'", "vec2(0)")
        .replace("burst = 0", "parent = { emitter = 'a', count = 3 }\nshape = { kind = 'line', from = [-1, 0, 0] }")
        + "[[emitter]]\nname = 'a'\nburst = 2\nlifetime = 0.05
        modifier = [{ kind = 'formula', at = 'birth', code = 'position.y += float(id);' }]";
    for (text, has_gradient) in [(rows, true), (of_events, false)] {
        let mut rig = Rig::empty();
        let handle = rig.world_mut().load(&with_textures(&text), 4).unwrap();
        for y in [-3.0, 2.0] {
            rig.world_mut().spawn(handle, Instance::at([0.0, y, 0.0])).unwrap();
        }
        rig.simulate(0.2).unwrap();
        let picture = rig.picture();
        let mut rows = Vec::from_iter(picture.lit(2, 0.0).iter().map(|&[_, y]| y));
        rows.dedup();
        assert_eq!(rows, [20, 30, 70, 80].map(|y| [y - 2, y - 1, y, y + 1]).concat());
        for y in [20, 30, 70, 80].into_iter().filter(|_| has_gradient) {
            near3(picture.at(54, y), [0.725, 0.0, 0.275], 0.01);
        }
    }
}

#[test]
fn its_texture_is_stretched_or_tiled_from_the_youngest_and_it_can_taper() {
    // The particles are unevenly spaced, from pixel 10 to pixel 90.
    let text = placed(3, "width = 2, texture = 'a.png'", "vec2(i < 0.5 ? -4 : i < 1.5 ? 2 : 4, 0)");
    let mut rig = Rig::with(&with_textures(&text), settings(|_| ()));
    let picture = rig.picture();
    near3(picture.at(65, 45), [0.0, 1.0, 1.0], 0.01);
    near3(picture.at(75, 55), [1.0, 0.0, 1.0], 0.01);
    rig.edit("emitter.0.ribbon.tile", 1.2);
    let picture = rig.picture();
    (0..13).for_each(|half| near(picture.at(87 - 6 * half, 45).x, f32::from(half % 2 == 0), 0.02));
    rig.edit("emitter.0.ribbon.taper", true);
    let picture = rig.picture();
    let widths = [69, 89].map(|x| (0..100).filter(|&y| picture.at(x, y).z > 0.0).count());
    assert_eq!(widths, [14, 20]);
}

#[test]
fn its_facing_can_keep_it_on_a_plane_or_along_an_axis() {
    let text = placed(2, "width = 4, texture = 'white.png'", "vec2(8.0 * i - 4.0, 0)");
    for (keys, height) in [
        ("facing = 'plane'\naxis = [0, 0.866, 0.5]", 20),
        ("facing = 'axis'\naxis = [0, 0.6, 0.8]", 24),
        ("facing = 'pixels'", 4),
    ] {
        let mut rig = Rig::with(&with_textures(&format!("{text}{keys}")), settings(|_| ()));
        assert_eq!(rig.picture().extent(0), [80, height], "{keys}");
    }
}

#[test]
fn a_fixed_texture_stays_where_it_was_laid_down() {
    let style = "texture = 'a.png', tile = 1.2, fixed = true";
    // Each starts at pixel 10. The particle slows down, and the emitter keeps to 80 pixels a second.
    let trail = format!(
        "[[emitter]]\nburst = 1\nposition = [-4, 0, 0]\nvelocity = {{ direction = [1, 0, 0], speed = 11 }}\nsize = 1
        trail = {{ duration = 0.6, taper = false, gradient = ['#fff'], {style} }}\nmodifier = [{{ kind = 'drag', rate = 0.8 }}]"
    );
    let ribbon = format!(
        "[[emitter]]\nrate = 37\nlifetime = 0.6\nribbon = {{ width = 1, {style} }}
        path = {{ points = [[-4, 0, 0], [12, 0, 0]], period = 4, smooth = false }}"
    );
    let check = |rig: &mut Rig| {
        rig.simulate(0.7).unwrap();
        for _ in 0..4 {
            rig.advance(0.031);
            let picture = rig.picture();
            [7, 8].into_iter().for_each(|half| near(picture.at(13 + 6 * half, 47).x, f32::from(half % 2 == 1), 0.02));
            assert_eq!(picture.at(15, 47).z, 0.0);
        }
    };
    for text in [format!("order = 'depth'\n{trail}"), trail, ribbon] {
        each_way_with(&with_textures(&text), &[60.0, 240.0], check);
        let mut rig = Rig::empty();
        let handle = rig.world_mut().load(&with_textures(&text), 2).unwrap();
        rig.world_mut().spawn(handle, Instance::at([0.0; 3])).unwrap();
        check(&mut rig);
    }
}

#[test]
fn ribbons_have_a_row_and_their_particles_can_be_read() {
    let mut rig =
        Rig::with(&with_textures(&format!("order = 'depth'\n{}", placed(5, "", "vec2(i)"))), settings(|_| ()));
    assert_eq!(rig.after(0.1).len(), 5);
    let report = rig.report();
    assert!(report.passes.iter().any(|pass| pass.name == "ribbons" && pass.bytes > 0));
    assert_eq!(report.rasterized, 4);
}
