//! The plan for scripts.

use lutin::sync::{self, Barrier, ResourceUse, Scope, Semaphore, Stage, Wait};
use serde_json::{Value, json};

use super::{findings::Findings, review, text};

pub fn document(findings: &Findings) -> Value {
    let wait = |Wait { name, kind, why, .. }: &Wait| json!({ "name": name, "kind": kind, "why": why });
    json!({
        "format": 1,
        "effect": findings.effect,
        "barriers": findings.barriers.iter().map(|it| judged(barrier(it), &it.id, findings)).collect::<Value>(),
        "stages": findings.plan.stages.iter().map(stage).collect::<Value>(),
        "window_waits": sync::window_waits().iter().map(wait).collect::<Value>(),
        "semaphores": findings.semaphores.iter().map(|it| judged(semaphore(it), it.id, findings)).collect::<Value>(),
        "review": findings.review.as_ref().map(review::document),
    })
}

/// Adds the keys that are `null` unless `id` was dropped.
fn judged(mut object: Value, id: &str, findings: &Findings) -> Value {
    let judgement = findings.judgement(id);
    let (verdict, evidence) = judgement.map(|it| text::verdict(&it.verdict)).unzip();
    object["verdict"] = json!(verdict);
    object["evidence"] = json!(evidence);
    object["checker"] = json!(judgement.and_then(|it| it.hazard.as_ref()));
    object["kept_because"] = json!(judgement.and_then(|it| it.kept_because.as_ref()));
    object["chain"] = json!(judgement.map(|it| &it.chain).filter(|chain| !chain.is_empty()));
    object
}

fn barrier(barrier: &Barrier) -> Value {
    let scope = |Scope { stages, access, layout, .. }| json!({ "stages": stages, "access": access, "layout": layout });
    json!({
        "id": barrier.id,
        "resource": *barrier.resource,
        "side": barrier.side,
        "hazard": barrier.hazard.to_string(),
        "after": barrier.after,
        "crosses_frames": barrier.crosses_frames,
        "queue": barrier.queue.to_string(),
        "transfer": barrier.transfer.map(|half| half.to_string()),
        "source": scope(barrier.source()),
        "destination": scope(barrier.destination()),
        "why": barrier.why(),
    })
}

fn semaphore(Semaphore { id, wait, .. }: &Semaphore) -> Value {
    json!({ "id": id, "name": wait.name, "kind": wait.kind, "why": wait.why })
}

fn stage(stage: &Stage) -> Value {
    let used = |it: &ResourceUse| {
        let ResourceUse { resource, side, reads, writes, .. } = it;
        json!({ "resource": **resource, "side": side, "reads": reads, "writes": writes })
    };
    json!({
        "pass": stage.pass,
        "name": stage.name,
        "queue": stage.queue.to_string(),
        "barriers": stage.barriers.iter().map(|barrier| barrier.id.as_str()).collect::<Value>(),
        "uses": stage.uses.iter().map(used).collect::<Value>(),
    })
}
