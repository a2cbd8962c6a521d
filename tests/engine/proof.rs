//! Every barrier of every scene is witnessed, covered or invisible.

use std::{collections::HashSet, path::Path};

use lutin::{
    Collider, ColliderShape, DrawPath, Effect, ErrorKind, Gpu, GpuOptions, Instance, Lab, QueueCount, Simulation,
    Verdict,
    sync::{Barrier, Hazard},
};

use crate::rig::*;

/// Of the pulled path on one queue, simulated on the GPU.
#[derive(Debug, Default)]
struct Counts {
    barriers: usize,
    covered: usize,
    invisible: usize,
}

fn prove(effect: &Effect, simulations: &[Simulation]) -> Counts {
    let gpu = gpu();
    let mut effect = effect.clone();
    effect.set_population(effect.population().min(2000)).unwrap();
    let paths = [DrawPath::Pulled, DrawPath::Auto]
        .into_iter()
        .chain(paths_of(&gpu).into_iter().filter(|&it| it != DrawPath::Pulled));
    // Instances, formulas, neighbours, sand and the depth collider change nothing after the cull, so the other scenes prove
    // the paths and the CPU's uploads.
    let has = |word| effect.source().contains(word);
    let is_about_motion =
        effect.get("instances.0.name").is_some() || has("formula") || has("\"depth\"") || has("\"sand\"");
    let simulations = if is_about_motion { &[Simulation::Gpu] } else { simulations };
    let paths = paths.take(if is_about_motion { 1 } else { usize::MAX });
    let on_one_queue = paths.flat_map(|path| simulations.iter().map(move |&it| (path, it, QueueCount::One)));
    let on_two = gpu.info().compute_queue.then_some((DrawPath::Auto, Simulation::Gpu, QueueCount::Two));

    // Every plan is checked whole. A barrier that joins the same two nodes with the same masks is dropped only once.
    let (mut judged, mut counts) = (HashSet::new(), Counts::default());
    for (index, way) in on_one_queue.chain(on_two).enumerate() {
        let mut lab = Lab::new(&gpu, &effect, settings(|it| (it.draw, it.simulation, it.queues) = way)).unwrap();
        lab.check().unwrap_or_else(|error| panic!("{way:?}: {error}"));
        let describe = |it: &&Barrier| (it.id.clone(), format!("{:?}", (&it.after, it.source(), it.destination())));
        let barriers: Vec<_> = lab.barriers().iter().map(describe).collect();
        let new = barriers.iter().filter(|&barrier| judged.insert(barrier.clone()));
        let ids: Vec<_> = new.map(|(id, _)| id.as_str()).collect();
        for (id, judgement) in ids.iter().zip(lab.judge_all(&ids, |_| Ok::<_, lutin::Error>(())).unwrap()) {
            let is_covered = matches!(judgement.verdict, Verdict::Covered { .. });
            assert_ne!(judgement.verdict, Verdict::Unexplained, "{id} with {way:?}");
            // The checker agrees with the layer that there is a hazard.
            assert!(judgement.hazard.is_some() && judgement.kept_because.is_some() == is_covered, "{id} with {way:?}");
            if index == 0 {
                counts.barriers += 1;
                counts.covered += usize::from(is_covered);
                counts.invisible += usize::from(matches!(judgement.verdict, Verdict::Invisible { .. }));
            }
        }
    }
    let log = gpu.validation();
    drop(gpu);
    log.check().unwrap();
    counts
}

macro_rules! scenes {
    ($($name:ident: $barriers:literal, $covered:literal covered, $invisible:literal invisible;)*) => {$(
        #[test]
        fn $name() {
            let counts = prove(&Effect::built_in(stringify!($name)).unwrap(), Simulation::ALL);
            // A newer layer may witness what is invisible to this one.
            assert!(counts.invisible <= $invisible, "{counts:?}");
            assert_eq!((counts.barriers, counts.covered), ($barriers, $covered));
        })*

        #[test]
        fn no_scene_is_left_out() {
            assert!(Effect::built_in_names().eq([$(stringify!($name)),*]));
        }
    };
}
scenes! {
    bubble: 46, 5 covered, 5 invisible;
    fountain: 62, 10 covered, 6 invisible;
    fire: 88, 13 covered, 9 invisible;
    attractor: 42, 4 covered, 3 invisible;
    billboards: 123, 27 covered, 15 invisible;
    fireworks: 155, 36 covered, 11 invisible;
    lanterns: 58, 5 covered, 6 invisible;
    battlefield: 249, 48 covered, 16 invisible;
    lorenz: 45, 6 covered, 3 invisible;
    murmuration: 82, 17 covered, 5 invisible;
    volcano: 157, 26 covered, 21 invisible;
    explosion: 289, 55 covered, 26 invisible;
    storm: 242, 53 covered, 28 invisible;
    dissolve: 58, 7 covered, 7 invisible;
    dam: 112, 14 covered, 7 invisible;
    hourglass: 87, 16 covered, 11 invisible;
    galaxies: 148, 33 covered, 14 invisible;
}

