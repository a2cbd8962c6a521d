//! Liquid and sand, against experiments and closed forms.

use glam::{Vec3, Vec3Swizzles};
use lutin::{Barriers, Collider, ColliderShape, Effect, Instance, Particle, Renderer, Simulation};

use crate::rig::*;

const GRAVITY: &str = "{ kind = 'gravity' }";
const WATER: &str = "kind = 'liquid'";

/// An emitter that fills a box from its lowest `corner`. `material` holds its modifier's other keys.
fn filled(corner: [f32; 3], size: [f32; 3], spacing: f32, material: &str, forces: &str) -> String {
    let count = (Vec3::from(size).element_product() / spacing.powi(3)).round();
    let center = (Vec3::from(corner) + Vec3::from(size) / 2.0).to_array();
    format!(
        "[[emitter]]\nburst = {count}\nposition = {center:?}\nshape = {{ kind = 'box', size = {size:?} }}
        modifier = [{{ {material}, spacing = {spacing} }}, {forces}]\n"
    )
}

/// Its lowest corner is at the origin.
fn tank(size: [f32; 3]) -> String {
    let center = size.map(|side| side / 2.0);
    format!("[[collider]]\nkind = 'box'\ninside = true\ncenter = {center:?}\nsize = {size:?}\nrestitution = 0\n")
}

fn mean_of(particles: &[Particle], value: fn(&Particle) -> Vec3) -> Vec3 {
    Vec3::from_array([0, 1, 2].map(|axis| mean(particles.iter().map(|it| value(it)[axis]))))
}

fn rms_speed(particles: &[Particle]) -> f32 {
    mean(particles.iter().map(|it| velocity(it).length_squared())).sqrt()
}

#[test]
fn a_dam_breaks_as_martin_and_moyce_measured() {
    const FRONT: [(f64, f32); 8] = [
        (0.832, 1.217),
        (1.219, 1.474),
        (1.997, 2.292),
        (2.547, 2.995),
        (3.345, 4.134),
        (4.034, 4.944),
        (4.418, 5.881),
        (5.091, 6.980),
    ];
    let width = 0.4;
    let column = filled([0.0; 3], [width, 2.0 * width, 0.2], 0.025, "kind = 'liquid', depth = 0.8", GRAVITY);
    let mut rig = Rig::new(&format!("{column}{}", tank([4.0, 2.0, 0.2])));
    for (time, expected) in FRONT {
        let seconds = time / (2.0 * 9.81 / f64::from(width)).sqrt();
        rig.restart().unwrap();
        let mut reached = Vec::from_iter(rig.after(seconds).iter().map(|it| it.position[0]));
        reached.sort_by(f32::total_cmp);
        // The few drops that run ahead are not the front.
        let front = reached[reached.len() * 199 / 200] / width;
        eprintln!("T = {time}: Z = {front}, against {expected}");
        near(front / expected, 1.0, 0.15);
    }
}

#[test]
fn still_water_starts_calm_and_keeps_its_volume_for_a_minute() {
    let pool = filled([0.0; 3], [0.8, 0.5, 0.6], 0.05, WATER, GRAVITY);
    let mut rig = Rig::with(&effect(&format!("{pool}{}", tank([0.8, 2.0, 0.6]))), settings(|it| it.step_rate = 20.0));
    for (seconds, calm) in [(0.1, 0.2), (0.2, 0.2), (0.7, 0.1), (59.0, 0.02)] {
        let particles = rig.after(seconds);
        eprintln!("level {}, speed {}", 2.0 * mean_of(&particles, position).y, rms_speed(&particles));
        assert!(particles.len() == 1920 && rms_speed(&particles) < calm);
    }
    near(2.0 * mean_of(&rig.particles().unwrap(), position).y / 0.5, 1.0, 0.05);
}

