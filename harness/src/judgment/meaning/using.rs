//! Using a value in every way that its type allows.

use super::instances::Opening;
use super::{Hold, Writer, put};
use crate::grammar::{Binding, Body, Constructor, Form, Kind, Mode, Ty};

impl Writer<'_, '_> {
    /// If the value is only lent, it keeps its type.
    pub(super) fn use_value(&mut self, value: &str, ty: &Ty, hold: Hold) {
        if self.spend_fuel().is_none() {
            return;
        }
        let parts = &*ty.parts;
        match &ty.form {
            Form::Dynamic => {
                put!(self, "let data mutable pool = Pool adopts ref int in");
                put!(self, "let _ = (Pool : pool) adopts {value} in");
                self.hold(ty.at(value), hold);
            }
            Form::Variable(_) => self.hold(ty.at(value), hold),
            // It is some value, at least.
            Form::Unknown if self.choices.one_in(4) => put!(self, "print {value};"),
            Form::Singleton => self.use_as(value, parts[0].name()),
            Form::Tuple => {
                let names: Vec<_> = parts.iter().map(|_| self.fresh('v')).collect();
                put!(self, "let ({}) = {value} in", names.join(", "));
                for (name, part) in names.iter().zip(parts) {
                    self.use_value(name, part, hold);
                }
            }
            Form::Block(constructor) => self.use_block(value, constructor, parts, hold),
            Form::Adopts => {
                self.use_adoptees(value, &parts[1]);
                self.use_value(value, &parts[0], hold);
            }
            Form::Consumes => self.use_value(value, &parts[0], Hold::Given),
            Form::Bar => {
                self.use_value(value, &parts[0], hold);
                self.use_permission(&parts[1], hold);
            }
            Form::Constrained(mode) => {
                if let Form::Variable(variable) = &parts[1].form {
                    self.scene.modes.push((*mode, variable.name.clone()));
                }
                self.use_value(value, &parts[0], hold);
                self.attempt(|it| it.use_mode(*mode, &parts[1]));
            }
            Form::Exists(..) => {
                let (body, _) = self.open(ty, Opening::Hidden);
                self.use_value(value, &body, hold);
            }
            Form::Forall(..) | Form::Arrow if ty.is_function() => {
                self.scene.uncalled.push((value.into(), ty.clone()));
            }
            Form::Forall(..) if hold == Hold::Given || self.is_duplicable(ty) => {
                self.attempt(|it| it.use_instance(value, ty));
            }
            Form::Apply(..) if ty.name() == "int" => put!(self, "let _ = {value} & 1 in"),
            Form::Apply(..) => _ = self.inside(ty, |it| it.use_named(value, ty, hold)),
            _ => {}
        }
    }

    /// A value that is said to be another has all its types.
    fn use_as(&mut self, value: &str, other: &str) {
        if !self.exists(other) {
            put!(self, "let {other} = {value} in");
            self.reveal(other);
        }
        if other == "none" {
            put!(self, "let None = {value} in");
        }
        let is_plain = |ty: &Ty| !ty.contains(&|it| it.form == Form::Singleton);
        for (_, ty) in self.holding(|held, ty| held == other && is_plain(ty)) {
            self.use_value(value, &ty, Hold::Lent);
        }
    }

    fn use_block(&mut self, value: &str, constructor: &Constructor, parts: &[Ty], hold: Hold) {
        if constructor.fields.is_empty() {
            put!(self, "let {} = {value} in", constructor.name);
        }
        for (field, ty) in constructor.fields.iter().zip(parts) {
            let contents = self.bind(format_args!("{value}.{field}"));
            self.use_value(&contents, ty, hold);
        }
        self.use_permission(&parts[constructor.fields.len()], hold);
        // What is written shows to whoever sees the block at another type.
        let is_simple = |ty: &Ty| ty.parts.is_empty() && !matches!(ty.form, Form::Variable(_));
        let mut fields = constructor.fields.iter().zip(parts);
        if constructor.is_mutable
            && let Some((field, ty)) = fields.find(|(_, ty)| is_simple(ty))
            && let Some(new) = self.attempt(|it| it.make(ty, Hold::Given))
        {
            put!(self, "{value}.{field} <- {new};");
        }
    }

    fn use_named(&mut self, value: &str, ty: &Ty, hold: Hold) -> Option<()> {
        let (branches, adopts) = match self.types.unfold(ty)? {
            Body::Alias(body) => (vec![body], None),
            Body::Abstract(_) => return self.attempt(|it| it.use_abstract(value, ty, hold)),
            Body::Data { branches, adopts } => (branches, adopts),
        };
        adopts.inspect(|adopted| self.use_adoptees(value, adopted));
        match &branches[..] {
            [] => {}
            [only] => self.use_value(value, only, hold),
            _ => {
                let is_kept = hold == Hold::Lent && !self.is_duplicable(ty);
                match self.writable(ty).filter(|_| is_kept) {
                    Some(ty) => put!(self, "let () : (| {value} @ {ty}) = match {value} with"),
                    None => put!(self, "let () = match {value} with"),
                }
                for branch in &branches {
                    put!(self, "| {} ->", branch.constructor()?.name);
                    self.use_in_scope(value, branch, hold);
                    put!(self, "()");
                }
                put!(self, "end in");
            }
        }
        Some(())
    }

    fn use_adoptees(&mut self, adopter: &str, adopted: &Ty) {
        for (adoptee, _) in self.holding(|_, ty| ty.form == Form::Dynamic) {
            put!(
                self,
                "if {adopter} adopts {adoptee} then begin take {adoptee} from {adopter};"
            );
            self.use_in_scope(&adoptee, adopted, Hold::Given);
            put!(self, "() end;");
        }
    }

