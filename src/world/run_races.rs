//! Runs real races, and times real barriers.

use std::{fmt, time::Duration};

use super::{meter::Meter, submitter::Submitter};
use crate::{
    error::{Error, ErrorKind, Result},
    gpu::Gpu,
    passes::{
        ceilings::CeilingWork,
        races::{self, Race},
    },
    settings::WorldSettings,
    vulkan::{BarrierMasks, barriers::Hazard},
};

const FEWEST_WORDS: u32 = 1 << 8;
const MOST_WORDS: u32 = 1 << 22;
/// A race has about this many words in all its rounds.
const WORDS_IN_ALL: u32 = 1 << 22;

/// What stands between the two dispatches of a race.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    /// Nothing.
    NoBarrier,
    /// The right stages, and no access masks.
    Execution,
    /// What the planner writes. For a write after a read, that is an execution barrier.
    Right,
    /// All commands, and all memory.
    CatchAll,
}

impl Guard {
    /// From the weakest to the strongest.
    pub const ALL: &[Self] = &[Self::NoBarrier, Self::Execution, Self::Right, Self::CatchAll];

    /// Whether Vulkan promises that no value is wrong.
    pub fn prevents(self, hazard: Hazard) -> bool {
        self != Self::NoBarrier && (self != Self::Execution || hazard == Hazard::WriteAfterRead)
    }

    fn masks(self) -> BarrierMasks {
        match self {
            Self::NoBarrier => BarrierMasks::Absent,
            Self::Execution => BarrierMasks::ExecutionOnly,
            Self::Right => BarrierMasks::Precise,
            Self::CatchAll => BarrierMasks::CatchAll,
        }
    }
}

impl fmt::Display for Guard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(["none", "execution", "right", "catch-all"][*self as usize])
    }
}

/// What came of a race.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RaceOutcome {
    /// How often it was run.
    pub rounds: u32,
    /// For each word of the buffer, the rounds in which it was wrong.
    pub wrong: Vec<u32>,
    /// Under validation: whether the layer reported a hazard. Such a report is expected, and is kept out of the log.
    pub is_reported: Option<bool>,
}

impl Gpu {
    /// Runs two dispatches that have `hazard` on a buffer of so many 32-bit `words`, with `guard` between them.
    ///
    /// The race is real, and harmless: no address or loop in its kernels depends on what they read.
    ///
    /// # Errors
    /// [`ErrorKind::Input`] unless `hazard` is between reads and writes, and `words` a power of two from 256 to 4M.
    pub fn run_race(&self, hazard: Hazard, guard: Guard, words: u32) -> Result<RaceOutcome> {
        self.race(hazard, guard, words, false)
    }

    fn race(&self, hazard: Hazard, guard: Guard, words: u32, in_reverse: bool) -> Result<RaceOutcome> {
        if ![Hazard::ReadAfterWrite, Hazard::WriteAfterRead, Hazard::WriteAfterWrite].contains(&hazard) {
            return Err(Error::input(format!(
                "there is no race for {hazard}; choose a hazard between reads and writes"
            )));
        }
        if !words.is_power_of_two() || !(FEWEST_WORDS..=MOST_WORDS).contains(&words) {
            return Err(Error::input(format!(
                "a race has a power of two from {FEWEST_WORDS} to {MOST_WORDS} words, and not {words}"
            )));
        }
        let (race, mut submitter) = (Race::new(&self.device, words)?, Submitter::new(self)?);
        submitter.configure(&WorldSettings::default());
        // The planner counts on the barrier that is weakened here. Catch-all masks keep the others right without it.
        (submitter.options.masks, submitter.options.exception) =
            (BarrierMasks::CatchAll, Some((races::SECOND, guard.masks())));
        let (rounds, mut graph, mut wrong) = ((WORDS_IN_ALL / words).clamp(4, 64), submitter.new_graph(), Vec::new());
        (0..rounds).for_each(|round| race.add_round(&mut graph, hazard, round, in_reverse));
        let place = graph.read_back(&race.wrong);
        let is_reported =
            self.expecting_hazards(|| submitter.run(graph, None, |results| results.read(&place)).map(|it| wrong = it))?;
        Ok(RaceOutcome { rounds, wrong, is_reported })
    }

    /// The time of a dispatch that does next to nothing, and reads what the one before it wrote, with `guard` between
    /// the two. It takes about `duration`, and gives `None` where no timestamp comes back.
    pub fn time_barrier(&self, guard: Guard, duration: Duration) -> Result<Option<Duration>> {
        let (work, mut meter, mut rate) = (CeilingWork::small(&self.device)?, Meter::new(self, duration)?, 0.0);
        meter.submitter.options.masks = guard.masks();
        self.expecting_hazards(|| {
            meter.units_a_second(|graph, units| work.add_dependent_dispatches(graph, units)).map(|it| rate = it)
        })?;
        Ok(Duration::try_from_secs_f64(rate.recip()).ok())
    }

    /// Under validation, returns whether `work` drew a report of a hazard, and fails on any other report.
    fn expecting_hazards(&self, work: impl FnOnce() -> Result<()>) -> Result<Option<bool>> {
        let messages = self.validation().capture(work)?;
        match messages.iter().find(|message| !message.contains("SYNC-HAZARD")) {
            Some(other) => Err(Error::new(ErrorKind::Validation, format!("the validation layer reported: {other}"))),
            None => Ok(self.device.validates().then_some(!messages.is_empty())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vulkan::GpuOptions;

    #[test]
    fn a_race_that_is_lost_in_every_word_is_counted_in_full() {
        let gpu = Gpu::new(&GpuOptions { validate: true, ..GpuOptions::default() }).unwrap();
        for hazard in [Hazard::ReadAfterWrite, Hazard::WriteAfterRead, Hazard::WriteAfterWrite] {
            let outcome = gpu.race(hazard, Guard::Right, 512, true).unwrap();
            assert_eq!((outcome.wrong, outcome.is_reported), (vec![outcome.rounds; 512], Some(false)), "{hazard}");
        }
        for (hazard, words) in
            [(Hazard::LayoutTransition, 512), (Hazard::ReadAfterWrite, 1000), (Hazard::ReadAfterWrite, 1 << 23)]
        {
            assert_eq!(gpu.run_race(hazard, Guard::Right, words).unwrap_err().kind(), ErrorKind::Input);
        }
    }
}