#[test]
fn a_shape_filled_at_its_spacing_stays_still_without_gravity() {
    let shapes =
        [("kind = 'sphere', radius = 0.4", 2145), ("kind = 'cone', radius = 0.6", 3016), ("kind = 'box'", 8000)];
    for ((shape, count), kind) in shapes.into_iter().zip(["liquid", "sand", "liquid"]) {
        let text = format!("[[emitter]]\nburst = {count}\nshape = {{ {shape} }}\nmodifier = [{{ kind = '{kind}' }}]");
        let speed = rms_speed(&Rig::new(&text).after(0.25));
        assert!(speed < 0.05, "{shape}: {speed}");
    }
}

#[test]
fn two_emitters_meet_and_keep_their_momentum() {
    // A particle's mass goes with the cube of its spacing. The sand has half the water's mass.
    let water =
        filled([-0.5, 0.0, 0.0], [0.4; 3], 0.05, WATER, "") + "velocity = { direction = [1, 0, 0], speed = 2 }\n";
    let sand = filled([0.0, 0.1, 0.0], [0.2, 0.4, 0.4], 0.04, "kind = 'sand'", "");
    each_way(&format!("{water}{sand}"), &[60.0], |rig| {
        let particles = rig.after(0.4);
        let [water, sand] = ["emitter1", "emitter2"].map(|name| of(&particles, name));
        assert_eq!((water.len(), sand.len()), (512, 500));
        let [water, sand] = [water, sand].map(|it| it.iter().map(|it| velocity(it)).sum::<Vec3>() / it.len() as f32);
        near3(water + 0.5 * sand, [2.0, 0.0, 0.0], 2e-3);
        assert!(sand.x > 0.8, "{sand}");
    });
}

#[test]
fn forces_act_on_it_as_on_any_particles() {
    let block = filled([0.0; 3], [0.3; 3], 0.05, WATER, "{ kind = 'gravity' }, { kind = 'drag', rate = 2 }");
    for space in ["", "space = 'local'\nworld_forces = true\nrotation = [0, 0, 90]"] {
        each_way(&format!("{block}{space}"), &[30.0], |rig| {
            let (particles, damped) = (rig.after(1.0), (1.0 - (-2.0f32).exp()) / 2.0);
            near3(mean_of(&particles, velocity), [0.0, -9.81 * damped, 0.0], 0.01);
            near3(mean_of(&particles, position), [0.15, 0.15 - 9.81 * (1.0 - damped) / 2.0, 0.15], 0.02);
        });
    }
}

#[test]
fn sand_falls_by_steps_of_any_length_and_lands_without_a_bounce() {
    let pool =
        format!("{}{}", filled([0.0, 0.5, 0.0], [0.3; 3], 0.05, "kind = 'sand'", GRAVITY), tank([0.3, 2.0, 0.3]));
    each_way(&pool, &[60.0], |rig| {
        let mut run = |pieces: &[f64]| pieces.iter().fold(Vec::new(), |_, &seconds| rig.after(seconds));
        near(mean_of(&run(&[0.04, 1e-6, 0.003, 0.007, 0.05, 0.025, 0.075]), velocity).y, -9.81 * 0.2, 0.002);
        let landed = run(&[0.02; 50]);
        assert!(rms_speed(&landed) < 0.05, "{}", rms_speed(&landed));
        near(mean_of(&landed, position).y, 0.15, 0.02);
    });
}

#[test]
fn liquid_lands_in_a_shaft_without_a_bounce_and_regains_its_volume() {
    let from = |height: f32| filled([0.0, height, 0.0], [0.3, 1.0, 0.3], 0.05, WATER, GRAVITY) + &tank([0.3, 4.0, 0.3]);
    let set_down = 2.0 * mean_of(&Rig::new(&from(0.0)).after(3.0), position).y;
    each_way(&from(1.0), &[60.0], |rig| {
        // It lands at 0.45 s, and an elastic one would be back at twice its height by 1 s.
        rig.simulate(0.5).unwrap();
        let heights = [0.25; 10].map(|seconds| 2.0 * mean_of(&rig.after(seconds), position).y);
        assert!(heights.iter().all(|&height| height < 1.05), "{heights:?}");
        near(heights[9], set_down, 0.03);
    });
}

