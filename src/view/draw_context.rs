//! A world as one view sees it in one frame, with its uniforms uploaded. The passes that draw take this.

use std::sync::Arc;

use glam::UVec2;

use super::{light_inputs::LightInputs, render_targets::RenderTargets, target_cache::TargetCache};
use crate::{
    effect::{Blend, Emitter, Facing, Modifier},
    error::Result,
    interface::{
        AppearanceUniforms, Binding, BlendKind, Constant, FacingKind, MATERIAL_IS_ADDITIVE, MATERIAL_LIES_FLAT,
        MAX_MATERIALS, Material, SceneUniforms,
    },
    params::{Part, ViewProjection, half_size},
    settings::{Shading, Simulation, ViewSettings},
    shaders::Shader,
    vulkan::{Bound, Buffer, Call, Constants, DepthMode, Device, FrameGraph, Image, RasterState},
    world::{DrawGroup, DrawOrder, EmitterInputs, GroupBuffers, GroupMember, RunningEffect, World},
};

pub struct DrawContext<'a> {
    pub device: &'a Device,
    pub settings: &'a ViewSettings,
    pub camera: ViewProjection,
    /// The depth image of the half-resolution picture, if there is such a picture and the full one has depth.
    pub half_depth: Option<Arc<Image>>,
    pub has_multisampled_depth: bool,
    pub world: &'a World,
    pub light: &'a LightInputs,
    /// For each of the world's effects, its emitters. There are none if it has nothing in view.
    pub emitters: Vec<Vec<EmitterContext<'a>>>,
    /// The `SceneUniforms`, with no colliders.
    pub scene: Bound,
    /// The draw groups that have any of those emitters, in drawing order.
    pub groups: Vec<GroupContext<'a>>,
}

#[derive(Clone)]
pub struct EmitterContext<'a> {
    pub inputs: EmitterInputs<'a>,
    /// The `AppearanceUniforms`.
    pub appearance: Bound,
}

pub struct GroupContext<'a> {
    pub group: &'a DrawGroup,
    pub buffers: &'a GroupBuffers,
    pub light: &'a LightInputs,
    /// Whether the CPU sorts the group, and so makes its draw list too.
    pub is_listed_by_cpu: bool,
    /// The group's emitters that are drawn in this frame, and its members that are trails. One of the two has some.
    pub members: Vec<(&'a GroupMember, EmitterContext<'a>)>,
    pub trails: Vec<(&'a GroupMember, EmitterContext<'a>)>,
    /// Whether it is drawn to the half-resolution picture, and the size of the picture that it is drawn to.
    pub is_half: bool,
    pub size: UVec2,
    /// Whether the liquid pass draws it.
    pub is_liquid_surface: bool,
    /// The `SceneUniforms` for that picture, and the `Materials`.
    pub scene: Bound,
    pub materials: Bound,
    /// The specialization constants of `shaders/draw/`.
    pub constants: Constants,
    pub raster: RasterState,
    /// Set if sprites are drawn as their outlines instead of as quads.
    pub outlines: Option<&'a Arc<Buffer>>,
    /// Set if sprites fade near the surfaces in this depth image.
    pub soft_depth: Option<Arc<Image>>,
}

/// The depth images that a frame's sprites are tested against.
pub struct DepthImages {
    full: Option<Arc<Image>>,
    half: Option<Arc<Image>>,
    /// Whether `full` was resolved from an image with several samples.
    is_resolved: bool,
}

impl DepthImages {
    /// The view's own image, if it has one, and a smaller one if any group is drawn at half resolution.
    pub fn new(
        targets: &RenderTargets,
        world: &World,
        settings: &ViewSettings,
        cache: &mut TargetCache,
    ) -> Result<Self> {
        let full = targets.sampled_depth();
        let mut groups = world.lists.groups.iter().map(|(group, _)| group);
        let to_halve = full.filter(|_| groups.any(|group| is_half(group, settings)));
        let half = to_halve.map(|full| cache.image("half-depth", TargetCache::DEPTH, half_size(full.shape.size)));
        Ok(Self { full: full.cloned(), half: half.transpose()?, is_resolved: targets.resolved_depth.is_some() })
    }
}

