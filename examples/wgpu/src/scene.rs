//! An ordinary wgpu renderer, of a floor and some blocks.

use glam::Mat4;
use wgpu::{LoadOp, Operations, StoreOp, TextureUsages as Usage};

use crate::Result;
use crate::bridge::{COLOR, DEPTH, SAMPLES, Targets};

/// As many as `blocks.wgsl` places.
const BLOCKS: u32 = 9;

pub struct Scene {
    pub targets: Targets,
    resolved: wgpu::TextureView,
    pipeline: wgpu::RenderPipeline,
}

impl Scene {
    pub fn new(device: &wgpu::Device, [width, height]: [u32; 2], to_clip: Mat4) -> Self {
        let target = |format, sample_count, usage| {
            let texture = device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: Usage::RENDER_ATTACHMENT | usage,
                view_formats: &[],
                texture_binding_view_dimension: None,
            });
            texture.create_view(&Default::default())
        };
        let samples = SAMPLES as u32;
        let targets = Targets {
            color: target(COLOR.0, samples, Usage::empty()),
            depth: target(DEPTH.0, samples, Usage::TEXTURE_BINDING),
        };

        // The camera never moves, so it is written into the shader.
        let numbers = to_clip.to_cols_array().map(|number| format!("{number:?}")).join(", ");
        let source = format!("const TO_CLIP = mat4x4f({numbers});\n{}", include_str!("blocks.wgsl"));
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("blocks"), source });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("blocks"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH.0,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(COLOR.0.into())],
            }),
            multiview_mask: None,
            cache: None,
        });
        Self { targets, resolved: target(COLOR.0, 1, Usage::COPY_SRC), pipeline }
    }

    pub fn draw(&self, device: &wgpu::Device) -> wgpu::CommandBuffer {
        let night = LoadOp::Clear(wgpu::Color { r: 0.003, g: 0.005, b: 0.012, a: 1.0 });
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(self.color_attachment(night, None))],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.targets.depth,
                depth_ops: Some(Operations { load: LoadOp::Clear(1.0), store: StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.draw(0..36, 0..BLOCKS);
        drop(pass);
        encoder.finish()
    }

    /// A render pass that draws nothing, and resolves the colour target as it ends.
    pub fn resolve(&self, device: &wgpu::Device) -> wgpu::CommandBuffer {
        let mut encoder = device.create_command_encoder(&Default::default());
        let color_attachments = &[Some(self.color_attachment(LoadOp::Load, Some(&self.resolved)))];
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
        encoder.finish()
    }

    fn color_attachment<'a>(
        &'a self,
        load: LoadOp<wgpu::Color>,
        resolve_target: Option<&'a wgpu::TextureView>,
    ) -> wgpu::RenderPassColorAttachment<'a> {
        let ops = Operations { load, store: StoreOp::Store };
        wgpu::RenderPassColorAttachment { view: &self.targets.color, depth_slice: None, resolve_target, ops }
    }

    /// The resolved picture, whose width must be a multiple of 64.
    pub fn pixels(&self, device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Vec<u8>> {
        let texture = self.resolved.texture();
        let row = 4 * texture.width();
        let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("pixels"),
            size: (row * texture.height()).into(),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        queue.submit([encoder.finish()]);
        // If mapping fails, so does asking for the range.
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(buffer.get_mapped_range(..)?.to_vec())
    }
}
