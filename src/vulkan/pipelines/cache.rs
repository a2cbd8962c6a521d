//! The pipelines of a device. Everything that draws on the device shares them.

use std::{
    collections::HashMap,
    path::Path,
    sync::{Arc, Mutex, Weak},
    time::{Duration, Instant},
};

use ash::vk;
use rayon::prelude::*;

use super::{disk_cache::DiskCache, pipeline::Pipeline};
use crate::{
    error::Result,
    mutex::lock,
    vulkan::{
        device::Device,
        graph::{GraphicsState, Rehearsal, ResolvedCall},
        shaders::{BindingNumber, Constants, ShaderCode},
    },
};

/// A pipeline is dropped when nothing has held it for both this many frames and this long. The frames alone would be
/// too short with many worlds on one device, and the time alone would empty the cache after any pause.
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

impl Key {
    fn of(ResolvedCall { program, constants, merged_bindings, graphics, descriptors: _ }: &ResolvedCall) -> Self {
        let shaders = program.shaders.iter().map(|shader| Arc::as_ptr(shader).addr()).collect();
        Self { shaders, constants: constants.clone(), merged_bindings: merged_bindings.clone(), graphics: *graphics }
    }
}

/// Keeps pipelines in the cache.
#[derive(Default)]
pub struct HeldPipelines {
    /// The pipeline of each call that was asked for, in order.
    pub(in crate::vulkan) of_calls: Vec<Arc<Pipeline>>,
    /// How many of them had to be compiled.
    pub compiled: u32,
}

struct Entry {
    pipeline: Arc<Pipeline>,
    shaders: Vec<Weak<ShaderCode>>,
    last_held: Moment,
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

    /// The pipelines that the frames of a rehearsal would need.
    pub fn prepare(&self, rehearsal: &Rehearsal) -> Result<HeldPipelines> {
        self.get_all(rehearsal.0.iter())
    }

    /// Those that it lacks are compiled side by side.
    pub(in crate::vulkan) fn get_all<'a>(
        &self,
        calls: impl Iterator<Item = &'a ResolvedCall>,
    ) -> Result<HeldPipelines> {
        let (mut found, mut missing, mut places) = (Vec::new(), Vec::new(), HashMap::new());
        let state = lock(&self.state);
        for call in calls {
            let key = Key::of(call);
            found.push(state.entries.get(&key).map(|entry| entry.pipeline.clone()).ok_or_else(|| {
                *places.entry(key).or_insert_with(|| {
                    missing.push(call);
                    missing.len() - 1
                })
            }));
        }
        // Compiling is slow, so it is done without the lock.
        drop(state);
        let compiled: Vec<_> = missing.par_iter().with_max_len(1).map(|call| self.compile(call)).collect();
        let compiled: Vec<_> = compiled.into_iter().collect::<Result<_>>()?;
        let of_calls = found.into_iter().map(|found| found.unwrap_or_else(|place| compiled[place].clone())).collect();
        Ok(HeldPipelines { of_calls, compiled: compiled.len() as u32 })
    }

    fn compile(&self, call: &ResolvedCall) -> Result<Arc<Pipeline>> {
        let disk = self.disk.as_ref().map_or(vk::PipelineCache::null(), |disk| disk.handle.raw);
        let pipeline = Arc::new(Pipeline::new(&self.device, disk, call)?);
        let shaders = call.program.shaders.iter().map(Arc::downgrade).collect();
        let State { entries, now } = &mut *lock(&self.state);
        Ok(entries.entry(Key::of(call)).or_insert(Entry { pipeline, shaders, last_held: *now }).pipeline.clone())
    }

    /// Counts a frame, and drops the pipelines that nothing has held for long, or whose shaders are gone.
    pub(in crate::vulkan) fn begin_frame(&self, time: Instant) {
        let State { entries, now } = &mut *lock(&self.state);
        *now = Moment { frame: now.frame + 1, time };
        entries.retain(|_, Entry { pipeline, shaders, last_held }| {
            if Arc::strong_count(pipeline) > 1 {
                *last_held = *now;
            }
            let is_recent = now.frame - last_held.frame <= UNUSED_FRAMES || time - last_held.time <= UNUSED_TIME;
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
        graph::{Call, FrameGraph, Pass, Placeholders},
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
        let mut rehearsal = Rehearsal::default();
        rehearsal.add(graph);
        Arc::downgrade(&cache.prepare(&rehearsal).unwrap().of_calls[0])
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
        let held = used.upgrade();
        run(2 * UNUSED_FRAMES, 2 * UNUSED_TIME.as_secs());
        drop(held);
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
