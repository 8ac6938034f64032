//! Types and definitions as source text.

use super::types::{Body, Branch, Definitions, Hiding, Ty, Wrapper};

const PARAMETERS: [&str; 4] = ["a", "b", "c", "d"];

impl Wrapper {
    /// The text before and after its argument.
    fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Wrapper::Bar => ("(", " | empty)"),
            Wrapper::Singleton => ("({v: value} (=v | v @ ", "))"),
            Wrapper::Reader => ("(", " -> int)"),
            Wrapper::Consumer => ("((consumes ", ") -> int)"),
            Wrapper::Maker => ("(() -> ", ")"),
            Wrapper::OneShot => ("({ammo: perm} ((| consumes ammo) -> ", " | ammo))"),
            Wrapper::MutableArray => ("(marray ", ")"),
            Wrapper::FrozenArray => ("(iarray ", ")"),
            Wrapper::Cell => ("(wref::wref ", ")"),
            Wrapper::Guarded => ("({v: value} (=v, lock::lock (v @ ", ")))"),
        }
    }
}

impl Hiding {
    pub fn spelling(self) -> &'static str {
        match self {
            Hiding::Package => "({e} (e, e -> int))",
            Hiding::SharedPackage => "({e} (e, e -> int | duplicable e))",
            Hiding::Object => "({s: perm} ((| s) -> int | s))",
        }
    }
}

impl Definitions {
    /// The type, in a form that may stand anywhere.
    pub fn atom(&self, ty: &Ty) -> String {
        let mut text = String::with_capacity(32);
        self.write_atom(ty, &mut text);
        text
    }

    /// The type, in a form that may follow `:` or `@`.
    pub fn spell(&self, ty: &Ty) -> String {
        let mut text = self.atom(ty);
        if matches!(ty, Ty::Named(_, arguments) if !arguments.is_empty()) {
            text.pop();
            text.remove(0);
        }
        text
    }

    fn write_atom(&self, ty: &Ty, text: &mut String) {
        match ty {
            Ty::Int => text.push_str("int"),
            Ty::Unknown => text.push_str("unknown"),
            Ty::Parameter(index) => text.push_str(PARAMETERS[*index]),
            Ty::Rigid(rigid) => text.push_str(&rigid.name),
            Ty::Hidden(hiding) => text.push_str(hiding.spelling()),
            Ty::Named(definition, arguments) if arguments.is_empty() => {
                text.push_str(&self.definitions[*definition].name);
            }
            Ty::Named(definition, arguments) => {
                text.push('(');
                text.push_str(&self.definitions[*definition].name);
                for argument in arguments.iter() {
                    text.push(' ');
                    self.write_atom(argument, text);
                }
                text.push(')');
            }
            Ty::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    text.push_str(if index == 0 { "(" } else { ", " });
                    text.push_str(&self.spell(part));
                }
                text.push(')');
            }
            Ty::Wrapped(wrapper, inner) => {
                let (before, after) = wrapper.spelling();
                text.push_str(before);
                self.write_atom(inner, text);
                text.push_str(after);
            }
        }
    }

    /// The declaration of the last definitions, from `first` on, as one group.
    pub fn declaration(&self, first: usize) -> String {
        let mut text = String::new();
        for (index, definition) in self.definitions[first..].iter().enumerate() {
            let mut head = vec![definition.name.as_str()];
            head.extend(&PARAMETERS[..definition.arity]);
            let head = head.join(" ");
            match &definition.body {
                Body::Alias(body) => text += &format!("alias {head} = {}\n", self.spell(body)),
                Body::Data(branches) => {
                    let keyword = if index == 0 { "data" } else { "and" };
                    let all_mutable = branches.iter().all(|branch| branch.mutable);
                    text += &format!("{keyword} {}{head} =\n", mutable_if(all_mutable));
                    for branch in branches {
                        let mutable = mutable_if(branch.mutable && !all_mutable);
                        text += &format!("  | {mutable}{}\n", self.branch(branch));
                    }
                }
            }
        }
        text
    }

    fn branch(&self, branch: &Branch) -> String {
        let mut bar = String::new();
        let mut fields = Vec::new();
        for (index, (field, ty)) in branch.fields.iter().enumerate() {
            if branch.barred == Some(index) {
                bar = format!(" | {field} @ {}", self.spell(ty));
                fields.push(format!("{field}:: unknown"));
            } else {
                fields.push(format!("{field}: {}", self.spell(ty)));
            }
        }
        branch.with_fields(&(fields.join("; ") + &bar))
    }
}

impl Branch {
    /// The constructor, with `fields` between braces unless there are none.
    pub fn with_fields(&self, fields: &str) -> String {
        if fields.is_empty() {
            self.constructor.clone()
        } else {
            format!("{} {{ {fields} }}", self.constructor)
        }
    }

    /// The expression or pattern that has these parts in its fields.
    pub fn applied_to(&self, parts: &[String]) -> String {
        let fields = self.fields.iter().zip(parts);
        let fields: Vec<_> = fields
            .map(|((f, _), part)| format!("{f} = {part}"))
            .collect();
        self.with_fields(&fields.join("; "))
    }
}

fn mutable_if(mutable: bool) -> &'static str {
    if mutable { "mutable " } else { "" }
}
