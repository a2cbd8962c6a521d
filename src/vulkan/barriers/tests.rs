use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};

use super::{planner::*, schedule::*, usage::*};
use crate::vulkan::device::Queue;

const COMPUTE: Stages = Stages::COMPUTE_SHADER;
const VERTEX: Stages = Stages::VERTEX_SHADER;
const FRAGMENT: Stages = Stages::FRAGMENT_SHADER;
const OUTPUT: Stages = Stages::COLOR_ATTACHMENT_OUTPUT;
const READ: Access = Access::SHADER_STORAGE_READ;
const WRITE: Access = Access::SHADER_STORAGE_WRITE;

fn node(uses: &[(usize, Use)]) -> NodeUses {
    let uses = uses.iter().map(|&(resource, it)| (ResourceIndex(resource), vec![it]));
    NodeUses { name: "node".into(), queue: Queue::Graphics, uses: uses.collect() }
}

/// The barriers before each node of a frame on one queue.
fn barriers(histories: &mut [History], nodes: Vec<NodeUses>) -> Vec<Vec<(ResourceIndex, PipelineBarrier)>> {
    plan_frame(histories, &mut Timelines::default(), nodes, &[]).nodes.into_iter().map(|node| node.barriers).collect()
}

/// The barrier before the last of `uses` of one resource, each in a frame of its own.
fn last_barrier(history: History, uses: &[Use]) -> Option<PipelineBarrier> {
    let mut histories = [history];
    let last = uses.iter().map(|&it| barriers(&mut histories, vec![node(&[(0, it)])]).remove(0).pop()).last();
    last.flatten().map(|(_, barrier)| barrier)
}

#[test]
fn buffers_get_exactly_these_masks() {
    use {Hazard::*, Use::*};
    let some = |hazard, from, from_access, to, to_access| {
        Some((hazard, StageAccess::new(from, from_access), StageAccess::new(to, to_access)))
    };
    let (write, none) = (StorageWrite(COMPUTE), Access::NONE);
    let cases = [
        (vec![write], None),
        (vec![StorageRead(COMPUTE), StorageRead(VERTEX)], None),
        (vec![write, StorageRead(VERTEX)], some(ReadAfterWrite, COMPUTE, WRITE, VERTEX, READ)),
        (vec![write, StorageRead(VERTEX), StorageRead(VERTEX)], None),
        (vec![write, StorageRead(VERTEX), StorageRead(COMPUTE)], some(ReadAfterWrite, COMPUTE, WRITE, COMPUTE, READ)),
        (
            vec![write, Indirect],
            some(ReadAfterWrite, COMPUTE, WRITE, Stages::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ),
        ),
        (vec![write, Uniform(FRAGMENT)], some(ReadAfterWrite, COMPUTE, WRITE, FRAGMENT, Access::UNIFORM_READ)),
        (vec![write, write], some(WriteAfterWrite, COMPUTE, WRITE, COMPUTE, WRITE)),
        (vec![write, StorageReadWrite(COMPUTE)], some(ReadAfterWrite, COMPUTE, WRITE, COMPUTE, READ | WRITE)),
        (
            vec![write, StorageRead(VERTEX), Indirect, write],
            some(WriteAfterRead, VERTEX | Stages::DRAW_INDIRECT, none, COMPUTE, none),
        ),
        (
            vec![write, StorageRead(VERTEX), StorageReadWrite(COMPUTE)],
            some(ReadAfterWrite, COMPUTE | VERTEX, WRITE, COMPUTE, READ | WRITE),
        ),
        (
            vec![CopyTo, HostRead],
            some(ReadAfterWrite, Stages::COPY, Access::TRANSFER_WRITE, Stages::HOST, Access::HOST_READ),
        ),
    ];
    for (uses, expected) in cases {
        let barrier = last_barrier(History::new_buffer(), &uses);
        assert_eq!(barrier.map(|it| (it.hazard, it.source, it.destination)), expected, "{uses:?}");
    }
}

