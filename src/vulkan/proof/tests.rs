//! The planner against the checker on random frames, and the checker against mistakes that are planted by hand.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::{checker::check_with, violation::Place, *};
use crate::vulkan::{
    barriers::{
        Hazard, History, Holds, NodeUses, Plan, ResourceId, ResourceIndex, ResourceName, Timelines, Use, Use::*,
        plan_frame,
    },
    device::{
        PerQueue,
        Queue::{self, Compute, Graphics},
    },
};

const COMPUTE: Stages = Stages::COMPUTE_SHADER;
const VERTEX: Stages = Stages::VERTEX_SHADER;
const FRAGMENT: Stages = Stages::FRAGMENT_SHADER;
/// Three buffers, a colour image and a depth image.
const NAMES: [&str; 5] = ["a", "b", "c", "color", "depth"];
const BUFFERS: usize = 3;

type Node = (Queue, Vec<(usize, Use)>);
/// Its nodes, and the buffers that it hands back to the compute queue.
type Frame = (Vec<Node>, Vec<usize>);

/// The nodes are named `n0`, `n1` and so on.
fn plan(frames: &[Frame]) -> Vec<Plan> {
    let name = |name: &str| ResourceName {
        id: ResourceId::unique(),
        name: name.into(),
        side: None,
        holds: Holds::Values,
        is_image: name.len() > 1,
    };
    let (names, mut timelines) = (NAMES.map(name), Timelines::default());
    let mut histories: [_; 5] =
        std::array::from_fn(|it| if it < BUFFERS { History::new_buffer() } else { History::new_image() });
    let plan = |(nodes, handed_back): &Frame| {
        let node = |(index, (queue, uses)): (usize, &Node)| {
            let uses = uses.iter().map(|&(resource, usage)| (ResourceIndex(resource), vec![usage])).collect();
            NodeUses { name: format!("n{index}").into(), queue: *queue, uses }
        };
        let handed_back: Vec<_> = handed_back.iter().copied().map(ResourceIndex).collect();
        let nodes = nodes.iter().enumerate().map(node).collect();
        Plan::new(plan_frame(&mut histories, &mut timelines, nodes, &handed_back), std::iter::repeat("pass"), &names)
    };
    frames.iter().map(plan).collect()
}

fn on_one_queue(uses: &[&[(usize, Use)]]) -> Vec<Plan> {
    plan(&[(uses.iter().map(|uses| (Graphics, uses.to_vec())).collect(), Vec::new())])
}

fn hazards(frames: &[Plan]) -> Vec<Hazard> {
    let mut all: Vec<_> = check(frames).iter().map(|violation| violation.hazard).collect();
    all.dedup();
    all
}