/// A wireframe's lines would blur at half resolution.
fn is_half(group: &DrawGroup, settings: &ViewSettings) -> bool {
    group.is_half_resolution && settings.shading != Shading::Wireframe
}

impl<'a> DrawContext<'a> {
    /// The world must have been [looked at](World::look_from).
    pub fn new(
        graph: &mut FrameGraph,
        device: &'a Device,
        world: &'a World,
        settings: &'a ViewSettings,
        camera: ViewProjection,
        light: &'a LightInputs,
        DepthImages { full, half: half_depth, is_resolved: has_multisampled_depth }: DepthImages,
    ) -> Self {
        let mut context = Self {
            device,
            settings,
            camera,
            half_depth,
            has_multisampled_depth,
            world,
            light,
            emitters: Vec::new(),
            scene: upload_scene(graph, world, &camera, light),
            groups: Vec::new(),
        };
        let mut members: Vec<_> = world.lists.groups.iter().flat_map(|(group, _)| &group.members).collect();
        members.retain(|member| member.part == Part::Particles);
        members.sort_by_key(|member| (member.effect, member.emitter));
        let mut members = members.as_slice();
        for effect in &world.effects {
            let own = members.split_off(..effect.emitters.len()).unwrap_or_default();
            let emitters = effect.is_drawn.then(|| context.emitter_contexts(graph, effect, own, full.as_ref()));
            context.emitters.push(emitters.unwrap_or_default());
        }
        for (group, buffers) in &world.lists.groups {
            if group.members.iter().any(|member| world.effects[member.effect].is_drawn) {
                context.groups.push(context.group_context(graph, group, buffers, full.as_ref()));
            }
        }
        context
    }

