//! The checker's types. Bound variables are de Bruijn indices, and free ones are [`Var`]s.

use super::Var;
use crate::typing::deep;
use mezzo_syntax::resolved::{Binder, Comparison, Constructor, Kind, Mode, Operator, TypeName};
use smallvec::SmallVec;
use std::rc::Rc;

/// A type, a permission or a value. Cloning shares it.
#[derive(Clone, Debug)]
pub struct Ty {
    head: Head,
    /// Absent if there are no parts.
    node: Option<Rc<Node>>,
}

type Parts = SmallVec<[Ty; 2]>;

/// A walk over a type of this size fits in the room that [`deep`] leaves on the stack.
const SMALL: u32 = 64;

/// `collect` does the same, but is several times slower on so few items.
#[inline]
fn gathered(items: impl IntoIterator<Item = Ty>) -> Parts {
    let items = items.into_iter();
    let mut parts = Parts::with_capacity(items.size_hint().0);
    items.for_each(|item| parts.push(item));
    parts
}

#[derive(Debug)]
struct Node {
    parts: Parts,
    /// How many binders must enclose it for every index to be bound.
    loose: u32,
    has_vars: bool,
    size: u32,
}

/// The outermost form of a type. Each comment lists the parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Unknown,
    Dynamic,
    Empty,
    /// What a block adopts when it has adopted nothing yet.
    Nobody,
    Bound(u32),
    Var(Var),
    /// The arguments.
    Apply(TypeName),
    /// The components.
    Tuple,
    /// The fields, the permission, then what it adopts.
    Block(Constructor),
    /// `=x`
    Singleton,
    /// `x`, `t`: it means `(=x | x @ t)`.
    Named,
    /// A domain, all consumed, and a codomain.
    Arrow,
    /// The body.
    Forall(Quantifier),
    /// The body.
    Exists(Quantifier),
    /// `t`, `p`
    Bar,
    /// A function's result, then each permission that it hands back. It means the same as `Bar`.
    Returns,
    /// The body, then the subject of the constraint.
    Constrained(Mode),
    /// `x`, `t`
    At,
    /// The conjuncts.
    Star,
    /// A part of a domain, until its arrow is built.
    Consumes,
    /// Two integers.
    Compare(Comparison),
    /// Arithmetic facts, one of which holds. Only joins make it.
    Either,
    Literal(i64),
    /// Two integers.
    Compute(Operator),
}

/// What a quantifier binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantifier {
    pub kind: Kind,
    pub origin: Option<Binder>,
    /// It names a part of a domain, so `f [t]` passes over it.
    pub is_implicit: bool,
}

/// The parts of a [`Head::Block`].
pub struct BlockType<'t> {
    pub constructor: Constructor,
    pub fields: &'t [Ty],
    pub permission: &'t Ty,
    pub adopts: &'t Ty,
}

impl Head {
    /// Whether two heads mean the same, whatever their variables were called.
    pub fn is_like(self, other: Head) -> bool {
        match (self, other) {
            (Head::Forall(one), Head::Forall(other)) | (Head::Exists(one), Head::Exists(other)) => {
                one.kind == other.kind
            }
            (Head::Bar | Head::Returns, Head::Bar | Head::Returns) => true,
            (one, other) => one == other,
        }
    }

    /// How many variables it binds in its parts.
    pub fn binders(self) -> u32 {
        u32::from(matches!(self, Head::Forall(_) | Head::Exists(_)))
    }
}

impl Ty {
    pub fn new(head: Head, parts: impl IntoIterator<Item = Ty>) -> Self {
        Self::over(head, gathered(parts))
    }

    #[inline]
    fn over(head: Head, parts: Parts) -> Self {
        let (mut loose, mut has_vars, mut size) = (0, false, 1u32);
        for part in &parts {
            loose = loose.max(part.loose().saturating_sub(head.binders()));
            has_vars |= part.has_vars();
            size = size.saturating_add(part.size());
        }
        let node = (!parts.is_empty()).then(|| {
            Rc::new(Node {
                parts,
                loose,
                has_vars,
                size,
            })
        });
        Self { head, node }
    }

    pub fn leaf(head: Head) -> Self {
        Self { head, node: None }
    }

    pub fn var(var: Var) -> Self {
        Self::leaf(Head::Var(var))
    }

    pub fn singleton(var: Var) -> Self {
        let mut parts = Parts::new();
        parts.push(Self::var(var));
        let node = Node {
            parts,
            loose: 0,
            has_vars: true,
            size: 2,
        };
        Self {
            head: Head::Singleton,
            node: Some(Rc::new(node)),
        }
    }

    pub fn at(var: Var, ty: Ty) -> Self {
        Self::new(Head::At, [Self::var(var), ty])
    }

    /// `subject @ ty`, or the permission `ty` if there is no subject.
    pub fn permission(subject: Option<Var>, ty: Ty) -> Self {
        match subject {
            Some(value) => Self::at(value, ty),
            None => ty,
        }
    }

    pub fn star(mut conjuncts: Vec<Ty>) -> Self {
        match conjuncts.len() {
            0 => Self::leaf(Head::Empty),
            1 => conjuncts.remove(0),
            _ => Self::new(Head::Star, conjuncts),
        }
    }

    /// A block that holds no permission of its own.
    pub fn block(
        constructor: Constructor,
        fields: impl IntoIterator<Item = Ty>,
        adopts: Ty,
    ) -> Self {
        let rest = [Self::leaf(Head::Empty), adopts];
        Self::new(Head::Block(constructor), fields.into_iter().chain(rest))
    }

    pub fn head(&self) -> Head {
        self.head
    }