#[test]
fn every_key() {
    prove(
        &Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/effect.toml")).unwrap(),
        &[Simulation::Gpu],
    );
}

#[test]
fn substeps_of_grains_that_collide_in_a_field() {
    let text = "format = 1
        substeps = 2
        [[emitter]]
        rate = 99
        blend = 'additive'
        modifier = [{ kind = 'soft_collision' }, { kind = 'vector_field', file = 'a.fga' }, { kind = 'formula', code = 'velocity.x = age' }]
        [[collider]]
        kind = 'plane'";
    let read = move |name: &str| Ok(if name == "a.fga" { "1,1,1, 0,0,0, 1,1,1, 0,1,0" } else { text }.into());
    prove(&Effect::load_from("a.toml", read).unwrap(), &[Simulation::Gpu]);
}

#[test]
fn half_resolution() {
    let mut fire = Effect::built_in("fire").unwrap();
    fire.set("emitter.1.half_resolution", true).unwrap();
    prove(&fire, &[Simulation::Gpu]);
}

#[test]
fn multisampling() {
    let text = "[[emitter]]\nrate = 99\nsoft = 1\n[[collider]]\nkind = 'depth'\n[[solid]]\nkind = 'box'";
    let mut lab = Lab::new(&gpu(), &effect(text), settings(|it| it.samples = lutin::SampleCount::Four)).unwrap();
    lab.check().unwrap();
    let ids = Vec::from_iter(lab.barriers().iter().map(|barrier| barrier.id.clone()));
    assert!(["resolve-depth:reads:depth", "resolve-color:reads:hdr"].iter().all(|id| ids.contains(&id.to_string())));
    for id in ids {
        assert_ne!(lab.drop_barrier(&id).unwrap(), Verdict::Unexplained, "{id}");
    }
}

#[test]
fn dropping_a_barrier_trips_the_layer_with_the_hazard_that_it_names() {
    let mut lab = Lab::new(&gpu(), &Effect::built_in("bubble").unwrap(), settings(|_| ())).unwrap();
    let expected = [
        ("cull:reads:bubbles.state", Hazard::ReadAfterWrite, false, "READ-AFTER-WRITE"),
        ("blended:reads:bubbles.list", Hazard::ReadAfterWrite, false, "READ-AFTER-WRITE"),
        ("scenery:writes:hdr", Hazard::WriteAfterRead, true, "WRITE-AFTER-"),
    ];
    for (id, hazard, crosses_frames, words) in expected {
        let barrier = *lab.barriers().iter().find(|it| it.id == id).unwrap();
        assert_eq!((barrier.hazard, barrier.crosses_frames), (hazard, crosses_frames), "{id}");
        let verdict = lab.drop_barrier(id).unwrap();
        assert!(matches!(&verdict, Verdict::Witnessed { report } if report.contains(words)), "{id}: {verdict:?}");
    }
    // Only atomics write this one.
    assert!(matches!(lab.drop_barrier("scan-deaths:writes:bubbles.deaths").unwrap(), Verdict::Witnessed { .. }));
    assert!(
        matches!(lab.drop_barrier("host:reads:readback").unwrap(), Verdict::Invisible { reason } if reason.contains("mapped"))
    );
    let Verdict::Covered { by } = lab.drop_barrier("update:writes:bubbles.state").unwrap() else { panic!() };
    assert!(by != "update:writes:bubbles.state" && lab.barriers().iter().any(|it| it.id == by));
    let error = lab.drop_barrier("cull:reads:bubbles.stat").unwrap_err();
    assert!(error.to_string().contains("did you mean `cull:reads:bubbles.state`?"));
    assert!(lab.drop_barrier("nope").unwrap_err().to_string().ends_with("`lutin sync` lists their ids"));
}

#[test]
fn without_the_layer_nothing_passes() {
    let mut lab =
        Lab::new(&Gpu::new(&GpuOptions::default()).unwrap(), &effect("[[emitter]]"), settings(|_| ())).unwrap();
    assert_eq!(lab.check().unwrap_err().kind(), ErrorKind::Unavailable);
}

#[test]
fn the_second_dispatch_of_a_large_cull() {
    // An instance is always drawn as between two steps.
    let mut lab = Lab::with_world(&gpu(), &effect("[[emitter]]"), settings(|it| it.draw = DrawPath::Pulled), |world| {
        let loaded = world.load(&effect("[[emitter]]\nrate = 99\ncapacity = 300_000"), 2)?;
        world.add_collider(Collider::new(ColliderShape::Plane, [0.0; 3]))?;
        world.spawn(loaded, Instance::at([0.0; 3])).map(drop)
    })
    .unwrap();
    lab.check().unwrap();
    let ids = Vec::from_iter(lab.barriers().iter().map(|it| it.id.clone()).filter(|id| id.contains("cull")));
    assert!(ids.iter().any(|id| id.starts_with("cull-near:")), "{ids:?}");
    for id in ids {
        assert_ne!(lab.drop_barrier(&id).unwrap(), Verdict::Unexplained, "{id}");
    }
}
