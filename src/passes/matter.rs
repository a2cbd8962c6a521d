//! Moves liquid and sand through one step, by the moving least squares material point method (MLS-MPM).
//!
//! The particles never look for each other. In each substep they add their momentum to a grid, the grid meets the
//! colliders, and they take their velocity back from it. The pass works on copies, and the update follows its result.

use std::sync::Arc;

use crate::{
    algorithms::{dispatch_in, radix_sort},
    interface::{BLOCK_NODES, Binding, Constant, EmitterDispatch},
    passes::PassKind,
    shaders::Shader,
    vulkan::{Bound, Buffer, Call, Command, FrameGraph, KernelShape, Pass},
    world::{EmitterInputs, MatterBuffers, MatterGrid},
};

pub const PASS: Pass = PassKind::Matter.pass();

/// An emitter of liquid or sand.
struct Material<'a> {
    inputs: &'a EmitterInputs<'a>,
    buffers: &'a MatterBuffers,
    grid: &'a MatterGrid,
    /// The `MatterRules`.
    rules: Bound,
}

/// The table of blocks that a substep uses, and the one that it fills for the next.
#[derive(Clone, Copy)]
struct Tables<'a> {
    now: &'a Arc<Buffer>,
    next: &'a Arc<Buffer>,
}

/// `effects` holds the emitters of each effect that takes this step.
pub fn add_nodes(graph: &mut FrameGraph, effects: &[Vec<EmitterInputs>]) {
    for emitters in effects {
        let Some(&EmitterInputs { effect, clock, dt, .. }) = emitters.first() else { continue };
        let Some((shared, grid)) = effect.shared_matter(clock.step).zip(effect.matter_grid.as_ref()) else { continue };
        let mut materials = Vec::new();
        for inputs in emitters {
            let Some((rules, buffers)) = shared.rules(inputs.spec(), dt).zip(inputs.state().matter.as_ref()) else {
                continue;
            };
            materials.push(Material { inputs, buffers, grid, rules: graph.upload(&rules) });
        }
        add_step(graph, &materials, grid, shared.substeps_in(dt));
    }
}

fn add_step(graph: &mut FrameGraph, materials: &[Material], grid: &MatterGrid, substeps: u32) {
    // Atomics need no order among themselves. The validation layer cannot know that, so each emitter's are a node.
    let add_each = |graph: &mut FrameGraph, name: &str, command: &dyn Fn(&Material) -> Command| {
        materials
            .iter()
            .for_each(|it| graph.add_node(PASS, &format!("{name}-{}", it.inputs.state().name), [command(it)]));
    };
    let (mut tables, shape) = (Tables { now: &grid.tables[0], next: &grid.tables[1] }, graph.kernel_shape());
    graph.add_node(PASS, "block-keys", materials.iter().map(Material::keys).chain([Command::zero(tables.now)]));
    let sorts: Vec<_> = materials.iter().map(|it| it.buffers.by_block.sort()).collect();
    radix_sort::add_nodes(graph, PASS, "blocks", shape, &sorts);
    add_each(graph, "load", &|it| it.load(tables.now));

    // The grid has one set of colliders, which is that of any emitter that collides.
    let colliding = materials.iter().find(|it| it.inputs.state().features.collides()).unwrap_or(&materials[0]);
    for _ in 0..substeps {
        add_each(graph, "to-grid", &|it| it.add_to_grid(tables, shape));
        graph.add_node(PASS, "grid-nodes", [colliding.grid_nodes(tables)]);
        add_each(graph, "from-grid", &|it| it.take_from_grid(tables));
        tables = Tables { now: tables.next, next: tables.now };
    }
    graph.add_node(PASS, "store-matter", materials.iter().map(Material::store));
}

impl Material<'_> {
    fn kernel(&self, shader: Shader) -> Call {
        self.inputs.kernel(shader).reads(Binding::MatterRules, &self.rules)
    }

    /// Completes a call of a kernel that has an invocation for each point.
    fn over_points(&self, call: Call) -> Command {
        call.reads(Binding::SortArguments, &self.buffers.by_block.arguments)
            .dispatch_indirect(dispatch_in(&self.inputs.state().counters, EmitterDispatch::Slots))
    }

    fn keys(&self) -> Command {
        let emitter = self.inputs.state();
        (self.kernel(Shader::MatterKeysComp))
            .reads(Binding::Counters, &emitter.counters)
            .reads(Binding::StateIn, &emitter.current().latest.state)
            .writes(Binding::SortArguments, &self.buffers.by_block.arguments)
            .writes(Binding::PairsOut, self.buffers.by_block.sort().input())
            .dispatch_items(self.buffers.slots)
    }

    fn load(&self, table: &Arc<Buffer>) -> Command {
        let inputs = self.inputs;
        let call = (inputs.state().current().latest.loaded_by(inputs.kernel_with_formulas(Shader::MatterLoadComp)))
            .reads(Binding::MatterRules, &self.rules)
            .reads(Binding::Triangles, inputs.anchor_triangles())
            .reads(Binding::VectorFields, inputs.vector_fields())
            .reads(Binding::PairsIn, &self.buffers.by_block.pairs)
            .writes(Binding::Points, &self.buffers.points)
            .reads_and_writes(Binding::BlocksOut, table);
        self.over_points(call)
    }

    /// A software driver's atomics cost the same wherever they go, so it gains nothing from shared memory.
    fn add_to_grid(&self, tables: Tables, shape: KernelShape) -> Command {
        let call = (self.kernel(Shader::ToGridComp))
            .constant(Constant::CachesNodes, shape == KernelShape::Wide)
            .reads(Binding::Points, &self.buffers.points)
            .reads(Binding::BlocksIn, tables.now)
            .reads_and_writes(Binding::NodeSums, &self.grid.sums);
        self.over_points(call)
    }

    fn grid_nodes(&self, tables: Tables) -> Command {
        (self.kernel(Shader::GridNodesComp))
            .reads(Binding::Scene, &self.inputs.scene)
            .reads(Binding::DistanceFields, self.inputs.collider_fields())
            .reads(Binding::Depth, self.inputs.collider_depth())
            .reads(Binding::BlocksIn, tables.now)
            .writes(Binding::BlocksOut, tables.next)
            .reads_and_writes(Binding::NodeSums, &self.grid.sums)
            .writes(Binding::NodeVelocities, &self.grid.velocities)
            .dispatch_items((tables.now.size / 4) as u32 * BLOCK_NODES)
    }

    fn take_from_grid(&self, tables: Tables) -> Command {
        let call = (self.kernel(Shader::FromGridComp))
            .reads(Binding::BlocksIn, tables.now)
            .reads(Binding::NodeVelocities, &self.grid.velocities)
            .reads_and_writes(Binding::Points, &self.buffers.points)
            .reads_and_writes(Binding::BlocksOut, tables.next);
        self.over_points(call)
    }

    fn store(&self) -> Command {
        let call = (self.kernel(Shader::MatterStoreComp))
            .reads(Binding::Points, &self.buffers.points)
            .reads(Binding::PairsIn, &self.buffers.by_block.pairs)
            .writes(Binding::Interactions, self.inputs.interactions());
        self.over_points(call)
    }
}