#[test]
fn a_look_that_holds_the_material_is_scaled_too() {
    let mut effect =
        effect("[[emitter]]\nburst = 10\nlook = [{ name = 'a', modifier = [{ kind = 'sand', spacing = 0.2 }] }]");
    effect.set_population(80).unwrap();
    near(effect.get("emitter.0.look.0.modifier.0.spacing").unwrap().as_f64().unwrap() as f32, 0.1, 1e-6);
    near(Rig::with(&effect, settings(|_| ())).after(0.0)[0].size, 0.14, 1e-4);
}

#[test]
fn viscosity_damps_a_shear_wave_at_its_rate() {
    // Between walls that hold no shear, v = sin(k x) cos(k y), -cos(k x) sin(k y) decays by exp(-2 k² ν t).
    let vortex = "{ kind = 'formula', at = 'birth', code = 'vec2 p = 3.14159265 * position.xy; \
        velocity = 0.05 * vec3(sin(p.x) * cos(p.y), -cos(p.x) * sin(p.y), 0);' }";
    let speed_after = |viscosity: f32| {
        let liquid = filled([0.0; 3], [1.0, 1.0, 0.2], 0.05, &format!("{WATER}, viscosity = {viscosity}"), vortex);
        rms_speed(&Rig::new(&format!("{liquid}{}", tank([1.0, 1.0, 0.2]))).after(0.5))
    };
    let rate = (speed_after(0.0) / speed_after(0.05)).ln() / 0.5;
    near(rate / (2.0 * std::f32::consts::PI.powi(2) * 0.05), 1.0, 0.15);
    assert!(speed_after(5.0) < 0.003, "the substeps must keep up with the viscosity");
}

/// The slope of a cone of sand that starts at `slope`, after each of two seconds. All are in degrees.
fn slopes_of_heap(slope: f32, friction_angle: f32) -> [f32; 2] {
    let (volume, spacing) = (0.04, 0.025f32);
    let radius = (3.0 * volume / (std::f32::consts::PI * slope.to_radians().tan())).cbrt();
    let (height, count) = (radius * slope.to_radians().tan(), (volume / spacing.powi(3)).round());
    let mut rig = Rig::new(&format!(
        "[[emitter]]\nburst = {count}\nposition = [0, {height}, 0]\nrotation = [180, 0, 0]
        shape = {{ kind = 'cone', radius = {radius}, height = {height} }}
        modifier = [{{ kind = 'sand', spacing = {spacing}, depth = 0.3, friction_angle = {friction_angle} }}, {GRAVITY}]
        [[collider]]\nkind = 'plane'\nfriction = 2\nrestitution = 0"
    ));
    // In a cone, the mean height is a quarter of the whole, and the mean distance from the axis half the radius.
    [(); 2].map(|()| {
        let particles = rig.after(1.0);
        let spread = mean(particles.iter().map(|it| position(it).xz().length()));
        (2.0 * mean_of(&particles, position).y / spread).atan().to_degrees()
    })
}

#[test]
fn a_heap_holds_a_slope_below_its_friction_angle_and_no_steeper() {
    let [held, slumped, slippery] = [(27.0, 35.0), (50.0, 35.0), (27.0, 15.0)].map(|(a, b)| slopes_of_heap(a, b));
    eprintln!("{held:?} {slumped:?} {slippery:?}");
    near(held[1], 27.0, 1.5);
    near(held[1], held[0], 0.05);
    // These two are still settling, ever more slowly.
    near(slumped[1], 35.0, 4.0);
    near(slippery[1], 15.0, 4.0);
}

