//! `while` and `for`, as local recursive functions.

use super::functions::Arrow;
use super::{Meaning, Resolver, scope_error};
use crate::resolved::*;
use crate::surface::{self, Direction, LoopHeader, Name};
use crate::{Span, codes};

/// What the parts of one loop share.
#[derive(Clone, Copy)]
struct Frame {
    /// The loop up to its body.
    span: Span,
    function: Binder,
}

/// The variables of a `for`.
#[derive(Clone, Copy)]
struct Range {
    index: Binder,
    first: Binder,
    bound: Binder,
    is_rising: bool,
    includes_bound: bool,
}

impl<'a> Resolver<'a> {
    pub(super) fn loop_expression(
        &mut self,
        span: Span,
        written: &'a surface::Loop,
    ) -> Option<ExprForm> {
        let (LoopHeader::While(last) | LoopHeader::For { bound: last, .. }) = &written.header;
        let span = span.to(last.span);
        let frame = Frame {
            span,
            function: self.unnamed_variable(span),
        };
        let preserved = written
            .preserving
            .as_ref()
            .map(|it| self.closed(it, Kind::Perm));
        match &written.header {
            LoopHeader::While(condition) => {
                Some(self.while_loop(frame, preserved, condition, &written.body))
            }
            LoopHeader::For {
                index,
                first,
                direction,
                bound,
            } => self.scoped(|resolver| {
                resolver.for_loop(
                    frame,
                    preserved,
                    (index, first, *direction, bound),
                    &written.body,
                )
            }),
        }
    }

    /// `let rec loop (| p) : () = if condition then (body; loop ()) in loop ()`
    fn while_loop(
        &mut self,
        frame: Frame,
        preserved: Option<Type>,
        condition: &'a surface::Expr,
        body: &'a surface::Expr,
    ) -> ExprForm {
        let (condition, body) = (self.expression(condition), self.expression(body));
        let (again, start) = (self.unit_value(frame.span), self.unit_value(frame.span));
        let again = self.enter(frame, again);
        let round = self.round(frame, condition, body, again);
        let domain = beside(unit_type(frame.span), preserved);
        let definition = self.loop_function(frame, Vec::new(), domain, round);
        ExprForm::Sequence(vec![definition], self.enter(frame, start).into())
    }

    /// `let rec loop (i: int | p) : () = if i < bound then (body; loop (i + 1)) in loop first`
    fn for_loop(
        &mut self,
        frame: Frame,
        preserved: Option<Type>,
        (index, first, direction, bound): (
            &'a Name,
            &'a surface::Expr,
            Direction,
            &'a surface::Expr,
        ),
        body: &'a surface::Expr,
    ) -> Option<ExprForm> {
        let mut steps = Vec::new();
        let range = Range {
            first: self.evaluate(first, &mut steps),
            bound: self.evaluate(bound, &mut steps),
            index: self.bind_variable(index),
            is_rising: matches!(direction, Direction::To | Direction::Below),
            includes_bound: matches!(direction, Direction::To | Direction::Downto),
        };
        let body = self.expression(body);
        let condition = self.within(frame, range, range.includes_bound)?;
        let again = self.next_index(frame, range)?;
        let round = self.round(frame, condition, body, again);
        let domain = beside(self.index_type(index.span, range)?, preserved);
        steps.push(self.loop_function(frame, vec![range.index], domain, round));
        let start = self.variable(first.span, range.first);
        Some(ExprForm::Sequence(steps, self.enter(frame, start).into()))
    }

    /// `i < bound`, or one of its three variants.
    fn within(&mut self, frame: Frame, range: Range, includes_bound: bool) -> Option<Expr> {
        let operator = match (range.is_rising, includes_bound) {
            (true, false) => "<",
            (true, true) => "<=",
            (false, false) => ">",
            (false, true) => ">=",
        };
        let bound = self.variable(frame.span, range.bound);
        self.on_index(frame, range, operator, bound)
    }

    /// `loop (i + 1)`, unless `i` has reached the bound, past which it might overflow.
    fn next_index(&mut self, frame: Frame, range: Range) -> Option<Expr> {
        let one = self.expr(frame.span, ExprForm::Integer(1));
        let next = self.on_index(frame, range, if range.is_rising { "+" } else { "-" }, one)?;
        let again = self.enter(frame, next);
        if !range.includes_bound {
            return Some(again);
        }
        let has_more = self.within(frame, range, false)?;
        Some(self.when(frame, has_more, again))
    }

