//! One submission as data: passes, their stages, and what those upload and read back.

use std::{any::Any, ops::Range, sync::Arc};

use ash::vk::{self, PipelineStageFlags2 as Stages};
use glam::{UVec2, Vec4};

use super::{
    Binding, Call, Command, Device, Image, Pipelines,
    call::{Access, Launch, Vertices},
    resource::{Contents, Resource, Tracking},
};
use crate::{
    layout::{Constant, Slot, SlotKind},
    shaders::Library,
    sync::{History, Use},
};

/// A row of the timings. Its name is also its debug label and its heading in the plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Upload,
    Depth,
    Simulate,
    Cull,
    Sort,
    Lights,
    Scenery,
    Draw,
    Trails,
    Gradient,
    Bloom,
    Tonemap,
    #[cfg(feature = "window")]
    Overlay,
    Inspect,
    Copy,
    Readback,
}

impl Pass {
    pub fn name(self) -> &'static str {
        match self {
            Self::Upload => "upload",
            Self::Depth => "depth",
            Self::Simulate => "simulate",
            Self::Cull => "cull",
            Self::Sort => "sort",
            Self::Lights => "lights",
            Self::Scenery => "scenery",
            Self::Draw => "draw",
            Self::Trails => "trails",
            Self::Gradient => "gradient",
            Self::Bloom => "bloom",
            Self::Tonemap => "tonemap",
            #[cfg(feature = "window")]
            Self::Overlay => "overlay",
            Self::Inspect => "inspect",
            Self::Copy => "copy",
            Self::Readback => "readback",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum ColorLoad {
    Keep,
    Clear(Vec4),
    /// Every pixel is about to be written.
    Discard,
}

#[derive(Debug, Clone, Copy)]
pub enum DepthLoad {
    Keep,
    Clear,
    ReadOnly,
}

#[derive(Clone, Default)]
pub struct Attachments {
    pub color: Option<(Arc<Image>, ColorLoad)>,
    pub depth: Option<(Arc<Image>, DepthLoad)>,
    /// Whether depth is reversed.
    pub nearer_is_greater: bool,
}

impl Attachments {
    pub fn color(image: &Arc<Image>, load: ColorLoad) -> Self {
        Self { color: Some((image.clone(), load)), ..Self::default() }
    }

    pub(super) fn size(&self) -> UVec2 {
        let image = self.color.as_ref().map(|(image, _)| image).or(self.depth.as_ref().map(|(image, _)| image));
        image.map_or(UVec2::ONE, |image| image.shape.size)
    }
}

/// Commands with no barrier between them.
pub struct Stage {
    pub pass: Pass,
    pub name: Arc<str>,
    pub attachments: Option<Attachments>,
    pub commands: Vec<Command>,
    pub uses: Vec<(Resource, Use)>,
}

/// Where in a finished frame some data can be read.
#[derive(Debug, Clone)]
pub struct Readback(pub(super) Range<usize>);

pub struct Frame {
    pub(super) device: Arc<Device>,
    library: Library,
    blanks: [Arc<Image>; 2],
    pub(super) stages: Vec<Stage>,
    pub(super) uploads: Vec<u8>,
    pub(super) readback: Resource,
    pub(super) readback_size: u64,
    pub(super) to_read_back: Vec<Command>,
    /// The first stage that needs the swapchain image.
    pub(super) second_batch: Option<usize>,
    /// Objects other than resources that must outlive the GPU's work.
    pub(super) retained: Vec<Arc<dyn Any + Send + Sync>>,
}

impl Frame {
    pub fn new(pipelines: &Pipelines) -> Self {
        Self {
            device: pipelines.device.clone(),
            library: pipelines.library.clone(),
            blanks: pipelines.blanks.clone(),
            stages: Vec::new(),
            uploads: Vec::new(),
            // The host has finished with this buffer before the frame is submitted, so it starts with no history.
            readback: Resource::Readback(Arc::new(Tracking::new(
                "readback".into(),
                History::default(),
                Contents::Undefined,
            ))),
            readback_size: 0,
            to_read_back: Vec::new(),
            second_batch: None,
            retained: Vec::new(),
        }
    }

    pub fn upload<T: bytemuck::Pod>(&mut self, value: &T) -> Binding {
        self.upload_all(std::slice::from_ref(value))
    }

    pub fn upload_all<T: bytemuck::Pod>(&mut self, items: &[T]) -> Binding {
        // No device asks for more alignment than this.
        let start = self.uploads.len().next_multiple_of(256);
        self.uploads.resize(start, 0);
        self.uploads.extend_from_slice(bytemuck::cast_slice(items));
        Binding::Upload(start as u64..self.uploads.len() as u64)
    }

    /// Copies a buffer or an 8-bit RGBA image to the host, as it is at the end of the frame.
    pub fn read_back(&mut self, source: impl Into<Binding>) -> Readback {
        let source = source.into();
        let size = match &source {
            Binding::Image(image) => 4 * image.shape.size.as_u64vec2().element_product(),
            buffer => buffer.range().end - buffer.range().start,
        };
        let start = self.readback_size.next_multiple_of(16);
        self.readback_size = start + size;
        self.to_read_back.push(Command::ReadBack(source, start));
        Readback(start as usize..self.readback_size as usize)
    }

    /// Adds dispatches or copies that do not depend on each other.
    pub fn stage(&mut self, pass: Pass, name: &str, commands: impl IntoIterator<Item = Command>) {
        let stage = self.new_stage(pass, name, commands.into_iter().collect());
        self.stages.extend((!stage.commands.is_empty()).then_some(stage));
    }

    /// Adds draws. They blend in order, which needs no barrier.
    pub fn draw_stage(&mut self, pass: Pass, name: &str, attachments: Attachments, draws: Vec<Command>) {
        let mut stage = self.new_stage(pass, name, draws);
        if let Some((image, load)) = &attachments.color {
            let usage = if matches!(load, ColorLoad::Keep) { Use::ColorBlend } else { Use::ColorReplace };
            stage.uses.push((Resource::Image(image.clone()), usage));
        }
        if let Some((image, load)) = &attachments.depth {
            let usage = match load {
                DepthLoad::Keep => Use::DepthWrite,
                DepthLoad::Clear => Use::DepthClear,
                DepthLoad::ReadOnly => Use::DepthTest,
            };
            stage.uses.push((Resource::Image(image.clone()), usage));
        }
        self.stages.push(Stage { attachments: Some(attachments), ..stage });
    }

    /// Readies images for what comes after the frame. It joins the pass before it.
    pub fn hand_over(&mut self, name: &str, images: impl IntoIterator<Item = (Arc<Image>, Use)>) {
        let pass = self.stages.last().map_or(Pass::Draw, |stage| stage.pass);
        let uses = images.into_iter().map(|(image, usage)| (Resource::Image(image), usage)).collect();
        self.stages.push(Stage { pass, name: name.into(), attachments: None, commands: Vec::new(), uses });
    }

    /// The stages from here on wait for the swapchain image, if there is one. No timing includes that wait.
    pub fn await_output(&mut self) {
        self.second_batch = Some(self.stages.len());
    }

    pub(super) fn new_stage(&mut self, pass: Pass, name: &str, mut commands: Vec<Command>) -> Stage {
        let mut uses = Vec::new();
        for command in &mut commands {
            let mut declare = |binding: &Binding, usage| match binding {
                Binding::Buffer(slice) => uses.push((Resource::Buffer(slice.buffer.clone()), usage)),
                Binding::Image(image) => uses.push((Resource::Image(image.clone()), usage)),
                Binding::Upload(_) | Binding::Nothing => {}
            };
            match command {
                Command::Run(call, launch) => {
                    match launch {
                        Launch::DispatchIndirect(arguments) | Launch::Draw(_, Vertices::Indirect(arguments)) => {
                            declare(arguments, Use::Indirect)
                        }
                        Launch::Draw(_, Vertices::Indexed(indices)) => declare(indices, Use::Index),
                        Launch::Dispatch(_) | Launch::Draw(_, Vertices::Fullscreen) => {}
                    }
                    self.fit_to_shaders(call, &mut declare);
                }
                Command::Zero(buffer) => declare(&(&*buffer).into(), Use::Fill),
                Command::Copy(from, to) => {
                    declare(from, Use::CopyFrom);
                    declare(&to.clone().into(), Use::CopyTo);
                }
                Command::CopyToImage(_, image) => declare(&(&*image).into(), Use::CopyTo),
                Command::ReadBack(from, _) => {
                    declare(from, Use::CopyFrom);
                    uses.push((self.readback.clone(), Use::CopyTo));
                }
            }
        }
        Stage { pass, name: name.into(), attachments: None, commands, uses }
    }

    /// Leaves `call` with exactly the bindings and constants that its shaders have, and declares their uses.
    fn fit_to_shaders(&mut self, call: &mut Call, declare: &mut impl FnMut(&Binding, Use)) {
        let mut given = std::mem::take(&mut call.bindings);
        let mut pages = 1;
        for &slot in Slot::ALL {
            let users = call.shaders.iter().filter(|&&shader| self.library.module(shader).slots.contains(&slot));
            let stages = users.fold(Stages::NONE, |all, shader| all | shader.stage().1);
            if stages.is_empty() {
                continue;
            }
            let (binding, access) = match given.remove(&slot) {
                None | Some((Binding::Nothing, _)) => (self.placeholder(slot.kind()), Access::Read),
                Some(bound) => bound,
            };
            declare(&binding, use_of(slot.kind(), &binding, access, stages));
            if slot.kind() == SlotKind::Paged {
                let Range { start, end } = binding.range();
                pages = pages.max((end - start).div_ceil(32 << self.device.page_bits) as u32);
            }
            call.bindings.insert(slot, (binding, access));
        }

        let constants = std::mem::take(&mut call.constants);
        call.constants = constants.with(Constant::Pages, pages).with(Constant::PageBits, self.device.page_bits);
        let is_used = |id| call.shaders.iter().any(|&shader| self.library.module(shader).constant_ids.contains(&id));
        call.constants.0.retain(|&constant, _| is_used(constant as u32));
    }

    /// Each placeholder buffer is a range of its own, or the validation layer would see the dead code's writes clash.
    fn placeholder(&mut self, kind: SlotKind) -> Binding {
        match kind {
            SlotKind::Texture => (&self.blanks[0]).into(),
            SlotKind::TextureArray => (&self.blanks[1]).into(),
            SlotKind::Uniform | SlotKind::Storage | SlotKind::Paged => self.upload(&[0u8; 256]),
        }
    }

    pub(super) fn is_placeholder(&self, resource: &Resource) -> bool {
        matches!(resource, Resource::Image(image) if self.blanks.iter().any(|blank| Arc::ptr_eq(blank, image)))
    }
}

fn use_of(kind: SlotKind, binding: &Binding, access: Access, stages: vk::PipelineStageFlags2) -> Use {
    match (binding, kind, access) {
        (Binding::Image(image), ..) if image.shape.is_depth() => Use::SampledDepth(stages),
        (Binding::Image(_), ..) => Use::Sampled(stages),
        (_, SlotKind::Uniform, _) => Use::Uniform(stages),
        (_, _, Access::Read) => Use::StorageRead(stages),
        (_, _, Access::Write) => Use::StorageWrite(stages),
        (_, _, Access::Update) => Use::StorageUpdate(stages),
    }
}
