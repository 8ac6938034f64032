//! The usual shape of a question: whether a function called `cast` has its signature.

use super::Question;
use super::meaning::Writer;
use crate::Program;
use crate::grammar::{Definitions, Drawer, Form, Mode, Name, Ty, Variable, binders, mode_name};

/// `val cast [variables] hypotheses => (consumes got: t, …) : result = body`
#[derive(Clone)]
pub struct Cast {
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<(Mode, Ty)>,
    /// Each is consumed.
    pub parameters: Vec<(&'static str, Ty)>,
    /// A permission that is only borrowed.
    pub frame: Option<Ty>,
    pub result: Ty,
    pub body: String,
    /// The only constructor of `got` that the body has an arm for.
    pub arm: Option<Name>,
}

impl Drawer<'_, '_> {
    /// Brings a few variables into scope, for a cast to be polymorphic in.
    pub fn generalise(&mut self) {
        for _ in 0..self.choices.among(&[0, 1, 2, 2, 3, 3, 4]) {
            let variable = self.fresh_of_any_kind();
            self.scope.push(variable);
        }
    }

    /// A type of the size of a question.
    pub fn subject(&mut self) -> Ty {
        let size = self.choices.among(&[1, 1, 2, 2, 2, 3, 3, 4]);
        self.ty(size)
    }

    /// A type and a small edit of it, in either order.
    pub fn pair_from(&mut self, ty: Ty) -> (Ty, Ty) {
        let mut edited = ty.clone();
        for _ in 0..self.choices.among(&[1, 1, 1, 1, 1, 1, 2, 0]) {
            edited = self.edit(&edited);
        }
        match self.choices.one_in(2) {
            true => (edited, ty),
            false => (ty, edited),
        }
    }
}

impl Cast {
    /// Takes `got` from one type to another, as it is.
    pub fn new(drawer: &Drawer, from: Ty, to: Ty) -> Self {
        Self {
            variables: drawer.scope.clone(),
            hypotheses: Vec::new(),
            parameters: vec![("got", from)],
            frame: None,
            result: to,
            body: "got".into(),
            arm: None,
        }
    }

    pub fn with_body(self, body: impl Into<String>) -> Self {
        let body = body.into();
        Self { body, ..self }
    }

    pub fn ty(&self) -> Ty {
        let named = |(name, ty): &(&str, Ty)| {
            Form::Consumes.of([Form::Named.of([Ty::value(name), ty.clone()])])
        };
        let mut domain = match &self.parameters[..] {
            [only] => named(only),
            all => Form::Tuple.of(all.iter().map(named)),
        };
        if let Some(frame) = &self.frame {
            domain = Form::Bar.of([domain, frame.clone()]);
        }
        for (mode, subject) in &self.hypotheses {
            domain = Form::Constrained(*mode).of([domain, subject.clone()]);
        }
        Form::Arrow
            .of([domain, self.result.clone()])
            .for_all(&self.variables)
    }

    /// Its definition, to follow `val` or `let`.
    pub fn definition(&self) -> String {
        self.definition_as("cast")
    }

    pub fn definition_as(&self, name: &str) -> String {
        let mut text = format!("{name} {}", binders(&self.variables));
        for (mode, subject) in &self.hypotheses {
            text += &format!("{} {subject} => ", mode_name(*mode));
        }
        let parameter = |(name, ty): &(&str, Ty)| format!("consumes {name}: {ty}");
        let parameters: Vec<_> = self.parameters.iter().map(parameter).collect();
        let frame = self.frame.as_ref().map(|frame| format!(" | {frame}"));
        let (parameters, frame) = (parameters.join(", "), frame.unwrap_or_default());
        text + &format!(
            "({parameters}{frame})\n  : {} =\n  {}",
            self.result, self.body
        )
    }

    pub fn program(&self, types: &Definitions) -> Program {
        Program::new(format!(
            "{}val {}\n",
            types.spell("", ""),
            self.definition()
        ))
    }

    /// Code that calls it, and uses what comes back.
    pub fn client(&self, drawer: &mut Drawer) -> Option<String> {
        let times = self.parameters.len().min(2);
        Writer::new(drawer.choices, &drawer.types)
            .favouring(self.arm.clone())
            .using("cast", &self.ty(), times)
    }

    /// Asks it at the top level, or now and then with all its definitions local.
    pub fn ask(&self, topic: &'static str, drawer: &mut Drawer) -> Question {
        // An ill-formed program often has no type to speak of, and is accepted only if it claims none.
        if drawer.is_ill_formed && self.body != "got" && drawer.choices.one_in(3) {
            return Self {
                result: Form::Unknown.leaf(),
                ..self.clone()
            }
            .ask_as_it_is(topic, drawer);
        }
        self.ask_as_it_is(topic, drawer)
    }

    fn ask_as_it_is(&self, topic: &'static str, drawer: &mut Drawer) -> Question {
        let (client, types) = (self.client(drawer), &drawer.types);
        if types.0.is_empty() || !drawer.choices.one_in(8) {
            return Question::new(topic, self.program(types), types, &self.ty())
                .with_client(client);
        }
        let start = format!(
            "val () =\n{}let {} in\n",
            types.spell("let ", " in"),
            self.definition()
        );
        let mut question = Question::new(
            topic,
            Program::new(format!("{start}()\n")),
            types,
            &self.ty(),
        );
        question.judgment.meaning = client.map(|client| Program::new(start + &client));
        question
    }
}