    /// Does what only a type of this mode allows.
    fn use_mode(&mut self, mode: Mode, subject: &Ty) -> Option<()> {
        let is_opaque = matches!(subject.form, Form::Variable(_));
        if subject.kind() == Kind::Perm {
            self.writable(subject)?;
            self.supply(subject, Hold::Given)?;
            let copy = "fun [z: perm] duplicable z => (| consumes z) : (| z * z) = ()";
            put!(self, "({copy}) [{subject}] ();");
            return Some(());
        }
        let instance = match self.writable(subject) {
            Some(subject) => format!("[{subject}] "),
            None => is_opaque.then(String::new)?,
        };
        let value = self.make(subject, Hold::Given)?;
        if mode == Mode::Duplicable {
            let copy = "fun [z] duplicable z => (consumes it: z) : (z, z) = (it, it)";
            put!(self, "let _ = ({copy}) {instance}{value} in");
        } else {
            let forget = "fun [z] exclusive z => (consumes it: z) : dynamic = it";
            let address = self.bind(format_args!("({forget}) {instance}{value}"));
            self.use_value(&address, &Form::Dynamic.leaf(), Hold::Given);
        }
        Some(())
    }

    pub(super) fn use_permission(&mut self, permission: &Ty, hold: Hold) {
        let parts = &*permission.parts;
        match &permission.form {
            Form::Empty => {}
            Form::Consumes => self.use_permission(&parts[0], Hold::Given),
            Form::Star => parts.iter().for_each(|it| self.use_permission(it, hold)),
            Form::Fact(_) if permission.free().iter().all(|it| self.exists(&it.name)) => {
                if self.writable(permission).is_some() {
                    put!(self, "assert {permission};");
                }
            }
            Form::Anchored => {
                let value = parts[0].name();
                self.force(value);
                self.hold(permission.clone(), hold);
                if self.exists(value) {
                    self.use_value(value, &parts[1], Hold::Lent);
                }
            }
            Form::Exists(..) => {
                let (body, _) = self.open(permission, Opening::Hidden);
                self.use_permission(&body, hold);
            }
            Form::Forall(..) | Form::Fact(_) => {}
            _ => match self.types.unfold(permission) {
                Some(Body::Alias(body)) => self.use_permission(&body, hold),
                _ => {
                    self.hold(permission.clone(), hold);
                    self.attempt(|it| it.focus(permission));
                }
            },
        }
    }

    /// `value [t] [u]`, for the quantifiers that are written.
    fn instantiated(&mut self, value: &str, arguments: &[(Ty, Binding)]) -> Option<String> {
        let mut application = value.to_owned();
        for (argument, binding) in arguments {
            self.writable(argument)?;
            if *binding == Binding::Written {
                application += &format!(" [{argument}]");
            }
        }
        Some(application)
    }

    fn use_instance(&mut self, value: &str, ty: &Ty) -> Option<()> {
        let (body, arguments) = self.open(ty, Opening::Chosen);
        let instance = self.instantiated(value, &arguments)?;
        let instance = self.bind(instance);
        self.use_value(&instance, &body, Hold::Given);
        Some(())
    }

    pub(super) fn call_functions(&mut self) {
        while let Some((function, ty)) = self.scene.uncalled.pop() {
            // A second instance shows a variable that has escaped from the first.
            let is_polymorphic = matches!(ty.form, Form::Forall(_, Binding::Written));
            for _ in 0..1 + usize::from(is_polymorphic) {
                self.call(&function, &ty);
            }
        }
    }

    /// Calls a function at some instance whose domain can be made.
    pub(super) fn call(&mut self, function: &str, ty: &Ty) -> Option<()> {
        let attempts = if ty.form == Form::Arrow { 1 } else { 5 };
        // Only an instance that owns something shows a wrong copy, so those are tried first.
        (0..attempts).find_map(|attempt| {
            self.is_bold = attempt < 2;
            self.attempt(|it| it.call_once(function, ty))
        })
    }

    fn call_once(&mut self, function: &str, ty: &Ty) -> Option<()> {
        let (arrow, arguments) = self.open(ty, Opening::Chosen);
        let argument = self.make(&arrow.parts[0], Hold::Lent)?;
        let argument = self.bind(argument);
        let function = self.instantiated(function, &arguments)?;
        let result = self.bind(format_args!("{function} {argument}"));
        if let Some(returned) = returned(&arrow.parts[0]) {
            self.use_value(&argument, &returned, Hold::Given);
        }
        self.use_value(&result, &arrow.parts[1], Hold::Given);
        Some(())
    }
}

/// What a call hands back of its domain, unless that is nothing.
fn returned(domain: &Ty) -> Option<Ty> {
    let nothing = |ty: &Ty| match ty.kind() {
        Kind::Perm => Form::Empty.leaf(),
        Kind::Type | Kind::Value => Form::Unknown.leaf(),
    };
    match domain.form {
        Form::Consumes | Form::Arrow | Form::Forall(..) | Form::Fact(_) => None,
        Form::Constrained(_) => returned(&domain.parts[0]),
        Form::Tuple | Form::Bar | Form::Star | Form::Block(_) => {
            let is_block = matches!(domain.form, Form::Block(_));
            let mut is_something = is_block;
            let rest = domain.map(|part| {
                let rest = returned(part);
                is_something |= rest.is_some();
                rest.unwrap_or_else(|| nothing(part))
            });
            is_something.then_some(rest)
        }
        _ => Some(domain.clone()),
    }
}
