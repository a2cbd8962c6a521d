//! The settings that a benchmark ran with.

use std::fmt;

use lutin::{QueueCount, Reporting, Settings};
use serde::{Deserialize, Serialize};

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Conditions {
    pub size: [u32; 2],
    pub step_hz: f64,
    pub seed: u64,
    pub barriers: String,
    pub shading: String,
    pub trim: bool,
    /// Whether frames fell between steps and followed each other with no gap, as a window's do.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub continuous: bool,
    /// Whether `--overlap` was given.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub overlap: bool,
    /// Whether `--queues 2` was given.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub two_queues: bool,
    /// Whether `--detail` was given.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub detail: bool,
    /// The frames in flight, unless there were two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_flight: Option<u32>,
    /// The samples in a pixel, if there were several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub msaa: Option<u32>,
    /// The flags that changed the effect.
    pub changes: Vec<String>,
}

impl Conditions {
    pub fn new(settings: &Settings, changes: Vec<String>) -> Self {
        Self {
            size: settings.size,
            step_hz: settings.step_rate,
            seed: settings.seed,
            barriers: settings.barriers.to_string(),
            shading: settings.shading.to_string(),
            trim: settings.trim,
            continuous: true,
            overlap: !settings.isolate_passes,
            msaa: Some(settings.samples as u32).filter(|&samples| samples > 1),
            two_queues: settings.queues == QueueCount::Two,
            detail: settings.reporting == Reporting::Detail,
            in_flight: Some(settings.frames_in_flight).filter(|&count| count != 2),
            changes,
        }
    }

    /// A phrase for each setting. A flag that was not given has none.
    fn phrases(&self) -> Vec<String> {
        let Self { size: [width, height], step_hz, seed, barriers, shading, .. } = self;
        let always = [
            format!("{width}x{height}"),
            format!("{step_hz} Hz"),
            format!("seed {seed}"),
            format!("{barriers} barriers"),
            format!("{shading} shading"),
            format!("{} sprites", if self.trim { "trimmed" } else { "untrimmed" }),
        ];
        let flags = [
            (!self.continuous).then(|| "whole steps with a wait after each frame".into()),
            self.overlap.then(|| "--overlap".into()),
            self.two_queues.then(|| "--queues 2".into()),
            self.detail.then(|| "--detail".into()),
            self.in_flight.map(|count| format!("--in-flight {count}")),
            self.msaa.map(|samples| format!("--msaa {samples}")),
        ];
        always.into_iter().chain(flags.into_iter().flatten()).chain(self.changes.iter().cloned()).collect()
    }

    /// Names only the settings that differ from those of an `earlier` run. `None` if there are none, or if that run did
    /// not store its own.
    pub fn changes_from(&self, earlier: &Self) -> Option<String> {
        let (then, now) = (earlier.phrases(), self.phrases());
        let only_in = |these: &[String], others: &[String], when: &str| {
            let own: Vec<_> = these.iter().filter(|phrase| !others.contains(phrase)).cloned().collect();
            (!own.is_empty()).then(|| format!("{} {when}", own.join(", ")))
        };
        let sides = [only_in(&then, &now, "then"), only_in(&now, &then, "now")];
        sides.into_iter().flatten().filter(|_| *earlier != Self::default()).reduce(|then, now| format!("{then}; {now}"))
    }
}

impl fmt::Display for Conditions {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.phrases().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_settings_that_differ_are_named() {
        let usual = || Conditions::new(&Settings::default(), vec!["--look bird".into()]);
        let changes = |now: Conditions| now.changes_from(&usual());
        assert_eq!(changes(usual()), None);
        assert_eq!(changes(Conditions { seed: 3, ..usual() }).unwrap(), "seed 0 then; seed 3 now");
        assert_eq!(changes(Conditions { msaa: Some(4), ..usual() }).unwrap(), "--msaa 4 now");
        assert_eq!(changes(Conditions { changes: Vec::new(), ..usual() }).unwrap(), "--look bird then");
        assert_eq!(usual().changes_from(&Conditions::default()), None);
    }
}
