//! `lutin sync`: a frame's barriers, and what happens without each.

mod diagram;
mod findings;
mod json;
pub mod text;

use anyhow::{Result, ensure};
use lutin::{Barriers, Lab, Verdict};

use self::findings::Findings;
use crate::args::{Shared, Sync};
use crate::console::Progress;
use crate::output::{self, Output};
use crate::{device, failure::bad_input, scene::Scene};

pub fn run(args: &Sync, shared: &Shared) -> Result<()> {
    let effect = Scene::named(&args.effect, shared.overrides()).load()?;
    let settings = shared.settings()?;
    let outputs = Output::check_all([args.json.as_deref(), args.svg.as_deref()], &effect)?;
    let mut options = shared.gpu_options();
    let drops = args.prove || args.drop.is_some();
    ensure!(
        !drops || settings.barriers == Barriers::Precise,
        bad_input("catch-all barriers cover for each other, so dropping one shows nothing; leave out --barriers")
    );
    options.validate |= drops;

    let findings = device::with_gpu(&options, |gpu| {
        let mut lab = Lab::new(gpu, &effect, settings)?;
        let barriers: Vec<_> = lab.barriers().into_iter().cloned().collect();
        let ids: Vec<_> = barriers.iter().filter(|_| args.prove).map(|barrier| &barrier.id).chain(&args.drop).collect();
        if options.validate {
            lab.check()?;
        }
        let mut progress = Progress::new("dropping barriers");
        let mut verdicts = Vec::new();
        for &id in &ids {
            progress.update(verdicts.len() as f64 / ids.len() as f64)?;
            verdicts.push((id.clone(), lab.drop_barrier(id)?));
        }
        Ok(Findings { effect: effect.name().to_owned(), plan: lab.plan().clone(), barriers, verdicts })
    })?;

    let [json, svg] = &outputs;
    json.iter().try_for_each(|json| json.write_json(&json::document(&findings)))?;
    svg.iter()
        .try_for_each(|svg| svg.write_text(&diagram::Diagram::new(&findings.effect, &findings.plan).to_string()))?;
    let text =
        if args.drop.is_some() { text::dropped(&findings).to_string() } else { text::plan(&findings).to_string() };
    let printed = output::print_beside(text, &outputs);

    let unexplained = findings.verdicts.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Unexplained));
    let ids: Vec<_> = unexplained.map(|(id, _)| id.as_str()).collect();
    ensure!(ids.is_empty(), "nothing shows why {} is needed; remove it, or correct the declared uses", ids.join(", "));
    printed
}
