//! The nodes of one step, in order. Each node has a dispatch for every emitter that needs it, whatever its effect.

use super::{birth, events::EventStream, instances, keep_trails::keep_trails, update};
use crate::{
    algorithms::scan::{self, Scan, ScanInput},
    interface::EmitterDispatch,
    passes::PassKind,
    vulkan::{FrameGraph, Pass},
    world::{EmitterInputs, ScheduledEffect},
};

const PASS: Pass = PassKind::Simulate.pass();

/// `effects[i]` holds the emitters of `scheduled[i]`.
pub fn add_nodes(graph: &mut FrameGraph, effects: &[Vec<EmitterInputs>], scheduled: &[ScheduledEffect]) {
    let all = || effects.iter().flatten();
    graph.add_node(PASS, "update", all().map(update::update));
    graph.add_node(PASS, "collide", all().filter_map(update::collide));

    // This scan also clears each death mask for the next step.
    let death_scans: Vec<_> = (all().map(EmitterInputs::state))
        .map(|emitter| Scan::indirect(&emitter.buffers.deaths, &emitter.counters, EmitterDispatch::ScanDeaths))
        .collect();
    scan::add_nodes(graph, PASS, "deaths", ScanInput::Bits, &death_scans);

    graph.add_node(PASS, "count-instance-deaths", all().filter_map(instances::count_deaths));
    graph.add_node(PASS, "count-instance-births", all().filter_map(instances::count_births));
    let birth_scans: Vec<_> = all().filter_map(|emitter| instances::scan_births(graph, emitter)).collect();
    scan::add_nodes(graph, PASS, "instance-births", ScanInput::Counts, &birth_scans);

    let generation = |number| all().filter(move |emitter| emitter.state().generation == number);
    graph.add_node(PASS, "count-births", generation(0).map(birth::count_births));

    // A sub-emitter's births depend on its parent's, so each generation follows the one before.
    for number in 1..=all().map(|emitter| emitter.state().generation).max().unwrap_or(0) {
        let streams: Vec<_> = (effects.iter())
            .flat_map(|emitters| emitters.iter().map(move |emitter| (emitters, emitter)))
            .filter(|(_, emitter)| emitter.state().generation == number)
            .filter_map(|(emitters, child)| EventStream::by_child(emitters, child.index))
            .collect();
        count_events(graph, &format!("events-{number}"), &streams);
        graph.add_node(PASS, &format!("count-births-{number}"), generation(number).map(birth::count_births));
        write_events(graph, &format!("events-{number}"), &streams);
    }

    let mut reported = Vec::new();
    for (emitters, ScheduledEffect { earlier_steps, .. }) in effects.iter().zip(scheduled) {
        reported.extend(emitters.iter().flat_map(|emitter| EventStream::by_program(emitter, *earlier_steps)));
    }
    count_events(graph, "reports", &reported);
    write_events(graph, "reports", &reported);

    graph.add_node(PASS, "keep-trails", all().filter_map(keep_trails));

    // Births come last, because they overwrite the dead particles that the kernels above read.
    graph.add_node(PASS, "birth", all().map(birth::birth));
}

fn count_events(graph: &mut FrameGraph, name: &str, streams: &[EventStream]) {
    graph.add_node(PASS, &format!("count-{name}"), streams.iter().map(EventStream::count));
    let scans: Vec<_> = streams.iter().map(EventStream::scan).collect();
    scan::add_nodes(graph, PASS, name, ScanInput::Counts, &scans);
}

fn write_events(graph: &mut FrameGraph, name: &str, streams: &[EventStream]) {
    let writes: Vec<_> = streams.iter().map(|events| events.write(graph)).collect();
    graph.add_node(PASS, &format!("write-{name}"), writes);
}
