//! Code that visits every part of a value and sums it up, derived from its type.
//!
//! It computes [`Definitions::weight`](super::model::Definitions::weight). A value of the wrong
//! shape, or a missing token, makes it fault.

use super::builder::Builder;
use super::model::{Hiding, REF, Ty, Wrapper};
use rustc_hash::FxHashMap;

/// The top-level functions that are written on demand, once each.
#[derive(Default)]
pub struct Helpers {
    weighers: FxHashMap<Ty, String>,
    spenders: FxHashMap<Ty, String>,
    preludes: Vec<&'static str>,
    /// The types whose weighers are being written, one inside the other.
    unfinished: Vec<Ty>,
    /// Weighers that wait for those, in case they are mutually recursive.
    group: Vec<String>,
    is_recursive: bool,
}

impl Builder<'_> {
    /// Declares a fixed function, unless that was done before, and gives its name.
    pub fn prelude(&mut self, name: &'static str, text: &str) -> &'static str {
        if !self.helpers.preludes.contains(&name) {
            self.helpers.preludes.push(name);
            self.declare(text);
        }
        name
    }

    /// A sum that gives the weight of `path`, and touches only what it must.
    pub fn observation(&mut self, path: &str, ty: &Ty) -> String {
        if self.types.is_opaque(ty) {
            return "0".into();
        }
        let inline = self.inline_observation(path, ty);
        inline.unwrap_or_else(|| format!("{} {path}", self.weigher(ty)))
    }

    /// A sum that gives the weight of `path`, and cannot do without any of its permission.
    pub fn full_observation(&mut self, path: &str, ty: &Ty) -> String {
        let may_skip_parts = !self.types.is_plain(ty) || !ty.is_closed();
        if may_skip_parts || self.types.is_opaque(ty) {
            format!("{} {path}", self.weigher(ty))
        } else {
            self.observation(path, ty)
        }
    }

    /// Integers, references and the fields of a record at hand are read in place.
    fn inline_observation(&mut self, path: &str, ty: &Ty) -> Option<String> {
        let is_variable = !path.contains('.');
        match self.types.head(ty) {
            Ty::Int => return Some(path.into()),
            Ty::Named(REF, contents) if is_variable && contents[0] == Ty::Int => {
                return Some(format!("!{path}"));
            }
            Ty::Named(definition, _) if is_variable || definition == REF => {}
            _ => return None,
        }
        let (branch, types) = self.types.record(ty)?;
        if types.is_empty() || types.iter().any(|ty| self.types.is_opaque(ty)) {
            return None;
        }
        let fields = branch.fields.iter().zip(&types);
        let terms = fields.map(|((field, _), ty)| self.observation(&format!("{path}.{field}"), ty));
        Some(terms.collect::<Vec<_>>().join(" + "))
    }

    /// A function of type `ty -> int`.
    pub fn weigher(&mut self, ty: &Ty) -> String {
        if let Some(known) = self.helpers.weighers.get(ty) {
            self.helpers.is_recursive |= self.helpers.unfinished.contains(ty);
            return known.clone();
        }
        let function = self.polymorphic_name("weigh", ty);
        self.helpers.weighers.insert(ty.clone(), function.clone());
        self.helpers.unfinished.push(ty.clone());
        let body = self.weigher_body(ty);
        let (head, ty) = (function.trim_matches(['(', ')']), self.types.spell(ty));
        let helpers = &mut self.helpers;
        helpers
            .group
            .push(format!("{head} (it: {ty}) : int ={body}\n"));
        helpers.unfinished.pop();
        if helpers.unfinished.is_empty() {
            let group = std::mem::take(&mut helpers.group);
            if std::mem::take(&mut helpers.is_recursive) {
                self.declare(&format!("val rec {}", group.join("and ")));
            } else {
                self.declare(&format!("val {}", group.join("val ")));
            }
        }
        function
    }

    /// A function of type `(consumes ty) -> int`.
    pub fn spender(&mut self, ty: &Ty) -> String {
        if let Some(known) = self.helpers.spenders.get(ty) {
            return known.clone();
        }
        let function = self.polymorphic_name("spend", ty);
        self.helpers.spenders.insert(ty.clone(), function.clone());
        let weight = self.observation("it", ty);
        let (head, ty) = (function.trim_matches(['(', ')']), self.types.spell(ty));
        self.declare(&format!(
            "val {head} (consumes it: {ty}) : int = {weight}\n"
        ));
        function
    }

    /// A new name, with the variables of `ty` after it: they are binders and arguments alike.
    fn polymorphic_name(&mut self, stem: &str, ty: &Ty) -> String {
        let name = self.fresh(stem);
        let mut variables = Vec::new();
        ty.collect_variables(&mut variables);
        if variables.is_empty() {
            name
        } else {
            format!("({name} [{}])", variables.join(", "))
        }
    }

    fn weigher_body(&mut self, ty: &Ty) -> String {
        match self.types.head(ty) {
            Ty::Int => " it".into(),
            Ty::Tuple(parts) => {
                let names: Vec<_> = (0..parts.len()).map(|i| format!("part{i}")).collect();
                let sum = self.sum(0, &names, &parts);
                format!(" let {} = it in {sum}", names.join(", "))
            }
            Ty::Named(definition, arguments) if self.types.is_read_by_field(ty) => {
                let branch = self.types.branches(definition)[0].clone();
                let names: Vec<_> = branch.fields.iter().map(|f| f.0.clone()).collect();
                let reads: String = names
                    .iter()
                    .map(|f| format!(" let {f} = it.{f} in"))
                    .collect();
                reads + " " + &self.sum(0, &names, &branch.field_types(&arguments))
            }
            Ty::Named(definition, arguments) => {
                let mut body = String::from("\n  match it with");
                let branches = self.types.branches(definition).to_vec();
                for (index, branch) in branches.iter().enumerate() {
                    let names: Vec<_> = branch.fields.iter().map(|f| f.0.clone()).collect();
                    let sum = self.sum(index, &names, &branch.field_types(&arguments));
                    body += &format!("\n  | {} -> {sum}", branch.with_fields(&names.join("; ")));
                }
                body + "\n  end"
            }
            Ty::Wrapped(wrapper, inner) => self.unwrapping(wrapper, &inner),
            Ty::Hidden(Hiding::Object) => " it ()".into(),
            Ty::Hidden(_) => " let held, weigh = it in weigh held".into(),
            Ty::Unknown | Ty::Rigid(_) | Ty::Parameter(_) => " 0".into(),
        }
    }

    fn sum(&mut self, constant: usize, names: &[String], types: &[Ty]) -> String {
        let mut sum = constant.to_string();
        for (name, ty) in names.iter().zip(types) {
            if !self.types.is_opaque(ty) {
                sum = sum + " + " + &self.observation(name, ty);
            }
        }
        sum
    }

    fn unwrapping(&mut self, wrapper: Wrapper, inner: &Ty) -> String {
        let atom = self.types.atom(inner);
        match wrapper {
            Wrapper::Reader | Wrapper::Consumer => {
                let sample = self.expression(inner, &self.types.sample(inner));
                if wrapper == Wrapper::Consumer {
                    return format!(" it {sample}");
                }
                let after = self.observation("lent", inner);
                format!(" let lent = {sample} in it lent + {after}")
            }
            Wrapper::Maker => format!(
                " let made = it () in 0 + {}",
                self.observation("made", inner)
            ),
            Wrapper::MutableArray | Wrapper::FrozenArray => {
                // Only a write shows that an array has not been shared.
                let (write, mode) = match wrapper {
                    Wrapper::MutableArray => (format!(" array::swap [{atom}] (it, 0, 0);"), "mut"),
                    _ => (String::new(), "immut"),
                };
                let weigher = self.weigher(inner);
                format!("{write} array::consult [{atom}, {mode}, empty, int] (it, 0, {weigher})")
            }
            Wrapper::Cell => {
                let weigher = self.weigher(inner);
                format!(" wref::borrow [{atom}, int, empty] (it, {weigher})")
            }
            Wrapper::Guarded => format!(
                "\n  let held, latch = it in lock::acquire latch;\
                 \n  let weight = {} in lock::release latch; weight",
                self.observation("held", inner)
            ),
            Wrapper::OneShot | Wrapper::Bar | Wrapper::Singleton => " 0".into(),
        }
    }
}
