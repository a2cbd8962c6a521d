//! The proof on two queues, and with mistakes planted in the plan.

use ash::vk::PipelineStageFlags2 as Stages;

use super::{gpu, gpu_with_two_queues, small};
use crate::{
    DrawPath, ErrorKind, Gpu, Lab, QueueCount, Renderer, Settings, Verdict,
    vulkan::barriers::{Barrier, Plan, StageAccess},
};

fn settings() -> Settings {
    Settings { size: [100, 100], draw: DrawPath::Pulled, ..Settings::default() }
}

fn changed_lab(gpu: &Gpu, change: impl Fn(&mut Plan)) -> Lab {
    let Renderer { world, view, .. } = Renderer::new(gpu, &small("bubble"), settings()).unwrap();
    Lab::with_changed_plans(world, view, change).unwrap()
}

/// Puts a changed copy of the barrier `original` before the node `target`, under the id `planted`.
fn plant(plan: &mut Plan, original: &str, target: &str, change: fn(&mut Barrier)) {
    let found = plan.stages.iter().flat_map(|node| &node.barriers).find(|barrier| barrier.id == original).cloned();
    if let Some((mut copy, node)) = found.zip(plan.stages.iter_mut().find(|node| node.name == target)) {
        copy.id = "planted".into();
        change(&mut copy);
        node.barriers.push(copy);
    }
}

#[test]
fn a_useless_barrier_fails_the_proof() {
    let same: fn(&mut Barrier) = |_| ();
    let only_waits: fn(&mut Barrier) = |barrier| {
        let compute = StageAccess::execution_only(Stages::COMPUTE_SHADER);
        (barrier.planned.source, barrier.planned.destination) = (compute, compute);
    };
    let gpu = gpu();
    for (what, original, target, change) in [
        ("a second read of the same kind", "compact-visible:reads:bubbles.sprites", "compact-visible", same),
        ("a read that an earlier barrier has made safe", "count-births:reads:bubbles.deaths-scan", "birth", same),
        ("a read that waits for a read", "count-births:reads:bubbles.deaths-scan", "birth", only_waits),
        ("a resource that its node does not use", "cull:reads:bubbles.state", "tonemap", same),
        ("a write that already waits", "update:writes:bubbles.state", "birth", only_waits),
    ] {
        let change = |plan: &mut Plan| plant(plan, original, target, change);
        let mut lab = changed_lab(&gpu, change);
        lab.check().unwrap();
        assert_eq!(lab.drop_barrier("planted").unwrap(), Verdict::Unexplained, "{what}");
    }

    // An exact copy shares its id, so the two are dropped together, and the layer does see a hazard.
    let id = "cull:reads:bubbles.state";
    let repeat = |plan: &mut Plan| plant(plan, id, "cull", |barrier| barrier.id = "cull:reads:bubbles.state".into());
    let mut lab = changed_lab(&gpu, repeat);
    assert_eq!(lab.drop_barrier(id).unwrap(), Verdict::Unexplained);
}

#[test]
fn a_missing_barrier_that_the_layer_cannot_see_fails_the_proof() {
    let remove =
        |plan: &mut Plan| plan.stages.iter_mut().for_each(|it| it.barriers.retain(|it| it.id != "blended:writes:hdr"));
    let error = changed_lab(&gpu(), remove).check().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Validation);
    assert!(error.to_string().contains("read-after-write on hdr, between scenery and blended"), "{error}");
}

/// For each scene: its barriers, how many of them are covered, and how many at most are invisible.
const ON_TWO_QUEUES: [(&str, [usize; 3]); 17] = [
    ("bubble", [58, 6, 20]),
    ("fountain", [74, 11, 21]),
    ("fire", [116, 15, 45]),
    ("attractor", [50, 5, 13]),
    ("billboards", [167, 27, 70]),
    ("fireworks", [199, 45, 62]),
    ("lanterns", [70, 8, 21]),
    ("battlefield", [309, 48, 91]),
    ("lorenz", [57, 6, 18]),
    ("murmuration", [94, 18, 20]),
    ("volcano", [201, 33, 74]),
    ("explosion", [381, 62, 138]),
    ("storm", [306, 63, 105]),
    ("dissolve", [70, 8, 22]),
    ("dam", [124, 16, 22]),
    ("hourglass", [99, 18, 26]),
    ("galaxies", [196, 33, 74]),
];

#[test]
fn every_scene_on_two_queues() {
    assert!(crate::Effect::built_in_names().eq(ON_TWO_QUEUES.map(|(name, _)| name)));
    let (gpu, mut unexpected) = (gpu_with_two_queues(), Vec::new());
    for (name, pinned) in ON_TWO_QUEUES {
        let mut lab = Lab::new(&gpu, &small(name), Settings { queues: QueueCount::Two, ..settings() }).unwrap();
        lab.check().unwrap();
        let mut counts = [0; 3];
        let ids = Vec::from_iter(lab.barriers().iter().map(|barrier| barrier.id.clone()));
        let judgements = lab.judge_all(&Vec::from_iter(ids.iter().map(String::as_str)), |_| Ok::<_, crate::Error>(()));
        for (id, judgement) in ids.iter().zip(judgements.unwrap()) {
            counts[0] += 1;
            match judgement.verdict {
                Verdict::Witnessed { .. } => {}
                Verdict::Covered { .. } => counts[1] += 1,
                Verdict::Invisible { .. } => counts[2] += 1,
                Verdict::Unexplained => panic!("{name}: {id}"),
            }
        }
        if counts[..2] != pinned[..2] || counts[2] > pinned[2] {
            unexpected.push((name, counts));
        }

        let semaphores = lab.semaphores();
        assert_eq!(semaphores.len(), 5);
        for semaphore in semaphores {
            let judgement = lab.judge(semaphore.id).unwrap();
            assert!(judgement.hazard.is_some() && judgement.verdict != Verdict::Unexplained, "{name}: {judgement:?}");
        }
    }
    assert_eq!(unexpected, []);
}
