//! The pipelines of a device. Everything that draws on the device shares them.

use std::{
    collections::HashMap,
    path::Path,
    sync::{Arc, Mutex, Weak},
    time::{Duration, Instant},
};

use ash::vk;

use super::{
    disk_cache::DiskCache,
    pipeline::{GraphicsState, Pipeline},
};
use crate::{
    error::Result,
    mutex::lock,
    vulkan::{
        device::Device,
        graph::{Attachments, ResolvedCall},
        shaders::{BindingNumber, Constants, ShaderCode},
    },
};

/// A pipeline is dropped when it has been unused for both this many frames and this long. The frames alone would be too
/// short with many renderers on one device, and the time alone would empty the cache after any pause.
const UNUSED_FRAMES: u64 = 1000;
const UNUSED_TIME: Duration = Duration::from_secs(60);

/// Everything that a pipeline is made from.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    /// The addresses of the shaders. The entry's weak references keep those from being reused.
    shaders: Vec<usize>,
    constants: Constants,
    merged_bindings: Vec<BindingNumber>,
    graphics: Option<GraphicsState>,
}

struct Entry {
    pipeline: Arc<Pipeline>,
    shaders: Vec<Weak<ShaderCode>>,
    last_use: Moment,
}

#[derive(Clone, Copy)]
struct Moment {
    frame: u64,
    time: Instant,
}

struct State {
    entries: HashMap<Key, Entry>,
    now: Moment,
}

pub struct PipelineCache {
    device: Arc<Device>,
    disk: Option<DiskCache>,
    state: Mutex<State>,
}

impl PipelineCache {
    /// With a `folder`, what the driver compiles is also kept there for later runs.
    pub fn new(device: &Arc<Device>, folder: Option<&Path>) -> Self {
        let disk = folder.and_then(|folder| DiskCache::open(device, folder));
        let state = State { entries: HashMap::new(), now: Moment { frame: 0, time: Instant::now() } };
        Self { device: device.clone(), disk, state: state.into() }
    }

    /// The pipeline for a call. A draw needs the `attachments` of its node.
    pub(in crate::vulkan) fn get(
        &self,
        call: &ResolvedCall,
        attachments: Option<&Attachments>,
    ) -> Result<Arc<Pipeline>> {
        let graphics = GraphicsState::of(call, attachments);
        let shaders = call.program.shaders.iter().map(|shader| Arc::as_ptr(shader).addr()).collect();
        let key =
            Key { shaders, constants: call.constants.clone(), merged_bindings: call.merged_bindings.clone(), graphics };
        {
            let State { entries, now } = &mut *lock(&self.state);
            if let Some(entry) = entries.get_mut(&key) {
                entry.last_use = *now;
                return Ok(entry.pipeline.clone());
            }
        }
        // Compiling is slow, so it is done without the lock.
        let disk = self.disk.as_ref().map_or(vk::PipelineCache::null(), |disk| disk.handle.raw);
        let pipeline = Arc::new(Pipeline::new(&self.device, disk, call, graphics)?);
        let shaders = call.program.shaders.iter().map(Arc::downgrade).collect();
        let State { entries, now } = &mut *lock(&self.state);
        Ok(entries.entry(key).or_insert(Entry { pipeline, shaders, last_use: *now }).pipeline.clone())
    }

    /// Counts a frame, and drops the pipelines that are long unused or whose shaders are gone. A frame in flight holds
    /// its own reference to each pipeline that it uses.
    pub(in crate::vulkan) fn begin_frame(&self, time: Instant) {
        let State { entries, now } = &mut *lock(&self.state);
        *now = Moment { frame: now.frame + 1, time };
        entries.retain(|_, Entry { shaders, last_use, .. }| {
            let is_recent = now.frame - last_use.frame <= UNUSED_FRAMES || time - last_use.time <= UNUSED_TIME;
            is_recent && shaders.iter().all(|shader| shader.strong_count() > 0)
        });
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        lock(&self.state).entries.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::{
        graph::{BarrierMasks, Call, FrameGraph, NodeCommand, Pass, Placeholders},
        shaders::{ConstantId, ShaderId, ShaderSet},
        testing::{shader_set, validated_device},
    };

    const SOURCE: &str = "layout(local_size_x = 1) in; layout(constant_id = 0) const uint N = 1;
        shared uint word; void main() { atomicAdd(word, N); }";

    fn pipeline(cache: &PipelineCache, shaders: &ShaderSet, constant: u32) -> Weak<Pipeline> {
        let mut graph = FrameGraph::new(&cache.device, shaders, &Placeholders::new(&cache.device).unwrap());
        graph.add_node(
            Pass("test"),
            "test",
            [Call::new([ShaderId(0)]).constant(ConstantId(0), constant).dispatch_items(1)],
        );
        let planned = graph.plan(BarrierMasks::Precise, &mut Default::default()).unwrap();
        let NodeCommand::Run(call) = &planned.nodes[0].commands[0] else { panic!() };
        Arc::downgrade(&cache.get(call, None).unwrap())
    }

    #[test]
    fn a_pipeline_is_dropped_only_after_many_frames_and_a_long_time_without_use() {
        let (cache, shaders) = (PipelineCache::new(&validated_device(), None), shader_set(SOURCE));
        let mut time = Instant::now();
        let mut run = |frames: u64, seconds: u64| {
            time += Duration::from_secs(seconds);
            for _ in 0..frames {
                cache.begin_frame(time);
            }
        };
        let [unused, used] = [1, 2].map(|constant| pipeline(&cache, &shaders, constant));
        run(2 * UNUSED_FRAMES, 1);
        assert!(pipeline(&cache, &shaders, 2).ptr_eq(&used) && unused.strong_count() == 1);
        run(UNUSED_FRAMES, 2 * UNUSED_TIME.as_secs());
        assert_eq!((unused.strong_count(), used.strong_count()), (0, 1));
    }

    #[test]
    fn a_pipeline_is_dropped_with_its_shader() {
        let (cache, shaders) = (PipelineCache::new(&validated_device(), None), shader_set(SOURCE));
        let [kept, replaced] = [&shaders, &shader_set(SOURCE)].map(|shaders| pipeline(&cache, shaders, 1));
        cache.begin_frame(Instant::now());
        assert_eq!((kept.strong_count(), replaced.strong_count()), (1, 0));
    }
}