    /// `members` has each of the effect's emitters as a member of its draw group.
    fn emitter_contexts(
        &self,
        graph: &mut FrameGraph,
        effect: &'a RunningEffect,
        members: &[&GroupMember],
        depth: Option<&Arc<Image>>,
    ) -> Vec<EmitterContext<'a>> {
        let clock = &self.world.clock;
        let scene = effect.scene_uniforms(Some(&self.camera), clock.lag());
        let scene = graph.upload(&SceneUniforms { lighting: self.light.uniforms, ..scene });
        let mut emitters = Vec::with_capacity(members.len());
        for &&GroupMember { emitter: index, material_index, material, ref appearance, .. } in members {
            let appearance = if self.settings.colors {
                graph.upload_kept(appearance)
            } else {
                let own = *effect.emitters[index].appearance;
                graph.upload(&AppearanceUniforms { saturation: 0.0, material_index, material, ..own })
            };
            emitters.push(EmitterContext {
                inputs: EmitterInputs::new(
                    graph,
                    (effect, index),
                    clock,
                    &scene,
                    &effect.for_drawing(index, clock),
                    depth,
                ),
                appearance,
            });
        }
        emitters
    }

    fn group_context(
        &self,
        graph: &mut FrameGraph,
        group: &'a DrawGroup,
        buffers: &'a GroupBuffers,
        depth: Option<&Arc<Image>>,
    ) -> GroupContext<'a> {
        let effect_of = |member: &GroupMember| &self.world.effects[member.effect];
        let mut materials = vec![Material::default(); if group.members.len() > 1 { MAX_MATERIALS as usize } else { 1 }];
        for (material, member) in materials.iter_mut().zip(&group.members) {
            let world_axis = effect_of(member).emitters[member.emitter].pose.rotation * member.material.axis;
            *material = Material { axis: self.camera.from_world.transform_vector3(world_axis), ..member.material };
        }
        let specs: Vec<_> = group.members.iter().map(|it| &effect_of(it).spec().emitters[it.emitter]).collect();
        let outlines = group.textures.outlines.as_ref().filter(|_| self.settings.trim);
        let is_blended = matches!(group.order, DrawOrder::Alpha | DrawOrder::Additive);
        let is_half = is_half(group, self.settings);
        let (camera, depth) =
            if is_half { (self.camera.halved(), self.half_depth.as_ref()) } else { (self.camera, depth) };
        let is_soft = is_blended && group.members.iter().any(|member| member.material.soft > 0.0);
        // These are drawn to images of their own, and test the scene's depth themselves.
        let tests_depth = group.order == DrawOrder::Distortion || self.is_liquid_surface(group);
        let soft_depth = depth.filter(|_| is_soft || tests_depth).cloned();
        let drawn = |member: &'a GroupMember| Some((member, self.emitters[member.effect].get(member.emitter)?.clone()));
        let (members, trails) = group.members.iter().filter_map(drawn).partition(|(it, _)| it.part == Part::Particles);
        let mut half_scene = || upload_scene(graph, self.world, &camera, self.light);
        GroupContext {
            group,
            buffers,
            light: self.light,
            is_listed_by_cpu: group.is_sorted
                && !group.has_strips()
                && self.world.settings.simulation == Simulation::Cpu,
            members,
            trails,
            is_half,
            is_liquid_surface: self.is_liquid_surface(group),
            size: camera.size,
            scene: if is_half { half_scene() } else { self.scene.clone() },
            materials: graph.upload_slice(&materials),
            constants: self
                .group_constants(group, &specs)
                .with(Constant::Corners, corners(outlines))
                .with(Constant::HalfResolution, is_half)
                .with(Constant::Soft, soft_depth.is_some()),
            raster: self.raster_state(group.order),
            outlines,
            soft_depth,
        }
    }

    /// Whether the picture is a plain one, and not a wireframe, a heat map or one without blending.
    pub fn is_as_usual(&self) -> bool {
        self.settings.shading == Shading::Normal && self.settings.blending
    }

    /// Any other picture shows a liquid's sprites.
    fn is_liquid_surface(&self, group: &DrawGroup) -> bool {
        group.order == DrawOrder::Liquid && self.is_as_usual()
    }

    fn group_constants(&self, group: &DrawGroup, specs: &[&Emitter]) -> Constants {
        let any = |test: fn(&Emitter) -> bool| specs.iter().any(|spec| test(spec));
        let spins = |spec: &Emitter| spec.modifiers.iter().any(|modifier| matches!(modifier, Modifier::Spin { .. }));
        let shapes = group.members.iter().fold(0u32, |shapes, member| shapes | 1 << member.material.shape);
        let blend = match group.blend {
            _ if !self.settings.blending => BlendKind::Opaque,
            Blend::Alpha => BlendKind::Alpha,
            Blend::Additive => BlendKind::Additive,
            Blend::Opaque => BlendKind::Opaque,
        };
        let mixes_blends =
            blend == BlendKind::Alpha && group.order == DrawOrder::Alpha && group.has_flag(MATERIAL_IS_ADDITIVE);
        Constants::default()
            .with(Constant::Form, group.form)
            .with(Constant::Levels, group.levels())
            .with(Constant::Lit, group.is_lit)
            .with(Constant::Sorted, group.is_sorted)
            .with(Constant::SingleMaterial, group.members.len() == 1)
            .with(Constant::SpriteShapes, shapes)
            .with(Constant::HasCutoffOrMix, any(|spec| spec.sprite.cutoff > 0.0 || spec.sprite.mix.is_some()))
            .with(Constant::BlendsFrames, any(|spec| spec.sprite.blend_frames))
            .with(Constant::Tilts, any(|spec| spec.facing == Facing::Axis || spec.facing.is_flat()))
            .with(Constant::LiesFlat, group.models.is_empty() && group.has_flag(MATERIAL_LIES_FLAT))
            .with(Constant::Erodes, blend != BlendKind::Opaque && any(|spec| spec.sprite.erode.is_some()))
            .with(Constant::DrawsLiquid, group.order == DrawOrder::Liquid)
            .with(Constant::MixesBlends, mixes_blends)
            .with(Constant::HasStrips, group.has_strips())
            .with(Constant::Rotates, any(spins) || any(|spec| spec.facing == Facing::Velocity))
            .with(Constant::OnTop, group.order == DrawOrder::OnTop)
            .with(Constant::Blend, blend)
            // An overlay writes no depth, so it needs no level of its own for what is faint.
            .with(Constant::Faint, group.order == DrawOrder::OnTop && group.blend == Blend::Opaque)
            .with(Constant::Overdraw, self.settings.shading == Shading::Overdraw)
            .with(Constant::Wireframe, self.settings.shading == Shading::Wireframe)
    }

    /// The fixed-function state for particles that are drawn at `order`.
    pub fn raster_state(&self, order: DrawOrder) -> RasterState {
        RasterState {
            blends: self.settings.shading == Shading::Overdraw || order != DrawOrder::Opaque,
            depth: match order {
                DrawOrder::Opaque => DepthMode::TestAndWrite,
                DrawOrder::Liquid | DrawOrder::Alpha | DrawOrder::Additive => DepthMode::Test,
                DrawOrder::Distortion | DrawOrder::OnTop => DepthMode::Ignore,
            },
            wireframe: self.settings.shading == Shading::Wireframe,
            ..RasterState::PLAIN
        }
    }
}

