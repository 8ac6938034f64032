//! The regression corpus: Mezzo files whose comments say what should become of them.
//!
//! ```text
//! (* corpus format 1 *)
//! val () =
//!   let r = newref 1 in
//!   r := ();
//!   incr r (* ERROR *)
//! ```

use crate::{
    Case, End, Expectation, Observation, Problem, Program, Property, Tester, Violation, judge,
};
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The version of the format that this harness writes and reads.
pub const FORMAT: u32 = 1;

const HEADER: &str = "(* corpus format ";

/// What a comment can say about its line.
const MARKS: [&str; 3] = ["ERROR", "FAILURE", "LIMIT"];

/// A mark, its line, and the code that follows it, which may be empty.
type Mark = (&'static str, Option<usize>, String);

/// The `.mz` files under a folder, in the order of their paths.
pub fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut pending = vec![folder.to_owned()];
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let (entry, is_folder) = entry.and_then(|e| Ok((e.path(), e.file_type()?.is_dir())))?;
            if is_folder {
                pending.push(entry);
            } else if entry.extension().is_some_and(|extension| extension == "mz") {
                files.push(entry);
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The programs under a folder, in the order of their paths.
pub fn programs(folder: &Path) -> io::Result<Vec<Program>> {
    files(folder)?
        .iter()
        .map(|file| Program::read(file, &[]))
        .collect()
}

/// Reads the header of an entry. A file without one has format 1 and the scheduler's seed 0.
pub fn case(program: Program) -> Result<Case, String> {
    let header = program
        .main
        .strip_prefix(HEADER)
        .and_then(|rest| rest.split("*)").next());
    let header = header.unwrap_or("1").trim();
    let (format, seed) = header.split_once(", seed ").unwrap_or((header, "0"));
    if format != FORMAT.to_string() {
        return Err(format!(
            "the entry has format {format}, and this version reads format {FORMAT}"
        ));
    }
    let schedule = seed
        .parse()
        .map_err(|_| format!("the seed `{seed}` is not a number"))?;
    Ok(Case {
        schedule,
        ..Case::new(program)
    })
}

/// Tests an entry: it breaks no property, and its errors are on the marked lines and no others.
pub fn test(case: &Case, tester: &mut Tester) -> Result<Observation, String> {
    let seen = tester.observe(&case.program, case.schedule, true);
    judge(&Expectation::Unknown, &seen).map_err(|violation| violation.to_string())?;
    let (marked, happened) = (marks(&case.program.main), problems(&seen));
    // A problem outside the main file has no line there, so a mark anywhere will do.
    let fits = |(mark, line, code): &Mark, (kind, problem): &(&str, &Problem)| {
        let is_there = problem.line.is_none() || problem.line == *line;
        mark == kind && is_there && (code.is_empty() || *code == problem.code)
    };
    if let Some((kind, problem)) = happened.iter().find(|h| !marked.iter().any(|m| fits(m, h))) {
        return Err(format!(
            "no `(* {kind} *)` marks this: {}{problem}",
            kind.to_lowercase()
        ));
    }
    match marked.iter().find(|m| !happened.iter().any(|h| fits(m, h))) {
        Some((mark, Some(line), _)) => Err(format!("line {line} is marked {mark}, but {seen}")),
        _ => Ok(seen),
    }
}

fn marks(text: &str) -> Vec<Mark> {
    let mut found = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        for mark in MARKS {
            for rest in line.split(&format!("(* {mark} ")).skip(1) {
                let code = rest.split("*)").next().unwrap_or("").trim();
                found.push((mark, Some(number), code.to_owned()));
            }
        }
    }
    found
}

/// What an entry has to mark.
fn problems(seen: &Observation) -> Vec<(&'static str, &Problem)> {
    let [error, failure, limit] = MARKS;
    match seen {
        Observation::Rejected { errors, .. } => errors.iter().map(|e| (error, e)).collect(),
        Observation::GaveUp(reached) => vec![(limit, reached)],
        Observation::Accepted { run, .. } => match &run.end {
            End::Failed(stop) => vec![(failure, stop)],
            End::Finished | End::Faulted(_) | End::Cut => Vec::new(),
        },
        Observation::Unlinked | Observation::Refuted(_) | Observation::Panicked(_) => Vec::new(),
    }
}

/// Writes a program under `folder` as an entry, and gives the path of its main file.
///
/// The name ends in a hash of the text, so no other entry is overwritten. If the program shows a
/// `violation`, the marks say what should become of it, and otherwise what does.
pub fn save(
    folder: &Path,
    program: &Program,
    schedule: u64,
    violation: Option<&Violation>,
    tester: &mut Tester,
) -> io::Result<PathBuf> {
    let mut hasher = rustc_hash::FxHasher::default();
    program.files().for_each(|file| file.hash(&mut hasher));
    let label = violation.map_or("case".to_owned(), |it| {
        format!("{} {}", it.property, it.label)
    });
    let label = label.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let label = &label[..label.len().min(64)];
    let name = format!("{label}_{:08x}", hasher.finish() >> 32);
    let path = if program.beside.is_empty() {
        folder.join(name + ".mz")
    } else {
        folder.join(name).join(crate::program::MAIN)
    };
    // An entry with this text may since have been marked by hand.
    if !path.exists() {
        let seen = tester.observe(program, schedule, false);
        let marks = due_marks(&seen, violation.map(|it| it.property));
        let mut entry = program.clone();
        entry.main = marked(&program.main, schedule, marks);
        entry.write(&path)?;
    }
    Ok(path)
}

/// The marks with which an entry fails for as long as its property is broken.
fn due_marks(seen: &Observation, broken: Option<Property>) -> Vec<Mark> {
    let overlooked = |line| vec![(MARKS[0], line, String::new())];
    match (broken, seen) {
        (
            Some(
                Property::WellTypedIsAccepted | Property::SafeClientIsAccepted | Property::LawsHold,
            ),
            _,
        ) => Vec::new(),
        (Some(Property::AcceptedNeverFaults | Property::NearMissIsRejected), _) => {
            overlooked(seen.fault().and_then(|fault| fault.line))
        }
        (Some(Property::IllFormedIsRejected), _) => overlooked(None),
        (_, Observation::Refuted(objection)) => overlooked(objection.line),
        _ => {
            let mark = |(mark, it): (_, &Problem)| (mark, it.line, it.code.clone());
            problems(seen).into_iter().map(mark).collect()
        }
    }
}

/// A mark with no line goes on the last.
fn marked(text: &str, schedule: u64, marks: Vec<Mark>) -> String {
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    for (mark, line, code) in marks {
        let number = line.unwrap_or(usize::MAX).min(lines.len());
        if let Some(line) = lines.get_mut(number.wrapping_sub(1)) {
            *line += &format!(" (* {} *)", format!("{mark} {code}").trim_end());
        }
    }
    let seed = match schedule {
        0 => String::new(),
        seed => format!(", seed {seed}"),
    };
    format!("{HEADER}{FORMAT}{seed} *)\n{}\n", lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counterexample_is_marked_with_what_should_become_of_it() {
        let entry = |text: &str, broken| {
            let seen = Tester::new().observe(&Program::new(text), 0, false);
            marked(text, 0, due_marks(&seen, Some(broken)))
        };
        let refused = entry("val () = incr 1", Property::WellTypedIsAccepted);
        assert_eq!(refused, "(* corpus format 1 *)\nval () = incr 1\n");
        let escaped = entry("val x = 1", Property::NearMissIsRejected);
        assert_eq!(escaped, "(* corpus format 1 *)\nval x = 1 (* ERROR *)\n");
    }
}
