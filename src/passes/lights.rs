//! Lists the frame's point lights: a sample of the particles that act as lights, and then the host's.

use crate::{
    algorithms::dispatch_in,
    error::Result,
    interface::{Binding, EmitterDispatch, Light, LightCandidates, LightPush},
    passes::PassKind,
    shaders::Shader,
    view::{DrawContext, PointLights, TargetCache},
    vulkan::{BufferSlice, Call, Command, FrameGraph, Label, Pass},
};

pub const PASS: Pass = PassKind::Lights.pass();

pub fn add_nodes(graph: &mut FrameGraph, context: &DrawContext, cache: &mut TargetCache) -> Result<()> {
    let Some(PointLights { buffer, count, of_host }) = &context.light.points else { return Ok(()) };
    let sources = context.emitters.iter().flatten().filter_map(|emitter| Some((emitter, emitter.inputs.spec().light?)));
    let sources: Vec<_> = sources.collect();
    let room = count - of_host.len() as u32;
    let shares = share_out(sources.iter().map(|(_, light)| light.samples).collect(), room);

    let (mut clears, mut listings, mut commands, mut written) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for ((emitter, light), samples) in sources.into_iter().zip(shares) {
        let (state, count) = (emitter.inputs.state(), samples.next_multiple_of(PointLights::ALIGNMENT));
        let push = LightPush { samples, power: light.power, ..LightPush::default() };
        let candidates =
            cache.buffer(Label::of(&state.name, "light-candidates"), size_of::<LightCandidates>() as u64)?;
        clears.push(Command::zero(&candidates));
        let list = emitter
            .interpolating(Shader::LightCandidatesComp)
            .reads(Binding::Counters, &state.counters)
            .reads(Binding::InstanceCounts, emitter.inputs.instance_counts())
            .reads_and_writes(Binding::LightCandidates, &candidates)
            .push_constants(push);
        listings.push(list.dispatch_indirect(dispatch_in(&state.counters, EmitterDispatch::Slots)));
        let pick = Call::new([Shader::LightsComp])
            .reads(Binding::Counters, &state.counters)
            .reads(Binding::LightCandidates, &candidates)
            .writes(Binding::LightsOut, BufferSlice::of::<Light>(buffer, written, count))
            .push_constants(push);
        commands.push(pick.dispatch_items(1));
        written += count;
    }
    // The room of the effects that are not drawn is filled with darkness, so that the number of lights stays the same.
    let rest = [&vec![Light::default(); (room - written) as usize], of_host.as_slice()].concat();
    if !rest.is_empty() {
        let place = BufferSlice::of::<Light>(buffer, written, rest.len() as u32);
        commands.push(Command::copy(graph.upload_slice(&rest), place));
    }
    graph.add_node(PASS, "clear-candidates", clears);
    graph.add_node(PASS, "candidates", listings);
    graph.add_node(PASS, "lights", commands);
    Ok(())
}

/// The samples that each source gets. If more are `wanted` than there is `room` for, the greediest are halved until
/// they fit. If the fewest that each can have are still too many, the last sources get none.
fn share_out(mut wanted: Vec<u32>, room: u32) -> Vec<u32> {
    wanted.truncate((room / PointLights::ALIGNMENT) as usize);
    let needed = |all: &[u32]| all.iter().map(|it| it.next_multiple_of(PointLights::ALIGNMENT)).sum::<u32>();
    while needed(&wanted) > room
        && let Some(most) = wanted.iter_mut().max()
    {
        *most = (*most / 2).max(PointLights::ALIGNMENT);
    }
    wanted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sources_get_what_they_want_if_it_fits_and_never_more_than_the_room() {
        assert_eq!(share_out(vec![3, 100, 64], 176), [3, 100, 64]);
        assert_eq!(share_out(vec![3, 256, 64], 256), [3, 128, 64]);
        assert_eq!(share_out(vec![256; 40], 256), [8; 32]);
    }
}
