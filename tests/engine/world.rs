//! A world and its views, made on their own.

mod checkpoints;
mod hiding;
mod readiness;
mod spans;

use lutin::{
    Effect, ErrorKind, FrameReport, Gpu, Instance, Particle, PostProcessing, Renderer, Reporting, Scenery, View,
    ViewSettings, World, WorldSettings,
};

use crate::rig::*;

/// A world and a view as by `FLAT_CAMERA`. Dropping it fails the test if the layer has said anything.
struct Stage {
    world: World,
    view: View,
    gpu: Gpu,
}

impl Stage {
    fn new() -> Self {
        let gpu = gpu();
        let mut view = View::new(&gpu, settings(|_| ()).for_view()).unwrap();
        view.set_camera(effect(&format!("{FLAT_CAMERA}[[emitter]]")).camera());
        Self { world: World::new(&gpu, WorldSettings::default()).unwrap(), view, gpu }
    }

    fn picture(&mut self) -> LinearImage {
        LinearImage::of(&self.view.render(&mut self.world).unwrap())
    }

    /// Of a frame that is `seconds` later.
    fn report_after(&mut self, seconds: f64) -> FrameReport {
        self.world.advance(seconds);
        self.view.draw(&mut self.world).unwrap();
        self.world.wait().unwrap();
        self.world.reports().pop().unwrap()
    }

    fn after(&mut self, seconds: f64) -> Vec<Particle> {
        self.world.simulate(seconds).unwrap();
        by_id(self.view.particles(&mut self.world).unwrap())
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.gpu.validation().check().unwrap();
        }
    }
}

#[test]
fn a_world_and_a_view_draw_what_a_renderer_does() {
    let (mut stage, fire) = (Stage::new(), Effect::built_in("fire").unwrap());
    let mut renderer = Renderer::new(&stage.gpu, &fire, settings(|_| ())).unwrap();
    renderer.simulate(0.5).unwrap();
    let expected = renderer.render().unwrap();

    stage.world.play(&fire).unwrap();
    stage.world.simulate(0.5).unwrap();
    stage.view.set_camera(fire.camera());
    let bare = stage.view.render(&mut stage.world).unwrap();
    stage.world.set_scenery(Scenery::of(&fire)).unwrap();
    let in_scenery = stage.view.render(&mut stage.world).unwrap();
    stage.view.set_post_processing(PostProcessing::of(&fire));
    assert!(bare != in_scenery && in_scenery != expected);
    assert!(stage.view.render(&mut stage.world).unwrap() == expected);
}

#[test]
fn any_effect_can_be_played_steered_and_unloaded() {
    let jet = effect("[[emitter]]\nname = 'jet'\nrate = 10\nlifetime = 9\nvelocity.speed = 1");
    let mut stage = Stage::new();
    let [first, second] = [(); 2].map(|()| stage.world.play(&jet).unwrap());
    stage.world.move_emitter(second, "jet", [3.0, 0.0, 0.0]).unwrap();
    stage.world.restart().unwrap();
    let both = stage.after(1.0);
    assert_eq!([of(&both, "jet").len(), of(&both, "effect/jet").len()], [10, 10]);
    assert!(both.iter().all(|it| it.position[0] == if &*it.emitter == "jet" { 0.0 } else { 3.0 }));

    stage.world.set_emitting(first, false).unwrap();
    stage.world.fire_emitter(second, "jet", 5).unwrap();
    let later = stage.after(1.0);
    assert_eq!([of(&later, "jet").len(), of(&later, "effect/jet").len()], [10, 25]);

    stage.world.unload(first).unwrap();
    assert_eq!(Vec::from_iter(&stage.after(0.0)), of(&later, "effect/jet"));
    assert_eq!(stage.world.is_emitting(first).unwrap_err().kind(), ErrorKind::StaleHandle);
    // One that is added later starts then, and has no prewarm.
    stage.world.play(&effect("[[emitter]]\nname = 'late'\nrate = 10\nlifetime = 9\nprewarm = 5")).unwrap();
    assert_eq!(of(&stage.after(1.0), "late").len(), 10);
}

#[test]
fn a_loaded_effect_is_reloaded_while_its_instances_run() {
    let mut jet = effect("[[emitter]]\nname = 'jet'\nrate = 10\nlifetime = 9\ncapacity = 99\ncolor = [1, 0, 0]");
    let mut stage = Stage::new();
    let handle = stage.world.load(&jet, 4).unwrap();
    let instances = [-1.0, 1.0].map(|x| stage.world.spawn(handle, Instance::at([x, 0.0, 0.0])).unwrap());
    let before = stage.after(1.0);

    jet.set("emitter.0.color", [0, 1, 0]).unwrap();
    jet.set("emitter.0.rate", 20).unwrap();
    stage.world.reload(handle, &jet).unwrap();
    let places = |all: &[Particle]| Vec::from_iter(all.iter().map(|it| (it.instance, it.id, it.position)));
    let after = stage.after(0.0);
    assert!(before.len() == 20 && places(&after) == places(&before));
    assert!(after.iter().all(|it| it.color[..3] == [0.0, 1.0, 0.0]));
    assert_eq!(stage.after(1.0).len(), 60);
    assert!(stage.world.instances().eq(instances));
}

