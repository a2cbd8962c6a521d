//! The nodes of one step, in order. Each node has a dispatch for every emitter that needs it.

use std::sync::Arc;

use super::{birth, events, keep_trails::keep_trails, update};
use crate::{
    algorithms::scan::{self, Scan, ScanInput},
    interface::{EmitterDispatch, MotionUniforms},
    vulkan::{Bound, FrameGraph, Image, Pass},
    world::{EmitterInputs, RunningEffect},
};

pub const PASS: Pass = Pass("simulate");

/// `motions` has one for each emitter, `scene` is the `SceneUniforms`, and `depth` is for depth colliders.
pub fn add_nodes(
    graph: &mut FrameGraph,
    effect: &mut RunningEffect,
    motions: &[MotionUniforms],
    scene: &Bound,
    depth: Option<&Arc<Image>>,
) {
    let mut emitters = Vec::new();
    for (index, motion) in motions.iter().enumerate() {
        let motion = graph.upload(motion);
        emitters.push(EmitterInputs { effect, index, scene: scene.clone(), motion, depth: depth.cloned() });
    }

    graph.add_node(PASS, "update", emitters.iter().map(update::update));
    graph.add_node(PASS, "collide", emitters.iter().filter_map(update::collide));

    // This scan also clears each death mask for the next step.
    let death_scans: Vec<_> = (effect.emitters.iter())
        .map(|emitter| Scan::indirect(&emitter.buffers.deaths, &emitter.counters, EmitterDispatch::ScanDeaths))
        .collect();
    scan::add_nodes(graph, PASS, "deaths", ScanInput::Bits, &death_scans);

    let roots = effect.generations[0].iter().map(|&index| &emitters[index]);
    graph.add_node(PASS, "count-births", roots.map(birth::count_births));

    // A sub-emitter's births depend on its parent's, so each generation follows the one before.
    for (number, generation) in effect.generations.iter().enumerate().skip(1) {
        let children: Vec<_> = generation.iter().map(|&index| events::Child::new(&emitters, index)).collect();
        graph.add_node(PASS, &format!("count-events-{number}"), children.iter().map(events::count_events));
        let event_scans: Vec<_> = children.iter().map(events::scan).collect();
        scan::add_nodes(graph, PASS, &format!("events-{number}"), ScanInput::Counts, &event_scans);
        let counts = generation.iter().map(|&index| birth::count_births(&emitters[index]));
        graph.add_node(PASS, &format!("count-births-{number}"), counts);
        let writes: Vec<_> = children.iter().map(|child| events::write_events(graph, child)).collect();
        graph.add_node(PASS, &format!("write-events-{number}"), writes);
    }

    graph.add_node(PASS, "keep-trails", emitters.iter().filter_map(keep_trails));

    // Births come last, because they overwrite the dead particles that the kernels above read.
    graph.add_node(PASS, "birth", emitters.iter().map(birth::birth));

    for emitter in &mut effect.emitters {
        emitter.old_buffers = None;
        emitter.buffers.swap();
    }
}