fn upload_scene(graph: &mut FrameGraph, world: &World, camera: &ViewProjection, light: &LightInputs) -> Bound {
    let camera = camera.uniforms(world.clock.lag());
    graph.upload(&SceneUniforms { camera, lighting: light.uniforms, ..SceneUniforms::default() })
}

fn corners(outlines: Option<&Arc<Buffer>>) -> u32 {
    if outlines.is_some() { 8 } else { 4 }
}

impl GroupContext<'_> {
    /// The corners of each sprite's polygon.
    pub fn corners(&self) -> u32 {
        corners(self.outlines)
    }
}

impl EmitterContext<'_> {
    pub fn facing(&self) -> FacingKind {
        match self.inputs.spec().facing {
            Facing::Camera => FacingKind::Camera,
            Facing::Overlay | Facing::Pixels => FacingKind::Pixels,
            Facing::Axis => FacingKind::Axis,
            Facing::Velocity => FacingKind::Velocity,
            Facing::Plane => FacingKind::Plane,
            Facing::Surface => FacingKind::Surface,
        }
    }

    /// Whether the frame may show a moment between two steps. Each instance has a lag of its own.
    pub fn interpolates(&self) -> bool {
        self.inputs.clock.lag() > 0.0 || self.inputs.state().features.is_instanced
    }

    /// Starts a call of a compute shader that includes `particle/interpolation.glsl`, with the bindings of that file.
    pub fn interpolating(&self, shader: Shader) -> Call {
        let (inputs, emitter) = (&self.inputs, self.inputs.state());
        // Moving particles back in time needs whatever moving them forward does.
        let interpolates = self.interpolates();
        (emitter.current().latest.loaded_by(inputs.kernel_with_formulas(shader)))
            .constant(Constant::Interpolates, interpolates)
            .reads(Binding::Scene, &inputs.scene)
            .reads(Binding::VectorFields, inputs.vector_fields().filter(|_| interpolates))
            .reads(Binding::Appearance, &self.appearance)
            .reads(Binding::Triangles, inputs.anchor_triangles().filter(|_| interpolates))
            .reads(Binding::DistanceFields, inputs.collider_fields().filter(|_| interpolates))
            .reads(Binding::Depth, inputs.collider_depth().filter(|_| interpolates))
    }
}