#[test]
fn an_instance_lights_the_scenery_as_its_effect_does_when_played() {
    let lamp = effect(&format!(
        "{FLAT_CAMERA}lighting = {{ ambient = [0, 0, 0], sun = [0, 0, 0] }}
        [[solid]]\nkind = 'box'\nsize = [20, 20, 1]\ncenter = [0, 0, -2.5]
        [[emitter]]\nburst = 4\nlifetime = 9\nsize = 0.001\nlight = {{ power = 0.3 }}"
    ));
    let mut stage = Stage::new();
    stage.world.set_scenery(Scenery::of(&lamp)).unwrap();
    let light_after_a_step = |stage: &mut Stage| {
        stage.world.step();
        stage.picture().total().x
    };
    assert_eq!(light_after_a_step(&mut stage), 0.0);
    let played = stage.world.play(&lamp).unwrap();
    let of_one = light_after_a_step(&mut stage);
    assert!(of_one > 10.0, "{of_one}");
    stage.world.unload(played).unwrap();

    let loaded = stage.world.load(&lamp, 2).unwrap();
    let first = stage.world.spawn(loaded, Instance::at([0.0; 3])).unwrap();
    near(light_after_a_step(&mut stage) / of_one, 1.0, 0.01);
    let second = stage.world.spawn(loaded, Instance::at([0.0; 3])).unwrap();
    near(light_after_a_step(&mut stage) / of_one, 2.0, 0.05);
    // Its light goes at once, before any step has removed its particles.
    stage.world.remove(first).unwrap();
    near(stage.picture().total().x / of_one, 1.0, 0.01);
    stage.world.remove(second).unwrap();
    assert_eq!(stage.picture().total().x, 0.0);
}

#[test]
fn effects_that_name_one_mesh_or_texture_share_it() {
    // Each is loaded on its own, from bytes of its own.
    let with_assets = |triangles: usize, texture: &str| {
        let faces = (0..triangles).map(|it| format!("v {it} 0 0\nv {it} 1 0\nv {it} 0 1\nf -3 -2 -1\n"));
        let emitter = format!(
            "[[emitter]]\nburst = 1\nblend = 'additive'\nshape = {{ kind = 'mesh', file = 'a.obj' }}\n{texture}\n"
        );
        let files = [format!("format = 1\n{}", emitter.repeat(3)), faces.collect()];
        Effect::load_from("a.toml", move |name| Ok(files[usize::from(name == "a.obj")].clone().into_bytes())).unwrap()
    };
    let growth = |triangles, texture| {
        let mut stage = Stage::new();
        [(); 2].map(|()| {
            let before = stage.gpu.memory_bytes();
            stage.world.load(&with_assets(triangles, texture), 1).unwrap();
            stage.gpu.memory_bytes() - before
        })
    };
    let [plain, second_plain] = growth(1, "");
    let [with_mesh, second_with_mesh] = growth(10_000, "");
    let [textured, second_textured] = growth(1, "sprite.texture = 'builtin:smoke'");
    // A triangle takes from 36 to 128 bytes, and three emitters name the mesh.
    assert!((360_000..1_280_000).contains(&(with_mesh - plain)), "{}", with_mesh - plain);
    assert!(textured > plain + 10_000);
    assert_eq!([second_with_mesh, second_textured], [second_plain; 2]);
}

#[test]
fn an_effect_with_nothing_alive_or_due_costs_no_dispatch_and_leaves_nothing_in_the_picture() {
    let square = "sprite.shape = 'square'\nsize = 2";
    let mut stage = Stage::new();
    let solid = effect(&format!("[[emitter]]\nname = 'a'\nburst = 1\nlifetime = 0.1\nblend = 'opaque'\n{square}"));
    let solid = stage.world.play(&solid).unwrap();
    let with_it = stage.picture();
    assert_eq!(with_it.extent(0), [20, 20]);
    stage.world.simulate(0.2).unwrap();
    let idle = stage.report_after(1.0 / 60.0);
    assert_eq!((idle.steps, idle.dispatches, idle.alive()), (1, 0, 0));
    assert_eq!(stage.picture().total().x, 0.0);

    // The depth that it wrote must not hide another effect, which is behind it.
    let behind = effect(&format!("[[emitter]]\nburst = 1\nlifetime = 0.1\nposition = [0, 0, -1]\n{square}"));
    stage.world.play(&behind).unwrap();
    assert_eq!(stage.picture().extent(0), [20, 20]);
    stage.world.simulate(0.2).unwrap();

    stage.world.fire_emitter(solid, "a", 1).unwrap();
    stage.world.step();
    assert!(stage.picture() == with_it);
}

