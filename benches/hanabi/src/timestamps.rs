//! Times Hanabi's simulation on the device. Its passes take no timestamps, so these are written around them.

use bevy::{
    core_pipeline::{Core3d, Core3dSystems},
    prelude::*,
    render::{
        RenderApp,
        renderer::{RenderContext, RenderDevice, RenderGraph, RenderGraphSystems, RenderQueue},
    },
};
use wgpu::BufferUsages;

/// Two queries for each of the latest frames, as a ring.
pub struct Timestamps {
    queries: wgpu::QuerySet,
    count: u32,
}

impl Timestamps {
    /// From now on, the latest so many `frames` are timed.
    pub fn start(app: &mut App, frames: u32) -> Result<Self> {
        let device = app.world().resource::<RenderDevice>().wgpu_device();
        if !device.features().contains(wgpu::Features::TIMESTAMP_QUERY_INSIDE_ENCODERS) {
            return Err("the device has no timestamps".into());
        }
        let count = (2 * frames).min(wgpu::QUERY_SET_MAX_QUERIES);
        let queries =
            device.create_query_set(&wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count });

        let write = |first: u32| {
            let queries = queries.clone();
            move |mut context: RenderContext, mut frame: Local<u32>| {
                context.command_encoder().write_timestamp(&queries, (2 * *frame + first) % count);
                *frame += 1;
            }
        };
        // Hanabi simulates first in `Render`, before the camera's own schedule runs.
        app.sub_app_mut(RenderApp)
            .add_systems(RenderGraph, write(0).after(RenderGraphSystems::Begin).before(RenderGraphSystems::Render))
            .add_systems(Core3d, write(1).before(Core3dSystems::Prepass));
        Ok(Self { queries, count })
    }

    /// The milliseconds of each timed simulation. At least as many frames must have run as `start` was given.
    pub fn read(&self, app: &App) -> Result<Vec<f64>> {
        let (device, queue) = (app.world().resource::<RenderDevice>(), app.world().resource::<RenderQueue>());
        let size = 8 * u64::from(self.count);
        let buffer = |usage| {
            device.wgpu_device().create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let resolved = buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let readable = buffer(BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let mut encoder = device.create_command_encoder(&default());
        encoder.resolve_query_set(&self.queries, 0..self.count, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, size);
        queue.submit([encoder.finish()]);
        readable.map_async(wgpu::MapMode::Read, .., |_| ());
        device.poll(wgpu::PollType::wait_indefinitely())?;

        let bytes = readable.get_mapped_range(..);
        let ticks: Vec<_> = bytes.as_chunks().0.iter().map(|&tick| u64::from_ne_bytes(tick)).collect();
        let milliseconds_per_tick = f64::from(queue.get_timestamp_period()) / 1e6;
        Ok(ticks.chunks(2).map(|pair| pair[1].wrapping_sub(pair[0]) as f64 * milliseconds_per_tick).collect())
    }
}
