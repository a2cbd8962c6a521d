use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

const COMPUTE: Stages = Stages::COMPUTE_SHADER;
const VERTEX: Stages = Stages::VERTEX_SHADER;
const FRAGMENT: Stages = Stages::FRAGMENT_SHADER;
const OUTPUT: Stages = Stages::COLOR_ATTACHMENT_OUTPUT;
const READ: Access = Access::SHADER_STORAGE_READ;
const WRITE: Access = Access::SHADER_STORAGE_WRITE;

fn step(uses: &[(usize, Use)]) -> Step {
    Step { name: "step".into(), uses: uses.iter().map(|&(resource, it)| (resource, vec![it])).collect() }
}

/// The barrier before the last of `uses` of one resource, each in a frame of its own.
fn last_barrier(history: History, uses: &[Use]) -> Option<Dependency> {
    let mut histories = [history];
    uses.iter().map(|&it| plan_frame(&mut histories, &[step(&[(0, it)])]).remove(0).pop()).last().flatten()
}

#[test]
fn buffers_get_exactly_these_masks() {
    use {Hazard::*, Use::*};
    let some = |hazard, from, from_access, to, to_access| {
        Some((hazard, Mask::new(from, from_access), Mask::new(to, to_access)))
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
        (vec![write, StorageUpdate(COMPUTE)], some(ReadAfterWrite, COMPUTE, WRITE, COMPUTE, READ | WRITE)),
        (
            vec![write, StorageRead(VERTEX), Indirect, write],
            some(WriteAfterRead, VERTEX | Stages::DRAW_INDIRECT, none, COMPUTE, none),
        ),
        (
            vec![write, StorageRead(VERTEX), StorageUpdate(COMPUTE)],
            some(ReadAfterWrite, COMPUTE | VERTEX, WRITE, COMPUTE, READ | WRITE),
        ),
        (
            vec![CopyTo, HostRead],
            some(ReadAfterWrite, Stages::COPY, Access::TRANSFER_WRITE, Stages::HOST, Access::HOST_READ),
        ),
    ];
    for (uses, expected) in cases {
        let barrier = last_barrier(History::default(), &uses);
        assert_eq!(barrier.map(|it| (it.hazard, it.source, it.destination)), expected, "{uses:?}");
    }
}

#[test]
fn images_change_layout_and_discard_what_is_not_needed() {
    use Use::*;
    let masks = |it: Dependency| (it.source, it.destination, it.layouts.unwrap());
    let drawn = Mask::new(OUTPUT, Access::COLOR_ATTACHMENT_WRITE);
    let after = |history, uses: &[Use]| masks(last_barrier(history, uses).unwrap());
    let (attachment, texture) = (Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::SHADER_READ_ONLY_OPTIMAL);

    let sampled = Mask::new(FRAGMENT, Access::SHADER_SAMPLED_READ);
    assert_eq!(after(History::new_image(), &[ColorReplace]), (Mask::NONE, drawn, (Layout::UNDEFINED, attachment)));
    assert_eq!(
        after(History::new_image(), &[ColorReplace, Sampled(FRAGMENT)]),
        (drawn, sampled, (attachment, texture))
    );
    let read = Mask::new(FRAGMENT, Access::NONE);
    assert_eq!(
        after(History::new_image(), &[ColorReplace, Sampled(FRAGMENT), ColorReplace]),
        (read, drawn, (Layout::UNDEFINED, attachment))
    );

    // Both ends of a swapchain image's frame chain to a semaphore at the same stage.
    let (acquired, semaphore) = (|| History::handed_over(Present, "the display"), Mask::new(OUTPUT, Access::NONE));
    assert_eq!(after(acquired(), &[ColorReplace]), (semaphore, drawn, (Layout::UNDEFINED, attachment)));
    assert_eq!(after(acquired(), &[ColorReplace, Present]), (drawn, semaphore, (attachment, Layout::PRESENT_SRC_KHR)));
}

#[test]
fn a_wait_that_the_frame_already_has_is_not_repeated() {
    let (read, write) = (Use::StorageRead(COMPUTE), Use::StorageWrite(COMPUTE));
    let steps = [step(&[(0, read), (1, write)]), step(&[(1, read)]), step(&[(0, write)])];
    let mut histories = [History::default(), History::default()];
    let counts = |plan: Vec<Vec<Dependency>>| plan.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(counts(plan_frame(&mut histories, &steps)), [0, 1, 0]);

    let second = plan_frame(&mut histories, &steps);
    assert!(second[0].iter().all(|it| it.after.earlier_frame) && !second[1][0].after.earlier_frame);
    assert_eq!(counts(second), [2, 1, 0]);
}

