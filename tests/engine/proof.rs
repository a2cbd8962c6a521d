//! Every barrier of every scene is shown to be needed.

use std::{collections::HashSet, path::Path};

use lutin::{
    DrawPath, Effect, ErrorKind, Gpu, GpuOptions, Lab, Simulation, Verdict,
    sync::{Barrier, Hazard},
};

use crate::rig::*;

fn prove(effect: &Effect, simulations: &[Simulation]) {
    let gpu = gpu();
    let mut effect = effect.clone();
    effect.set_population(effect.population().min(2000)).unwrap();
    // Every plan is checked whole. A barrier that joins the same two nodes with the same masks is dropped only once.
    let mut judged = HashSet::new();
    for path in [DrawPath::Auto].into_iter().chain(paths_of(&gpu)) {
        for &simulation in simulations {
            let mut lab =
                Lab::new(&gpu, &effect, settings(|it| (it.draw, it.simulation) = (path, simulation))).unwrap();
            lab.check().unwrap_or_else(|error| panic!("{path}, {simulation}: {error}"));
            let describe = |it: &&Barrier| (it.id.clone(), format!("{:?}", (&it.after, it.source(), it.destination())));
            let barriers: Vec<_> = lab.barriers().iter().map(describe).collect();
            for (id, _) in barriers.into_iter().filter(|barrier| judged.insert(barrier.clone())) {
                assert_ne!(lab.drop_barrier(&id).unwrap(), Verdict::Unexplained, "{id} with {path}, {simulation}");
            }
        }
    }
    let log = gpu.validation();
    drop(gpu);
    log.check().unwrap();
}

macro_rules! scenes {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            prove(&Effect::built_in(stringify!($name)).unwrap(), Simulation::ALL);
        })*

        #[test]
        fn no_scene_is_left_out() {
            assert!(Effect::built_in_names().eq([$(stringify!($name)),*]));
        }
    };
}
scenes!(bubble, fountain, fire, attractor, billboards, fireworks, lanterns);

#[test]
fn every_key() {
    prove(
        &Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/effect.toml")).unwrap(),
        &[Simulation::Gpu],
    );
}

#[test]
fn half_resolution() {
    let mut fire = Effect::built_in("fire").unwrap();
    fire.set("emitter.1.half_resolution", true).unwrap();
    prove(&fire, &[Simulation::Gpu]);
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
}

#[test]
fn without_the_layer_nothing_passes() {
    let mut lab =
        Lab::new(&Gpu::new(&GpuOptions::default()).unwrap(), &effect("[[emitter]]"), settings(|_| ())).unwrap();
    assert_eq!(lab.check().unwrap_err().kind(), ErrorKind::Unavailable);
}
