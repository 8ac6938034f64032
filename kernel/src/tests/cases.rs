//! The programs of `cases/`, each with its stored derivation, and edits that the kernel must refuse.

use super::{NOTHING, check, load, needs, parse, path, read};
use crate::Verification;
use std::fmt::Write;
use std::{env, fs};

const TRIALS: &str = "\n(* Trials\n";

#[derive(Clone)]
pub struct Case {
    name: String,
    pub program: String,
    pub interface: String,
    pub derivation: String,
    trials: String,
}

/// A case after some edits, and the premise that then fails.
pub struct Trial {
    edits: Vec<String>,
    case: Case,
    pub needs: String,
}

pub fn all() -> impl Iterator<Item = Case> {
    let files = fs::read_dir(path("cases")).unwrap();
    let files = files.map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = files
        .filter_map(|it| Some(it.strip_suffix(".mz")?.to_owned()))
        .collect();
    names.sort();
    names.into_iter().map(|name| Case::named(&name))
}

impl Case {
    pub fn named(name: &str) -> Self {
        let text = read(&format!("cases/{name}.mz"));
        let (program, trials) = text.split_once(TRIALS).unwrap_or((&text, ""));
        Self {
            name: name.into(),
            program: program.into(),
            interface: fs::read_to_string(path(&format!("cases/{name}.mzi"))).unwrap_or_default(),
            derivation: read(&format!("cases/{name}.json")),
            trials: trials.into(),
        }
    }

    pub fn verify(&self) -> Verification {
        let program = load(&self.program, &self.interface);
        check(&program, &parse(&program, &self.derivation))
    }

    pub fn trials(&self) -> Vec<Trial> {
        let (mut trials, mut edits, mut case) = (Vec::new(), Vec::new(), self.clone());
        for line in self.trials.lines() {
            let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
            let text = match word {
                "program" => &mut case.program,
                "interface" => &mut case.interface,
                "derivation" => &mut case.derivation,
                "needs" => {
                    let case = std::mem::replace(&mut case, self.clone());
                    let (edits, needs) = (std::mem::take(&mut edits), rest.into());
                    trials.push(Trial { edits, case, needs });
                    continue;
                }
                "" | "#" | "*)" => continue,
                _ => panic!("{}: cannot read `{line}`", self.name),
            };
            let (old, new) = rest.split_once(" ==>").unwrap();
            let places = text.matches(old).count();
            assert_eq!(places, 1, "{}: `{line}` must apply once", self.name);
            *text = text.replace(old, new.trim_start());
            edits.push(line.to_owned());
        }
        trials
    }
}

#[test]
fn each_edit_is_refused_by_its_premise() {
    let mut complaints = String::new();
    for case in all() {
        for trial in case.trials() {
            let (found, edits) = (needs(&trial.case.verify()), trial.edits.join("\n"));
            if found != trial.needs {
                writeln!(complaints, "{}:\n{edits}\nneeds {found}", case.name).unwrap();
            }
        }
    }
    assert!(complaints.is_empty(), "{complaints}");
}

/// A question that is not asked, or is too weak, drops a premise as surely as a missing test does.
#[test]
fn each_derivation_stands_and_states_its_conditions() {
    let mut stated = String::new();
    for case in all() {
        let verification = case.verify();
        assert_eq!(needs(&verification), NOTHING, "{}", case.name);
        for condition in verification.conditions {
            writeln!(stated, "{}: {:?}", case.name, condition.question).unwrap();
        }
    }
    if env::var("INSTA_UPDATE").is_ok_and(|setting| setting == "always") {
        fs::write(path("cases/conditions.txt"), &stated).unwrap();
    }
    let expected = read("cases/conditions.txt");
    let mut pairs = stated.lines().zip(expected.lines());
    assert_eq!(pairs.find(|(stated, expected)| stated != expected), None);
    assert_eq!(stated.lines().count(), expected.lines().count());
}
