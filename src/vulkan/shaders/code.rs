//! One compiled shader.

use std::{
    collections::{BTreeMap, HashMap},
    hash::{Hash, Hasher},
    sync::{Arc, Mutex},
};

use ash::vk::ShaderStageFlags;
use rspirv::{
    binary::Assemble,
    dr::{Module, Operand},
    spirv::Decoration,
};

use super::{
    access::{ShaderAccess, accesses},
    interface::{BindingNumber, Interface},
    pruning::prune,
    specialization::{Constants, constant_values, freeze, given_values},
    work::InvocationWork,
};
use crate::{
    error::{Error, Result},
    mutex::lock,
    vulkan::{device::Quirks, unique::UniqueId},
};

type Accesses = BTreeMap<BindingNumber, ShaderAccess>;

/// A shader's SPIR-V, and what reflection says about it.
pub struct ShaderCode {
    id: UniqueId,
    pub name: &'static str,
    pub spirv: Vec<u32>,
    pub(in crate::vulkan) interface: Interface,
    /// The results of [`accesses`](Self::accesses) so far. Validation asks for each of them in every plan.
    known_accesses: Mutex<HashMap<Constants, Arc<Accesses>>>,
}

impl Hash for ShaderCode {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl ShaderCode {
    pub fn new(name: &'static str, spirv: Vec<u32>) -> Result<Self> {
        let module = rspirv::dr::load_words(&spirv).map_err(|error| error.to_string());
        let interface = module.and_then(|module| Interface::reflect(&module));
        let interface = interface.map_err(|problem| Error::input(format!("{name}: {problem}")))?;
        Ok(Self { id: UniqueId::new(), name, spirv, interface, known_accesses: Mutex::default() })
    }

    /// The same shader with other code, which must declare the same bindings and constants.
    pub fn with_body(&self, spirv: Vec<u32>) -> Self {
        let interface = self.interface.clone();
        Self { id: UniqueId::new(), name: self.name, spirv, interface, known_accesses: Mutex::default() }
    }

    /// The same shader with the variables of all these `bindings` at the first. Vulkan lets variables share a binding.
    pub fn with_merged(&self, bindings: &[BindingNumber]) -> Result<Self> {
        let mut module = self.parse();
        for annotation in &mut module.annotations {
            if let [_, Operand::Decoration(Decoration::Binding), Operand::LiteralBit32(number)] =
                &mut annotation.operands[..]
                && bindings.contains(&BindingNumber(*number))
            {
                *number = bindings[0].0;
            }
        }
        Self::new(self.name, module.assemble())
    }

    /// The kind of each of its bindings.
    #[cfg(test)]
    pub fn descriptor_kinds(&self) -> impl Iterator<Item = super::interface::DescriptorKind> {
        self.interface.bindings.values().copied()
    }

    /// Refuses an edited shader that has a binding, or a kind of access to one, that `original` lacks. The commands
    /// that run it declare only what the original needs.
    #[cfg(feature = "shader-reload")]
    pub fn check_fits_in_place_of(&self, original: &Self) -> Result<()> {
        let [edited, allowed] = [self, original].map(|shader| accesses(&shader.parse(), &HashMap::new()));
        for (number, access) in edited {
            let is_same_kind = self.interface.bindings.get(&number) == original.interface.bindings.get(&number);
            if !is_same_kind || !allowed.get(&number).is_some_and(|allowed| allowed.contains(access)) {
                let problem = format!("it {access} binding {} in a way that its pass does not declare", number.0);
                return Err(Error::input(format!("{}: {problem}; keep the built-in shader's bindings", self.name)));
            }
        }
        Ok(())
    }

    /// What the shader does with each binding that it uses, once it is specialized with `constants`.
    pub(in crate::vulkan) fn accesses(&self, constants: &Constants) -> Arc<Accesses> {
        let mut known = lock(&self.known_accesses);
        let reflect = || {
            let module = self.parse();
            Arc::new(accesses(&module, &constant_values(&module, constants)))
        };
        known.entry(constants.clone()).or_insert_with(reflect).clone()
    }

    /// What one invocation does, once the shader is specialized with `constants`.
    pub(in crate::vulkan) fn work(&self, constants: &Constants) -> InvocationWork {
        let module = self.parse();
        InvocationWork::of(&module, constant_values(&module, constants))
    }

    /// The SPIR-V to give to a driver with these `quirks`, for a pipeline with these `constants`.
    pub fn for_driver(&self, constants: &Constants, quirks: &Quirks) -> Vec<u32> {
        let mut module = self.parse();
        // The layer must still see the code behind a constant that was not given, which is how a shader shows it an
        // access. And a draw's barriers name each stage that has a binding in its code, so it must see those too.
        if self.interface.stage == ShaderStageFlags::COMPUTE {
            let given = given_values(&module, constants);
            prune(&mut module, &given);
        }
        if quirks.needs_frozen_constants {
            freeze(&mut module, constants);
        }
        if quirks.has_slow_precise {
            let precise = Operand::Decoration(Decoration::NoContraction);
            module.annotations.retain(|annotation| !annotation.operands.contains(&precise));
        }
        module.assemble()
    }

    pub fn parse(&self) -> Module {
        rspirv::dr::load_words(&self.spirv).expect("`new` has parsed the same words")
    }
}
