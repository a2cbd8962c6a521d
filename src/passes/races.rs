//! Two dispatches that clash on a buffer, and a third that counts the damage.
//!
//! The first goes through the words from the front, and the second from the far end. So the second begins with the
//! words that the first reaches last, and any overlap of the two shows.

use std::sync::Arc;

use crate::{
    error::Result,
    interface::{Binding, RacePush},
    passes::PassKind,
    shaders::Shader,
    vulkan::{Buffer, Call, Command, Contents, Device, FrameGraph, Pass, barriers::Hazard},
};

/// There is only one pass, so that no timestamp stands between the two dispatches.
const PASS: Pass = PassKind::Races.pass();
/// The node whose barrier is in question.
pub const SECOND: &str = "second";

pub struct Race {
    words: u32,
    data: Arc<Buffer>,
    seen: Arc<Buffer>,
    /// For each word, the rounds in which it was wrong.
    pub wrong: Arc<Buffer>,
}

impl Race {
    /// `words` is a power of two.
    pub fn new(device: &Arc<Device>, words: u32) -> Result<Self> {
        let buffer = |name| Buffer::new(device, name, 4 * u64::from(words), Contents::Zeros);
        Ok(Self { words, data: buffer("race data")?, seen: buffer("race seen")?, wrong: buffer("race wrong")? })
    }

    /// `hazard` is one of the three between reads and writes. A test has the two dispatches run `in_reverse`.
    pub fn add_round(&self, graph: &mut FrameGraph, hazard: Hazard, round: u32, in_reverse: bool) {
        let [old, between, new, last] = [3 * round, 3 * round + 1, 3 * round + 2, self.words - 1];
        let (mut pair, found, right) = match hazard {
            Hazard::ReadAfterWrite => ([self.stamp(new, 0), self.look(last)], &self.seen, new),
            Hazard::WriteAfterRead => ([self.look(0), self.stamp(new, last)], &self.seen, old),
            _ => ([self.stamp(between, 0), self.stamp(new, last)], &self.data, new),
        };
        pair.rotate_left(in_reverse.into());
        let [first, second] = pair;
        let tally = Call::new([Shader::TallyComp])
            .reads(Binding::Source, found)
            .reads_and_writes(Binding::Records, &self.wrong);
        for (name, command) in [
            ("prepare", self.stamp(old, 0)),
            ("first", first),
            (SECOND, second),
            ("tally", self.dispatch(tally, right, 0)),
        ] {
            graph.add_node(PASS, name, [command]);
        }
    }

    fn stamp(&self, value: u32, flip: u32) -> Command {
        self.dispatch(Call::new([Shader::StampComp]).writes(Binding::Records, &self.data), value, flip)
    }

    fn look(&self, flip: u32) -> Command {
        self.dispatch(
            Call::new([Shader::LookComp]).reads(Binding::Source, &self.data).writes(Binding::Records, &self.seen),
            0,
            flip,
        )
    }

    fn dispatch(&self, call: Call, value: u32, flip: u32) -> Command {
        call.push_constants(RacePush { count: self.words, flip, value, pad: 0 }).dispatch_items(self.words)
    }
}
