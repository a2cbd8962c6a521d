//! The benchmark's JSON. Fields added since format 1 was fixed have defaults, so that old files stay readable.

use std::{fmt, fs::File, io::BufReader, path::Path};

use anyhow::{Result, ensure};
use lutin::{Barriers, DeviceInfo, DeviceKind, DrawPath, Settings};
use serde::{Deserialize, Serialize};

use super::{conditions::Conditions, turns::Ratio};
use crate::cost::{self, PassCost, QueueCost, Timing};
use crate::profile::overheads::{CpuCost, SyncCost};
use crate::profile::{ceilings::StoredCeilings, memory::MemoryUse, nodes::NodeCost};
use crate::{console, device, failure::bad_input, measured_paths::MeasuredPaths, units};

const FORMAT: u64 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    pub format: u64,
    /// The version that wrote it.
    #[serde(default)]
    pub lutin: String,
    pub device: Device,
    #[serde(default)]
    pub conditions: Conditions,
    /// The flags of `--against`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<String>,
    pub results: Vec<Row>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Device {
    pub name: String,
    pub driver: String,
    #[serde(rename = "type")]
    pub kind: String,
    /// The capabilities that it lacks.
    #[serde(default)]
    pub missing: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub effect: String,
    pub particles: u64,
    /// The copies of the effect, each of which has so many `particles`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instances: Option<u32>,
    /// The width in pixels that `--sprite-sizes` gave every sprite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sprite_size: Option<u32>,
    /// The second that `--time` gave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_s: Option<f64>,
    pub alive: u64,
    /// The births that had found no room by the last frame.
    #[serde(default)]
    pub dropped: u64,
    /// The path that really drew.
    pub draw: String,
    pub requested_draw: Option<String>,
    /// Under `auto`, the paths that it timed.
    #[serde(default, skip_serializing_if = "MeasuredPaths::is_empty")]
    pub measured_paths: MeasuredPaths,
    pub sim: String,
    #[serde(default)]
    pub frames: usize,
    /// How far the effect had run when timing began.
    #[serde(default)]
    pub start_s: f64,
    /// Whether each pass's time is its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isolated_passes: Option<bool>,
    #[serde(with = "by_name")]
    pub passes: Vec<PassCost>,
    /// `None` on a device without timestamps.
    pub gpu: Option<Timing>,
    pub cpu: Option<Timing>,
    pub wall: Timing,
    /// With `--queues 2`: the time on each queue, and the wall clock of as many frames on one queue, timed just after.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queues: Option<QueueCost>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wall_on_one_queue: Option<Timing>,
    /// With `--queues 2`: why there was only one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_queue_reason: Option<String>,
    pub copy_ms: f64,
    pub gpu_bytes: u64,
    /// The commands in one frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dispatches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub draws: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub barriers: Option<u32>,
    #[serde(default)]
    pub rasterized: u64,
    #[serde(default)]
    pub splatted: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tiled: Option<u64>,
    pub fragments: Option<u64>,
    pub untrimmed_fragments: Option<u64>,
    /// The device's, just before the row was timed and just after.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ceilings: Vec<StoredCeilings>,
    /// With `--against`: the wall clock with its flags over that without.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<Ratio>,
    /// These two come with `--detail`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<Detail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<Vec<NodeCost>>,
}

#[derive(Serialize, Deserialize)]
pub struct Detail {
    /// The wall clock with the detail over that without.
    pub measuring_cost: Ratio,
    pub synchronization: Option<SyncCost>,
    pub cpu: Option<CpuCost>,
    pub memory: MemoryUse,
}

impl Report {
    pub fn new(info: &DeviceInfo, settings: &Settings, changes: Vec<String>) -> Self {
        let missing = device::missing(info).into_iter().map(String::from).collect();
        Self {
            format: FORMAT,
            lutin: env!("CARGO_PKG_VERSION").into(),
            device: Device {
                name: info.name.clone(),
                driver: info.driver.clone(),
                kind: info.kind.to_string(),
                missing,
            },
            conditions: Conditions::new(settings, changes),
            against: None,
            results: Vec::new(),
        }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let read = || -> Result<Self> {
            let json: serde_json::Value = serde_json::from_reader(BufReader::new(File::open(path)?))?;
            let format = json["format"].as_u64().unwrap_or(FORMAT);
            ensure!(format == FORMAT, "it has format {format}, and this Lutin reads format {FORMAT}");
            Ok(serde_json::from_value(json)?)
        };
        read().map_err(|error| {
            bad_input(format!(
                "cannot use {} as a baseline: {error}; make one with `lutin bench --json`",
                path.display()
            ))
        })
    }

