//! The bundled library's types and signatures, read from the text of its interfaces.

use super::{Binding, Body, Constructor, Definition, Form, Kind, Name, Ty, Variable};
use mezzo_syntax::surface::{self, File, ItemForm, Path, TermForm, TypeForm, TypeGroup};
use mezzo_syntax::{BundledModule, FileId, FileKind, Limits, PRELUDE};
use std::sync::{Arc, LazyLock};

/// The library that the checker has.
pub fn library() -> &'static Library {
    static BUNDLED: LazyLock<Library> = LazyLock::new(|| Library::read(mezzo_checker::LIBRARY));
    #[cfg(feature = "planted-bugs")]
    if let Some(modules) = mezzo_checker::planted::edited_library() {
        return edited(modules);
    }
    &BUNDLED
}

/// Whoever gets a signature wrong changes what is read here too. So must a planted bug, or its
/// trial would know the right signature.
#[cfg(feature = "planted-bugs")]
fn edited(modules: &'static [BundledModule]) -> &'static Library {
    use std::{collections::BTreeMap, sync::Mutex, sync::PoisonError};
    static READ: Mutex<BTreeMap<usize, &Library>> = Mutex::new(BTreeMap::new());
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = read.entry(modules.as_ptr().addr());
    entry.or_insert_with(|| Box::leak(Library::read(modules).into()))
}

#[derive(Default)]
pub struct Library {
    pub definitions: Vec<Definition>,
    pub signatures: Vec<Signature>,
    /// Each primitive at each type that is one step more generous than its own.
    pub overstated: Vec<Signature>,
    constructors: Vec<Arc<Constructor>>,
}

#[derive(Clone)]
pub struct Signature {
    /// As a client writes it: `lock::new`, or `int::(+)`.
    pub path: String,
    pub ty: Ty,
    /// Its implementation is a `builtin`, so nothing but the machine vouches for its type.
    pub is_primitive: bool,
}

/// Translates the types of one interface.
struct Reader<'a> {
    library: &'a mut Library,
    module: &'static str,
    /// Where an unqualified name is looked up, the module itself first.
    opened: Vec<String>,
    scope: Vec<Variable>,
}

fn qualified(module: &str, name: &str) -> Name {
    match PRELUDE.contains(&module) {
        true => name.into(),
        false => format!("{module}::{name}").into(),
    }
}

fn variable(binding: &surface::Binding) -> Variable {
    Variable::new(&binding.name.form, binding.kind)
}

impl Library {
    /// The first pass learns the names, and the second reads what mentions them.
    fn read(modules: &'static [BundledModule]) -> Self {
        let parse = |module: &'static BundledModule| {
            let (kind, limits) = (FileKind::Interface, Limits::default());
            let tree = mezzo_syntax::parse(module.interface, FileId(0), kind, limits);
            (module, tree.unwrap_or_default())
        };
        let modules = modules.iter().filter(|it| it.name != "magic");
        let files: Vec<_> = modules.map(parse).collect();
        let mut library = Self::default();
        for _ in 0..2 {
            library.signatures.clear();
            for (module, file) in &files {
                library.read_module(module, file);
            }
        }
        let overstate = |signature: &Signature| {
            let at = |ty| Signature {
                ty,
                ..signature.clone()
            };
            signature
                .ty
                .overstatements()
                .into_iter()
                .map(at)
                .collect::<Vec<_>>()
        };
        library.overstated = library.primitives().flat_map(overstate).collect();
        library
    }

    pub fn primitives(&self) -> impl Iterator<Item = &Signature> {
        self.signatures.iter().filter(|it| it.is_primitive)
    }

    fn read_module(&mut self, module: &BundledModule, file: &File) {
        let mut reader = Reader {
            library: self,
            module: module.name,
            opened: vec![module.name.to_owned()],
            scope: Vec::new(),
        };
        for item in &file.items {
            match &item.form {
                ItemForm::Open(name) => reader.opened.push(name.form.to_string()),
                ItemForm::Types(group) => reader.group(group),
                ItemForm::Signature(name, ty) => {
                    let is_word = name.form.starts_with(char::is_alphabetic);
                    let name = &name.form;
                    let mut definitions = module.implementation.split("val ");
                    let is_it = |text: &&str| {
                        let mut words = text.split([' ', '(', ')']).filter(|it| !it.is_empty());
                        words
                            .next()
                            .is_some_and(|it| it.trim_end_matches(':') == name)
                    };
                    let signature = Signature {
                        path: match is_word {
                            true => format!("{}::{name}", module.name),
                            false => format!("{}::( {name} )", module.name),
                        },
                        ty: reader.ty(ty),
                        is_primitive: definitions
                            .find(is_it)
                            .is_some_and(|it| it.contains("builtin")),
                    };
                    reader.library.signatures.push(signature);
                }
                ItemForm::Values(_) => {}
            }
        }
    }
}

