//! Types, and the definitions that name them.

use super::facts::Facts;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Int,
    Unknown,
    Tuple(Rc<[Ty]>),
    /// A data type or an alias, by its index in [`Definitions`].
    Named(usize, Rc<[Ty]>),
    /// A parameter, inside a definition.
    Parameter(usize),
    Rigid(Rc<Rigid>),
    Wrapped(Wrapper, Rc<Ty>),
    Hidden(Hiding),
}

/// A type variable, inside the polymorphic function that binds it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Rigid {
    pub name: String,
    /// What the function's caller instantiates it with.
    pub actual: Ty,
    /// Whether the function has the constraint `duplicable`.
    pub duplicable: bool,
}

/// A type constructor with one argument, `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wrapper {
    /// `(t | empty)`, another way to write `t`.
    Bar,
    /// `{v: value} (=v | v @ t)`, another way to write `t`.
    Singleton,
    /// `t -> int`
    Reader,
    /// `(consumes t) -> int`
    Consumer,
    /// `() -> t`
    Maker,
    /// A function that yields its `t` once.
    OneShot,
    MutableArray,
    FrozenArray,
    /// `wref::wref t`
    Cell,
    /// A `t` beside the lock that owns it.
    Guarded,
}

/// An existential type, which hides a value and offers to weigh it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hiding {
    /// `{e} (e, e -> int)`
    Package,
    /// The same, where `e` is duplicable.
    SharedPackage,
    /// `{s: perm} ((| s) -> int | s)`
    Object,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub arity: usize,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Alias(Ty),
    /// Values built from first branches alone are finite.
    Data(Vec<Rc<Branch>>),
}

#[derive(Debug)]
pub struct Branch {
    pub constructor: String,
    pub mutable: bool,
    pub fields: Vec<(String, Ty)>,
    /// A field whose type is given by a permission after the branch's bar.
    pub barred: Option<usize>,
}

/// The library's data types that the model knows, then those invented for one program.
pub struct Definitions {
    pub(super) definitions: Vec<Definition>,
    pub(super) facts: Vec<Facts>,
}

pub const REF: usize = 0;
pub const OPTION: usize = 1;
pub const LIST: usize = 2;
pub const EITHER: usize = 3;
pub const TREE: usize = 4;
/// The first definition that the program itself declares.
pub const INVENTED: usize = 5;

impl Ty {
    pub fn named(definition: usize, arguments: impl Into<Rc<[Ty]>>) -> Ty {
        Ty::Named(definition, arguments.into())
    }

    pub fn reference(contents: Ty) -> Ty {
        Ty::named(REF, [contents])
    }

    pub fn wrapped(wrapper: Wrapper, inner: Ty) -> Ty {
        Ty::Wrapped(wrapper, Rc::new(inner))
    }