#[test]
fn an_effect_stays_awake_for_its_descendants_and_their_trails() {
    let mut stage = Stage::new();
    let text = "[[emitter]]\nname = 'a'\nburst = 1\nlifetime = 0.5\ndelay = 1
        [[emitter]]\nname = 'b'\nparent = { emitter = 'a' }\nlifetime = 0.5\nvelocity.speed = 4
        trail = { duration = 0.5, outlive = true }";
    stage.world.play(&effect(text)).unwrap();
    let mut at = |time: f64| {
        stage.world.simulate(time - 1.0 / 60.0 - stage.world.now()).unwrap();
        let report = stage.report_after(1.0 / 60.0);
        (report.alive(), report.passes.iter().any(|pass| pass.name == "simulate"), stage.picture().total().x > 0.0)
    };
    assert_eq!(at(0.9), (0, false, false));
    assert_eq!(at(1.9), (1, true, true));
    assert_eq!(at(2.2), (0, true, true));
    assert_eq!(at(2.7), (0, false, false));
}

#[test]
fn reporting_can_leave_out_the_plan_or_everything() {
    let mut stage = Stage::new();
    let sparks = stage.world.load(&effect("[[emitter]]\nburst = 9\nlifetime = 0.5\nsize = 1"), 1).unwrap();
    let spark = stage.world.spawn(sparks, Instance::at([0.0; 3])).unwrap();
    stage.report_after(0.1);
    let expected = stage.picture();
    let reports_with = |stage: &mut Stage, reporting| {
        let mut settings = stage.world.settings();
        settings.reporting = reporting;
        stage.world.reports();
        stage.world.set_settings(settings).unwrap();
        assert!(stage.picture() == expected);
        stage.world.reports()
    };
    let [full, timings] = [Reporting::Full, Reporting::Timings].map(|it| reports_with(&mut stage, it).remove(0));
    assert!(!full.plan.stages.is_empty() && !full.pipelines.is_empty());
    assert!(timings.plan.stages.is_empty() && timings.pipelines.is_empty() && timings.gpu.is_some());
    assert_eq!((timings.barriers(), timings.alive()), (full.barriers(), 9));
    assert!(reports_with(&mut stage, Reporting::Off).is_empty());

    stage.world.simulate(1.0).unwrap();
    stage.world.wait().unwrap();
    assert_eq!(stage.world.events(), [lutin::Event::Finished(spark)]);
}

#[test]
fn one_view_can_draw_several_worlds() {
    let mut stage = Stage::new();
    let mut other = World::new(&stage.gpu, WorldSettings::default()).unwrap();
    for (world, size) in [(&mut stage.world, 2), (&mut other, 4)] {
        world.play(&effect(&format!("[[emitter]]\nburst = 1\nsprite.shape = 'square'\nsize = {size}"))).unwrap();
    }
    for _ in 0..3 {
        assert_eq!(stage.picture().extent(0), [20, 20]);
        assert_eq!(LinearImage::of(&stage.view.render(&mut other).unwrap()).extent(0), [40, 40]);
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause_and_changes_nothing() {
    let mut stage = Stage::new();
    let text = "[[emitter]]\nname = 'a'\nburst = 3\n[[emitter]]\nname = 'b'\nburst = 1
        [[instances]]\nname = 'group'\nemitters = ['b']\ncount = 2\n[[collider]]\nkind = 'depth'";
    let (played, mut too_large) = (stage.world.play(&effect(text)).unwrap(), effect("[[emitter]]\nburst = 1"));
    let group = stage.world.effect_named("group").unwrap();
    too_large.set_population(1_000_000_000).unwrap();
    let mut unusual = WorldSettings::default();
    unusual.step_rate = 0.0;
    let mut empty = ViewSettings::default();
    empty.size = [0, 1];
    let Stage { world, view, gpu: own_gpu } = &mut stage;
    for (outcome, cause) in [
        (world.simulate(1.0), "use `View::simulate`"),
        (world.spawn(played, Instance::at([0.0; 3])).map(drop), "add it with `World::load`"),
        (world.unload(group), "only a part of"),
        (world.reload(group, &too_large), "only a part of"),
        (world.reload(played, &too_large), "too many for"),
        (world.play_copies(&too_large, 0).map(drop), "cannot have 0 instances"),
        (world.set_settings(unusual), "step rate"),
        (World::new(own_gpu, unusual).map(drop), "step rate"),
        (view.set_settings(empty), "the size is 0x1"),
        (View::new(&gpu(), ViewSettings::default()).unwrap().draw(world), "the same Gpu"),
    ] {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{cause}: {error}");
    }
    view.simulate(world, 0.1).unwrap();
    assert_eq!(view.particles(world).unwrap().len(), 5);
    let Stage { gpu, .. } = &stage;
    let mut used = World::new(gpu, WorldSettings::default()).unwrap();
    used.simulate(0.1).unwrap();
    let error = lutin::Lab::of(used, View::new(gpu, ViewSettings::default()).unwrap()).unwrap_err();
    assert!(error.to_string().contains("has not taken a step"), "{error}");
}
