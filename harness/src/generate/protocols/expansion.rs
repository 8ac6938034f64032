//! Turns a script into code about one variable of the program.

use super::Variant;
use super::script::{Ending, Protocol};
use crate::generate::builder::Builder;
use crate::generate::catalogue::Mistake;
use crate::generate::model::{Ty, Value};
use crate::generate::routes::{self, Claim};
use crate::generate::scope::{Need, Variable};
use crate::generate::steps::meanwhile;

/// Ill-typed code that gets stuck, for branches that cannot run.
const DEAD: &str = "(let zero = 0 in assert zero @ ref int; print !zero)";

struct Expansion<'b, 'a> {
    b: &'b mut Builder<'a>,
    subject: Variable,
    result: String,
    /// Ends the names that the script declares at the top level.
    suffix: usize,
    /// `$V`: another value of the subject's type, and its expression.
    other: Option<(Value, String)>,
    /// The mistake, until a line of the main file is blamed for it.
    mistake: Option<Mistake>,
    declarations: String,
    interface: String,
    implementation: String,
}

pub fn write(b: &mut Builder, protocol: &Protocol, variant: Option<Variant>) {
    let mistake = variant.map(Variant::kind);
    b.note(protocol.feature);
    let subject = match protocol.ending {
        Ending::NoSubject => b.variable(String::new(), Ty::Int, Value::Int(0)),
        _ => b.subject(need(protocol.need, mistake)),
    };
    if mistake.is_some() && protocol.ending != Ending::NoSubject {
        // A checker may have no stale handle to offer, and then only weighing finds the token missing.
        b.may_go_unnoticed |= !b.types.shows_token(&subject.ty, &subject.value);
    }
    b.in_protocol = true;
    let mut expansion = Expansion {
        result: b.fresh("x"),
        suffix: b.number(),
        b,
        subject,
        other: None,
        mistake,
        declarations: String::new(),
        interface: String::new(),
        implementation: String::new(),
    };
    for (line, is_changed) in protocol.select(variant.map(|variant| variant.index)) {
        expansion.line(line, is_changed);
    }
    let Expansion {
        subject,
        result,
        declarations,
        ..
    } = expansion;
    b.in_protocol = false;
    b.declare(&declarations);
    match protocol.ending {
        Ending::InSubject if mistake.is_none() => b.keep(subject),
        Ending::InResult if mistake.is_none() => b.introduce(result, subject.ty, subject.value),
        _ => {}
    }
}

/// A mistake about modes gets a subject of the opposite mode.
fn need(asked: Need, mistake: Option<Mistake>) -> Need {
    let Need {
        token, observable, ..
    } = Need::of(mistake);
    let is_not_exclusive = mistake == Some(Mistake::NotExclusive);
    Need {
        token,
        observable,
        duplicable: asked.duplicable && !token || is_not_exclusive,
        exclusive: asked.exclusive && !is_not_exclusive,
        ..asked
    }
}

impl Expansion<'_, '_> {
    fn line(&mut self, line: &str, is_changed: bool) {
        let line = self.decide(line);
        let (word, rest) = line.split_once(' ').unwrap_or((&line, ""));
        let code = match word {
            "..." => return meanwhile(self.b),
            "prints" => return self.predict(rest),
            "mzi" => return self.interface += &format!("{rest}\n"),
            "mz" => return self.implementation += &format!("{rest}\n"),
            "show" | "spend" => {
                self.predict("$w");
                let function = if word == "show" { "weigh" } else { word };
                format!("print #{function}({rest});")
            }
            "use" => format!("print (1 + #weigh({rest}));"),
            "misread" => format!("print #misread({rest});"),
            "^" => rest.into(),
            _ => line.clone(),
        };
        let code = self.substitute(&code);
        let mut code = self.route(&code, is_changed);
        if let Some(kind) = self.mistake.take_if(|_| is_changed) {
            code += &self.b.blame(kind);
        }
        if word == "^" {
            self.declarations = std::mem::take(&mut self.declarations) + &code + "\n";
        } else {
            self.b.line(code);
        }
    }

