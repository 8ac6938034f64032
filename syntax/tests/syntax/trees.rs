//! Arbitrary surface trees, with every form and with names that are awkward to print.

use mezzo_syntax::FileKind;
use mezzo_syntax::surface::*;
use proptest::collection::vec;
use proptest::option::of as maybe;
use proptest::prelude::*;
use proptest::sample::select;

type Any<T> = BoxedStrategy<T>;

const INFIX: &[&str] = &[
    ":=", "||", "|>", "&&", "&", "=", "<", "!=", "$", "@@", "^", "+", "-", "*", "/", "%", "**",
];

fn word(words: &'static [&'static str]) -> Any<Name> {
    select(words)
        .prop_map(|word| Name::unplaced(word.into()))
        .boxed()
}

fn lower() -> Any<Name> {
    word(&[
        "x",
        "y'",
        "_z",
        "α",
        "tag",
        "of",
        "int",
        "list",
        "a_name_that_is_long_enough_to_break_a_line",
    ])
}

fn name() -> Any<Name> {
    prop_oneof![6 => lower(), 1 => word(INFIX), 1 => word(&["!", "~*"])].boxed()
}

fn qualified(name: Any<Name>) -> Any<Path> {
    let module = proptest::option::weighted(0.1, lower());
    (module, name)
        .prop_map(|(module, name)| Path { module, name })
        .boxed()
}

fn path() -> Any<Path> {
    qualified(name())
}

fn constructor() -> Any<Path> {
    qualified(word(&["True", "Cons", "Ω"]))
}

fn kind() -> Any<Kind> {
    select(&[Kind::Type, Kind::Perm, Kind::Value][..]).boxed()
}

fn binding() -> Any<Binding> {
    (name(), kind())
        .prop_map(|(name, kind)| Binding { name, kind })
        .boxed()
}

fn boxed<T: std::fmt::Debug + 'static>(inner: &Any<T>) -> Any<Box<T>> {
    inner.clone().prop_map(Box::new).boxed()
}

/// Trees with these leaves, and with the inner nodes that `branch` builds from smaller trees.
fn tree<T: std::fmt::Debug + 'static>(
    depth: u32,
    leaf: impl Strategy<Value = T> + 'static,
    branch: impl Fn(Any<Node<T>>) -> Any<T> + 'static,
) -> Any<Node<T>> {
    let leaf = leaf.prop_map(Node::unplaced);
    leaf.prop_recursive(depth, 32, 2, move |inner| {
        branch(inner).prop_map(Node::unplaced)
    })
    .boxed()
}

fn term() -> Any<Term> {
    use Operator::{Add, Divide, Multiply, Subtract};
    let leaf = prop_oneof![
        select(&[0, 7, i64::MAX][..]).prop_map(TermForm::Literal),
        path().prop_map(TermForm::Variable)
    ];
    tree(2, leaf, |inner| {
        let parts = (
            select(&[Add, Subtract, Multiply, Divide][..]),
            boxed(&inner),
            boxed(&inner),
        );
        parts
            .prop_map(|(operator, left, right)| TermForm::Binary(operator, left, right))
            .boxed()
    })
}

fn constraint(types: &Any<Type>) -> Any<Constraint> {
    let mode = select(&[Mode::Duplicable, Mode::Exclusive][..]);
    (mode, types.clone())
        .prop_map(|(mode, subject)| Constraint { mode, subject })
        .boxed()
}

fn block(types: &Any<Type>) -> Any<TypeForm> {
    let field =
        (vec(lower(), 1..3), any::<bool>(), types.clone()).prop_map(|(names, binds, contents)| {
            Field {
                names,
                binds,
                contents,
            }
        });
    (
        constructor(),
        vec(field, 0..3),
        maybe(types.clone()),
        maybe(types.clone()),
    )
        .prop_map(|(constructor, fields, permission, adopts)| {
            TypeForm::Block(Box::new(Block {
                constructor,
                fields,
                permission,
                adopts,
            }))
        })
        .boxed()
}

