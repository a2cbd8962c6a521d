//! What a particle stores for its formulas, and formulas that place it.

use glam::Vec3;
use lutin::{Effect, Instance};

use super::formula;
use crate::rig::*;

#[test]
fn attributes_start_as_written_and_are_carried_through_deaths_and_bounces() {
    let text = format!(
        "collider = [{{ kind = 'plane' }}]
        [[emitter]]
        rate = 100
        lifetime = [0.3, 2]
        position = [0, 0.2, 0]
        attributes = {{ Heat = 2, tint = [0.1, 0.2, 0.3], mark = '#00ff0080' }}
        modifier = [{{ kind = 'gravity' }}, {}, {}, {}]",
        formula("birth", "tint.y += float(id);"),
        formula("step", "heat += 3.0 * dt;"),
        formula("draw", "size = Heat; color = vec4(tint * mark.g, mark.a);"),
    );
    each_way(&text, &RATES, |rig| {
        let particles = rig.after(1.0);
        assert!(particles.len() > 60 && particles.iter().any(|it| it.bounces > 1));
        for it in particles {
            near(it.size, 2.0 + 3.0 * it.age, 1e-4);
            near3(Vec3::from_slice(&it.color), [0.1, 0.2 + it.id as f32, 0.3], 1e-4);
            near(it.color[3], 128.0 / 255.0, 1e-6);
        }
    });
}

#[test]
fn only_the_numbers_that_are_read_take_memory() {
    let bytes = |code| {
        let text =
            format!("[[emitter]]\nburst = 32_000\nattributes.a = [1, 2, 3]\nmodifier = [{}]", formula("draw", code));
        let memory = Rig::new(&text).world().memory();
        memory.resources.iter().filter(|it| it.name.contains("attributes")).map(|it| it.bytes).sum::<u64>() / 64_000
    };
    assert_eq!(["size = 1.0;", "size = a.y;", "color.rgb = a;", "size = birth_position.x;"].map(bytes), [0, 4, 12, 4]);
}

#[test]
fn a_formula_sees_the_place_and_the_normal_of_birth_in_its_own_space() {
    let text = format!(
        "[[emitter]]
        burst = 50
        shape = {{ kind = 'sphere', radius = 2, surface = true }}
        modifier = [{}, {}, {}]",
        formula("birth", "position += birth_normal;"),
        formula("step", "velocity = 4.0 * birth_normal;"),
        formula("draw", "size = distance(position, birth_position); color.r = length(birth_position);"),
    );
    let check = |it: &lutin::Particle, center: Vec3, scale: f32| {
        near(position(it).distance(center), 7.0 * scale, 2e-3);
        near(it.size, 4.0 * scale, 2e-3);
        near(it.color[0], 3.0, 1e-3);
    };
    each_way(&text, &[60.0], |rig| rig.after(1.0).iter().for_each(|it| check(it, Vec3::ZERO, 1.0)));

    let mut rig = Rig::empty();
    let (handle, mut instance) = (rig.world_mut().load(&effect(&text), 2).unwrap(), Instance::at([9.0, 0.0, 0.0]));
    (instance.scale, instance.rotation) = (0.5, glam::Quat::from_rotation_z(1.0).into());
    rig.world_mut().spawn(handle, instance).unwrap();
    let particles = rig.after(1.0);
    assert_eq!(particles.len(), 50);
    particles.iter().for_each(|it| check(it, 9.0 * Vec3::X, 0.5));
}

#[test]
fn a_step_ends_where_its_formula_has_put_it_and_other_axes_move_as_ever() {
    let emitter = |name, code| {
        let modifiers = format!("[{{ kind = 'gravity', acceleration = [1, 2, 0] }}, {}]", formula("step", code));
        format!("[[emitter]]\nname = '{name}'\nburst = 1\nvelocity.speed = 3\nmodifier = {modifiers}\n")
    };
    let text =
        emitter("placed", "position.xz = vec2(cos(time), sin(age));") + &emitter("shifted", "position.y += 5.0 * dt;");
    each_way(&text, &RATES, |rig| {
        let particles = rig.after(2.0);
        near3(position(of(&particles, "placed")[0]), [2f32.cos(), 10.0, 2f32.sin()], 1e-3);
        near3(position(of(&particles, "shifted")[0]), [2.0, 20.0, 0.0], 1e-3);
    });
}

#[test]
fn a_nan_in_an_attribute_or_a_position_kills_the_particle() {
    for code in ["heat /= float(id);", "position.x = heat / float(id);"] {
        let modifiers = format!("[{}, {}]", formula("step", code), formula("draw", "size = heat;"));
        each_way(&format!("[[emitter]]\nburst = 2\nattributes.heat = 1\nmodifier = {modifiers}"), &[60.0], |rig| {
            assert_eq!((rig.after(0.1).len(), rig.report().failed()), (1, 1), "{code}");
        });
    }
}

#[test]
fn mistakes_are_named() {
    let error = |keys: &str| Effect::parse(&format!("format = 1\nproperties.k = 1\n[[emitter]]\n{keys}")).unwrap_err();
    for (keys, expected) in [
        ("attributes.k = 1", "attributes.k: a property has this name"),
        ("attributes.age = 1", "attributes.age: formulas have a variable of this name"),
        ("attributes = { a = [1, 2, 3], b = [1, 2, 3], c = [1, 2, 3] }", "these are 9 numbers; store at most 8"),
        (&format!("attributes.a = 1\nmodifier = [{}]", formula("draw", "a = 2.0;")), "`a` cannot be changed at draw"),
        (&format!("modifier = [{}]", formula("birth", "velocity = birth_position;")), "no `birth_position` at birth"),
    ] {
        assert!(error(keys).to_string().contains(expected), "{}", error(keys));
    }
    // A file could always use these names for its own properties.
    let text = "properties = { birth_normal = 3, shape = '#f00' }\n[[emitter]]\nburst = 1\ncolor = 'shape'";
    let particles = Rig::new(&format!("{text}\nmodifier = [{}]", formula("draw", "size = birth_normal;"))).after(0.1);
    assert_eq!((particles[0].size, particles[0].color), (3.0, [1.0, 0.0, 0.0, 1.0]));
}