    /// `i op operand`, with the prelude's operator even if the program has hidden it.
    fn on_index(
        &mut self,
        Frame { span, .. }: Frame,
        range: Range,
        operator: &str,
        operand: Expr,
    ) -> Option<Expr> {
        let meaning = self.surroundings.prelude.names.get(operator).copied();
        let operator = self.implicit_operator(span, operator, meaning)?;
        let (operator, index) = (
            self.variable(span, operator),
            self.variable(span, range.index),
        );
        let call = self.binary_call(span, operator, [index, operand]);
        Some(self.expr(span, call))
    }

    /// `i: int`, and where arithmetic is tracked, that `i` is not before the first index.
    fn index_type(&mut self, span: Span, range: Range) -> Option<Type> {
        let at = |form| Type { span, form };
        let Some(&Meaning::Type(int)) = self.surroundings.prelude.names.get("int") else {
            return self.missing_for_sugar(span, "int");
        };
        self.import(Meaning::Type(int));
        let index = at(TypeForm::Named(
            range.index,
            at(TypeForm::Apply(int, Vec::new())).into(),
        ));
        let invariant = self.surroundings.has_refined_operators.then(|| {
            let order = if range.is_rising {
                Comparison::LessOrEqual
            } else {
                Comparison::GreaterOrEqual
            };
            at(TypeForm::Arithmetic(
                order,
                Term::Variable(range.first).into(),
                Term::Variable(range.index).into(),
            ))
        });
        Some(beside(index, invariant))
    }

    /// An operator that sugar calls.
    pub(super) fn implicit_operator(
        &mut self,
        span: Span,
        name: &str,
        meaning: Option<Meaning>,
    ) -> Option<Binder> {
        let Some(Meaning::Variable(binder)) = meaning else {
            return self.missing_for_sugar(span, name);
        };
        self.import(Meaning::Variable(binder));
        Some(binder)
    }

    fn missing_for_sugar<T>(&mut self, span: Span, name: &str) -> Option<T> {
        let message = format!("this needs `{name}` of the module `int`, which is not in scope");
        self.report(scope_error(codes::UNBOUND_NAME, span, message));
        None
    }

    /// `if condition then (body; again)`
    fn round(&mut self, frame: Frame, condition: Expr, body: Expr, again: Expr) -> Expr {
        let both = self.expr(
            body.span,
            ExprForm::Sequence(vec![Statement::Do(body)], again.into()),
        );
        self.when(frame, condition, both)
    }

    /// `if condition then action`
    fn when(&mut self, frame: Frame, condition: Expr, action: Expr) -> Expr {
        let otherwise = self.unit_value(frame.span);
        self.expr(
            frame.span,
            ExprForm::If(condition.into(), action.into(), otherwise.into()),
        )
    }

    /// `loop argument`
    fn enter(&mut self, frame: Frame, argument: Expr) -> Expr {
        let function = self.variable(frame.span, frame.function);
        self.expr(frame.span, ExprForm::Call(function.into(), argument.into()))
    }

    /// `let rec loop (domain) : () = body`
    fn loop_function(
        &mut self,
        Frame { span, function }: Frame,
        names: Vec<Binder>,
        domain: Type,
        body: Expr,
    ) -> Statement {
        let parameter = self.parameter(&domain);
        let form = Arrow {
            names,
            domain,
            codomain: unit_type(span),
        }
        .into();
        let definition = Function {
            signature: Type { span, form },
            parameter,
            body,
            is_loop: true,
        };
        Statement::LetRec(vec![(
            function,
            self.expr(span, ExprForm::Function(definition.into())),
        )])
    }
}

fn unit_type(span: Span) -> Type {
    Type {
        span,
        form: TypeForm::Tuple(Vec::new()),
    }
}

/// `(left | permission)`, or `left` alone.
fn beside(left: Type, permission: Option<Type>) -> Type {
    match permission {
        Some(permission) => Type {
            span: permission.span,
            form: TypeForm::Bar(left.into(), permission.into()),
        },
        None => left,
    }
}