    /// Settles `[[ one // other ]]`, `` `hint` `` and `<< live // dead >>`.
    fn decide(&mut self, line: &str) -> String {
        let line = replace_between(line, "[[ ", " ]]", |options| {
            let options: Vec<_> = options.split(" // ").collect();
            self.b.choices.among(&options).into()
        });
        // Behind `unknown`, a checker may still know a stronger type, and infer that.
        let may_mislead = self.subject.ty.mentions(&|ty| *ty == Ty::Unknown);
        let line = replace_between(&line, "`", "`", |hint| {
            if self.b.is_explicit() || may_mislead {
                hint
            } else {
                ""
            }
            .into()
        });
        replace_between(&line, "<< ", " >>", |arms| {
            let (live, dead) = arms.split_once(" // ").expect("a fork has two arms");
            self.b.fork(live, dead)
        })
    }

    /// Expands each `$name`, and then each `#function(variable)`.
    fn substitute(&mut self, code: &str) -> String {
        let mut pieces = code.split('$');
        let mut text = pieces.next().unwrap_or_default().to_string();
        for piece in pieces {
            let length = piece
                .find(|c: char| !c.is_ascii_alphanumeric())
                .unwrap_or(piece.len());
            text += &self.meaning(&piece[..length]);
            text += &piece[length..];
        }
        let (ty, alien) = (self.subject.ty.clone(), self.subject.value.alien_type());
        replace_between(&text, "#", ")", |call| match call.split_once('(') {
            Some(("weigh", name)) if self.b.types.head(&ty) == Ty::Int => format!("(0 + {name})"),
            Some(("weigh", name)) => format!("({})", self.b.full_observation(name, &ty)),
            Some(("spend", name)) => format!("({} {name})", self.b.spender(&ty)),
            Some(("misread", name)) => format!("(1 + {})", self.b.observation(name, &alien)),
            _ => unreachable!("scripts have no function #{call}"),
        })
    }

    /// Expands each `{% value <: from <: to %}` and `{? permission ?}`.
    fn route(&mut self, code: &str, is_false: bool) -> String {
        let code = replace_between(code, "{% ", " %}", |claim| {
            let parts: Vec<_> = claim.split(" <: ").collect();
            let [value, from, to] = parts.try_into().expect("a claim has a value and two types");
            routes::convert(
                self.b,
                &Claim {
                    value,
                    from,
                    to,
                    is_closed: true,
                    is_false,
                },
            )
        });
        replace_between(&code, "{? ", " ?}", |it| self.b.supposition(it))
    }

    fn meaning(&mut self, name: &str) -> String {
        let (ty, alien) = (&self.subject.ty, self.subject.value.alien_type());
        match name {
            "x" => self.subject.name.clone(),
            "y" => self.result.clone(),
            "T" => self.b.types.atom(ty),
            "U" => self.b.types.atom(&alien),
            "V" => self.other().1.clone(),
            "W" => self.b.fresh_value(&alien).1,
            "weigher" => self.b.weigher(ty),
            "spender" => self.b.spender(ty),
            "misreader" => format!(
                "(fun (it: {}) : int = #misread(it))",
                self.b.types.atom(&alien)
            ),
            "dead" => DEAD.into(),
            "m" => self
                .b
                .add_unnamed_module(&self.interface, &self.implementation),
            _ => format!("{name}_{}", self.suffix),
        }
    }

    fn other(&mut self) -> &(Value, String) {
        (self.other).get_or_insert_with(|| self.b.fresh_value(&self.subject.ty))
    }

    /// Predicts a sum of numbers, of `$w`, the subject's weight, and of `$v`, that of `$V`.
    fn predict(&mut self, sum: &str) {
        let terms = sum.split(" + ").map(|term| match term {
            "$w" => self.b.weight(&self.subject),
            "$v" => {
                let other = self.other().0.clone();
                self.b.types.weight(&self.subject.ty, &other)
            }
            _ => term.parse().expect("a term is a weight or a number"),
        });
        let total = terms.sum();
        self.b.predict(total);
    }
}

fn replace_between(
    mut text: &str,
    opening: &str,
    closing: &str,
    mut replace: impl FnMut(&str) -> String,
) -> String {
    let mut replaced = String::new();
    while let Some((before, rest)) = text.split_once(opening) {
        let (inside, after) = rest
            .split_once(closing)
            .expect("a script closes what it opens");
        replaced = replaced + before + &replace(inside);
        text = after;
    }
    replaced + text
}
