//! Picks the figures that matter most out of a driver's statistics. Each driver has its own names for them.

use lutin::{ShaderReport, ShaderStatistic};

use crate::{table::Table, units};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Figure {
    /// The registers of each invocation.
    Registers,
    /// On AMD's GPUs, the registers that a whole subgroup shares.
    ScalarRegisters,
    Spills,
    SharedMemory,
    /// How many subgroups can run at once.
    Occupancy,
    Instructions,
}

impl Figure {
    fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        match name.as_str() {
            _ if has(&["spill"]) => Some(Self::Spills),
            "sgprs" => Some(Self::ScalarRegisters),
            "vgprs" => Some(Self::Registers),
            _ if has(&["register"]) => Some(Self::Registers),
            _ if has(&["lds size", "shared memory", "workgroup memory"]) => Some(Self::SharedMemory),
            _ if has(&["subgroups per", "waves", "occupancy"]) => Some(Self::Occupancy),
            "instructions" | "instruction count" => Some(Self::Instructions),
            _ => None,
        }
    }
}

/// The names of the statistics to show: the main ones, or all if the driver's names are not known here.
pub fn columns<'a>(shaders: impl IntoIterator<Item = &'a ShaderReport>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for statistic in shaders.into_iter().flat_map(|shader| &shader.statistics) {
        if !names.contains(&statistic.name.as_str()) {
            names.push(&statistic.name);
        }
    }
    if names.iter().any(|name| Figure::named(name).is_some()) {
        names.retain(|name| Figure::named(name).is_some());
        names.sort_by_key(|name| Figure::named(name));
    }
    names
}

/// A table with a row for each shader: its own cells under `headings`, and then its figures.
pub fn table(headings: &[&str], rows: &[(Vec<String>, &ShaderReport)]) -> Table {
    let columns = columns(rows.iter().map(|&(_, shader)| shader));
    let right_aligned: Vec<_> = columns.iter().map(|name| format!(">{name}")).collect();
    let mut table = Table::new(headings.iter().copied().chain(right_aligned.iter().map(String::as_str)));
    for (cells, shader) in rows {
        let cell = |name: &&str| shader.statistics.iter().find(|it| it.name == *name).map(text).unwrap_or_default();
        table.push(cells.iter().cloned().chain(columns.iter().map(cell)));
    }
    table
}

/// The worst of each figure among `shaders`, in a few words. `None` if the driver gives none of them.
pub fn summary(shaders: &[&ShaderReport]) -> Option<String> {
    let values = |figure| {
        let statistics = shaders.iter().flat_map(|shader| &shader.statistics);
        statistics.filter(move |it| Figure::named(&it.name) == Some(figure)).map(|it| it.value as u64)
    };
    let parts = [
        values(Figure::Registers).max().map(|most| format!("{most} regs")),
        values(Figure::Spills).max().map(|most| format!("{most} spills")),
        values(Figure::Occupancy).min().map(|least| format!("{least} waves")),
        values(Figure::Instructions).max().map(|most| format!("{} instr", units::grouped(most))),
    ];
    parts.into_iter().flatten().reduce(|earlier, next| format!("{earlier}, {next}"))
}

fn text(statistic: &ShaderStatistic) -> String {
    whole(statistic).map_or_else(|| units::figure(statistic.value), units::grouped)
}

/// The value, if it is a count.
pub fn whole(statistic: &ShaderStatistic) -> Option<u64> {
    (statistic.value >= 0.0 && statistic.value.fract() == 0.0).then_some(statistic.value as u64)
}

#[cfg(test)]
mod tests {
    use super::{Figure::*, *};

    #[test]
    fn figures_are_found_under_several_drivers_names() {
        let known = [
            ("VGPRs", Registers),
            ("Register Count", Registers),
            ("Spilled VGPRs", Spills),
            ("Spill Count", Spills),
            ("LDS size", SharedMemory),
            ("Subgroups per SIMD", Occupancy),
            ("Instruction Count", Instructions),
        ];
        assert!(known.into_iter().all(|(name, figure)| Figure::named(name) == Some(figure)));
        assert_eq!(["Pre-Sched VGPRs", "Driver pipeline hash"].map(Figure::named), [None; 2]);
    }
}