#[test]
fn images_change_layout_and_discard_what_is_not_needed() {
    use Use::*;
    let masks = |it: PipelineBarrier| (it.source, it.destination, it.layouts.map(|it| (it.old, it.new)).unwrap());
    let drawn = StageAccess::new(OUTPUT, Access::COLOR_ATTACHMENT_WRITE);
    let after = |history, uses: &[Use]| masks(last_barrier(history, uses).unwrap());
    let (attachment, texture) = (Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::SHADER_READ_ONLY_OPTIMAL);

    let sampled = StageAccess::new(FRAGMENT, Access::SHADER_SAMPLED_READ);
    assert_eq!(
        after(History::new_image(), &[ColorReplace]),
        (StageAccess::NONE, drawn, (Layout::UNDEFINED, attachment))
    );
    assert_eq!(
        after(History::new_image(), &[ColorReplace, Sampled(FRAGMENT)]),
        (drawn, sampled, (attachment, texture))
    );
    let read = StageAccess::new(FRAGMENT, Access::NONE);
    assert_eq!(
        after(History::new_image(), &[ColorReplace, Sampled(FRAGMENT), ColorReplace]),
        (read, drawn, (Layout::UNDEFINED, attachment))
    );

    // Both ends of a swapchain image's frame chain to a semaphore at the same stage.
    let (acquired, semaphore) = (History::just_acquired, StageAccess::new(OUTPUT, Access::NONE));
    assert_eq!(after(acquired(), &[ColorReplace]), (semaphore, drawn, (Layout::UNDEFINED, attachment)));
    assert_eq!(after(acquired(), &[ColorReplace, Present]), (drawn, semaphore, (attachment, Layout::PRESENT_SRC_KHR)));
}

#[test]
fn a_wait_that_the_frame_already_has_is_not_repeated() {
    let (read, write) = (Use::StorageRead(COMPUTE), Use::StorageWrite(COMPUTE));
    let nodes = || vec![node(&[(0, read), (1, write)]), node(&[(1, read)]), node(&[(0, write)])];
    let mut histories = [History::new_buffer(), History::new_buffer()];
    let counts = |plan: Vec<Vec<_>>| plan.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(counts(barriers(&mut histories, nodes())), [0, 1, 0]);

    let second = barriers(&mut histories, nodes());
    assert!(
        second[0].iter().all(|(_, it)| it.waits_for.in_earlier_frame) && !second[1][0].1.waits_for.in_earlier_frame
    );
    assert_eq!(counts(second), [2, 1, 0]);
}

#[test]
fn a_buffer_goes_to_the_other_queue_and_back_through_a_release_a_semaphore_and_an_acquire() {
    use {OwnershipTransfer::*, Queue::*};
    let (mut histories, mut timelines) = ([History::new_buffer(), History::new_image()], Timelines::default());
    let mut frame = || {
        let step = NodeUses { queue: Compute, ..node(&[(0, Use::StorageReadWrite(COMPUTE))]) };
        let nodes = vec![step, node(&[(0, Use::StorageRead(VERTEX))]), node(&[(1, Use::ColorReplace)])];
        plan_frame(&mut histories, &mut timelines, nodes, &[ResourceIndex(0)])
    };
    frame();
    let second = frame();

    let transfers = second.nodes.iter().flat_map(|node| {
        node.barriers.iter().filter_map(|(_, it)| Some((node.uses.queue, it.transfer?, it.source, it.destination)))
    });
    let (none, mask) = (StageAccess::NONE, StageAccess::new);
    let expected = [
        (Compute, Acquire, none, mask(COMPUTE, READ | WRITE)),
        (Compute, Release, mask(COMPUTE, WRITE), none),
        (Graphics, Acquire, none, mask(VERTEX, READ)),
        (Graphics, Release, mask(VERTEX, Access::NONE), none),
    ];
    assert_eq!(transfers.collect::<Vec<_>>(), expected);
    // The step waits for the first of the last frame's two graphics batches, and so can run beside the second.
    let batches = second.batches.iter().map(|it| (it.queue, it.waits_for_queue.map(|value| value.0), it.signals.0));
    assert_eq!(batches.collect::<Vec<_>>(), [(Compute, Some(1), 2), (Graphics, Some(2), 3), (Graphics, None, 4)]);
}
