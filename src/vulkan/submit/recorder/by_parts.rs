//! Records a node so that its barriers, and each of its parts, have a time and counts of their own.
//!
//! A timestamp inside a rendering says little, since a GPU overlaps its draws and may reorder them by tile. So each
//! part of a rendering becomes a rendering of its own, which loads what the one before it stored.

use std::slice;

use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stages};

use crate::vulkan::{
    graph::{Attachments, ColorLoad, Command, DepthLoad},
    submit::{
        isolation,
        part_queries::{PartQueries, QueriedPart, QueryPools},
        parts::Counted,
    },
};

impl super::Recorder<'_> {
    /// Its barriers have just been recorded.
    pub(super) fn node_by_parts(&mut self, index: usize, queries: &PartQueries) {
        let (node, queried) = (&self.inputs.nodes[index], &queries.nodes[index]);
        let (pools, mut attachments) = (&queries.pools[node.queue], node.attachments.clone());
        queried.wait_query.into_iter().for_each(|query| self.timestamp(pools.timestamps.as_ref(), query));
        for (number, part) in queried.parts.iter().enumerate() {
            let follows_rendering = number > 0 && attachments.is_some();
            let isolating = isolation::barrier_between(&[], slice::from_ref(node));
            self.global_barrier(if follows_rendering { between_renderings(isolating) } else { isolating });
            self.bound_pipeline = None;
            let commands = &node.commands[part.part.commands.clone()];
            self.counting(part, pools, |this| match &mut attachments {
                Some(attachments) => this.rendering_of_part(attachments, commands),
                None => this.commands_outside_rendering(commands),
            });
            self.timestamp(pools.timestamps.as_ref(), part.end_query);
        }
    }

    fn counting(&mut self, part: &QueriedPart, pools: &QueryPools, record: impl FnOnce(&mut Self)) {
        let queries = || part.counters.iter().filter_map(|&(it, query)| Some((it, pools.counter(it)?.pool.raw, query)));
        for (counted, pool, query) in queries() {
            let flags = if counted == Counted::Samples { vk::QueryControlFlags::PRECISE } else { Default::default() };
            // SAFETY: see the type. The query has been reset, and a part has at most one of each type.
            unsafe { self.device.cmd_begin_query(self.commands, pool, query, flags) };
        }
        record(self);
        for (_, pool, query) in queries() {
            // SAFETY: see the type. It was begun above, outside rendering as well.
            unsafe { self.device.cmd_end_query(self.commands, pool, query) };
        }
    }

    /// Leaves `attachments` as the next part needs them.
    fn rendering_of_part(&mut self, attachments: &mut Attachments, draws: &[Command]) {
        self.begin_rendering(attachments);
        draws.iter().for_each(|draw| self.command(draw, attachments.size()));
        // SAFETY: see the type. Rendering was begun above.
        unsafe { self.device.cmd_end_rendering(self.commands) };
        if let Some((_, load)) = &mut attachments.color {
            *load = ColorLoad::Keep;
        }
        if let Some((_, load @ DepthLoad::Clear)) = &mut attachments.depth {
            *load = DepthLoad::Keep;
        }
    }
}

/// Adds the memory dependency that lets a rendering load what the one before it stored.
fn between_renderings(barrier: vk::MemoryBarrier2<'static>) -> vk::MemoryBarrier2<'static> {
    let stages = Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS | Stages::COLOR_ATTACHMENT_OUTPUT;
    let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    barrier
        .src_stage_mask(barrier.src_stage_mask | stages)
        .src_access_mask(writes)
        .dst_stage_mask(barrier.dst_stage_mask | stages)
        .dst_access_mask(writes | Access::COLOR_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_READ)
}