fn types() -> Any<Type> {
    use Comparison::*;
    use TypeForm::*;
    let comparison = select(&[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual][..]);
    let leaf = prop_oneof![
        select(vec![Unknown, Dynamic, Empty, Wildcard, Tuple(Vec::new())]),
        path().prop_map(Name),
        path().prop_map(Singleton),
        (comparison, boxed(&term()), boxed(&term()))
            .prop_map(|(it, left, right)| Arithmetic(it, left, right)),
    ];
    tree(3, leaf, |inner| {
        let (one, constraint) = (|| boxed(&inner), || boxed(&constraint(&inner)));
        prop_oneof![
            (one(), vec(inner.clone(), 1..3)).prop_map(|(head, arguments)| Apply(head, arguments)),
            vec(inner.clone(), 2..4).prop_map(Tuple),
            vec(inner.clone(), 2..4).prop_map(Star),
            block(&inner),
            (maybe(name()), one()).prop_map(|(name, body)| Named(name, body)),
            one().prop_map(Consumes),
            (one(), one()).prop_map(|(domain, codomain)| Arrow(domain, codomain)),
            (vec(binding(), 0..3), one()).prop_map(|(bindings, body)| Forall(bindings, body)),
            (vec(binding(), 0..3), one()).prop_map(|(bindings, body)| Exists(bindings, body)),
            (constraint(), one()).prop_map(|(constraint, body)| Implies(constraint, body)),
            (one(), one()).prop_map(|(left, right)| Bar(left, right)),
            (one(), constraint()).prop_map(|(body, constraint)| Constrained(body, constraint)),
            (path(), one()).prop_map(|(subject, body)| Anchored(subject, body)),
        ]
        .boxed()
    })
}

fn type_group(types: &Any<Type>) -> Any<TypeGroup> {
    let parameter = (maybe(select(&[Sign::Plus, Sign::Minus][..])), binding());
    let head =
        (name(), vec(parameter, 0..3)).prop_map(|(name, parameters)| Head { name, parameters });
    let branch = (
        any::<bool>(),
        prop_oneof![block(types).prop_map(Node::unplaced), types.clone()],
    )
        .prop_map(|(is_mutable, body)| Branch { is_mutable, body });
    let data = (
        any::<bool>(),
        head.clone(),
        vec(branch, 0..3),
        maybe(types.clone()),
    )
        .prop_map(|(is_mutable, head, branches, adopts)| Data {
            is_mutable,
            head,
            branches,
            adopts,
        });
    let fact =
        (vec(constraint(types), 0..2), constraint(types)).prop_map(|(premises, conclusion)| Fact {
            premises,
            conclusion,
        });
    prop_oneof![
        vec(data, 1..3).prop_map(TypeGroup::Data),
        (head.clone(), kind(), boxed(types))
            .prop_map(|(head, kind, body)| TypeGroup::Alias(head, kind, body)),
        (head, kind(), vec(fact, 0..3))
            .prop_map(|(head, kind, facts)| TypeGroup::Abstract(head, kind, facts)),
    ]
    .boxed()
}

fn patterns(types: Any<Type>) -> Any<Pattern> {
    use PatternForm::{As, Ascribe, Construct, Tuple, Variable};
    let leaf = prop_oneof![
        select(vec![PatternForm::Any, Tuple(Vec::new())]),
        name().prop_map(Variable)
    ];
    tree(2, leaf, move |inner| {
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(Tuple),
            (constructor(), vec((lower(), inner.clone()), 0..3))
                .prop_map(|(it, fields)| Construct(it, fields)),
            (boxed(&inner), name()).prop_map(|(it, name)| As(it, name)),
            (boxed(&inner), boxed(&types)).prop_map(|(it, annotation)| Ascribe(it, annotation)),
        ]
        .boxed()
    })
}

/// The strategies that expressions are built from.
#[derive(Clone)]
struct Parts {
    types: Any<Type>,
    groups: Any<TypeGroup>,
    patterns: Any<Pattern>,
}

impl Parts {
    fn definitions(&self, values: &Any<Expr>) -> Any<Definitions> {
        let builtin = (boxed(&self.types), name())
            .prop_map(|(declared, name)| Defined::Builtin(declared, name));
        let value = prop_oneof![9 => values.clone().prop_map(Defined::Expr), 1 => builtin];
        let definition = (self.patterns.clone(), value)
            .prop_map(|(pattern, value)| Definition { pattern, value });
        (any::<bool>(), vec(definition, 1..3))
            .prop_map(|(is_recursive, definitions)| Definitions {
                is_recursive,
                definitions,
            })
            .boxed()
    }

    fn function(&self, inner: &Any<Expr>) -> Any<Function> {
        (
            vec(binding(), 0..2),
            vec(constraint(&self.types), 0..2),
            self.types.clone(),
            self.types.clone(),
            inner.clone(),
        )
            .prop_map(
                |(quantifiers, constraints, domain, codomain, body)| Function {
                    quantifiers,
                    constraints,
                    domain,
                    codomain,
                    body,
                },
            )
            .boxed()
    }