    pub fn effect(&self) -> &str {
        self.results.first().map_or("", |row| &row.effect)
    }

    /// A sentence for each row in which `auto` timed the paths.
    pub fn measured_paths(&self) -> impl Iterator<Item = String> {
        let measured = self.results.iter().filter(|row| !row.measured_paths.is_empty());
        measured.map(|row| {
            let sentence =
                format!("At {}{}, {}.", units::count(row.particles), size_suffix(row.sprite_size), row.measured_paths);
            console::one_line(&sentence)
        })
    }

    /// What a reader should know before trusting the figures.
    pub fn caveats(&self) -> impl Iterator<Item = String> {
        let Device { kind, missing, .. } = &self.device;
        let software = (*kind == DeviceKind::Cpu.to_string()).then(|| format!("This is {}.", device::SOFTWARE_WARNING));
        let missing = (!missing.is_empty()).then(|| format!("Off on this device: {}.", missing.join(", ")));
        let shares_time = self.results.iter().any(|row| row.isolated_passes == Some(false));
        let shared = shares_time.then(|| cost::shared_time_warning(self.conditions.overlap).to_owned());
        let is_silent =
            self.results.iter().any(|row| row.gpu.is_none()) && !self.device.missing.contains(&"timestamps".into());
        let silent = is_silent.then(|| "No timestamp came back. The driver may not have run the frames at all.".into());
        let is_hidden = self.conditions.barriers == Barriers::Full.to_string() && !self.conditions.overlap;
        let hidden = is_hidden.then(|| {
            "Isolated passes already wait for each other, which hides part of what full barriers cost. \
             Give --overlap to both runs."
                .into()
        });
        let reason = self.results.iter().find_map(|row| row.one_queue_reason.as_deref());
        let one_queue = reason.map(|reason| format!("This ran on one queue: {reason}."));
        let moment = self.results.first().and_then(|row| row.time_s);
        let moment = moment.map(|seconds| format!("The effect was timed as it is at {seconds} s."));
        [software, missing, shared, silent, hidden, one_queue, moment].into_iter().flatten()
    }
}

impl Row {
    pub fn requested_draw(&self) -> &str {
        self.requested_draw.as_ref().unwrap_or(&self.draw)
    }

    /// Whether the path that was asked for really drew. Whatever `auto` chooses is what was asked for.
    pub fn drew_as_requested(&self) -> bool {
        self.requested_draw() == self.draw || self.requested_draw() == DrawPath::Auto.to_string()
    }

    /// The path that really drew, with the one asked for if that was another, and any sprite size that was given.
    pub fn path(&self) -> String {
        let path = match self.requested_draw() {
            asked if asked == self.draw => self.draw.clone(),
            asked => format!("{asked}: {}", self.draw),
        };
        path + &size_suffix(self.sprite_size)
    }

    /// Such as `64k, pulled`.
    pub fn label(&self) -> String {
        format!("{}, {}", units::count(self.particles), self.path())
    }

    pub fn pass(&self, name: &str) -> Option<&PassCost> {
        self.passes.iter().find(|pass| pass.name == name)
    }

    /// The whole frame, by each clock.
    pub fn totals(&self) -> impl Iterator<Item = (&'static str, Timing)> {
        let totals = [("GPU frame", self.gpu), ("CPU frame", self.cpu), ("wall clock", Some(self.wall))];
        self.queues
            .into_iter()
            .flat_map(QueueCost::rows)
            .chain(totals)
            .filter_map(|(name, timing)| Some((name, timing?)))
    }
}

/// Such as `, 4 px`, or nothing for the effect's own sizes.
pub fn size_suffix(sprite_size: Option<u32>) -> String {
    sprite_size.map(|pixels| format!(", {pixels} px")).unwrap_or_default()
}

impl fmt::Display for Device {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {}", self.name, self.driver)
    }
}

/// Passes are an object keyed by name, in frame order.
mod by_name {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    use super::PassCost;

    pub fn serialize<S: Serializer>(passes: &[PassCost], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(passes.iter().map(|pass| (&pass.name, pass)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PassCost>, D::Error> {
        let named = |(name, pass)| Ok(PassCost { name, ..serde_json::from_value(pass).map_err(D::Error::custom)? });
        serde_json::Map::deserialize(deserializer)?.into_iter().map(named).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_report_with_every_key_opens_whole() {
        for name in ["bench-format-1-whole.json", "bench-format-1-two-queues.json", "bench-format-1-detail.json"] {
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
            let stored: serde_json::Value = serde_json::from_reader(File::open(&path).unwrap()).unwrap();
            assert_eq!(serde_json::to_value(Report::load(&path).unwrap()).unwrap(), stored, "{name}");
        }
    }
}
