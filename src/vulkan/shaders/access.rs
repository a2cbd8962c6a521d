//! Reflection of what a specialized shader really reads and writes.
//!
//! A shader's `readonly` and `writeonly` qualifiers hold for every specialization, so they say too much. This follows
//! the constants through the code, finds the blocks that can still run, and looks at the memory instructions in those.

use std::{
    collections::{BTreeMap, HashMap},
    fmt,
    ops::BitOrAssign,
};

use rspirv::{
    dr::{Module, Operand},
    spirv::{Decoration, Op, Word},
};

use super::{interface::BindingNumber, reach::Reach, specialization::decorated};

/// What shaders do with a binding. With neither flag set, they only ask for its length.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ShaderAccess {
    pub reads: bool,
    pub writes: bool,
}

impl ShaderAccess {
    pub const READ: Self = Self { reads: true, writes: false };
    pub const WRITE: Self = Self { reads: false, writes: true };
    pub const READ_WRITE: Self = Self { reads: true, writes: true };

    pub fn contains(self, other: Self) -> bool {
        (self.reads || !other.reads) && (self.writes || !other.writes)
    }
}

impl BitOrAssign for ShaderAccess {
    fn bitor_assign(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
    }
}

impl fmt::Display for ShaderAccess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match (self.reads, self.writes) {
            (true, true) => "reads and writes",
            (true, false) => "reads",
            (false, true) => "writes",
            (false, false) => "takes the length of",
        })
    }
}

/// The access to each binding that is used. `constants` has the values of the constants that are known, by result id.
pub fn accesses(module: &Module, constants: &HashMap<Word, u32>) -> BTreeMap<BindingNumber, ShaderAccess> {
    // The binding that each pointer leads into. It starts with the variables, and grows by the pointers made from them.
    let mut pointers = decorated(module, Decoration::Binding);
    let mut found = BTreeMap::<_, ShaderAccess>::new();
    let blocks = module.functions.iter().flat_map(|function| {
        let reach = Reach::of(function, constants);
        function.blocks.iter().filter(move |block| reach.has(block))
    });
    for instruction in blocks.flat_map(|block| &block.instructions) {
        for operand in instruction.operands.iter().filter_map(Operand::id_ref_any) {
            let Some(&binding) = pointers.get(&operand) else { continue };
            let access = match instruction.class.opcode {
                Op::AccessChain | Op::InBoundsAccessChain | Op::CopyObject => {
                    pointers.extend(instruction.result_id.map(|pointer| (pointer, binding)));
                    continue;
                }
                Op::ArrayLength => ShaderAccess::default(),
                // A texture is loaded just before it is sampled, so this covers sampling too.
                Op::Load | Op::AtomicLoad => ShaderAccess::READ,
                Op::Store | Op::AtomicStore => ShaderAccess::WRITE,
                // The other atomics do both, and that is also the safe answer for any other instruction.
                _ => ShaderAccess::READ_WRITE,
            };
            *found.entry(BindingNumber(binding)).or_default() |= access;
        }
    }
    found
}
