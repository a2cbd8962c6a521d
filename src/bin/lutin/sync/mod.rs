//! `lutin sync`: a frame's barriers and semaphores, and what happens without each.

mod comparison;
pub mod diagram;
mod findings;
mod json;
pub mod review;
pub mod text;

use std::collections::HashMap;

use anyhow::{Result, ensure};
use lutin::sync::Change;
use lutin::{Barriers, DrawPath, Effect, ErrorKind, Gpu, GpuOptions, Lab, Settings, Verdict};

use self::{comparison::Comparison, findings::Findings};
use crate::args::{Shared, Sync};
use crate::console::{self, Progress};
use crate::output::{self, Output};
use crate::show::Show;
use crate::{device, failure, failure::bad_input, scene::Scene};

pub fn run(args: &Sync, shared: &Shared) -> Result<()> {
    let effect = Scene::named(&args.effect, shared.overrides()).load()?;
    let settings = shared.settings()?;
    let extension = args.out.as_ref().and_then(|path| path.extension());
    ensure!(
        extension.is_none_or(|extension| extension.eq_ignore_ascii_case("png")),
        bad_input("--out writes a PNG picture; end its name in .png")
    );
    let outputs = Output::check_all([args.json.as_deref(), args.svg.as_deref(), args.out.as_deref()], &effect)?;
    let changes: Vec<_> = args.drop.iter().map(|id| Change::dropping(id)).chain(args.change.iter().cloned()).collect();
    ensure!(
        !args.prove && changes.is_empty() || settings.barriers == Barriers::Precise,
        bad_input("catch-all barriers cover for each other, so dropping one shows nothing; leave out --barriers")
    );

    let examine = |options: &GpuOptions| {
        device::with_gpu(options, |gpu| {
            let (mut lab, settings) = lab_with(gpu, &effect, settings, &changes)?;
            device::one_queue_notice(lab.one_queue_reason()).into_iter().for_each(console::note);
            if options.validate {
                lab.check()?;
            }
            let findings = investigate(&mut lab, effect.name(), args, &changes, options.validate)?;
            let model = args.out.as_ref().map(|_| lab.model_of(&changes)).transpose()?;
            // The lab holds all of the effect's buffers, and there may be no room for a second set.
            drop(lab);
            Ok((findings, model.map(|model| Comparison::draw(gpu, &effect, settings, model)).transpose()?))
        })
    };
    let (asked, mut options) = (shared.gpu_options(), shared.gpu_options());
    options.validate |= args.prove || !args.drop.is_empty();
    let (findings, comparison) = match examine(&options) {
        Err(error)
            if failure::kind(&error) == Some(ErrorKind::Unavailable) && !args.drop.is_empty() && !asked.validate =>
        {
            let by_checker = examine(&asked)?;
            console::note(format_args!("only the checker judges this: {}", console::one_line(&error.to_string())));
            by_checker
        }
        outcome => outcome?,
    };

    let [json, svg, picture] = &outputs;
    json.iter().try_for_each(|json| json.write_json(&json::document(&findings)))?;
    svg.iter()
        .try_for_each(|svg| svg.write_text(&diagram::Diagram::new(&findings.effect, &findings.plan).to_string()))?;
    let mut text =
        if changes.is_empty() { text::plan(&findings).to_string() } else { text::changed(&findings).to_string() };
    if let Some((picture, comparison)) = picture.as_ref().zip(comparison) {
        comparison.write(picture)?;
        text = format!("{}\n\n{comparison}", text.trim_end());
    }
    let printed = output::print_beside(text, &outputs);

    let is_unexplained = |id: &&str| findings.judgement(id).is_some_and(|it| it.verdict == Verdict::Unexplained);
    let ids: Vec<_> = findings.ids().filter(is_unexplained).collect();
    ensure!(ids.is_empty(), "nothing shows why {} is needed; remove it, or correct the declared uses", ids.join(", "));
    printed
}

/// A lab that has all that `changes` name, and its settings. The window chooses its draw path by the clock, so under
/// `auto` an id from there may belong to any path.
fn lab_with(gpu: &Gpu, effect: &Effect, settings: Settings, changes: &[Change]) -> Result<(Lab, Settings)> {
    let lab_for = |settings| {
        let Show { world, view, .. } = Show::new(gpu, effect, settings)?;
        let lab = Lab::of(world, view)?;
        if !changes.is_empty() {
            lab.model_of(changes)?;
        }
        anyhow::Ok((lab, settings))
    };
    let on_path = |path| {
        let mut other = settings;
        other.draw = path;
        lab_for(other).ok().inspect(|_| console::note(format_args!("using --draw {path}, which has that barrier")))
    };
    lab_for(settings).or_else(|error| {
        let may_differ = settings.draw == DrawPath::Auto && failure::kind(&error) == Some(ErrorKind::Input);
        device::draw_paths(gpu.info()).skip(1).filter(|_| may_differ).find_map(on_path).ok_or(error)
    })
}

/// The layer judges what is dropped, one at a time, if there is a layer. The checker judges all `changes` together.
fn investigate(lab: &mut Lab, effect: &str, args: &Sync, changes: &[Change], has_layer: bool) -> Result<Findings> {
    let mut findings = Findings {
        effect: effect.to_owned(),
        plan: lab.plan().clone(),
        barriers: lab.barriers().into_iter().cloned().collect(),
        semaphores: lab.semaphores(),
        judgements: HashMap::new(),
        changes: changes.iter().map(|change| (change.clone(), lab.barrier(change.id()).cloned())).collect(),
        review: None,
    };
    let ids: Vec<_> =
        findings.ids().filter(|&id| args.prove || has_layer && args.drop.iter().any(|it| it == id)).collect();
    if !ids.is_empty() {
        let mut progress = Progress::new("dropping barriers");
        let judgements = lab.judge_all(&ids, |share| progress.update(share))?;
        findings.judgements = ids.into_iter().map(str::to_owned).zip(judgements).collect();
    }
    if changes.len() > 1 || changes.len() > findings.judgements.len() {
        findings.review = Some(lab.review(changes)?);
    }
    Ok(findings)
}