    pub fn children(&self) -> &[Ty] {
        match self {
            Ty::Tuple(parts) | Ty::Named(_, parts) => parts,
            Ty::Wrapped(_, inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// The same head over other children.
    pub fn map(&self, mut change: impl FnMut(usize, &Ty) -> Ty) -> Ty {
        let mut all = |parts: &[Ty]| {
            let parts = parts.iter().enumerate();
            parts.map(|(index, part)| change(index, part)).collect()
        };
        match self {
            Ty::Tuple(parts) => Ty::Tuple(all(parts)),
            Ty::Named(definition, parts) => Ty::Named(*definition, all(parts)),
            Ty::Wrapped(wrapper, inner) => Ty::wrapped(*wrapper, change(0, inner)),
            leaf => leaf.clone(),
        }
    }

    pub fn with_child(&self, position: usize, child: &Ty) -> Ty {
        self.map(|index, old| if index == position { child } else { old }.clone())
    }

    pub fn instantiate(&self, arguments: &[Ty]) -> Ty {
        match self {
            Ty::Parameter(index) => arguments[*index].clone(),
            _ => self.map(|_, child| child.instantiate(arguments)),
        }
    }

    /// This type as the caller sees it, outside the function that binds `variables`.
    pub fn outside(&self, variables: &[Rc<Rigid>]) -> Ty {
        match self {
            Ty::Rigid(rigid) if variables.contains(rigid) => rigid.actual.clone(),
            _ => self.map(|_, child| child.outside(variables)),
        }
    }

    pub fn mentions(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.mentions(test))
    }

    /// Whether it has no type variable, so that it can be built, and written at the top level.
    pub fn is_closed(&self) -> bool {
        !self.mentions(&|ty| matches!(ty, Ty::Rigid(_)))
    }

    /// Adds the names of its type variables to `names`, once each.
    pub fn collect_variables<'t>(&'t self, names: &mut Vec<&'t str>) {
        match self {
            Ty::Rigid(rigid) if !names.contains(&&*rigid.name) => names.push(&rigid.name),
            _ => (self.children().iter()).for_each(|child| child.collect_variables(names)),
        }
    }
}

impl Branch {
    pub fn field_types(&self, arguments: &[Ty]) -> Vec<Ty> {
        let fields = self.fields.iter();
        fields.map(|(_, ty)| ty.instantiate(arguments)).collect()
    }
}

impl Definitions {
    pub fn library() -> Definitions {
        let branch = |constructor: &str, fields: &[(&str, Ty)]| {
            let fields = fields.iter().map(|(f, ty)| (f.to_string(), ty.clone()));
            Rc::new(Branch {
                constructor: constructor.into(),
                mutable: constructor == "Ref" || constructor.starts_with("trees::"),
                fields: fields.collect(),
                barred: None,
            })
        };
        let holder =
            |constructor, index| branch(constructor, &[("contents", Ty::Parameter(index))]);
        let data = |name: &str, arity, branches| Definition {
            name: name.into(),
            arity,
            body: Body::Data(branches),
        };
        let tail = Ty::named(LIST, [Ty::Parameter(0)]);
        let cons = branch("list::Cons", &[("head", Ty::Parameter(0)), ("tail", tail)]);
        let sides = vec![holder("either::Left", 0), holder("either::Right", 1)];
        let side = |field| (field, Ty::named(TREE, [Ty::Parameter(0)]));
        let fork = branch(
            "trees::Fork",
            &[side("before"), ("item", Ty::Parameter(0)), side("after")],
        );
        let mut library = Definitions {
            definitions: Vec::new(),
            facts: Vec::new(),
        };
        library.define(vec![
            data("ref", 1, vec![holder("Ref", 0)]),
            data("option", 1, vec![branch("None", &[]), holder("Some", 0)]),
            data("list::list", 1, vec![branch("list::Nil", &[]), cons]),
            data("either::either", 2, sides),
            data("trees::tree", 1, vec![branch("trees::Tip", &[]), fork]),
        ]);
        library
    }

    /// The index that the next definition will get.
    pub fn next_index(&self) -> usize {
        self.definitions.len()
    }

    pub fn arity(&self, definition: usize) -> usize {
        self.definitions[definition].arity
    }

    /// The branches of a data type. An alias has none.
    pub fn branches(&self, definition: usize) -> &[Rc<Branch>] {
        match &self.definitions[definition].body {
            Body::Data(branches) => branches,
            Body::Alias(_) => &[],
        }
    }

    /// Looks through aliases and other spellings at the head of a type.
    pub fn head(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Wrapped(Wrapper::Bar | Wrapper::Singleton, inner) => self.head(inner),
            Ty::Named(definition, arguments) => match &self.definitions[*definition].body {
                Body::Alias(body) => self.head(&body.instantiate(arguments)),
                Body::Data(_) => ty.clone(),
            },
            _ => ty.clone(),
        }
    }

    /// The branch and the field types of a data type with one constructor.
    pub fn record(&self, ty: &Ty) -> Option<(Rc<Branch>, Vec<Ty>)> {
        let Ty::Named(definition, arguments) = self.head(ty) else {
            return None;
        };
        match self.branches(definition) {
            [only] => Some((only.clone(), only.field_types(&arguments))),
            _ => None,
        }
    }
}