    fn loops(&self, inner: &Any<Expr>) -> Any<Loop> {
        let direction = select(
            &[
                Direction::To,
                Direction::Downto,
                Direction::Below,
                Direction::Above,
            ][..],
        );
        let range = (name(), inner.clone(), direction, inner.clone()).prop_map(
            |(index, first, direction, bound)| LoopHeader::For {
                index,
                first,
                direction,
                bound,
            },
        );
        (
            maybe(self.types.clone()),
            prop_oneof![inner.clone().prop_map(LoopHeader::While), range],
            inner.clone(),
        )
            .prop_map(|(preserving, header, body)| Loop {
                preserving,
                header,
                body,
            })
            .boxed()
    }

    fn compound(&self, inner: Any<Expr>) -> Any<ExprForm> {
        use ExprForm::*;
        let (one, a_type) = (|| boxed(&inner), || boxed(&self.types));
        let step = prop_oneof![
            inner.clone().prop_map(Statement::Do),
            self.definitions(&inner).prop_map(Statement::Let),
            binding().prop_map(Statement::LetFlex),
            self.groups.clone().prop_map(Statement::Types),
        ];
        let binary = select(&[Call as fn(_, _) -> _, Give, Take, Adopts][..]);
        prop_oneof![
            1 => vec(inner.clone(), 2..4).prop_map(Tuple),
            1 => (constructor(), vec((lower(), inner.clone()), 0..3)).prop_map(|(it, fields)| Construct(it, fields)),
            1 => (one(), lower()).prop_map(|(block, field)| Read(block, field)),
            1 => (one(), lower(), one()).prop_map(|(block, field, value)| Write(block, field, value)),
            1 => (one(), constructor()).prop_map(|(block, it)| Retag(block, it)),
            1 => boxed(&self.function(&inner)).prop_map(Function),
            4 => (binary, one(), one()).prop_map(|(form, left, right)| form(left, right)),
            1 => (one(), vec((maybe(name()), self.types.clone()), 1..3)).prop_map(|(it, all)| Instantiate(it, all)),
            1 => (word(&["!", "?+", "~*"]), one()).prop_map(|(operator, it)| Prefix(operator, it)),
            1 => one().prop_map(Negate),
            4 => (one(), word(INFIX), one()).prop_map(|(left, operator, right)| Infix(left, operator, right)),
            2 => (vec(step, 1..3), one()).prop_map(|(steps, last)| Sequence(steps, last)),
            4 => (one(), one(), maybe(one())).prop_map(|(test, yes, no)| If(test, yes, no)),
            1 => (one(), vec((self.patterns.clone(), inner.clone()), 0..3)).prop_map(|(it, arms)| Match(it, arms)),
            1 => boxed(&self.loops(&inner)).prop_map(Loop),
            1 => (one(), a_type()).prop_map(|(it, annotation)| Ascribe(it, annotation)),
            1 => a_type().prop_map(Assert),
            1 => (a_type(), a_type()).prop_map(|(permission, witness)| Pack(permission, witness)),
            1 => (one(), one(), one()).prop_map(|(child, parent, body)| Taking(child, parent, body)),
        ]
        .boxed()
    }

    fn expressions(self) -> Any<Expr> {
        let leaf = prop_oneof![
            select(vec![
                ExprForm::Fail,
                ExprForm::Tuple(Vec::new()),
                ExprForm::Integer(i64::MAX)
            ]),
            path().prop_map(ExprForm::Variable),
        ];
        tree(4, leaf, move |inner| self.compound(inner))
    }
}

/// Files that follow the grammar, and are mostly nonsense.
pub fn files(kind: FileKind) -> Any<File> {
    let types = types();
    let parts = Parts {
        groups: type_group(&types),
        patterns: patterns(types.clone()),
        types,
    };
    let values = match kind {
        FileKind::Implementation => parts
            .definitions(&parts.clone().expressions())
            .prop_map(ItemForm::Values)
            .boxed(),
        FileKind::Interface => (name(), parts.types)
            .prop_map(|(name, it)| ItemForm::Signature(name, it))
            .boxed(),
    };
    let item = prop_oneof![1 => lower().prop_map(ItemForm::Open), 2 => parts.groups.prop_map(ItemForm::Types), 6 => values];
    vec(item.prop_map(Node::unplaced), 1..3)
        .prop_map(|items| File { items })
        .boxed()
}
