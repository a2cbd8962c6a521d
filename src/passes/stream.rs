//! Simulating and sorting on the CPU, and uploading the results in place of those two passes.

use glam::UVec2;
use rayon::prelude::*;

use super::Shot;
use crate::{
    cpu::{self, Events},
    gpu::{Command, Frame, Pass, Slice},
    layout::{Motion, RasterPath, Tally},
    scene::{Batch, Scene},
};

/// One step of every emitter, parents first. `motions` has one for each.
pub fn step(scene: &mut Scene, motions: &[Motion]) {
    for index in scene.generations.concat() {
        let links = scene.emitters[index].link.as_ref().zip(scene.spec_of(index).parent.as_ref());
        let events = links.map_or_else(Events::default, |(link, spec)| {
            let kernel = scene.kernel(link.parent, &motions[link.parent]);
            scene.emitters[link.parent].twin.events(&kernel, spec, motions[index].capacity)
        });
        let has_children = scene.emitters.iter().any(|it| it.link.as_ref().is_some_and(|link| link.parent == index));
        let mut twin = std::mem::take(&mut scene.emitters[index].twin);
        twin.step(&scene.kernel(index, &motions[index]), &events, has_children);
        scene.emitters[index].twin = twin;
        scene.emitters[index].outgrown = None;
    }
}

/// For each sorted batch, the key and slot of each living particle, far to near.
pub fn sort_all(shot: &Shot) -> Vec<Vec<UVec2>> {
    shot.scene.batches.iter().filter(|batch| batch.sort.is_some()).map(|batch| sorted(shot, batch)).collect()
}

fn sorted(shot: &Shot, batch: &Batch) -> Vec<UVec2> {
    let mut pairs = Vec::new();
    for member in &batch.members {
        let kernel = shot.scene.kernel(member.emitter, &shot.motions[member.emitter]);
        let positions = shot.scene.emitters[member.emitter].twin.positions(&kernel, shot.inputs.lag);
        let depth = |position| shot.inputs.lens.from_world.transform_point3(position).z;
        pairs.par_extend(
            positions.map(|(slot, position)| UVec2::new(cpu::sort_key(depth(position)), member.first + slot)),
        );
    }
    cpu::sort(&mut pairs);
    pairs
}

/// `lists` has one for each sorted batch.
pub fn record(frame: &mut Frame, shot: &Shot, lists: &[Vec<UVec2>]) {
    let mut copies = Vec::new();
    let mut copy = |bytes: &[u8], to: Slice| {
        copies.extend((!bytes.is_empty()).then(|| Command::Copy(frame.upload_all(bytes), to)));
    };
    for emitter in &shot.scene.emitters {
        let (twin, side) = (&emitter.twin, &emitter.buffers.latest);
        copy(bytemuck::bytes_of(&twin.census), Slice::whole(&emitter.census));
        copy(bytemuck::cast_slice(&twin.particles), Slice::whole(&side.state));
        side.tags.iter().for_each(|tags| copy(bytemuck::cast_slice(&twin.tags), Slice::whole(tags)));
        let stride = 16 * u64::from(emitter.buffers.room);
        for (trail, (index, point)) in side.trail.iter().cycle().zip((0..).zip(&twin.trail)) {
            copy(bytemuck::cast_slice(point), Slice::new(trail, index * stride, stride));
        }
    }
    for (draw, list) in shot.draws.iter().filter(|draw| draw.batch.sort.is_some()).zip(lists) {
        let (visible, vertices) = (list.len() as u32, draw.route.vertices());
        let mut tally = Tally { visible, ..Tally::default() };
        tally.draws[0] = if draw.route.path == RasterPath::Instanced {
            [vertices, visible, 0, 0]
        } else {
            [vertices * visible, 1, 0, 0]
        }
        .into();
        copy(bytemuck::bytes_of(&tally), Slice::whole(&draw.batch.tally));
        copy(bytemuck::cast_slice(list), Slice::whole(&draw.batch.list));
    }
    frame.stage(Pass::Upload, "stream", copies);
}
