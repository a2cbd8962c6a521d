//! The queries with which a frame times and counts its parts.

use std::{sync::Arc, time::Duration};

use ash::vk;

use super::{
    parts::{Counted, NodeResult, Part, parts_of},
    pieces::TimedPass,
    queries::Queries,
    results::PassTime,
};
use crate::{
    error::Result,
    vulkan::{
        device::{Device, PerQueue, Queue, SampleCount},
        graph::PlannedFrame,
        pipelines::Pipeline,
    },
};

pub struct PartQueries {
    /// For each node of the frame.
    pub nodes: Vec<QueriedNode>,
    pub pools: PerQueue<QueryPools>,
}

pub struct QueriedNode {
    /// The timestamp after its barriers. It has one if there are any, or if it has no parts.
    pub wait_query: Option<u32>,
    pub parts: Vec<QueriedPart>,
    samples: SampleCount,
}

pub struct QueriedPart {
    pub part: Part,
    /// The timestamp after it.
    pub end_query: u32,
    /// Its query in the pool of each thing that is counted.
    pub counters: Vec<(Counted, u32)>,
}

/// One queue's pools. Each is `None` if it would have no query, or if the device lacks its kind.
pub struct QueryPools {
    pub timestamps: Option<Queries>,
    counters: [Option<Queries>; Counted::ALL.len()],
}

/// The next query in each of one queue's pools.
#[derive(Default, Clone, Copy)]
struct NextQueries {
    timestamp: u32,
    counters: [u32; Counted::ALL.len()],
}

fn take(next: &mut u32) -> u32 {
    std::mem::replace(next, *next + 1)
}

impl QueryPools {
    fn new(device: &Arc<Device>, queue: Queue, sizes: NextQueries) -> Result<Self> {
        use vk::QueryPipelineStatisticFlags as Statistic;
        let has_timestamps = device.physical.family(queue).is_some_and(|family| family.timestamp_bits > 0);
        let timestamps = || Queries::new(device, "part timestamps", vk::QueryType::TIMESTAMP, sizes.timestamp);
        let [invocations, vertices, samples] = Counted::ALL.map(|counted| {
            let count = sizes.counters[counted as usize];
            let pool = || match counted {
                Counted::ComputeInvocations => {
                    Queries::of_statistic(device, Statistic::COMPUTE_SHADER_INVOCATIONS, count)
                }
                Counted::VertexInvocations => {
                    Queries::of_statistic(device, Statistic::VERTEX_SHADER_INVOCATIONS, count)
                }
                Counted::Samples => Queries::new(device, "part occlusion", vk::QueryType::OCCLUSION, count),
            };
            let info = device.info();
            let can_count = if counted == Counted::Samples { info.fragment_counts } else { info.pipeline_statistics };
            (can_count && count > 0).then(pool).transpose()
        });
        let timestamps = (has_timestamps && sizes.timestamp > 0).then(timestamps).transpose()?;
        Ok(Self { timestamps, counters: [invocations?, vertices?, samples?] })
    }

    pub fn counter(&self, counted: Counted) -> Option<&Queries> {
        self.counters[counted as usize].as_ref()
    }

    pub fn all(&self) -> impl Iterator<Item = &Queries> {
        self.timestamps.iter().chain(self.counters.iter().flatten())
    }
}

/// What one queue's pools hold after a frame.
struct Readings {
    ticks: Option<Vec<u64>>,
    counters: Vec<Option<Vec<u64>>>,
}

impl Readings {
    fn of(pools: &QueryPools) -> Result<Self> {
        let read = |pool: &Option<Queries>| pool.as_ref().map_or(Ok(None), |pool| pool.read(pool.count));
        Ok(Self { ticks: read(&pools.timestamps)?, counters: pools.counters.iter().map(read).collect::<Result<_>>()? })
    }

    fn count(&self, node: &QueriedNode, part: &QueriedPart, wanted: Counted) -> Option<u64> {
        let &(_, query) = part.counters.iter().find(|(counted, _)| *counted == wanted)?;
        let count = self.counters[wanted as usize].as_ref()?[query as usize];
        Some(if wanted == Counted::Samples { count / node.samples as u64 } else { count })
    }
}

impl PartQueries {
    /// `pipelines` has that of each call, in order.
    pub fn new(device: &Arc<Device>, frame: &PlannedFrame, mut pipelines: &[Arc<Pipeline>]) -> Result<Self> {
        let (mut nodes, mut all_next) = (Vec::new(), PerQueue::<NextQueries>::default());
        for ((node, calls), stage) in frame.nodes.iter().zip(&frame.calls).zip(&frame.plan.stages) {
            let parts = parts_of(node, calls, pipelines.split_off(..calls.len()).unwrap_or_default());
            let next = &mut all_next[node.queue];
            let wait_query = (!stage.barriers.is_empty() || parts.is_empty()).then(|| take(&mut next.timestamp));
            let with_queries = |part: Part| QueriedPart {
                end_query: take(&mut next.timestamp),
                counters: part.counted.iter().map(|&it| (it, take(&mut next.counters[it as usize]))).collect(),
                part,
            };
            let samples = node.attachments.as_ref().map_or(SampleCount::One, |it| it.samples());
            nodes.push(QueriedNode { wait_query, parts: parts.into_iter().map(with_queries).collect(), samples });
        }
        Ok(Self { nodes, pools: PerQueue::try_from_fn(|queue| QueryPools::new(device, queue, all_next[queue]))? })
    }

    /// After the frame has finished: fills in the nodes of each pass that was timed, and returns the occlusion count.
    pub fn read(&self, passes: &[TimedPass], times: &mut [PassTime]) -> Result<Option<u64>> {
        let readings = PerQueue::try_from_fn(|queue| Readings::of(&self.pools[queue]))?;
        for (pass, time) in passes.iter().zip(times) {
            time.nodes = self.nodes_of(pass, time, &readings[pass.queue]).unwrap_or_default();
        }
        let parts = self.nodes.iter().flat_map(|node| node.parts.iter().map(move |part| (node, part)));
        let counted = parts.filter(|(_, it)| it.part.counts_samples);
        Ok(counted.map(|(node, part)| readings.graphics.count(node, part, Counted::Samples)).sum())
    }

    fn nodes_of(&self, pass: &TimedPass, time: &PassTime, readings: &Readings) -> Option<Vec<NodeResult>> {
        let (([start, _], counter), length, ticks) = (time.ticks?, time.length()?, readings.ticks.as_ref()?);
        let nodes = &self.nodes[pass.nodes.clone()];
        let last_query = nodes.last().and_then(|node| node.parts.last().map(|it| it.end_query).or(node.wait_query));
        // The last interval ends with the pass. A timestamp that a driver missed or misplaced ends an empty one.
        let mut reached = Duration::ZERO;
        let mut interval_to = |query: u32| {
            let end =
                if Some(query) == last_query { Some(length) } else { counter.elapsed(start, ticks[query as usize]) };
            let end = end.unwrap_or(reached).clamp(reached, length);
            end - std::mem::replace(&mut reached, end)
        };
        let results = nodes.iter().map(|node| NodeResult {
            wait: node.wait_query.map_or(Duration::ZERO, &mut interval_to),
            parts: (node.parts.iter())
                .map(|it| it.part.result(interval_to(it.end_query), |counted| readings.count(node, it, counted)))
                .collect(),
        });
        Some(results.collect())
    }
}
