//! The plan for scripts.

use lutin::sync::{self, Barrier, ResourceUse, Scope, Stage, Wait};
use serde_json::{Value, json};

use super::{findings::Findings, text};

pub fn document(findings: &Findings) -> Value {
    let wait = |Wait { name, kind, why, .. }: &Wait| json!({ "name": name, "kind": kind, "why": why });
    json!({
        "format": 1,
        "effect": findings.effect,
        "barriers": findings.barriers.iter().map(|it| barrier(it, findings)).collect::<Value>(),
        "stages": findings.plan.stages.iter().map(stage).collect::<Value>(),
        "window_waits": sync::window_waits().iter().map(wait).collect::<Value>(),
    })
}

fn barrier(barrier: &Barrier, findings: &Findings) -> Value {
    let scope = |Scope { stages, access, layout, .. }| json!({ "stages": stages, "access": access, "layout": layout });
    let (verdict, evidence) = findings.verdict(barrier).map(text::verdict).unzip();
    json!({
        "id": barrier.id,
        "resource": *barrier.resource,
        "side": barrier.side,
        "hazard": barrier.hazard.to_string(),
        "after": barrier.after,
        "crosses_frames": barrier.crosses_frames,
        "source": scope(barrier.source()),
        "destination": scope(barrier.destination()),
        "why": barrier.why(),
        "verdict": verdict,
        "evidence": evidence,
    })
}

fn stage(stage: &Stage) -> Value {
    let used = |it: &ResourceUse| {
        let ResourceUse { resource, side, reads, writes, .. } = it;
        json!({ "resource": **resource, "side": side, "reads": reads, "writes": writes })
    };
    json!({
        "pass": stage.pass,
        "name": stage.name,
        "barriers": stage.barriers.iter().map(|barrier| barrier.id.as_str()).collect::<Value>(),
        "uses": stage.uses.iter().map(used).collect::<Value>(),
    })
}
