//! Types each program of `papers/` a few characters at a time, and asks about what is there so far.
//!
//! `MEZZO_TYPING_SEED` chooses other keystrokes and other questions.

use super::client::{Client, codes, list, paper, position, with_papers};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use serde_json::{Value, json};
use std::{env, fs};

struct Typist {
    client: Client,
    random: ChaCha8Rng,
    hovers: usize,
}

impl Typist {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    /// Types `middle` between two texts, and gives the last diagnostics.
    fn type_between(&mut self, name: &str, [before, middle, after]: [&str; 3]) -> Vec<Value> {
        let mut found = self.client.open(name, &[before, after].concat());
        let (mut typed, mut rest) = (before.to_owned(), middle.chars().peekable());
        while rest.peek().is_some() {
            let keys: String = rest.by_ref().take(1 + self.below(8)).collect();
            let cursor = position(&typed, typed.len());
            let change = json!({"range": {"start": cursor, "end": cursor}, "text": keys});
            found = self.client.change(name, json!([change]));
            // Only a crash has no code.
            assert!(
                !codes(&found).contains(&""),
                "{typed}{keys}{after}: {found:?}"
            );
            typed += &keys;
            self.ask_something(name, &[&typed, after].concat());
        }
        found
    }

    fn ask_something(&mut self, name: &str, text: &str) {
        let offset = text.char_indices().nth(self.below(text.chars().count()));
        let place = position(text, offset.unwrap().0);
        let method = [
            "hover",
            "hover",
            "definition",
            "documentSymbol",
            "codeAction",
        ][self.below(5)];
        let range = json!({"start": place, "end": position(text, text.len())});
        let params = json!({"position": place, "range": range, "context": {"diagnostics": []}});
        let answer = self.client.ask(method, name, params);
        self.hovers += usize::from(method == "hover" && !answer.is_null());
    }
}

#[test]
fn each_paper_can_be_typed_and_ends_as_check_finds_it() {
    let seed = env::var("MEZZO_TYPING_SEED").map_or(17, |it| it.parse().unwrap());
    let mut typist = Typist {
        client: with_papers(),
        random: ChaCha8Rng::seed_from_u64(seed),
        hovers: 0,
    };
    let verdicts = typist
        .client
        .folder
        .run("mezzo check --format json lib")
        .json_lines();
    let entries = fs::read_dir(typist.client.folder.path().join("lib")).unwrap();
    let sources = entries.filter(|it| it.as_ref().unwrap().path().extension().unwrap() != "md");
    assert_eq!(verdicts.len(), sources.count());
    for verdict in &verdicts {
        let name = verdict["file"].as_str().unwrap();
        let (text, expected) = (
            paper(&name["lib/".len()..]),
            codes(list(&verdict["diagnostics"])),
        );
        assert_eq!(
            codes(&typist.type_between(name, ["", &text, ""])),
            expected,
            "{name}"
        );

        // Most of that does not parse. A line that is typed into a whole file gets further.
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let line = typist.below(lines.len());
        let (before, after) = (lines[..line].concat(), lines[line + 1..].concat());
        let found = typist.type_between(name, [&before, lines[line], &after]);
        assert_eq!(codes(&found), expected, "{name}");
        typist.client.close(name);
    }
    assert!(typist.hovers > verdicts.len(), "{}", typist.hovers);
    typist.client.finish();
}