impl Reader<'_> {
    fn group(&mut self, group: &TypeGroup) {
        match group {
            TypeGroup::Alias(head, kind, body) => {
                self.define(head, *kind, |reader| Body::Alias(reader.ty(body)));
            }
            TypeGroup::Abstract(head, kind, facts) => self.define(head, *kind, |reader| {
                let premise = |premise: &surface::Constraint| {
                    let is_it = |it: &Variable| match &premise.subject.form {
                        TypeForm::Name(path) => path.name.form == it.name,
                        _ => false,
                    };
                    Some((premise.mode, reader.scope.iter().position(is_it)?))
                };
                let fact = |fact: &surface::Fact| {
                    let premises = fact.premises.iter().filter_map(premise);
                    (fact.conclusion.mode, premises.collect())
                };
                Body::Abstract(facts.iter().map(fact).collect())
            }),
            TypeGroup::Data(group) => {
                for data in group {
                    self.define(&data.head, Kind::Type, |reader| reader.data(data));
                }
            }
        }
    }

    fn define(&mut self, head: &surface::Head, kind: Kind, body: impl FnOnce(&mut Self) -> Body) {
        self.scope = head.parameters.iter().map(|it| variable(&it.1)).collect();
        let (name, body) = (qualified(self.module, &head.name.form), body(self));
        let definition = Definition::new(&name, std::mem::take(&mut self.scope), kind, body);
        let definitions = &mut self.library.definitions;
        match definitions.iter_mut().find(|it| it.name == definition.name) {
            Some(earlier) => *earlier = definition,
            None => definitions.push(definition),
        }
    }

    fn data(&mut self, data: &surface::Data) -> Body {
        for branch in &data.branches {
            let mut body = &branch.body;
            while let TypeForm::Exists(_, inner) | TypeForm::Forall(_, inner) = &body.form {
                body = inner;
            }
            if let TypeForm::Block(block) = &body.form {
                let names = block.fields.iter().flat_map(|field| &field.names);
                let constructor = Constructor {
                    name: qualified(self.module, &block.constructor.name.form),
                    is_mutable: data.is_mutable || branch.is_mutable,
                    fields: names.map(|name| name.form.clone()).collect(),
                };
                self.library.constructors.push(constructor.into());
            }
        }
        Body::Data {
            branches: data.branches.iter().map(|it| self.ty(&it.body)).collect(),
            adopts: data.adopts.as_ref().map(|it| self.ty(it)),
        }
    }

    /// The names that a path may stand for, the likeliest first.
    fn candidates(&self, path: &Path) -> Vec<Name> {
        let name = &path.name.form;
        let opened = self.opened.iter().map(|module| qualified(module, name));
        match &path.module {
            Some(module) => vec![qualified(&module.form, name)],
            None => opened.chain([name.clone()]).collect(),
        }
    }

    fn applied(&mut self, path: &Path, arguments: &[surface::Type]) -> Ty {
        let is_it = |it: &&Variable| path.module.is_none() && it.name == path.name.form;
        if let Some(variable) = self.scope.iter().rev().find(is_it) {
            return variable.ty();
        }
        let arguments: Vec<_> = arguments.iter().map(|it| self.ty(it)).collect();
        let definitions = &self.library.definitions;
        let defined = |name: &Name| definitions.iter().find(|it| it.name == *name);
        match self.candidates(path).iter().find_map(defined) {
            Some(definition) => definition.applied(arguments),
            None => Ty::value(&path.name.form),
        }
    }

    fn block(&mut self, block: &surface::Block) -> Ty {
        let constructors = &self.library.constructors;
        let defined = |name: &Name| constructors.iter().find(|it| it.name == *name);
        let Some(constructor) = self.candidates(&block.constructor).iter().find_map(defined) else {
            return Form::Unknown.leaf();
        };
        let constructor = constructor.clone();
        let mut parts = Vec::new();
        for name in &constructor.fields {
            let has_it = |field: &&surface::Field| field.names.iter().any(|it| it.form == *name);
            parts.extend(
                block
                    .fields
                    .iter()
                    .find(has_it)
                    .map(|field| match field.binds {
                        true => Form::Named.of([Ty::value(name), self.ty(&field.contents)]),
                        false => self.ty(&field.contents),
                    }),
            );
        }
        let permission = block.permission.as_ref();
        parts.push(permission.map_or(Form::Empty.leaf(), |it| self.ty(it)));
        let ty = Form::Block(constructor).of(parts);
        match &block.adopts {
            Some(adopted) => Form::Adopts.of([ty, self.ty(adopted)]),
            None => ty,
        }
    }

    fn quantified(
        &mut self,
        form: fn(Variable, Binding) -> Form,
        bindings: &[surface::Binding],
        body: &surface::Type,
    ) -> Ty {
        let outer = self.scope.len();
        self.scope.extend(bindings.iter().map(variable));
        let body = self.ty(body);
        let bound = self.scope.drain(outer..).rev();
        bound.fold(body, |body, it| form(it, Binding::Written).of([body]))
    }

    fn ty(&mut self, written: &surface::Type) -> Ty {
        let value = |path: &Path| Ty::value(&path.name.form);
        match &written.form {
            TypeForm::Unknown | TypeForm::Wildcard => Form::Unknown.leaf(),
            TypeForm::Dynamic => Form::Dynamic.leaf(),
            TypeForm::Empty => Form::Empty.leaf(),
            TypeForm::Name(path) => self.applied(path, &[]),
            TypeForm::Apply(head, arguments) => match &head.form {
                TypeForm::Name(path) => self.applied(path, arguments),
                _ => Form::Unknown.leaf(),
            },
            TypeForm::Tuple(parts) => Form::Tuple.of(parts.iter().map(|it| self.ty(it))),
            TypeForm::Star(parts) => Form::Star.of(parts.iter().map(|it| self.ty(it))),
            TypeForm::Block(block) => self.block(block),
            TypeForm::Singleton(path) => Form::Singleton.of([value(path)]),
            TypeForm::Named(None, ty) => self.ty(ty),
            TypeForm::Named(Some(name), ty) => Form::Named.of([Ty::value(&name.form), self.ty(ty)]),
            TypeForm::Consumes(ty) => Form::Consumes.of([self.ty(ty)]),
            TypeForm::Arrow(from, to) => Form::Arrow.of([self.ty(from), self.ty(to)]),
            TypeForm::Forall(bindings, body) => self.quantified(Form::Forall, bindings, body),
            TypeForm::Exists(bindings, body) => self.quantified(Form::Exists, bindings, body),
            TypeForm::Implies(constraint, arrow) => {
                let (arrow, subject) = (self.ty(arrow), self.ty(&constraint.subject));
                let domain =
                    Form::Constrained(constraint.mode).of([arrow.parts[0].clone(), subject]);
                arrow.with_part(0, domain)
            }
            TypeForm::Bar(ty, permission) => Form::Bar.of([self.ty(ty), self.ty(permission)]),
            TypeForm::Constrained(ty, constraint) => {
                Form::Constrained(constraint.mode).of([self.ty(ty), self.ty(&constraint.subject)])
            }
            TypeForm::Anchored(path, ty) => Form::Anchored.of([value(path), self.ty(ty)]),
            TypeForm::Arithmetic(comparison, left, right) => {
                Form::Fact(*comparison).of([term(left), term(right)])
            }
        }
    }
}

fn term(written: &surface::Term) -> Ty {
    match &written.form {
        TermForm::Literal(number) => Form::Literal(*number).leaf(),
        TermForm::Variable(path) => Ty::value(&path.name.form),
        TermForm::Binary(operator, left, right) => {
            Form::Operation(*operator).of([term(left), term(right)])
        }
    }
}