#[test]
fn every_kind_of_collider_holds_it_up() {
    let floor = "[[solid]]\nkind = 'box'\ncenter = [0, -0.5, 0]\nsize = [9, 1, 9]\n";
    let colliders = [
        "kind = 'plane'",
        "kind = 'box'\ncenter = [0, -0.5, 0]\nsize = [9, 1, 9]",
        "kind = 'sphere'\ncenter = [0, -30, 0]\nradius = 30",
        "kind = 'dome'",
        "kind = 'mesh'\nfile = 'builtin:hourglass-mould'\ncenter = [0, 2, 0]\nscale = 2",
        "kind = 'depth'",
    ];
    for collider in colliders {
        let block = filled([-0.2, 0.05, -0.2], [0.4; 3], 0.05, "kind = 'sand', friction_angle = 50", GRAVITY);
        let camera = "camera = { position = [0, 3, 1] }\n";
        let mut rig =
            Rig::new(&format!("{camera}{block}{floor}[[collider]]\n{collider}\nfriction = 2\nrestitution = 0"));
        let particles = rig.after(1.0);
        let lowest = particles.iter().map(|it| it.position[1]).fold(1.0, f32::min);
        // Particles that only bounced off it, each by itself, would all lie on it.
        let middle = mean_of(&particles, position).y;
        assert!(lowest > -0.04 && middle > 0.08 && rms_speed(&particles) < 0.1, "{collider}: {lowest}, {middle}");
    }
}

#[test]
fn a_moving_collider_gives_it_its_speed() {
    let block = filled([0.0; 3], [0.3; 3], 0.05, "kind = 'sand'", "");
    each_way(&block, &[60.0], |rig| {
        let paddle = |x: f32| Collider::new(ColliderShape::Box([0.4, 3.0, 3.0]), [x - 0.2, 0.0, 0.0]);
        let handle = rig.world_mut().add_collider(paddle(-0.1)).unwrap();
        for step in 1..=30 {
            rig.world_mut().set_collider(handle, paddle(-0.1 + step as f32 / 60.0)).unwrap();
            rig.simulate(1.0 / 60.0).unwrap();
        }
        rig.world_mut().remove_collider(handle).unwrap();
        near(mean_of(&rig.particles().unwrap(), velocity).x, 1.0, 0.1);
    });
}

const POURING: &str = "[[emitter]]\nname = 'tap'\nrate = 1500\nlifetime = [0.3, 0.8]\nposition = [0.3, 0.5, 0.3]
    shape = { kind = 'disc', radius = 0.17 }\nvelocity = { direction = [0, -1, 0], speed = 2 }
    modifier = [{ kind = 'liquid' }, { kind = 'gravity' }]
    [[emitter]]\nname = 'mist'\nparent = { emitter = 'tap', on = 'death' }\nlifetime = 0.02\n";

#[test]
fn births_deaths_and_children_agree_with_the_twin_and_repeat_exactly() {
    let mut rig = Rig::new(&format!("{POURING}{}", tank([0.6, 2.0, 0.6])));
    let first = by_id(rig.after(0.5));
    rig.change(|it| it.barriers = Barriers::Full);
    rig.restart().unwrap();
    assert!(first == by_id(rig.after(0.5)) && !of(&first, "mist").is_empty());

    rig.change(|it| it.simulation = Simulation::Cpu);
    rig.restart().unwrap();
    let twin = by_id(rig.after(0.5));
    assert!(first.iter().map(|it| it.id).eq(twin.iter().map(|it| it.id)));
    let error = mean(first.iter().zip(&twin).map(|(a, b)| position(a).distance(position(b))));
    assert!(error < 2e-3, "{error}");
}

