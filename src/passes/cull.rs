//! Turns particles into sprites and lists those that can be seen.

use super::{
    Shot,
    scan::{self, Of, Scan, job_in},
    shot::Draw,
};
use crate::{
    effect::Facing,
    gpu::{Call, Command, Frame, Pass, Slice},
    layout::{Constant, FacingKind, GATHER_ROUNDS, GatherPush, Job, Slot},
    scene::Member,
    shaders::Shader,
};

/// Batches that splat are culled while they are drawn, when the depth that hides them is complete.
pub fn record(frame: &mut Frame, shot: &Shot) {
    let draws: Vec<_> = shot.draws.iter().filter(|draw| !draw.route.splats).collect();
    frame.stage(Pass::Cull, "cull", draws.iter().flat_map(|draw| dispatches(shot, draw, |call| call)));
    gather(frame, Pass::Cull, "visible", &draws);
}

/// One for each emitter, each writing its own share of the batch's buffers.
pub(super) fn dispatches(shot: &Shot, draw: &Draw, adjust: impl Fn(Call) -> Call) -> Vec<Command> {
    let batch = draw.batch;
    let dispatch = |member: &Member| {
        let spec = shot.scene.spec_of(member.emitter);
        let facing = match spec.facing {
            Facing::Camera => FacingKind::Camera,
            Facing::Overlay | Facing::Pixels => FacingKind::Pixels,
            Facing::Axis => FacingKind::Axis,
            Facing::Velocity => FacingKind::Velocity,
        };
        let (first, room) = (u64::from(member.first), u64::from(member.room));
        let mask = Slice::new(&batch.visible.marks, first / 8, u64::from(batch.levels) * room / 8);
        let call = shot.calls[member.emitter]
            .running(&[Shader::CullComp])
            .including(&draw.call)
            .constant(Constant::Facing, facing as u32)
            .constant(Constant::FacesMotion, spec.sprite.face_motion)
            .constant(Constant::Lists, !draw.listed_by_host)
            .constant(Constant::WritesAll, draw.listed_by_host || spec.trail.is_some())
            .without(&[Slot::Sheet, Slot::Tally])
            .writes(Slot::Sprites, member.sprites(batch))
            .updates(Slot::Marks, (!draw.listed_by_host).then_some(mask))
            .push(GatherPush { room: batch.room, ..GatherPush::default() });
        adjust(call).dispatch_indirect(job_in(&shot.scene.emitters[member.emitter].census, Job::Slots as u32))
    };
    batch.members.iter().map(dispatch).collect()
}

/// From each batch's mask to its list and its draw arguments.
pub(super) fn gather(frame: &mut Frame, pass: Pass, name: &str, draws: &[&Draw]) {
    let draws = || draws.iter().filter(|draw| !draw.listed_by_host);
    let scans: Vec<_> = draws().map(|draw| Scan::whole(frame, &draw.batch.visible)).collect();
    scan::record(frame, pass, name, Of::Bits, &scans);
    let gathers = draws().map(|Draw { batch, route, call, .. }| {
        call.running(&[Shader::GatherComp])
            .reads(Slot::Sprites, batch.sort.is_some().then_some(&batch.sprites))
            .reads(Slot::Ranks, &batch.visible.ranks)
            .writes(Slot::ListOut, &batch.list)
            .updates(Slot::Tally, &batch.tally)
            .push(GatherPush { room: batch.room, vertices: route.vertices(), ..GatherPush::default() })
            .dispatch(batch.levels * batch.room / GATHER_ROUNDS)
    });
    frame.stage(pass, &format!("gather-{name}"), gathers);
}
