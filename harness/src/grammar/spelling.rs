//! Types and definitions as text.

use super::{Body, Definition, Form, Kind, Mode, Operator, Ty, Variable};
use std::fmt::{self, Display, Formatter};

pub fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Duplicable => "duplicable",
        Mode::Exclusive => "exclusive",
    }
}

/// `[a, p: perm] `, or nothing if there is no variable.
pub fn binders(variables: &[Variable]) -> String {
    let spelled: Vec<_> = variables.iter().map(Variable::to_string).collect();
    match spelled.is_empty() {
        true => String::new(),
        false => format!("[{}] ", spelled.join(", ")),
    }
}

fn kind_suffix(kind: Kind) -> &'static str {
    match kind {
        Kind::Type => "",
        Kind::Perm => ": perm",
        Kind::Value => ": value",
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.name, kind_suffix(self.kind))
    }
}

/// `{}` writes an atom, and `{:#}` leaves out its outer parentheses.
impl Display for Ty {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let is_atom = match self.form {
            Form::Block(_) => true,
            Form::Tuple => false,
            _ => self.parts.is_empty(),
        };
        if is_atom || out.alternate() {
            return self.write_bare(out);
        }
        out.write_str("(")?;
        self.write_bare(out)?;
        out.write_str(")")
    }
}

impl Ty {
    fn write_bare(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let separated = |out: &mut Formatter<'_>, separator: &str| {
            let mut parts = self.parts.iter().enumerate();
            parts
                .try_for_each(|(at, it)| write!(out, "{}{it}", if at > 0 { separator } else { "" }))
        };
        let parts = &*self.parts;
        match &self.form {
            Form::Unknown | Form::Dynamic | Form::Empty => out.write_str((&self.form).into()),
            Form::Variable(_) | Form::Apply(..) => {
                out.write_str(self.name())?;
                parts.iter().try_for_each(|part| write!(out, " {part}"))
            }
            Form::Tuple => separated(out, ", "),
            Form::Block(_) => self.write_block(out),
            Form::Adopts => separated(out, " adopts "),
            Form::Singleton => write!(out, "={}", parts[0]),
            Form::Named => separated(out, ": "),
            Form::Consumes => write!(out, "consumes {}", parts[0]),
            Form::Arrow => match (&parts[0].form, &*parts[0].parts) {
                (Form::Constrained(mode), [domain, subject]) if subject.parts.is_empty() => {
                    let mode = mode_name(*mode);
                    write!(out, "{mode} {subject} => {domain} -> {}", parts[1])
                }
                _ => separated(out, " -> "),
            },
            Form::Forall(variable, _) | Form::Exists(variable, _) => {
                self.write_quantified(variable, out)
            }
            Form::Bar => separated(out, " | "),
            Form::Constrained(mode) => separated(out, &format!(" | {} ", mode_name(*mode))),
            Form::Anchored => separated(out, " @ "),
            Form::Star => separated(out, " * "),
            Form::Fact(comparison) => {
                write!(out, "{{{} {} {}}}", parts[0], comparison.symbol(), parts[1])
            }
            Form::Literal(number) if *number < 0 => write!(out, "(0 - {})", number.unsigned_abs()),
            Form::Literal(number) => write!(out, "{number}"),
            Form::Operation(Operator::Add) => separated(out, " + "),
            Form::Operation(Operator::Subtract) => separated(out, " - "),
            Form::Operation(Operator::Multiply) => separated(out, " * "),
            Form::Operation(Operator::Divide) => separated(out, " / "),
        }
    }

    /// Both `[a, b] t` and `[a] [b] t` come up: the first where the kinds are the same.
    fn write_quantified(&self, variable: &Variable, out: &mut Formatter<'_>) -> fmt::Result {
        let (mut variables, mut body) = (variable.to_string(), &self.parts[0]);
        while let Form::Forall(next, _) | Form::Exists(next, _) = &body.form
            && body.form_name() == self.form_name()
            && !variables.contains(&*next.name)
        {
            variables += &format!(", {next}");
            body = &body.parts[0];
        }
        match (&self.form, &body.form) {
            (Form::Forall(..), _) => write!(out, "[{variables}] {body}"),
            (_, Form::Exists(..)) => write!(out, "{{{variables}}} {body:#}"),
            _ => write!(out, "{{{variables}}} {body}"),
        }
    }

    fn write_block(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (Form::Block(constructor), Some((permission, types))) =
            (&self.form, self.parts.split_last())
        else {
            return Ok(());
        };
        out.write_str(&constructor.name)?;
        if types.is_empty() && permission.form == Form::Empty {
            return Ok(());
        }
        out.write_str(" {")?;
        for (at, (field, ty)) in constructor.fields.iter().zip(types).enumerate() {
            out.write_str(if at > 0 { "; " } else { " " })?;
            match (&ty.form, &*ty.parts) {
                (Form::Named, [name, ty]) if name.name() == field => write!(out, "{field}:: {ty}")?,
                _ => write!(out, "{field}: {ty}")?,
            }
        }
        if permission.form != Form::Empty {
            write!(out, " | {permission}")?;
        }
        out.write_str(" }")
    }
}

impl Definition {
    /// Its name, its parameters and its kind.
    fn head(&self) -> String {
        let mut head = self.name.to_string();
        for (position, parameter) in self.parameters.iter().enumerate() {
            head.push(' ');
            head.extend(self.sign.filter(|it| it.0 == position).map(|it| it.1));
            head += &format!("({parameter})");
        }
        head + kind_suffix(self.kind)
    }
}

impl Display for Definition {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let head = self.head();
        let (branches, adopts) = match &self.body {
            Body::Alias(body) => return write!(out, "alias {head} = {body}"),
            Body::Data { branches, adopts } => (branches, adopts),
            Body::Abstract(facts) => {
                write!(out, "abstract {head}")?;
                return facts.iter().try_for_each(|(mode, premises)| {
                    out.write_str(" fact ")?;
                    for &(mode, position) in premises {
                        write!(
                            out,
                            "{} {} => ",
                            mode_name(mode),
                            self.parameters[position].name
                        )?;
                    }
                    write!(out, "{} {}", mode_name(*mode), self.general())
                });
            }
        };
        let is_mutable = |branch: &Ty| branch.constructor().is_some_and(|it| it.is_mutable);
        let is_all_mutable = !branches.is_empty() && branches.iter().all(is_mutable);
        let mutable = |is_said: bool| if is_said { "mutable " } else { "" };
        let keyword = if self.joins_previous { "and" } else { "data" };
        write!(out, "{keyword} {}{head} =", mutable(is_all_mutable))?;
        for branch in branches {
            let mutable = mutable(is_mutable(branch) && !is_all_mutable);
            match branch.form {
                Form::Exists(..) => write!(out, " | {mutable}{branch:#}")?,
                _ => write!(out, " | {mutable}{branch}")?,
            }
        }
        adopts.iter().try_for_each(|ty| write!(out, " adopts {ty}"))
    }
}
