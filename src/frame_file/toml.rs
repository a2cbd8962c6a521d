//! Prints a frame as a frame file.

use std::fmt::{self, Display};

use toml_edit::Value;

use super::description::{Command, Frame, WrittenBarrier};
use crate::vulkan::{
    Queue,
    barriers::{OwnershipTransfer, StageAccess, Use},
    proof::{
        Mask, Masks,
        vocabulary::{access_names, stage_names},
    },
};

/// One name, or a list of them.
fn names(names: Vec<String>) -> Value {
    if let [one] = &names[..] { one.into() } else { Value::from_iter(names) }
}

pub fn file(frame: &Frame) -> impl Display {
    fmt::from_fn(move |out| {
        writeln!(out, "format = 1{}", if frame.repeats { "\nrepeats = true" } else { "" })?;
        if !frame.concurrent.is_empty() {
            let concurrent = frame.resources.iter().filter(|it| frame.concurrent.contains(&it.id));
            writeln!(out, "concurrent = {}", Value::from_iter(concurrent.map(|it| &*it.name)))?;
        }
        frame.commands.iter().try_for_each(|it| command(out, frame, it))
    })
}

fn command(out: &mut fmt::Formatter, frame: &Frame, command: &Command) -> fmt::Result {
    writeln!(out, "\n[[command]]\nname = {}", Value::from(&*command.name))?;
    if command.queue != Queue::Graphics {
        writeln!(out, "queue = \"{}\"", command.queue)?;
    }
    if let Some(wait) = command.wait {
        writeln!(out, "waits_for = {}", Value::from(&*frame.commands[wait.command].name))?;
    }
    let mut entries = Vec::new();
    for (resource, uses) in &command.uses {
        let resource = &frame.resources[resource.0];
        for alike in uses.chunk_by(|a, b| (a.stages(), a.discards()) == (b.stages(), b.discards())) {
            let mask = alike.iter().fold(StageAccess::NONE, |all, usage| all | usage.mask());
            let keys = [
                Some(format!("resource = {}", Value::from(&*resource.name))),
                (alike[0] != Use::Present).then(|| {
                    format!(
                        "stage = {}, access = {}",
                        names(stage_names(mask.stages)),
                        names(access_names(mask.access))
                    )
                }),
                resource.is_image.then(|| format!("layout = \"{:?}\"", alike[0].layout())),
                alike
                    .iter()
                    .any(|usage| usage.discards() && !usage.writes().is_empty())
                    .then(|| "discards = true".into()),
            ];
            entries.push(format!("{{ {} }}", Vec::from_iter(keys.into_iter().flatten()).join(", ")));
        }
    }
    match &entries[..] {
        [] => {}
        [one] => writeln!(out, "uses = [{one}]")?,
        _ => writeln!(out, "uses = [\n    {},\n]", entries.join(",\n    "))?,
    }
    command.barriers.iter().try_for_each(|it| barrier(out, frame, command.queue, it))
}

fn barrier(out: &mut fmt::Formatter, frame: &Frame, queue: Queue, written: &WrittenBarrier) -> fmt::Result {
    let WrittenBarrier { resource, barrier, why, .. } = written;
    writeln!(out, "\n# {why}\n[[command.barrier]]")?;
    resource.iter().try_for_each(|it| writeln!(out, "resource = {}", Value::from(&*frame.resources[it.0].name)))?;
    let masks = Masks::of(barrier);
    for mask in Mask::ALL.into_iter().filter(|&mask| masks[mask] != 0) {
        writeln!(out, "{mask} = {}", names(mask.names(masks[mask])))?;
    }
    barrier
        .layouts
        .iter()
        .try_for_each(|it| writeln!(out, "old_layout = \"{:?}\"\nnew_layout = \"{:?}\"", it.old, it.new))?;
    let from = barrier.transfer.map(|half| if half == OwnershipTransfer::Release { queue } else { queue.other() });
    from.iter().try_for_each(|from| writeln!(out, "src_queue = \"{from}\"\ndst_queue = \"{}\"", from.other()))
}
