//! `mezzo trace`

use crate::arguments::Format;
use crate::exit::{self, Error};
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
  mezzo trace --no-library tree.mz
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

    /// Leave out the steps inside the bundled library
    #[arg(long, conflicts_with = "html")]
    no_library: bool,

    /// Leave out the steps that only move evidence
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
    let (program, executable) = arguments.running.link()?;
    let options = arguments.running.options(arguments.max_steps);
    let report = if let Some(path) = &arguments.html {
        refuse_source(path)?;
        let window = Window {
            first: arguments.from,
            length: arguments.window.unwrap_or(Window::default().length),
        };
        let (page, report) = trace::page(&program, &executable, &options, window);
        fs::write(path, page).map_err(Error::file("write", path))?;
        render::show_note(&format!("wrote {}", path.display()));
        report
    } else {
        let mut printed = Printed::default();
        let tracer = Tracer::new(&program, &executable, &options, &mut printed);
        print_steps(tracer, &program, arguments)?
    };
    render::show_ending(&report, program.sources())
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
    arguments: &Arguments,
) -> exit::Result<Report> {
    let output = &mut BufWriter::new(io::stdout().lock());
    tracer.pass(arguments.from.map_or(0, |step| step - 1));
    for (_, event) in (0..arguments.window.unwrap_or(u64::MAX)).zip(&mut tracer) {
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
        write_json_line(output, &Ending::of(&report.outcome, program))?;
    }
    output.flush()?;
    Ok(report)
}