    pub fn parts(&self) -> &[Ty] {
        self.node.as_ref().map_or(&[], |node| &node.parts)
    }

    /// The head and the parts, for matching on.
    pub fn view(&self) -> (Head, &[Ty]) {
        (self.head(), self.parts())
    }

    pub fn as_var(&self) -> Option<Var> {
        match self.head() {
            Head::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn as_block(&self) -> Option<BlockType<'_>> {
        match self.view() {
            (Head::Block(constructor), [fields @ .., permission, adopts]) => Some(BlockType {
                constructor,
                fields,
                permission,
                adopts,
            }),
            _ => None,
        }
    }

    /// The components of a tuple or the fields of a block.
    pub fn fields(&self) -> &[Ty] {
        self.as_block().map_or(self.parts(), |block| block.fields)
    }

    /// What lies under the leading universal quantifiers.
    pub fn under_foralls(&self) -> &Ty {
        let mut ty = self;
        while let (Head::Forall(_), [body]) = ty.view() {
            ty = body;
        }
        ty
    }

    pub fn is_function(&self) -> bool {
        self.under_foralls().head() == Head::Arrow
    }

    /// A codomain without the permissions that it hands back.
    pub fn result(&self) -> &Ty {
        match self.view() {
            (Head::Returns, [result, ..]) => result,
            _ => self,
        }
    }

    /// The permissions that a codomain hands back.
    pub fn kept(&self) -> &[Ty] {
        match self.view() {
            (Head::Returns, [_, kept @ ..]) => kept,
            _ => &[],
        }
    }

    pub fn is_closed(&self) -> bool {
        self.loose() == 0
    }

    fn loose(&self) -> u32 {
        match (self.head, &self.node) {
            (Head::Bound(index), _) => index + 1,
            (_, node) => node.as_ref().map_or(0, |node| node.loose),
        }
    }

    pub fn has_vars(&self) -> bool {
        self.node
            .as_ref()
            .map_or(matches!(self.head, Head::Var(_)), |node| node.has_vars)
    }

    pub fn size(&self) -> u32 {
        self.node.as_ref().map_or(1, |node| node.size)
    }

    pub fn is_shared_with(&self, other: &Ty) -> bool {
        match (&self.node, &other.node) {
            (Some(one), Some(other)) => Rc::ptr_eq(one, other),
            (None, None) => self.head == other.head,
            _ => false,
        }
    }

    /// The same head over other parts. It shares `self` if no part changed.
    pub fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Ty {
        let parts = self.descend(|parts| gathered(parts.iter().map(&mut change)));
        if parts
            .iter()
            .zip(self.parts())
            .all(|(new, old)| new.is_shared_with(old))
        {
            return self.clone();
        }
        Ty::over(self.head(), parts)
    }

    /// Whether the head of this type or of any part below it passes the test.
    pub fn contains(&self, test: &impl Fn(Head) -> bool) -> bool {
        test(self.head()) || self.descend(|parts| parts.iter().any(|part| part.contains(test)))
    }

    #[inline]
    fn descend<T>(&self, step: impl FnOnce(&[Ty]) -> T) -> T {
        if self.size() <= SMALL {
            step(self.parts())
        } else {
            deep(|| step(self.parts()))
        }
    }

    /// Replaces the variables of the nearest binders, outermost first.
    pub fn instantiate(&self, arguments: &[Ty]) -> Ty {
        let count = arguments.len() as u32;
        self.map_indices(0, &|index, depth| match count.checked_sub(index + 1) {
            Some(position) => arguments[position as usize].shifted(depth),
            None => Ty::leaf(Head::Bound(index - count + depth)),
        })
    }

    /// The same type, under `by` more binders.
    pub fn shifted(&self, by: u32) -> Ty {
        if by == 0 {
            return self.clone();
        }
        self.map_indices(0, &|index, depth| Ty::leaf(Head::Bound(index + by + depth)))
    }

    /// Rewrites each loose index, given as seen from the outside and with its depth.
    fn map_indices(&self, depth: u32, change: &impl Fn(u32, u32) -> Ty) -> Ty {
        match self.head() {
            _ if self.loose() <= depth => self.clone(),
            Head::Bound(index) => change(index - depth, depth),
            head => {
                let depth = depth + head.binders();
                let rewrite = |part: &Ty| {
                    if part.loose() <= depth {
                        part.clone()
                    } else {
                        part.map_indices(depth, change)
                    }
                };
                Ty::over(
                    head,
                    self.descend(|parts| gathered(parts.iter().map(rewrite))),
                )
            }
        }
    }

    /// Turns variables into indices, as if under one binder for each, outermost first.
    pub fn abstracted(&self, vars: &[Var]) -> Ty {
        self.abstracted_at(vars, 0)
    }

    fn abstracted_at(&self, vars: &[Var], depth: u32) -> Ty {
        match self.head() {
            _ if !self.has_vars() || vars.is_empty() => self.clone(),
            Head::Var(var) => match vars.iter().rev().position(|bound| *bound == var) {
                Some(index) => Ty::leaf(Head::Bound(index as u32 + depth)),
                None => self.clone(),
            },
            head => self.map(|part| part.abstracted_at(vars, depth + head.binders())),
        }
    }

    /// Binds each variable with its quantifier, outermost first.
    pub fn quantified(&self, binders: &[(Var, Head)]) -> Ty {
        let vars: Vec<Var> = binders.iter().map(|(var, _)| *var).collect();
        let body = self.abstracted(&vars);
        binders
            .iter()
            .rev()
            .fold(body, |body, (_, head)| Ty::new(*head, [body]))
    }
}
