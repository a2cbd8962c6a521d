//! One step of every emitter: update, collide, count the dead, decide the births, and write them.

use super::{
    Inputs,
    scan::{self, Of, Scan, job_in},
};
use crate::{
    effect::Trigger,
    gpu::{Call, Command, Frame, Pass},
    layout::{Constant, EventPush, Job, Motion, Slot, TriggerKind},
    scene::{EmitterState, Scene},
    shaders::Shader,
};

/// `motions` has one for each emitter. Afterwards each emitter's two sides have traded roles.
pub fn record(frame: &mut Frame, scene: &mut Scene, inputs: &Inputs, motions: &[Motion]) {
    let calls: Vec<_> = motions
        .iter()
        .enumerate()
        .map(|(index, motion)| {
            let emitter = &scene.emitters[index];
            let events = emitter.link.as_ref().map(|link| &link.events);
            let scratch = scene.scratch(index).filter(|_| emitter.traits.collides());
            inputs
                .emitter_call(frame, scene, index, motion)
                .reads(Slot::Ranks, &emitter.buffers.deaths.ranks)
                .reads(Slot::EventsIn, events)
                .writes(Slot::ListOut, scratch.clone())
                .reads(Slot::ListIn, scratch)
        })
        .collect();
    let each = || scene.emitters.iter().zip(&calls);

    frame.stage(Pass::Simulate, "update", each().map(|(emitter, call)| update(emitter, call)));
    frame.stage(Pass::Simulate, "collide", each().filter_map(|(emitter, call)| collide(emitter, call)));
    let deaths: Vec<_> =
        each().map(|(it, _)| Scan::indirect(&it.buffers.deaths, &it.census, Job::ScanDeaths as u32)).collect();
    scan::record(frame, Pass::Simulate, "deaths", Of::Bits, &deaths);

    frame.stage(
        Pass::Simulate,
        "census",
        scene.generations[0].iter().map(|&it| census(&scene.emitters[it], &calls[it])),
    );
    for (depth, children) in scene.generations.iter().enumerate().skip(1) {
        sub_emitters(frame, scene, &calls, depth, children);
    }
    // Last, because replaying a parent needs the dead that births overwrite.
    frame.stage(Pass::Simulate, "birth", each().map(|(emitter, call)| birth(emitter, call)));

    for emitter in &mut scene.emitters {
        emitter.outgrown = None;
        emitter.buffers.swap();
    }
}

fn writing(emitter: &EmitterState, call: &Call, shader: Shader) -> Call {
    let next = &emitter.buffers.spare;
    call.running(&[shader])
        .writes(Slot::StateOut, &next.state)
        .writes(Slot::TagsOut, next.tags.as_ref())
        .writes(Slot::TrailOut, next.trail.as_ref())
}

fn update(emitter: &EmitterState, call: &Call) -> Command {
    writing(emitter, call, Shader::UpdateComp)
        .reads(Slot::Ranks, &emitter.outgrown.as_ref().unwrap_or(&emitter.buffers).deaths.ranks)
        .updates(Slot::Marks, &emitter.buffers.deaths.marks)
        .updates(Slot::Jobs, emitter.near.as_ref())
        .dispatch_indirect(job_in(&emitter.census, Job::Slots as u32))
}

fn collide(emitter: &EmitterState, call: &Call) -> Option<Command> {
    let near = emitter.near.as_ref()?;
    let call = writing(emitter, call, Shader::CollideComp)
        .updates(Slot::StateOut, &emitter.buffers.spare.state)
        .updates(Slot::TagsOut, emitter.buffers.spare.tags.as_ref())
        .updates(Slot::Marks, &emitter.buffers.deaths.marks);
    Some(call.reads(Slot::Jobs, near).dispatch_indirect(near))
}

fn census(emitter: &EmitterState, call: &Call) -> Command {
    call.running(&[Shader::CensusComp])
        .reads(Slot::EventRanks, emitter.link.as_ref().map(|link| &link.counts.ranks))
        .updates(Slot::Census, &emitter.census)
        .writes(Slot::Jobs, emitter.near.as_ref())
        .dispatch(1)
}

fn birth(emitter: &EmitterState, call: &Call) -> Command {
    writing(emitter, call, Shader::BirthComp)
        .updates(Slot::StateOut, &emitter.buffers.spare.state)
        .updates(Slot::Census, &emitter.census)
        .dispatch_indirect(job_in(&emitter.census, Job::Births as u32))
}

/// Counts each parent's events, gives its child as many births as there is room for, and works those events out.
fn sub_emitters(frame: &mut Frame, scene: &Scene, calls: &[Call], depth: usize, children: &[usize]) {
    let (mut counts, mut scans, mut writes) = (Vec::new(), Vec::new(), Vec::new());
    for &index in children {
        let child = &scene.emitters[index];
        let (Some(link), Some(spec)) = (&child.link, &scene.spec_of(index).parent) else { continue };
        let parent = &scene.emitters[link.parent];
        let trigger = match spec.on {
            Trigger::Death => TriggerKind::Death,
            Trigger::Impact => TriggerKind::Impact,
            Trigger::Path => TriggerKind::Path,
        };
        let replay = |shader| {
            let push = EventPush { path_rate: spec.rate, births_per_event: spec.count, ..EventPush::default() };
            let call = calls[link.parent].running(&[shader]).constant(Constant::Trigger, trigger as u32).push(push);
            call.reads(Slot::StateOut, &parent.buffers.spare.state)
        };
        let count = replay(Shader::EventsCountComp).writes(Slot::Marks, &link.counts.marks);
        counts.push(count.dispatch_indirect(job_in(&parent.census, Job::Actors as u32)));
        scans.push(Scan::indirect(&link.counts, &parent.census, Job::ScanActors as u32));
        let write = replay(Shader::EventsWriteComp)
            .reads(Slot::EventRanks, &link.counts.ranks)
            .reads(Slot::ChildCensus, &child.census);
        writes.push(
            write.writes(Slot::EventsOut, &link.events).dispatch_indirect(job_in(&child.census, Job::Births as u32)),
        );
    }
    frame.stage(Pass::Simulate, &format!("count-events-{depth}"), counts);
    scan::record(frame, Pass::Simulate, &format!("events-{depth}"), Of::Counts, &scans);
    frame.stage(
        Pass::Simulate,
        &format!("census-{depth}"),
        children.iter().map(|&it| census(&scene.emitters[it], &calls[it])),
    );
    frame.stage(Pass::Simulate, &format!("write-events-{depth}"), writes);
}
