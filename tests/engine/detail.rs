//! `Reporting::Detail`: the time and the counts of each node and emitter, the ceilings, and where memory goes.

use std::time::Duration;

use lutin::{DrawPath, Effect, FrameReport, NodeReport, PartReport, Reporting, SampleCount};

use crate::rig::*;

/// Sixteen squares of 40 x 40 pixels, and ten of 10 x 10. Both are sorted, so they share their draw.
fn squares(blend: &str) -> Effect {
    let emitter = |name, count, size| {
        format!(
            "[[emitter]]\nname = '{name}'\nburst = {count}\nlifetime = 9\nsize = {size}\nalpha = 0.1\nblend = '{blend}'\n\
             sprite = {{ shape = 'square' }}\n"
        )
    };
    effect(&format!("{FLAT_CAMERA}{}{}", emitter("large", 16, 4), emitter("small", 10, 1)))
}

fn in_detail(effect: &Effect, draw: DrawPath) -> Rig {
    let mut rig = Rig::with(effect, settings(|it| (it.reporting, it.draw) = (Reporting::Detail, draw)));
    rig.simulate(0.5).unwrap();
    rig
}

fn parts<'a>(report: &'a FrameReport, pass: &'a str, emitter: &'a str) -> impl Iterator<Item = &'a PartReport> {
    let nodes = report.nodes.iter().filter(move |node| node.pass == pass);
    nodes.flat_map(|node| &node.parts).filter(move |part| part.emitter.as_deref() == Some(emitter))
}

#[test]
fn the_nodes_add_up_to_their_passes_and_the_picture_is_the_same() {
    let blast = Effect::load(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/blast.toml")).unwrap();
    let mut rig = in_detail(&blast, DrawPath::Pulled);
    let ways = [DrawPath::Pulled, DrawPath::Compute, DrawPath::Tiled].map(|path| (path, SampleCount::One));
    for (path, samples) in ways.into_iter().chain([(DrawPath::Pulled, SampleCount::Four)]) {
        rig.change(|it| (it.reporting, it.draw, it.samples) = (Reporting::Detail, path, samples));
        rig.step();
        let report = rig.report();
        let names = Vec::from_iter(report.nodes.iter().map(|node| &node.name));
        assert_eq!(names, Vec::from_iter(report.plan.stages.iter().map(|node| &node.name)), "{path}");
        for pass in &report.passes {
            let nodes = report.nodes.iter().filter(|node| node.pass == pass.name);
            assert_eq!(Some(nodes.map(NodeReport::gpu).sum()), pass.gpu, "{path}, {}", pass.name);
        }
        for emitter in &report.emitters {
            for pass in ["simulate", "draw"] {
                assert!(parts(&report, pass, &emitter.name).count() > 0, "{path}: {} in {pass}", emitter.name);
            }
        }

        let detailed = rig.picture();
        rig.change(|it| it.reporting = Reporting::Full);
        assert!(rig.picture() == detailed, "{path}");
        assert!(rig.report().nodes.is_empty());
    }
}

#[test]
fn each_emitter_has_its_own_fragments_even_in_a_shared_draw() {
    for (blend, is_shared) in [("additive", false), ("alpha", true)] {
        let mut rig = in_detail(&squares(blend), DrawPath::Pulled);
        let report = rig.report();
        for (emitter, pixels) in [("large", 16 * 1600), ("small", 10 * 100)] {
            let draw = parts(&report, "draw", emitter).next().unwrap();
            assert_eq!(draw.share < 1.0, is_shared);
            assert_eq!(draw.fragments.is_some(), rig.gpu.info().fragment_counts);
            assert_eq!(draw.vertices.is_some(), rig.gpu.info().pipeline_statistics);
            near(draw.fragments.unwrap_or(pixels) as f32 / pixels as f32, 1.0, if is_shared { 0.03 } else { 0.0 });
            assert_eq!((draw.invocations, draw.covered_pixels), (None, None));
        }
    }
}

#[test]
fn the_tiled_path_has_covered_pixels_and_no_count_of_fragments() {
    let report = in_detail(&squares("alpha"), DrawPath::Tiled).report();
    assert_eq!(report.fragments, None);
    for (emitter, pixels) in [("large", 16.0 * 1600.0), ("small", 10.0 * 100.0)] {
        let covered: u64 = parts(&report, "draw", emitter).filter_map(|part| part.covered_pixels).sum();
        near(covered as f32 / pixels, 1.0, 0.03);
    }
}

#[test]
fn work_that_is_built_to_hit_a_limit_comes_nearest_to_that_ceiling() {
    // With an H100's ceilings in place of this device's, the answer follows from the counts alone.
    let mut ceilings = gpu().measure_ceilings(Duration::ZERO).unwrap().unwrap();
    let rates = [ceilings.bandwidth, ceilings.arithmetic, ceilings.fill_rate.plain, ceilings.compute_fill_rate.plain];
    assert!(rates.iter().all(|rate| rate.is_normal()) && !ceilings.dependent_dispatch.is_zero(), "{ceilings:?}");
    (ceilings.bandwidth, ceilings.arithmetic, ceilings.fill_rate.plain) = (3e12, 6e13, 5e9);
    ceilings.measured_dispatch = Duration::from_nanos(2100);

    for (name, pass) in [("memory", "simulate"), ("arithmetic", "simulate"), ("fill", "draw"), ("latency", "simulate")]
    {
        let file = format!("{}/benches/limits/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let mut rig = Rig::with(
            &Effect::load(file).unwrap(),
            settings(|it| (it.reporting, it.draw) = (Reporting::Detail, DrawPath::Pulled)),
        );
        rig.simulate(0.03).unwrap();
        rig.step();
        let report = rig.report();
        let all = parts(&report, pass, name).map(|part| part.least_times(&ceilings)).flat_map(|least| {
            [("memory", least.memory), ("fill", least.fill), ("arithmetic", least.arithmetic)]
                .into_iter()
                .chain([("latency", Some(least.latency))])
        });
        assert_eq!(all.max_by_key(|&(_, time)| time).unwrap().0, name);
    }
}

#[test]
fn the_resources_add_up_to_the_memory_and_each_emitter_has_its_own() {
    let emitter = |name, count| format!("[[emitter]]\nname = '{name}'\npopulation = {count}\n");
    let (gpu, effect) = (gpu(), effect(&(emitter("many", 100_000) + &emitter("few", 10_000))));
    let mut world = lutin::World::new(&gpu, Default::default()).unwrap();
    world.play(&effect).unwrap();
    let memory = world.memory();
    let bytes = |name: Option<&str>| -> u64 {
        memory.resources.iter().filter(|it| it.emitter.as_deref() == name).map(|it| it.bytes).sum()
    };
    assert_eq!(bytes(Some("many")) + bytes(Some("few")) + bytes(None), gpu.memory_bytes());
    assert!(memory.reserved_bytes >= gpu.memory_bytes() && bytes(Some("few")) > 64 * 10_000);
    near(bytes(Some("many")) as f32 / bytes(Some("few")) as f32, 10.0, 1.0);
}
