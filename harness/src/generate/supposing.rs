//! Branches, and other places that a run never enters. What holds in one must not leak out of it.

use super::builder::Builder;

/// The checker cannot see what these return.
const LEVEL: &str = "\
data level = Low | Even | High
val level (n: int) : level = if n < 1 then Low else if n = 1 then Even else High
";
const TRUTH: &str = "val truth (n: int) : bool = 0 < n\n";

/// Statements that suppose `<P>` somewhere, and establish nothing.
const SUPPOSITIONS: [&str; 10] = [
    "let unused (| <P>) : () = () in ()",
    "let unused () : () = (let inner (| <P>) : () = () in ()) in unused ()",
    "let rec unused (n: int | <P>) : () = () and used () : () = () in used ()",
    "let weaker : (| <P>) -> () = (fun () : () = ()) in ()",
    "let never () : (| <P>) = fail in let weaker : () -> () = never in ()",
    "let weaken (consumes v: option (int | <P>)) : option int = v in let _ = weaken None in ()",
    "let none = (fun () : option (int | <P>) = None) () in if none then ()",
    "let none = (fun () : option (int | <P>) = None) () in match none with Some -> () | None -> () end",
    "let data proof = Unproved | Proved { why: (() | <P>) } | Doubted in \
     match (fun () : proof = Unproved) () with Unproved -> () | Proved -> () | Doubted -> () end",
    "let alias claim = (() | <P>) in let wants (it: claim) : () = () in ()",
];

impl Builder<'_> {
    /// An `if` or a `match` in which `live` runs and `dead` does not.
    pub fn fork(&mut self, live: &str, dead: &str) -> String {
        let (live, dead) = (format!("({live})"), format!("({dead})"));
        let arms =
            |[a, b, c]: [&str; 3]| format!("with Low -> {a} | Even -> {b} | High -> {c} end");
        let form = self.choices.below(7);
        match form {
            0 | 1 => {}
            2 | 3 => _ = self.prelude("truth", TRUTH),
            _ => _ = self.prelude("level", LEVEL),
        }
        match form {
            0 => format!("(if 1 < 2 then {live} else {dead})"),
            1 => format!("(if 2 < 1 then {dead} else {live})"),
            2 => format!("(if truth 1 then {live} else {dead})"),
            3 => format!("(if truth 0 then {dead} else {live})"),
            4 => format!("match level 0 {}", arms([&live, &dead, &dead])),
            5 => format!("match level 1 {}", arms([&dead, &live, &dead])),
            _ => format!("match level 2 {}", arms([&dead, &dead, &live])),
        }
    }

    /// A statement under which `permission` is assumed somewhere, though it may be false.
    pub fn supposition(&mut self, permission: &str) -> String {
        if self.choices.one_in(2) {
            let call = self.never_run("never ()");
            return format!("(let never () : (| {permission}) = fail in {call})");
        }
        let statement = self.choices.among(&SUPPOSITIONS);
        format!("({})", statement.replace("<P>", permission))
    }

    fn never_run(&mut self, statement: &str) -> String {
        let form = self.choices.below(10);
        if form >= 6 {
            self.prelude("truth", TRUTH);
        }
        match form {
            0..3 => self.fork("", statement),
            3 | 4 => {
                self.prelude("level", LEVEL);
                let arms = self
                    .choices
                    .among(&["Low -> () | Even -> () | High ->", "Low -> () | _ ->"]);
                format!("match level 0 with {arms} {statement} end")
            }
            5 => format!("for turn = 1 to 0 do {statement}"),
            6 => format!("while truth 0 do {statement}"),
            7 => format!("if truth 0 && ({statement}; truth 1) then ()"),
            8 => format!("if truth 1 || ({statement}; truth 1) then ()"),
            _ => format!("if truth 1 then {}", self.fork("", statement)),
        }
    }
}
