//! Handles. None is ever given out twice, even by two worlds, so a stale one can never name something else.

use crate::vulkan::UniqueId;

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(UniqueId);

        impl $name {
            pub(crate) fn unique() -> Self {
                Self(UniqueId::new())
            }
        }
    )*};
}

handles! {
    /// An effect that a [`World`](crate::World) plays, or can spawn.
    EffectHandle,
    /// A collider that all of a [`World`](crate::World)'s effects share.
    ColliderHandle,
    /// One of a [`Renderer`](crate::Renderer)'s further views.
    ViewHandle,
}

/// One instance of an effect. It goes stale when the instance is removed, and never names another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct InstanceHandle {
    pub(super) run: Run,
    /// Its index in the effect's table.
    pub(super) index: u32,
    pub(super) number: u64,
}

/// An effect between two restarts of its world.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Run {
    pub effect: EffectHandle,
    pub restarts: u64,
}

impl InstanceHandle {
    /// The effect that it is an instance of.
    pub fn effect(self) -> EffectHandle {
        self.run.effect
    }

    /// How many instances of that effect were spawned before it.
    pub fn number(self) -> u64 {
        self.number
    }
}
