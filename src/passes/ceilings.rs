//! Work that is built to reach one limit of a device and no other. Each function adds so many `units` of it.

use std::sync::Arc;

use ash::vk::Format;
use glam::{UVec2, Vec4};

use super::copy;
use crate::{
    error::Result,
    interface::{Binding, CEILING_ROUNDS, Constant, Particle, WORKGROUP_SIZE},
    passes::PassKind,
    report::Shaded,
    shaders::Shader,
    vulkan::{
        Attachments, Buffer, Call, ColorLoad, Contents, Device, DeviceKind, FrameGraph, Image, ImageShape, Pass,
        RasterState,
    },
};

pub const PASS: Pass = PassKind::Ceilings.pass();

const SMALL_BYTES: u64 = 1 << 16;
const TARGET_SIZE: UVec2 = UVec2::splat(512);
const TEXTURE_SIZE: UVec2 = UVec2::splat(128);
/// The invocations in one unit of a kernel's work.
const INVOCATIONS: u32 = 1 << 14;

pub struct CeilingWork {
    sides: [Arc<Buffer>; 2],
    target: Arc<Image>,
    texture: Arc<Image>,
}

impl CeilingWork {
    /// What one unit of each kind of work comes to.
    pub const PIXELS: u64 = TARGET_SIZE.x as u64 * TARGET_SIZE.y as u64;
    pub const COMPUTE_PIXELS: u64 = INVOCATIONS as u64 * CEILING_ROUNDS as u64;
    pub const OPERATIONS: u64 = INVOCATIONS as u64 * CEILING_ROUNDS as u64 * 8 * 8 * 2;

    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let wanted: u64 = if device.info().kind == DeviceKind::Cpu { 16 << 20 } else { 256 << 20 };
        Self::with_buffers_of(
            device,
            1 << wanted.min(device.info().heap_bytes / 32).min(device.limits().page_bytes).max(SMALL_BYTES).ilog2(),
        )
    }

    /// For any work but the copies.
    pub fn small(device: &Arc<Device>) -> Result<Self> {
        Self::with_buffers_of(device, SMALL_BYTES)
    }

    fn with_buffers_of(device: &Arc<Device>, bytes: u64) -> Result<Self> {
        let side = |name| Buffer::new(device, name, bytes, Contents::Zeros);
        let image = |name, format, size, contents| Image::new(device, name, ImageShape::flat(format, size), contents);
        let texels = (0..4 * TEXTURE_SIZE.element_product()).map(|index| (index % 251) as u8).collect();
        Ok(Self {
            sides: [side("ceiling A")?, side("ceiling B")?],
            target: image("ceiling target", Format::R16G16B16A16_SFLOAT, TARGET_SIZE, Contents::Undefined)?,
            texture: image("ceiling texture", Format::R8G8B8A8_UNORM, TEXTURE_SIZE, Contents::Bytes(texels))?,
        })
    }

    /// The bytes that one unit of [`add_copies`](Self::add_copies) reads and writes.
    pub fn copied_bytes(&self) -> u64 {
        2 * self.sides[0].size
    }

    pub fn add_copies(&self, graph: &mut FrameGraph, units: u32) {
        self.add_chain(graph, units, (self.sides[0].size / Particle::STATE_BYTES) as u32);
    }

    /// A unit is one workgroup, which reads what the one before it wrote.
    pub fn add_dependent_dispatches(&self, graph: &mut FrameGraph, units: u32) {
        self.add_chain(graph, units, WORKGROUP_SIZE);
    }

    fn add_chain(&self, graph: &mut FrameGraph, links: u32, items: u32) {
        for link in 0..links as usize {
            graph.add_node(PASS, "copy", [copy::dispatch(&self.sides[link % 2], &self.sides[1 - link % 2], items)]);
        }
    }

    pub fn add_fill(&self, graph: &mut FrameGraph, units: u32, shaded: Shaded) {
        let layers = self.shading(Call::new([Shader::FillVert, Shader::FillFrag]), shaded);
        let attachments = Attachments::color(&self.target, ColorLoad::Clear(Vec4::ZERO));
        graph.add_draws(PASS, "fill", attachments, vec![layers.draw(RasterState::BLENDED, 3 * units)]);
    }

    pub fn add_compute_fill(&self, graph: &mut FrameGraph, units: u32, shaded: Shaded) {
        self.add_kernel(graph, self.shading(Call::new([Shader::FillComp]), shaded), units);
    }

    pub fn add_arithmetic(&self, graph: &mut FrameGraph, units: u32) {
        self.add_kernel(graph, Call::new([Shader::ArithmeticComp]), units);
    }

    fn shading(&self, call: Call, shaded: Shaded) -> Call {
        let texture = Some(&self.texture).filter(|_| shaded == Shaded::Textured);
        call.constant(Constant::SpriteArrays, texture.is_some()).reads(Binding::Source, texture)
    }

    fn add_kernel(&self, graph: &mut FrameGraph, call: Call, units: u32) {
        graph.add_node(
            PASS,
            "kernel",
            [call.writes(Binding::Records, &self.sides[0]).dispatch_items(INVOCATIONS * units)],
        );
    }
}
