//! What a frame does not have to do: compile, plan, record, or upload what has not changed.

use lutin::{Burst, Effect, ErrorKind, Instance, InstanceHandle, Scenery, World, WorldSettings};
use rand::{RngExt, SeedableRng, rngs::SmallRng};

use super::Stage;
use crate::rig::*;

const STEP: f64 = 1.0 / 60.0;

const SPARKS: &str = "[[emitter]]\nname = 'a'\nburst = 9\ncapacity = 3000\nsprite.texture = 'builtin:spark'\ntrail = {}
    light = {}\nmodifier = [{ kind = 'formula', code = 'velocity.x = age' }]";

/// The pipelines that a spawn, and frames of every kind after it, have to wait for.
fn compiled_from_here(stage: &mut Stage, effect: lutin::EffectHandle) -> u32 {
    let idle: u32 = (0..3).map(|_| stage.report_after(STEP).compiled_pipelines).sum();
    stage.world.spawn(effect, Instance::at([0.0; 3])).unwrap();
    let reports = [STEP, 0.4 * STEP, 0.0, 3.0 * STEP].map(|seconds| stage.report_after(seconds));
    assert!(reports[3].emitters.last().unwrap().alive == 9);
    idle + reports.iter().map(|report| report.compiled_pipelines).sum::<u32>()
}

#[test]
fn no_frame_compiles_anything_once_its_view_is_prepared() {
    let mut stage = Stage::new();
    let sparks = stage.world.load(&effect(SPARKS), 2).unwrap();
    assert!(compiled_from_here(&mut stage, sparks) > 0);

    let mut stage = Stage::new();
    let mut volcano = Effect::built_in("volcano").unwrap();
    (0..4).for_each(|index| volcano.set(&format!("emitter.{index}.prewarm"), 0).unwrap());
    stage.world.play(&volcano).unwrap();
    stage.world.set_scenery(Scenery::of(&volcano)).unwrap();
    let sparks = stage.world.load(&effect(SPARKS), 2).unwrap();
    stage.view.prepare(&mut stage.world).unwrap();
    assert_eq!(compiled_from_here(&mut stage, sparks), 0);
}

