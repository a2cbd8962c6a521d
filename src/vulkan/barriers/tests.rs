use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use proptest::{prelude::*, test_runner::RngSeed};

use super::{planner::*, usage::*};

const COMPUTE: Stages = Stages::COMPUTE_SHADER;
const VERTEX: Stages = Stages::VERTEX_SHADER;
const FRAGMENT: Stages = Stages::FRAGMENT_SHADER;
const OUTPUT: Stages = Stages::COLOR_ATTACHMENT_OUTPUT;
const READ: Access = Access::SHADER_STORAGE_READ;
const WRITE: Access = Access::SHADER_STORAGE_WRITE;

fn node(uses: &[(usize, Use)]) -> NodeUses {
    let uses = uses.iter().map(|&(resource, it)| (ResourceIndex(resource), vec![it]));
    NodeUses { name: "node".into(), uses: uses.collect() }
}

/// The barrier before the last of `uses` of one resource, each in a frame of its own.
fn last_barrier(history: History, uses: &[Use]) -> Option<PipelineBarrier> {
    let mut histories = [history];
    let last = uses.iter().map(|&it| plan_frame(&mut histories, &[node(&[(0, it)])]).remove(0).pop()).last();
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
    let (acquired, semaphore) =
        (|| History::after_outside_use(Present, "the display"), StageAccess::new(OUTPUT, Access::NONE));
    assert_eq!(after(acquired(), &[ColorReplace]), (semaphore, drawn, (Layout::UNDEFINED, attachment)));
    assert_eq!(after(acquired(), &[ColorReplace, Present]), (drawn, semaphore, (attachment, Layout::PRESENT_SRC_KHR)));
}

#[test]
fn a_wait_that_the_frame_already_has_is_not_repeated() {
    let (read, write) = (Use::StorageRead(COMPUTE), Use::StorageWrite(COMPUTE));
    let nodes = [node(&[(0, read), (1, write)]), node(&[(1, read)]), node(&[(0, write)])];
    let mut histories = [History::new_buffer(), History::new_buffer()];
    let counts = |plan: Vec<Vec<_>>| plan.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(counts(plan_frame(&mut histories, &nodes)), [0, 1, 0]);

    let second = plan_frame(&mut histories, &nodes);
    assert!(
        second[0].iter().all(|(_, it)| it.waits_for.in_earlier_frame) && !second[1][0].1.waits_for.in_earlier_frame
    );
    assert_eq!(counts(second), [2, 1, 0]);
}

/// Knows the specification's rules and nothing of the planner: it looks at every pair of uses.
struct Checker<'a> {
    nodes: Vec<&'a NodeUses>,
    barriers: Vec<Vec<(ResourceIndex, PipelineBarrier)>>,
}

