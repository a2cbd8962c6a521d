//! Keeps count of each instance's particles, and decides its births. Each function gives `None` for an emitter that has
//! no need of it.

use crate::{
    algorithms::{dispatch_in, scan::Scan},
    interface::{Binding, EmitterDispatch},
    shaders::Shader,
    vulkan::{Call, Command, FrameGraph},
    world::EmitterInputs,
};

pub fn count_deaths(inputs: &EmitterInputs) -> Option<Command> {
    let emitter = inputs.state();
    let call = Call::new([Shader::CountInstanceDeathsComp])
        .reads(Binding::Motion, &inputs.motion)
        .reads(Binding::Counters, &emitter.counters)
        .reads(Binding::DeathScan, &emitter.buffers.deaths.output)
        .reads(Binding::StateIn, &emitter.buffers.next.state)
        .reads_and_writes(Binding::InstanceCounts, inputs.instance_counts()?);
    Some(call.dispatch_indirect(dispatch_in(&emitter.counters, EmitterDispatch::ScanDeaths)))
}

pub fn count_births(inputs: &EmitterInputs) -> Option<Command> {
    let emitter = inputs.state();
    let births = emitter.instances.as_ref()?.births.as_ref()?;
    let call = (inputs.kernel(Shader::CountInstanceBirthsComp))
        .reads_and_writes(Binding::Counters, &emitter.counters)
        .reads_and_writes(Binding::InstanceCounts, inputs.instance_counts())
        .writes(Binding::ScanInput, &births.input);
    Some(call.dispatch_items(inputs.listed_instances))
}

/// The prefix sum that tells each birth its instance.
pub fn scan_births<'a>(graph: &mut FrameGraph, inputs: &EmitterInputs<'a>) -> Option<Scan<'a>> {
    let births = inputs.state().instances.as_ref()?.births.as_ref()?;
    Some(Scan::first(graph, births, inputs.listed_instances))
}