fn frames() -> impl Strategy<Value = Vec<Frame>> {
    let in_shader = |stage| [StorageRead(stage), StorageWrite(stage), StorageReadWrite(stage), Uniform(stage)];
    let anywhere = [in_shader(COMPUTE), [Indirect, CopyFrom, CopyTo, Fill]].concat();
    let buffer = (0..BUFFERS, select([&anywhere[..], &in_shader(VERTEX), &in_shader(FRAGMENT)].concat()));
    let color = select(vec![ColorReplace, ColorBlend, Sampled(FRAGMENT), Sampled(COMPUTE), CopyFrom, CopyTo]);
    let depth = select(vec![DepthClear, DepthWrite, DepthTest, SampledDepth(COMPUTE), SampledDepth(FRAGMENT)]);
    let on_graphics = prop_oneof![3 => buffer, 1 => (Just(BUFFERS), color), 1 => (Just(BUFFERS + 1), depth)];
    let node = prop_oneof![
        5 => (Just(Graphics), prop::collection::vec(on_graphics, 1..4)),
        1 => (Just(Compute), prop::collection::vec((0..BUFFERS, select(anywhere)), 1..4)),
    ];
    let node = node.prop_map(|(queue, mut uses)| {
        uses.sort_by_key(|it| it.0);
        uses.dedup_by_key(|it| it.0);
        (queue, uses)
    });
    prop::collection::vec((prop::collection::vec(node, 1..8), prop::collection::vec(0..BUFFERS, 0..2)), 1..5)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn the_planner_leaves_no_hazard_on_one_queue_or_two(frames in frames()) {
        let frames = plan(&frames);
        prop_assert_eq!(check(&frames), []);
        for image in &NAMES[BUFFERS..] {
            let first = Place::all(&frames).find(|(_, node)| node.uses.iter().any(|used| &*used.resource == *image));
            let barrier = first.map(|(_, node)| node.barriers.iter().find(|it| &*it.resource == *image).unwrap());
            prop_assert!(barrier.is_none_or(|it| it.planned.layouts.unwrap().old == Layout::UNDEFINED));
        }

        // No queue waits for a signal that is yet to be submitted, and the compute queue's barriers name no draw.
        let mut signalled = PerQueue::default();
        for batch in frames.iter().flat_map(|plan| &plan.batches) {
            prop_assert!(batch.waits_for_queue.is_none_or(|value| value <= signalled[batch.queue.other()]));
            signalled[batch.queue] = batch.signals;
        }
        let of_compute = COMPUTE | Stages::DRAW_INDIRECT | Stages::COPY | Stages::CLEAR;
        for barrier in Place::all(&frames).flat_map(|(_, node)| &node.barriers).filter(|it| it.queue == Compute) {
            prop_assert!(of_compute.contains(barrier.planned.source.stages | barrier.planned.destination.stages));
        }

        // The checker must miss each wait, and each barrier that no semaphore could stand in for.
        let has_one_queue = Place::all(&frames).all(|(_, node)| node.queue == Graphics);
        let is_missed = |place, id: &str| !check_with(&frames, None, &|it| (it.place, it.id) != (place, id)).is_empty();
        for (place, node) in Place::all(&frames) {
            for barrier in &node.barriers {
                let is_acquire = barrier.id.contains(":acquires:");
                let is_needed = is_acquire || has_one_queue && barrier.hazard == Hazard::ReadAfterWrite;
                prop_assert!(!is_needed || is_missed(place, &barrier.id), "{place:?} {}", barrier.id);
            }
            for wait in frames[place.frame].semaphores().iter().filter(|wait| wait.before == Some(place.node)) {
                prop_assert!(is_missed(place, wait.id), "{place:?} {}", wait.id);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn an_excerpt_is_judged_as_the_whole_frames_are(frames in frames(), first in 0..2usize) {
        let frames = plan(&frames);
        let inquiry = Inquiry::new(&frames, first);
        let nodes = Place::all(&frames).filter(|(place, _)| place.frame >= first);
        for id in nodes.flat_map(|(_, node)| &node.barriers).map(|barrier| &barrier.id) {
            let violations = check_without(&frames, first, id);
            prop_assert_eq!(&inquiry.violations(id), &violations, "{}", id);
            let expected = judge(&frames, first, id, &violations, None);
            prop_assert_eq!(inquiry.judge(id, &violations, None), expected, "{}", id);
        }
    }
}

#[test]
fn barriers_are_independent_only_on_different_resources_and_while_a_twin_stays() {
    let all = |usage| [0, 1, 2].map(|buffer| (buffer, usage));
    let frames = on_one_queue(&[&all(StorageWrite(COMPUTE)), &all(StorageRead(COMPUTE)), &all(Fill), &[(2, Indirect)]]);
    let index = Inquiry::new(&frames, 0).index;
    let ids = ["n3:reads:c", "n1:reads:a", "n2:writes:a", "n1:reads:b", "n1:reads:c", "n2:writes:c"];
    assert_eq!(index.independent(&ids), ["n1:reads:a", "n1:reads:b", "n2:writes:c"]);
}

#[test]
fn a_barrier_with_one_wrong_mask_is_caught() {
    let right = on_one_queue(&[&[(0, StorageWrite(COMPUTE))], &[(0, Indirect)]]);
    let mistakes: [fn(&mut crate::vulkan::barriers::PipelineBarrier); 4] = [
        |it| it.source.access = Access::NONE,
        |it| it.source.stages = VERTEX,
        |it| it.destination.access = Access::SHADER_STORAGE_READ,
        // The arguments of an indirect command are read before any shader starts.
        |it| it.destination.stages = COMPUTE,
    ];
    assert_eq!(hazards(&right), []);
    for mistake in mistakes {
        let mut frames = right.clone();
        mistake(&mut frames[0].stages[1].barriers[0].planned);
        assert_eq!(hazards(&frames), [Hazard::ReadAfterWrite]);
    }
}

#[test]
fn a_wrong_or_missing_layout_transition_is_caught() {
    let right = on_one_queue(&[&[(BUFFERS, ColorReplace)], &[(BUFFERS, Sampled(FRAGMENT))]]);
    for (old, new) in [
        (Layout::UNDEFINED, Layout::SHADER_READ_ONLY_OPTIMAL),
        (Layout::GENERAL, Layout::SHADER_READ_ONLY_OPTIMAL),
        (Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::COLOR_ATTACHMENT_OPTIMAL),
    ] {
        let mut frames = right.clone();
        let layouts = frames[0].stages[1].barriers[0].planned.layouts.as_mut().unwrap();
        (layouts.old, layouts.new) = (old, new);
        assert_eq!(hazards(&frames), [Hazard::LayoutTransition], "{old:?}");
    }
}

#[test]
fn each_part_of_an_ownership_transfer_is_needed() {
    let frame =
        (vec![(Compute, vec![(0, StorageWrite(COMPUTE))]), (Graphics, vec![(0, StorageRead(VERTEX))])], vec![0]);
    let frames = plan(&[frame.clone(), frame]);
    assert_eq!(hazards(&frames), []);
    for (id, hazard) in [
        ("to-graphics:releases:a", Hazard::QueueOwnership),
        ("n1:acquires:a", Hazard::QueueOwnership),
        ("to-compute:releases:a", Hazard::QueueOwnership),
        ("n0:acquires:a", Hazard::QueueOwnership),
        ("graphics:waits:compute", Hazard::WriteAfterWrite),
        ("compute:waits:graphics", Hazard::WriteAfterWrite),
    ] {
        assert_eq!(check_without(&frames, 0, id).first().map(|it| it.hazard), Some(hazard), "{id}");
    }

    // Waiting for a value that is signalled before the release is as bad as not waiting.
    let mut early = frames.clone();
    early[1].batches[1].waits_for_queue.as_mut().unwrap().0 -= 1;
    assert_eq!(hazards(&early), [Hazard::WriteAfterWrite]);
}

#[test]
fn a_silent_read_is_invisible_only_if_it_waits_for_a_safe_read() {
    let silent = |frames: &[Plan], id| judge(frames, 0, id, &check_without(frames, 0, id), None).verdict;
    let (write, read, copy) = ((0, StorageWrite(COMPUTE)), (0, StorageRead(COMPUTE)), (0, CopyFrom));
    // The barrier on the second buffer makes the copy wait for the first read.
    let chained = on_one_queue(&[&[write], &[read, (1, StorageWrite(COMPUTE))], &[copy, (1, CopyFrom)]]);
    assert!(matches!(silent(&chained, "n2:reads:a"), Verdict::Invisible { reason } if reason.contains("safe read")));
    assert_eq!(silent(&chained, "n1:reads:a"), Verdict::Unexplained);
    assert_eq!(silent(&on_one_queue(&[&[write], &[read], &[copy]]), "n2:reads:a"), Verdict::Unexplained);
}

#[test]
fn two_barriers_that_cover_each_other_say_so() {
    let reads = vec![(0, StorageRead(COMPUTE)), (1, StorageRead(COMPUTE))];
    let writes = vec![(0, StorageWrite(COMPUTE)), (1, StorageWrite(COMPUTE))];
    let frames = plan(&[(vec![(Graphics, reads)], vec![]), (vec![(Graphics, writes)], vec![])]);
    let Judgement { verdict, hazard, kept_because, chain } = judge(&frames, 0, "n0:writes:a", &[], None);
    assert_eq!(verdict, Verdict::Covered { by: "n0:writes:b".into() });
    assert_eq!(hazard.unwrap(), "write-after-read on a, between n0 of an earlier frame and n0");
    let (end, link) = ("n0 uses it at COMPUTE_SHADER", "n0:writes:b makes COMPUTE_SHADER wait for COMPUTE_SHADER");
    assert_eq!(chain, [end, link, end]);
    assert!(kept_because.unwrap().contains("n0:writes:b can be left out as well"));
}
