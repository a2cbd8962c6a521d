//! What the races showed, in words and for scripts.

use std::fmt::{self, Display};
use std::time::Duration;

use lutin::sync::{Guard, Hazard, RaceOutcome};
use lutin::{DeviceInfo, DeviceKind};
use serde_json::{Value, json};

use crate::console::{one_line, wrapped};
use crate::table::Table;
use crate::units::{self, figure, percent};

pub const STILL_A_RACE: &str = "A race that did not show is still a race. Another size, driver or day can show it, so only a \
    checker can say that barriers are right.";
const SOFTWARE: &str = "This is a software driver. It may finish each command before it starts the next, and then shows no race at \
    all. Its prices say little about a GPU's.";

pub struct Race {
    pub hazard: Hazard,
    pub guard: Guard,
    pub outcome: RaceOutcome,
}

impl Race {
    fn words(&self) -> u64 {
        self.outcome.wrong.len() as u64
    }

    pub fn wrong(&self) -> u64 {
        self.outcome.wrong.iter().copied().map(u64::from).sum()
    }

    pub fn share(&self) -> f64 {
        self.wrong() as f64 / (self.words() * u64::from(self.outcome.rounds)) as f64
    }

    /// A share that would round to nothing is given as a count.
    pub fn damage(&self) -> String {
        match self.wrong() {
            0 => "none".into(),
            few if self.share() < 0.001 => units::counted(few, "value"),
            _ => percent(self.share()),
        }
    }

    /// Such as `read-after-write on 4k words`.
    pub fn work(&self) -> String {
        format!("{} on {} words", self.hazard, units::count(self.words()))
    }
}

impl Display for Race {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, with {}", self.work(), in_words(self.guard))
    }
}

pub fn in_words(guard: Guard) -> &'static str {
    match guard {
        Guard::NoBarrier => "no barrier",
        Guard::Execution => "an execution barrier",
        Guard::Right => "the right barrier",
        _ => "a catch-all barrier",
    }
}

pub struct Results {
    pub device: DeviceInfo,
    /// Each hazard at each size, with every guard in turn.
    pub races: Vec<Race>,
    /// For each guard.
    pub prices: Vec<Option<Duration>>,
}

fn microseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e6
}

impl Results {
    fn rows(&self) -> impl DoubleEndedIterator<Item = &[Race]> {
        self.races.chunks(Guard::ALL.len())
    }

    /// The races of the hazard and size that went worst, or else of the first.
    pub fn worst(&self) -> &[Race] {
        let damage = |row: &[Race]| row.iter().map(Race::share).sum::<f64>();
        self.rows().rev().max_by(|a, b| damage(a).total_cmp(&damage(b))).unwrap_or_default()
    }

    pub fn document(&self) -> Value {
        let race = |race: &Race| {
            json!({
                "hazard": race.hazard.to_string(),
                "barrier": race.guard.to_string(),
                "words": race.words(),
                "rounds": race.outcome.rounds,
                "wrong": race.wrong(),
                "wrong_share": race.share(),
                "safe": race.guard.prevents(race.hazard),
                "reported": race.outcome.is_reported,
            })
        };
        let prices = Guard::ALL
            .iter()
            .zip(&self.prices)
            .map(|(guard, price)| (guard.to_string(), json!(price.map(microseconds))));
        json!({
            "format": 1,
            "device": { "name": self.device.name, "driver": self.device.driver, "type": self.device.kind.to_string() },
            "races": Value::from_iter(self.races.iter().map(race)),
            "prices_us": Value::from_iter(prices),
        })
    }
}

impl Display for Results {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "Races on {}", one_line(&format!("{}, {}", self.device.name, self.device.driver)))?;
        writeln!(out, "Each cell has the share of wrong values. Vulkan allows them where there is a *.\n")?;
        let mut table = Table::new(["hazard", ">words", ">no barrier", ">execution", ">right", ">catch-all"]);
        for row in self.rows() {
            let cell = |race: &Race| race.damage() + if race.guard.prevents(race.hazard) { "" } else { "*" };
            table.push(
                [row[0].hazard.to_string(), units::count(row[0].words())].into_iter().chain(row.iter().map(cell)),
            );
        }
        let prices =
            self.prices.iter().map(|price| price.map_or("not timed".into(), |price| figure(microseconds(price))));
        table.push(["µs for each dispatch".into(), String::new()].into_iter().chain(prices));
        writeln!(out, "{table}\n{}", wrapped("", STILL_A_RACE))?;
        (self.device.kind == DeviceKind::Cpu)
            .then_some(SOFTWARE)
            .iter()
            .try_for_each(|text| writeln!(out, "{}", wrapped("", text)))
    }
}
