//! Judging barriers in groups, against judging them one at a time.

use std::collections::HashMap;

use super::{Lab, witness::Rounds};
use crate::{
    DrawPath, Effect, Error, ErrorKind, Gpu, GpuOptions, QueueCount, Renderer, Settings, Verdict,
    sync::{Judgement, Plan},
    vulkan::Interleaving,
};

/// It offers a compute queue, and runs the work of both queues on its one real queue.
fn gpu() -> Gpu {
    let interleaving = Some(Interleaving::Seeded(0));
    Gpu::new(&GpuOptions { validate: true, interleaving, ..GpuOptions::default() }).unwrap()
}

fn lab(gpu: &Gpu, emitters: usize, queues: QueueCount, change: fn(&mut Plan)) -> Lab {
    let emitter = |index: usize| {
        format!("[[emitter]]\nname = 'e{index}'\nrate = 9\nblend = '{}'\n", ["alpha", "additive"][index % 2])
    };
    let effect = Effect::parse(&format!("format = 1\n{}", String::from_iter((0..emitters).map(emitter)))).unwrap();
    let settings = Settings { size: [32, 32], draw: DrawPath::Pulled, queues, ..Settings::default() };
    let Renderer { world, view, .. } = Renderer::new(gpu, &effect, settings).unwrap();
    Lab::with_changed_plans(world, view, change).unwrap()
}

fn ids(lab: &Lab) -> Vec<String> {
    let barriers = lab.barriers().into_iter().map(|barrier| barrier.id.clone());
    barriers.chain(lab.semaphores().iter().map(|semaphore| semaphore.id.to_owned())).collect()
}

fn judge_all(lab: &mut Lab, ids: &[String]) -> Vec<Judgement> {
    lab.judge_all(&Vec::from_iter(ids.iter().map(String::as_str)), |_| Ok::<_, Error>(())).unwrap()
}

fn assert_same_as_one_at_a_time(mut lab: Lab) {
    let without_report = |mut judgement: Judgement| {
        if let Verdict::Witnessed { report } = &mut judgement.verdict {
            report.clear();
        }
        judgement
    };
    let ids = ids(&lab);
    let judgements = judge_all(&mut lab, &ids);
    assert_eq!(judgements.len(), ids.len());
    for (id, judgement) in ids.iter().zip(judgements) {
        assert_eq!(without_report(judgement), without_report(lab.judge(id).unwrap()), "{id}");
    }
}

#[test]
fn judging_all_gives_the_judgements_of_one_at_a_time() {
    let gpu = gpu();
    for queues in [QueueCount::One, QueueCount::Two] {
        assert_same_as_one_at_a_time(lab(&gpu, 4, queues, |_| ()));
    }
    gpu.validation().check().unwrap();
}

#[test]
fn judging_all_gives_the_same_judgements_of_a_plan_with_a_mistake() {
    let repeat = |plan: &mut Plan| {
        for node in plan.stages.iter_mut().filter(|node| node.name == "cull") {
            node.barriers.extend(node.barriers.first().cloned());
        }
    };
    let remove = |plan: &mut Plan| {
        plan.stages.iter_mut().for_each(|node| node.barriers.retain(|it| it.id != "cull:reads:e0.state"))
    };
    let gpu = gpu();
    for mistake in [repeat, remove] {
        assert_same_as_one_at_a_time(lab(&gpu, 2, QueueCount::One, mistake));
    }
}

#[test]
fn more_emitters_take_no_more_recordings() {
    let gpu = gpu();
    // Both scenes have enough particles for the radix sort, which brings kinds of barrier of its own.
    let [few, many] = [8, 32].map(|emitters| {
        let mut lab = lab(&gpu, emitters, QueueCount::One, |_| ());
        let ids = ids(&lab);
        assert!(judge_all(&mut lab, &ids).iter().all(|judgement| judgement.verdict != Verdict::Unexplained));
        lab.frames.recordings
    });
    assert!(many <= few, "{few} recordings became {many}");
}

#[test]
fn judging_all_stops_at_an_unknown_id_or_when_told_to() {
    let mut lab = lab(&gpu(), 2, QueueCount::One, |_| ());
    let unknown = lab.judge_all(&["cull:reads:e0.state", "nope"], |_| Ok::<_, Error>(()));
    assert_eq!(unknown.unwrap_err().kind(), ErrorKind::Input);
    let stopped = lab.judge_all(&["cull:reads:e0.state"], |_| Err(Error::input("stop")));
    assert_eq!(stopped.unwrap_err().to_string(), "stop");
    assert_eq!(lab.frames.recordings, 0);
}

#[test]
fn a_barrier_is_witnessed_only_by_a_report_of_its_own() {
    let after = |messages: &[&str]| {
        let mut rounds = Rounds { waiting: vec!["on-a", "on-b", "on-c"], ..Rounds::default() };
        let messages = Vec::from_iter(messages.iter().map(|&message| message.to_owned()));
        rounds.settle(&HashMap::from([("a[0]", "on-a"), ("b", "on-b")]), &messages);
        (rounds.answers, rounds.waiting)
    };
    // The report on one resource may have hidden one on the other, which is asked about again.
    let on_a = "[SYNC-HAZARD] reads [a[0] B], written by [bb]";
    assert_eq!(after(&[on_a]), (HashMap::from([("on-a", Some(on_a.to_owned()))]), vec!["on-c", "on-b"]));
    assert_eq!(after(&["[WARNING] [b]"]), (HashMap::from([("on-a", None), ("on-b", None)]), vec!["on-c"]));
    // Nothing is learned from these, so each barrier has to be left out alone.
    for unclear in ["[SYNC-HAZARD] copies [a[0]] to [b]", "[SYNC-HAZARD] reads [c]"] {
        assert_eq!(after(&[unclear]), (HashMap::new(), vec!["on-c"]), "{unclear}");
    }
}