/// Knows the specification's rules and nothing of the planner: it looks at every pair of uses.
struct Checker<'a> {
    steps: Vec<&'a Step>,
    barriers: Vec<Vec<Dependency>>,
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

    /// Whether `to` in step `last` waits for `from` in step `first`.
    fn orders(&self, first: usize, from: Stages, last: usize, to: Stages) -> bool {
        let reaches = |stage, mask| Self::bits(mask).any(|other| Self::precedes_or_is(stage, other));
        Self::bits(from).all(|from| {
            let mut waiting = vec![];
            for call in &self.barriers[first + 1..=last] {
                let joins = |it: &&Dependency| {
                    reaches(from, it.source.stages) || waiting.iter().any(|&stage| reaches(stage, it.source.stages))
                };
                let more: Vec<_> = call.iter().filter(joins).flat_map(|it| Self::bits(it.destination.stages)).collect();
                waiting.extend(more);
            }
            Self::bits(to).all(|to| waiting.iter().any(|&stage| Self::precedes_or_is(stage, to)))
        })
    }

    fn fault(&self, resource: usize) -> Option<String> {
        let uses = self
            .steps
            .iter()
            .enumerate()
            .flat_map(|(at, step)| step.uses.iter().filter(|it| it.0 == resource).map(move |it| (at, it.1[0])));
        let uses: Vec<_> = uses.collect();
        let own =
            |from: usize, to: usize| self.barriers[from..=to].iter().flatten().filter(|it| it.resource == resource);
        let mut layout = Layout::UNDEFINED;
        for (index, &(at, later)) in uses.iter().enumerate() {
            let transition = own(at, at).find(|it| it.changes_layout());
            if let Some((from, to)) = transition.and_then(|it| it.layouts) {
                if from != layout && !(from == Layout::UNDEFINED && later.discards()) {
                    return Some(format!("step {at} starts from the wrong layout"));
                }
                layout = to;
            }
            if resource >= BUFFERS && layout != later.layout() {
                return Some(format!("step {at} has the wrong layout"));
            }
            // A transition is a write too, though it needs no flush.
            let moved = (0..=at).rfind(|&step| own(step, step).any(Dependency::changes_layout));
            let sees = |it: &Dependency| it.destination.contains(Mask::new(later.stages(), later.reads()));
            if !later.reads().is_empty() && moved.is_some_and(|step| !own(step, at).any(sees)) {
                return Some(format!("step {at} cannot see a transition"));
            }
            let last_write = uses[..index].iter().rposition(|(_, it)| !it.writes().is_empty());
            for (other, &(before, earlier)) in uses[..index].iter().enumerate() {
                let conflicts = !(earlier.writes() | later.writes()).is_empty()
                    || own(before + 1, at).any(Dependency::changes_layout);
                if conflicts && !self.orders(before, earlier.stages(), at, later.stages()) {
                    return Some(format!("steps {before} and {at} are not ordered"));
                }
                if Some(other) == last_write {
                    let flushed =
                        own(before + 1, at).any(|it| it.source.contains(Mask::new(earlier.stages(), earlier.writes())));
                    let seen = later.reads().is_empty() || own(before + 1, at).any(sees);
                    if !(seen && (flushed || later.mask().access.is_empty())) {
                        return Some(format!("step {at} cannot rely on the write in step {before}"));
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
        [COMPUTE, VERTEX, FRAGMENT].map(|it| [StorageRead(it), StorageWrite(it), StorageUpdate(it), Uniform(it)]);
    let buffer = (0..BUFFERS, select([shader.as_flattened(), &[Indirect, CopyFrom, CopyTo, Fill]].concat()));
    let color =
        (Just(BUFFERS), select(vec![ColorReplace, ColorBlend, Sampled(FRAGMENT), Sampled(COMPUTE), CopyFrom, CopyTo]));
    let depth = (
        Just(BUFFERS + 1),
        select(vec![DepthClear, DepthWrite, DepthTest, SampledDepth(COMPUTE), SampledDepth(FRAGMENT)]),
    );
    let step = prop::collection::vec(prop_oneof![3 => buffer, 1 => color, 1 => depth], 1..4).prop_map(|mut uses| {
        uses.sort_by_key(|it| it.0);
        uses.dedup_by_key(|it| it.0);
        uses
    });
    prop::collection::vec(prop::collection::vec(step, 1..8), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_conflict_is_left_unordered(frames in frames()) {
        let frames: Vec<Vec<_>> = frames.iter().map(|frame| frame.iter().map(|uses| step(uses)).collect()).collect();
        let mut histories: Vec<_> = (0..BUFFERS + 2).map(|it| if it < BUFFERS { History::default() } else { History::new_image() }).collect();
        let barriers = frames.iter().flat_map(|frame| plan_frame(&mut histories, frame)).collect();
        let mut checker = Checker { steps: frames.iter().flatten().collect(), barriers };
        for resource in 0..BUFFERS + 2 {
            prop_assert_eq!(checker.fault(resource), None);
        }

        // Without a barrier that a read depends on the checker must object, or one of the two is useless.
        for at in 0..checker.barriers.len() {
            for index in 0..checker.barriers[at].len() {
                let removed = checker.barriers[at].remove(index);
                prop_assert!(removed.hazard != Hazard::ReadAfterWrite || checker.fault(removed.resource).is_some());
                checker.barriers[at].insert(index, removed);
            }
        }
    }
}
