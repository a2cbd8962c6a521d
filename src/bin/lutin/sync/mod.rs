//! `lutin sync`: a frame's barriers and semaphores, and what happens without each.

mod caption;
mod comparison;
mod diagram;
mod findings;
mod json;
pub mod text;

use std::collections::HashMap;

use anyhow::{Result, ensure};
use lutin::{Barriers, Lab, Verdict};

use self::{comparison::Comparison, findings::Findings};
use crate::args::{Shared, Sync};
use crate::console::{self, Progress};
use crate::output::{self, Output};
use crate::show::Show;
use crate::{device, failure::bad_input, scene::Scene};

pub fn run(args: &Sync, shared: &Shared) -> Result<()> {
    let effect = Scene::named(&args.effect, shared.overrides()).load()?;
    let settings = shared.settings()?;
    let extension = args.out.as_ref().and_then(|path| path.extension());
    ensure!(
        extension.is_none_or(|extension| extension.eq_ignore_ascii_case("png")),
        bad_input("--out writes a PNG picture; end its name in .png")
    );
    let outputs = Output::check_all([args.json.as_deref(), args.svg.as_deref(), args.out.as_deref()], &effect)?;
    let mut options = shared.gpu_options();
    let drops = args.prove || args.drop.is_some();
    ensure!(
        !drops || settings.barriers == Barriers::Precise,
        bad_input("catch-all barriers cover for each other, so dropping one shows nothing; leave out --barriers")
    );
    options.validate |= drops;

    let (findings, comparison) = device::with_gpu(&options, |gpu| {
        let Show { world, view, .. } = Show::new(gpu, &effect, settings)?;
        let mut lab = Lab::of(world, view)?;
        device::one_queue_notice(lab.one_queue_reason()).into_iter().for_each(console::note);
        if options.validate {
            lab.check()?;
        }
        let findings = investigate(&mut lab, effect.name(), args)?;
        let model = args.out.as_ref().and(args.drop.as_ref()).map(|id| lab.model(id)).transpose()?;
        // The lab holds all of the effect's buffers, and there may be no room for a second set.
        drop(lab);
        Ok((findings, model.map(|model| Comparison::draw(gpu, &effect, settings, model)).transpose()?))
    })?;

    let [json, svg, picture] = &outputs;
    json.iter().try_for_each(|json| json.write_json(&json::document(&findings)))?;
    svg.iter()
        .try_for_each(|svg| svg.write_text(&diagram::Diagram::new(&findings.effect, &findings.plan).to_string()))?;
    let mut text =
        if args.drop.is_some() { text::dropped(&findings).to_string() } else { text::plan(&findings).to_string() };
    if let Some((picture, comparison)) = picture.as_ref().zip(comparison) {
        comparison.write(picture)?;
        text += &format!("\n{comparison}");
    }
    let printed = output::print_beside(text, &outputs);

    let is_unexplained = |id: &&str| findings.judgement(id).is_some_and(|it| it.verdict == Verdict::Unexplained);
    let ids: Vec<_> = findings.ids().filter(is_unexplained).collect();
    ensure!(ids.is_empty(), "nothing shows why {} is needed; remove it, or correct the declared uses", ids.join(", "));
    printed
}

/// Drops what `args` asks for.
fn investigate(lab: &mut Lab, effect: &str, args: &Sync) -> Result<Findings> {
    let mut findings = Findings {
        effect: effect.to_owned(),
        plan: lab.plan().clone(),
        barriers: lab.barriers().into_iter().cloned().collect(),
        semaphores: lab.semaphores(),
        judgements: HashMap::new(),
    };
    let ids: Vec<_> = findings.ids().filter(|_| args.prove).chain(args.drop.as_deref()).collect();
    if !ids.is_empty() {
        let mut progress = Progress::new("dropping barriers");
        let judgements = lab.judge_all(&ids, |share| progress.update(share))?;
        findings.judgements = ids.into_iter().map(str::to_owned).zip(judgements).collect();
    }
    Ok(findings)
}