impl Checker<'_> {
    fn bits(stages: Stages) -> impl Iterator<Item = Stages> {
        (0..64).map(|bit| Stages::from_raw(1 << bit)).filter(move |&bit| stages.contains(bit))
    }

    fn precedes_or_is(a: Stages, b: Stages) -> bool {
        let order = [
            Stages::DRAW_INDIRECT,
            VERTEX,
            Stages::EARLY_FRAGMENT_TESTS,
            FRAGMENT,
            Stages::LATE_FRAGMENT_TESTS,
            OUTPUT,
        ];
        let place = |stage| order.iter().position(|&it| it == stage);
        a == b || (a, b) == (Stages::DRAW_INDIRECT, COMPUTE) || place(a).zip(place(b)).is_some_and(|(a, b)| a < b)
    }

    /// Whether `to` in node `last` waits for `from` in node `first`.
    fn orders(&self, first: usize, from: Stages, last: usize, to: Stages) -> bool {
        let reaches = |stage, mask| Self::bits(mask).any(|other| Self::precedes_or_is(stage, other));
        Self::bits(from).all(|from| {
            let mut waiting = vec![];
            for call in &self.barriers[first + 1..=last] {
                let joins = |it: &&PipelineBarrier| {
                    reaches(from, it.source.stages) || waiting.iter().any(|&stage| reaches(stage, it.source.stages))
                };
                let more: Vec<_> = call
                    .iter()
                    .map(|(_, it)| it)
                    .filter(joins)
                    .flat_map(|it| Self::bits(it.destination.stages))
                    .collect();
                waiting.extend(more);
            }
            Self::bits(to).all(|to| waiting.iter().any(|&stage| Self::precedes_or_is(stage, to)))
        })
    }

    fn fault(&self, resource: usize) -> Option<String> {
        let uses = self
            .nodes
            .iter()
            .enumerate()
            .flat_map(|(at, node)| node.uses.iter().filter(|it| it.0.0 == resource).map(move |it| (at, it.1[0])));
        let uses: Vec<_> = uses.collect();
        let own = |from: usize, to: usize| {
            self.barriers[from..=to].iter().flatten().filter(|it| it.0.0 == resource).map(|(_, it)| it)
        };
        let mut layout = Layout::UNDEFINED;
        for (index, &(at, later)) in uses.iter().enumerate() {
            let transition = own(at, at).find(|it| it.changes_layout());
            if let Some(Layouts { old: from, new: to }) = transition.and_then(|it| it.layouts) {
                if from != layout && !(from == Layout::UNDEFINED && later.discards()) {
                    return Some(format!("node {at} starts from the wrong layout"));
                }
                layout = to;
            }
            if resource >= BUFFERS && layout != later.layout() {
                return Some(format!("node {at} has the wrong layout"));
            }
            // A transition is a write too, though it needs no flush.
            let moved = (0..=at).rfind(|&node| own(node, node).any(PipelineBarrier::changes_layout));
            let sees = |it: &PipelineBarrier| it.destination.contains(StageAccess::new(later.stages(), later.reads()));
            if !later.reads().is_empty() && moved.is_some_and(|node| !own(node, at).any(sees)) {
                return Some(format!("node {at} cannot see a transition"));
            }
            let last_write = uses[..index].iter().rposition(|(_, it)| !it.writes().is_empty());
            for (other, &(before, earlier)) in uses[..index].iter().enumerate() {
                let conflicts = !(earlier.writes() | later.writes()).is_empty()
                    || own(before + 1, at).any(PipelineBarrier::changes_layout);
                if conflicts && !self.orders(before, earlier.stages(), at, later.stages()) {
                    return Some(format!("nodes {before} and {at} are not ordered"));
                }
                if Some(other) == last_write {
                    let flushed = own(before + 1, at)
                        .any(|it| it.source.contains(StageAccess::new(earlier.stages(), earlier.writes())));
                    let seen = later.reads().is_empty() || own(before + 1, at).any(sees);
                    if !(seen && (flushed || later.mask().access.is_empty())) {
                        return Some(format!("node {at} cannot rely on the write in node {before}"));
                    }
                }
            }
        }
        None
    }
}

const BUFFERS: usize = 3;

fn frames() -> impl Strategy<Value = Vec<Vec<Vec<(usize, Use)>>>> {
    use {Use::*, prop::sample::select};
    let shader =
        [COMPUTE, VERTEX, FRAGMENT].map(|it| [StorageRead(it), StorageWrite(it), StorageReadWrite(it), Uniform(it)]);
    let buffer = (0..BUFFERS, select([shader.as_flattened(), &[Indirect, CopyFrom, CopyTo, Fill]].concat()));
    let color =
        (Just(BUFFERS), select(vec![ColorReplace, ColorBlend, Sampled(FRAGMENT), Sampled(COMPUTE), CopyFrom, CopyTo]));
    let depth = (
        Just(BUFFERS + 1),
        select(vec![DepthClear, DepthWrite, DepthTest, SampledDepth(COMPUTE), SampledDepth(FRAGMENT)]),
    );
    let node = prop::collection::vec(prop_oneof![3 => buffer, 1 => color, 1 => depth], 1..4).prop_map(|mut uses| {
        uses.sort_by_key(|it| it.0);
        uses.dedup_by_key(|it| it.0);
        uses
    });
    prop::collection::vec(prop::collection::vec(node, 1..8), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_conflict_is_left_unordered(frames in frames()) {
        let frames: Vec<Vec<_>> = frames.iter().map(|frame| frame.iter().map(|uses| node(uses)).collect()).collect();
        let mut histories: Vec<_> = (0..BUFFERS + 2).map(|it| if it < BUFFERS { History::new_buffer() } else { History::new_image() }).collect();
        let barriers = frames.iter().flat_map(|frame| plan_frame(&mut histories, frame)).collect();
        let mut checker = Checker { nodes: frames.iter().flatten().collect(), barriers };
        for resource in 0..BUFFERS + 2 {
            prop_assert_eq!(checker.fault(resource), None);
        }

        // Without a barrier that a read depends on the checker must object, or one of the two is useless.
        for at in 0..checker.barriers.len() {
            for index in 0..checker.barriers[at].len() {
                let removed = checker.barriers[at].remove(index);
                prop_assert!(removed.1.hazard != Hazard::ReadAfterWrite || checker.fault(removed.0.0).is_some());
                checker.barriers[at].insert(index, removed);
            }
        }
    }
}
