//! Programs drawn from the grammar, with names in scope but no regard for types.
//!
//! This is the baseline against which the real generator is measured.

use crate::choices::Choose;
use arbitrary::Unstructured;

/// The productions of one nonterminal. Those before `leaves` mention no deep nonterminal.
///
/// In a production, `$E` is an expression, `$T` a type, `$P` a permission, `$D` a parameter,
/// `$F` a function, `$M` a pattern and `$N` an integer. `$x` is a variable and `$a` a type in scope,
/// `$X` and `$A` are new ones, and `$!` is where the variables bound so far come into scope.
struct Rule {
    leaves: usize,
    productions: &'static [&'static str],
}

const ITEM: Rule = Rule {
    leaves: 0,
    productions: &[
        "val $X = $E$!",
        "val () = print $E",
        "val $X $F$!",
        "val rec $X$! $F",
        "data mutable $A = Owner { held: $T } adopts $T",
    ],
};

const FUNCTION: Rule = Rule {
    leaves: 3,
    productions: &[
        "($D$!) : $T = $E",
        "[$A] ($D, $D$!) : $T = $E",
        "[$A] duplicable $a => ($D$! | consumes $P) : $T = $E",
    ],
};

const EXPRESSION: Rule = Rule {
    leaves: 6,
    productions: &[
        "$N",
        "$x",
        "$x",
        "()",
        "Hole",
        "None",
        "(newref $E)",
        "(!$E)",
        "($x := $E)",
        "($E + $E)",
        "($E < $E)",
        "($E == $E)",
        "($E && $E)",
        "(-$E)",
        "($E, $E)",
        "($x $E)",
        "($x [$T] $E)",
        "(print $E)",
        "($E; $E)",
        "(let $X = $E in $!$E)",
        "(let $X = $E in $!$E)",
        "(let $M = $E in $!$E)",
        "(let flex $A in $E)",
        "(fun $F)",
        "(if $E then $E else $E)",
        "(match $E with Hole -> $E | $M -> $!$E end)",
        "(Some { contents = $E })",
        "(Cell { item = $E; rest = $E })",
        "($x.item)",
        "($x.item <- $E)",
        "(tag of $x <- Fixed)",
        "($E : $T)",
        "(assert $P)",
        "(pack $P witness $T)",
        "(preserving $P for $X = $N to $N do $!$E)",
        "(preserving $P while $E do $E)",
        "(give $x to $x)",
        "(take $x from $x)",
        "(thread::spawn $E)",
        "(lock::new $E)",
        "(lock::acquire $x)",
        "(lock::release $x)",
    ],
};

const TYPE: Rule = Rule {
    leaves: 5,
    productions: &[
        "int",
        "()",
        "$a",
        "unknown",
        "dynamic",
        "(=$x)",
        "(ref $T)",
        "(option $T)",
        "(chain $T)",
        "($T, $T)",
        "(($D) -> $T)",
        "($T | $P)",
        "([$A] $T)",
        "({$A} $T)",
        "(Cell { item: $T; rest: $T })",
    ],
};

const PERMISSION: Rule = Rule {
    leaves: 1,
    productions: &["empty", "($x @ $T)", "($x @ $T)", "($P * $P)", "{$x < $N}"],
};

const PARAMETER: Rule = Rule {
    leaves: 2,
    productions: &["$X: $T", "consumes $X: $T"],
};

const PATTERN: Rule = Rule {
    leaves: 3,
    productions: &[
        "$X",
        "_",
        "Hole",
        "($M, $M)",
        "(Some { contents = $M })",
        "(Cell { item = $M; rest = $M })",
        "($M : $T)",
    ],
};

const OPENING: &str = "data mutable chain a = Hole | Cell { item: a; rest: chain a }
data frozen a = Fixed { item: a; rest: unknown }
";

/// Builds a program. Any bytes will do.
pub(crate) fn generate(choices: &mut Unstructured) -> String {
    let mut writer = Writer {
        text: OPENING.to_owned(),
        choices,
        values: vec!["incr".to_owned()],
        types: vec!["bool".to_owned()],
        pending: Vec::new(),
        fresh: 0,
    };
    for _ in 0..=writer.choices.below(3) {
        let depth = 1 + writer.choices.below(4);
        writer.binding(&ITEM, depth);
        writer.text.push('\n');
    }
    writer.text
}

struct Writer<'a, 'bytes> {
    text: String,
    choices: &'a mut Unstructured<'bytes>,
    values: Vec<String>,
    types: Vec<String>,
    /// Variables that are bound, but not yet in scope.
    pending: Vec<String>,
    fresh: usize,
}

impl Writer<'_, '_> {
    fn choose(&mut self, rule: &Rule, depth: usize) -> &'static str {
        let all = rule.productions.len();
        rule.productions[self
            .choices
            .below(if depth == 0 { rule.leaves } else { all })]
    }

    /// Writes a nonterminal whose variables are bound for the production around it.
    fn binding(&mut self, rule: &Rule, depth: usize) {
        let production = self.choose(rule, depth);
        self.write(production, depth);
    }

    /// Writes a nonterminal whose names are its own.
    fn closed(&mut self, rule: &Rule, depth: usize) {
        let (values, types) = (self.values.len(), self.types.len());
        let pending = std::mem::take(&mut self.pending);
        self.binding(rule, depth);
        self.values.truncate(values);
        self.types.truncate(types);
        self.pending = pending;
    }

    fn write(&mut self, production: &str, depth: usize) {
        let depth = depth.saturating_sub(1);
        let mut pieces = production.split('$');
        self.text.extend(pieces.next());
        for piece in pieces {
            let (symbol, literal) = piece.split_at(1);
            match symbol {
                "E" => self.closed(&EXPRESSION, depth),
                "F" => self.closed(&FUNCTION, depth),
                "T" => self.closed(&TYPE, depth),
                "P" => self.closed(&PERMISSION, depth),
                "D" => self.binding(&PARAMETER, depth),
                "M" => self.binding(&PATTERN, depth),
                "N" => self.text += &self.choices.below(4).to_string(),
                "x" => self.text.extend(self.choices.one_of(&self.values).cloned()),
                "a" => self.text.extend(self.choices.one_of(&self.types).cloned()),
                "X" => {
                    let name = self.new_name('x');
                    self.pending.push(name);
                }
                "A" => {
                    let name = self.new_name('a');
                    self.types.push(name);
                }
                _ => self.values.append(&mut self.pending),
            }
            self.text += literal;
        }
    }

    fn new_name(&mut self, letter: char) -> String {
        self.fresh += 1;
        let name = format!("{letter}{}", self.fresh);
        self.text += &name;
        name
    }
}
