//! `mezzo trace`

use crate::arguments::Format;
use crate::exit::{self, Error};
use crate::render::names::Names;
use crate::render::{self, write_json_line};
use crate::running::Running;
use crate::trace::{self, Ending, Printed, Tracer, Window};
use clap::{Args, value_parser};
use mezzo_semantics::Report;
use mezzo_syntax::Program;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mezzo trace tree.mz
  mezzo trace --every-step tree.mz
  mezzo trace --format json tree.mz
  mezzo trace --anyway --html trace.html stop_twice.mz";

/// Show each step of a run, and what it did to the permissions
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The form of the output
    #[arg(long, value_enum, default_value_t, conflicts_with = "html")]
    format: Format,

    /// Write a page to step through, which needs no network
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,

    /// Show every step of the machine, as JSON always does, and not only those of FILE itself
    #[arg(long)]
    every_step: bool,

    /// Show the machine's steps, but for those inside the bundled library
    #[arg(long, conflicts_with = "html")]
    no_library: bool,

    /// Show the machine's steps, but for those that only move evidence
    #[arg(long, conflicts_with = "html")]
    no_ghost: bool,

    /// Start at this step [default: 1, or on a page so as to reach the last]
    #[arg(long, value_name = "STEP", value_parser = value_parser!(u64).range(1..))]
    from: Option<u64>,

    /// Show at most N steps [default: all, or 2000 on a page]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    window: Option<u64>,

    /// Give up after this many steps, not counting ghost steps
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = 10_000_000)]
    max_steps: u64,

    #[command(flatten)]
    running: Running,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let (program, executable, names) = arguments.running.link()?;
    let options = arguments.running.options(arguments.max_steps);
    let report = if let Some(path) = &arguments.html {
        refuse_source(path)?;
        let window = Window {
            first: arguments.from,
            length: arguments.window.unwrap_or(Window::default().length),
            counts_every_step: arguments.every_step,
        };
        let (page, report) = trace::page(&program, &executable, &names, &options, window);
        fs::write(path, page).map_err(Error::file("write", path))?;
        render::show_note(&format!("wrote {}", path.display()));
        report
    } else {
        let mut printed = Printed::default();
        let tracer = Tracer::new(&program, &executable, &names, &options, &mut printed);
        print_steps(tracer, &program, &names, arguments)?
    };
    render::show_ending(&report, program.sources(), &names)
}

/// `--html a.mz b.mz` is a slip, which must not cost the user a program.
fn refuse_source(path: &Path) -> exit::Result<()> {
    if super::check::is_source(path) {
        let message = format!("refusing to write a page over {}", path.display());
        return Err(Error::Usage(message));
    }
    Ok(())
}

fn print_steps(
    mut tracer: Tracer,
    program: &Program,
    names: &Names,
    arguments: &Arguments,
) -> exit::Result<Report> {
    let output = &mut BufWriter::new(io::stdout().lock());
    let first = arguments.from.unwrap_or(1);
    let window = 0..arguments.window.unwrap_or(u64::MAX);
    tracer.pass(first - 1);
    let asks_for_the_machines = arguments.every_step || arguments.no_library || arguments.no_ghost;
    if arguments.format == Format::Text && !asks_for_the_machines {
        for (_, summary) in window.zip(tracer.summaries().filter(|it| it.step >= first)) {
            writeln!(output, "{summary}")?;
        }
        output.flush()?;
        return Ok(tracer.finish());
    }
    for (_, event) in window.zip(tracer.events()) {
        let is_left_out =
            event.library && arguments.no_library || event.ghost && arguments.no_ghost;
        if is_left_out && event.output.is_empty() {
            continue;
        }
        match arguments.format {
            Format::Text => writeln!(output, "{event}")?,
            Format::Json => write_json_line(output, &event)?,
        }
    }
    let report = tracer.finish();
    if arguments.format == Format::Json {
        write_json_line(output, &Ending::of(&report.outcome, program, names))?;
    }
    output.flush()?;
    Ok(report)
}