#[test]
fn an_effect_is_loaded_in_the_background_while_frames_go_on_as_they_were() {
    // The new effect joins its sorted list and lights it, so it needs other pipelines too.
    let smoke = effect("[[emitter]]\nrate = 100\nvelocity.speed = 1\nlit = true");
    let [mut stage, mut undisturbed] = [(); 2].map(|()| {
        let mut stage = Stage::new();
        stage.world.play(&smoke).unwrap();
        stage.view.prepare(&mut stage.world).unwrap();
        stage.report_after(0.1);
        stage
    });
    let loading = stage.world.load_in_background(&effect(SPARKS), 2, &mut [&mut stage.view]).unwrap();
    for _ in 0..3 {
        let [report, _] = [&mut stage, &mut undisturbed].map(|stage| stage.report_after(STEP));
        assert_eq!((report.emitters.len(), report.compiled_pipelines), (1, 0));
        assert!(stage.picture() == undisturbed.picture());
    }
    while !loading.is_ready() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let sparks = stage.world.finish_loading(loading).unwrap();
    assert_eq!(compiled_from_here(&mut stage, sparks), 0);

    let mut other = World::new(&stage.gpu, WorldSettings::default()).unwrap();
    let loading = stage.world.load_in_background(&smoke, 1, &mut []).unwrap();
    assert_eq!(other.finish_loading(loading).unwrap_err().kind(), ErrorKind::StaleHandle);
    assert_eq!(stage.world.load_in_background(&smoke, 0, &mut []).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn what_instances_upload_goes_by_those_that_change() {
    let uploads = |count: u32| {
        let mut stage = Stage::new();
        let dots = stage.world.load(&effect("[[emitter]]\nrate = 2\nsort = false\nsize = 0.01"), count).unwrap();
        let all = Vec::from_iter((0..count).map(|_| stage.world.spawn(dots, Instance::at([0.0; 3])).unwrap()));
        let resting = (0..8).map(|_| stage.report_after(STEP)).last().unwrap();
        assert!(resting.is_reused);
        let moving = (0..8).map(|frame| {
            stage.world.update(all[0], |it| it.position[0] = frame as f32).unwrap();
            stage.report_after(STEP)
        });
        let moving = moving.last().unwrap();
        assert!(moving.is_reused);
        [resting.uploaded_bytes, moving.uploaded_bytes]
    };
    let (few, many) = (uploads(100), uploads(5000));
    assert_eq!(few, many);
    assert!(few[0] < few[1] && few[1] < few[0] + 8192, "{few:?}");
}

/// An instance with a radius always has its time to itself, and one without shares it for as long as it can.
#[test]
fn instances_that_share_their_time_do_what_each_would_do_alone() {
    let text = "properties.flow = 20\n[[emitter]]\nname = 'a'\nrate = 'flow'\nduration = 0.4\ncapacity = 99
        lifetime = [0.1, 0.2]\nposition = [1, 0, 0]\nscatter = 2\nvelocity = { speed = 1, inherit = 0.5 }";
    let run = |seed: u64, radius: Option<f32>, stage: &mut Stage| {
        let (mut random, mut history) = (SmallRng::seed_from_u64(seed), Vec::new());
        stage.world.restart().unwrap();
        let handle = stage.world.load(&effect(text), 12).unwrap();
        for _ in 0..40 {
            let world = &mut stage.world;
            for _ in 0..random.random_range(0..4) {
                let all: Vec<InstanceHandle> = world.instances().collect();
                let (any, value) = (all.get(random.random_range(0..12)).copied(), random.random_range(0.5..2.0f32));
                match (random.random_range(0..10), any) {
                    (0, Some(it)) => world.update(it, |it| it.position[1] += value).unwrap(),
                    (1, Some(it)) => world.update(it, |it| it.paused ^= true).unwrap(),
                    (2, Some(it)) => world.update(it, |it| it.emitting ^= true).unwrap(),
                    (3, Some(it)) => world.update(it, |it| (it.tint[0], it.persists) = (value, value > 1.5)).unwrap(),
                    (4, Some(it)) => world.fire(it, "a", Burst::at([value; 3], 2)).unwrap(),
                    (5, Some(it)) => world.set_property(it, "flow", 20.0 * value).unwrap(),
                    (6, Some(it)) => world.remove(it).unwrap(),
                    (7, Some(_)) => world.move_emitter(handle, "a", [value, 0.0, 0.0]).unwrap(),
                    (8, Some(_)) => world.set_emitting(handle, value > 0.8).unwrap(),
                    _ => {
                        let mut instance = Instance::at([value, 0.0, 0.0]);
                        (instance.radius, instance.scale, instance.persists) = (radius, value, value > 1.5);
                        (all.len()..12).take(3).for_each(|_| _ = world.spawn(handle, instance).unwrap());
                    }
                }
            }
            let particles = stage.after(2.0 * STEP);
            let finished = stage.world.events().into_iter().map(|event| match event {
                lutin::Event::Finished(it) => it.number(),
                other => panic!("{other:?}"),
            });
            history.push((particles, Vec::from_iter(finished)));
        }
        stage.world.unload(handle).unwrap();
        history
    };
    let mut stage = Stage::new();
    for seed in 0..4 {
        let [shared, alone] = [None, Some(1e3)].map(|radius| run(seed, radius, &mut stage));
        assert!(alone.iter().any(|(particles, _)| particles.len() > 9) && alone.iter().any(|(_, it)| !it.is_empty()));
        for (step, (shared, alone)) in shared.iter().zip(&alone).enumerate() {
            assert_eq!(shared, alone, "seed {seed}, step {step}");
        }
    }
}