#[test]
fn instances_do_not_meet_and_each_has_its_own_space() {
    let pool = effect(&format!("{}{}", filled([0.0; 3], [0.4; 3], 0.05, WATER, GRAVITY), tank([0.4, 2.0, 0.4])));
    let mut rig = Rig::empty();
    let handle = rig.world_mut().load(&pool, 3).unwrap();
    let mut large = Instance::at([0.0, 5.0, 0.0]);
    large.scale = 2.0;
    for instance in [Instance::at([0.0; 3]), Instance::at([0.0; 3]), large] {
        rig.world_mut().spawn(handle, instance).unwrap();
    }
    let (large, small): (Vec<_>, Vec<_>) = rig.after(0.5).into_iter().partition(|it| it.position[1] > 4.0);
    assert_eq!((large.len(), small.len()), (512, 1024));
    near3(mean_of(&small, position), [0.2, 0.195, 0.2], 0.015);
    near3(mean_of(&large, position), [0.4, 5.39, 0.4], 0.03);
}

#[test]
fn a_crowd_in_one_place_or_particles_far_apart_stay_finite() {
    let shapes = [
        "kind = 'point'",
        "kind = 'sphere', radius = 0.02",
        "kind = 'box', size = [60, 60, 60]",
        "kind = 'sphere', radius = 1e6",
    ];
    for (shape, kind) in shapes.into_iter().flat_map(|shape| [(shape, "liquid"), (shape, "sand")]) {
        let text =
            format!("[[emitter]]\nburst = 6000\nshape = {{ {shape} }}\nmodifier = [{{ kind = '{kind}' }}, {GRAVITY}]");
        let mut rig = Rig::new(&text);
        let particles = by_id(rig.after(0.1));
        // No faster than four cells a substep.
        assert!(
            particles.iter().all(|it| position(it).is_finite() && velocity(it).abs().max_element() < 121.0),
            "{text}"
        );
        rig.restart().unwrap();
        assert!(particles.len() == 6000 && particles == by_id(rig.after(0.1)), "{text}");
        if shape.contains("60") || shape.contains("1e6") {
            near3(mean_of(&particles, velocity), [0.0, -0.981, 0.0], 0.01);
        }
    }
}

#[test]
fn what_it_cannot_do_is_refused_with_the_cause() {
    let parse = |text: &str| Effect::parse(&format!("format = 1\n{text}")).unwrap_err().to_string();
    assert!(parse("[[emitter]]\nmodifier = [{ kind = 'liquid' }, { kind = 'flock' }]").contains("exclude each other"));
    let unequal =
        "[[emitter]]\nmodifier = [{ kind = 'liquid', spacing = 1 }]\n[[emitter]]\nmodifier = [{ kind = 'sand' }]";
    assert!(
        parse(unequal)
            .contains("emitter.1.modifier: its spacing is too fine to share a grid with 1; use at least 0.25")
    );

    let fine = effect("[[emitter]]\nburst = 9\nmodifier = [{ kind = 'liquid', spacing = 0.0005 }]");
    let error = Renderer::new(&gpu(), &fine, settings(|_| ())).err().unwrap().to_string();
    assert!(error.contains("needs 465 substeps, and can have 256"), "{error}");
}

#[test]
fn more_particles_fill_the_same_volume() {
    for name in ["dam", "hourglass"] {
        let number = |effect: &Effect, key: &str| effect.get(&format!("emitter.0.{key}")).unwrap().as_f64().unwrap();
        let [few, many] = [1000, 1_000_000].map(|count| {
            let mut effect = Effect::built_in(name).unwrap();
            effect.set_population(count).unwrap();
            assert_eq!(effect.warnings(), []);
            effect
        });
        ["modifier.0.spacing", "size"]
            .iter()
            .for_each(|key| near((number(&few, key) / number(&many, key)) as f32, 10.0, 1e-3));
    }
}

#[test]
fn it_has_its_row_in_the_timings() {
    let mut rig = Rig::new(&filled([0.0; 3], [0.2; 3], 0.05, WATER, ""));
    rig.step();
    assert!(rig.report().passes.iter().any(|pass| pass.name == "matter" && pass.bytes > 0));
}
