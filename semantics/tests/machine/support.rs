//! A library of bare primitives, and short ways to write certificates.

use crate::sites::sites;
use mezzo_semantics::certificate::*;
use mezzo_semantics::{
    FailureKind, Fault, FaultKind, Limit, Machine, Mark, Marks, Options, Outcome, Program, Report,
    lower, lower_marked,
};
use mezzo_syntax::resolved::{Binder, Site, TypeName, Unit, Units};
use mezzo_syntax::{BundledModule, LoadOptions, Loader, Span};
use std::sync::{Arc, LazyLock};

/// A module of types and primitives. The machine reads no signature, so all are `unknown`.
macro_rules! module {
    ($name:literal, $types:literal $(, $value:literal = $builtin:literal)*) => {
        BundledModule {
            name: $name,
            interface: concat!($types $(, " val ", $value, ": unknown")*),
            implementation: concat!($types $(, " val ", $value, ": unknown = builtin ", $builtin)*),
        }
    };
}

#[rustfmt::skip]
static LIBRARY: &[BundledModule] = &[
    module!("info", ""),
    module!("bool", "data bool = False | True"),
    module!("physical", "", "(==)" = "same"),
    module!("int", "abstract int", "(+)" = "int_add", "(-)" = "int_subtract", "(/)" = "int_divide",
        "(=)" = "int_equal", "(<)" = "int_less"),
    module!("option", "data list a = Nil | Cons { head: a; tail: list a }"),
    module!("ref", "data mutable ref a = Ref { contents: a }  data box a = Box { inside: a }"),
    module!("print", "", "print" = "print", "magic" = "magic", "spawn" = "thread_spawn"),
    module!("autoarray", "abstract array m a", "vacant" = "array_vacant", "put" = "array_put",
        "lend" = "array_lend", "tighten" = "array_tighten"),
    module!("lock", "abstract lock (p: perm)", "new" = "lock_new", "acquire" = "lock_acquire",
        "release" = "lock_release"),
    module!("channel", "abstract channel a", "new" = "channel_new", "send" = "channel_send",
        "receive" = "channel_receive"),
    module!("tube", "", "new" = "tube_new", "setup" = "tube_setup", "send" = "tube_send",
        "receive" = "tube_receive"),
    module!("nest", "", "nest" = "nest_nest", "focus" = "nest_focus"),
];

static LOADER: LazyLock<Loader> = LazyLock::new(|| Loader::new(LIBRARY));

/// A program, and the certificate being written for it.
pub struct Case {
    text: String,
    files: mezzo_syntax::Program,
    pub certificate: Certificate,
    marks: Option<Marks>,
    pub options: Options,
}

/// What a run printed, on one line, and how it ended.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub output: String,
    pub report: Report,
}

impl Case {
    pub fn new(text: &str) -> Case {
        let mut files = LOADER
            .load_text("main.mz", text, &LoadOptions::default())
            .unwrap();
        files.link().unwrap();
        Case {
            text: text.into(),
            files,
            certificate: Certificate::default(),
            marks: None,
            options: Options::default(),
        }
    }

    pub fn unit(&self) -> &Unit {
        self.files.unit(self.files.root())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The outermost expression or pattern with this text. Its last occurrence if `text` ends in `$`.
    pub fn site(&self, text: &str) -> Site {
        let wanted = text.trim_end_matches('$');
        let mut found = sites(self.unit())
            .into_iter()
            .filter(|(_, span)| self.text(*span) == wanted);
        let found = if text == wanted {
            found.next()
        } else {
            found.next_back()
        };
        found.unwrap_or_else(|| panic!("nothing reads `{text}`")).0
    }

    pub fn note(&mut self, text: &str) -> &mut Note {
        self.certificate.notes.entry(self.site(text)).or_default()
    }

    pub fn step(mut self, text: &str, step: Use) -> Case {
        self.note(text).step = step;
        self
    }

    pub fn mark(mut self, handle: u32, mark: Mark) -> Case {
        let marks = self.marks.get_or_insert_default();
        marks.handles.insert(Handle(handle), mark);
        self
    }

    pub fn before(mut self, text: &str, operations: impl IntoIterator<Item = Operation>) -> Case {
        self.note(text).before.extend(operations);
        self
    }

    pub fn after(mut self, text: &str, operations: impl IntoIterator<Item = Operation>) -> Case {
        self.note(text).after.extend(operations);
        self
    }

    /// Gives the function with this body a handle for its parameter, and operations to start with.
    pub fn function(mut self, body: &str, parameter: u32, entry: Vec<Operation>) -> Case {
        let (body, all) = (self.site(body), sites(self.unit()));
        let (position, (_, inner)) = all.iter().enumerate().find(|(_, it)| it.0 == body).unwrap();
        let encloses = |span: &Span| span.start < inner.start && inner.end <= span.end;
        let (site, _) = all[..position]
            .iter()
            .rfind(|(_, span)| encloses(span))
            .unwrap();
        let step = Use::Function {
            parameter: Handle(parameter),
            entry,
        };
        self.certificate.notes.entry(*site).or_default().step = step;
        self
    }

    pub fn variable(&self, name: &str) -> Binder {
        let index = self
            .unit()
            .binders
            .iter()
            .position(|binder| binder.name == name)
            .unwrap();
        Binder {
            file: self.files.root(),
            index: index as u32,
        }
    }

    /// A type of the program, or one that it mentions.
    pub fn type_name(&self, name: &str) -> TypeName {
        let own = (0..self.unit().types.len() as u32).map(|index| TypeName {
            file: self.files.root(),
            index,
        });
        let mut all = own.chain(self.unit().imported_types.iter().copied());
        all.find(|it| self.files.definition(*it).name == name)
            .unwrap()
    }

    pub fn program(&self, is_erased: bool) -> Program {
        let (mut files, bare) = (self.files.clone(), Certificate::default());
        let units = files.link().unwrap().into_iter().map(|file| {
            let unit = files.unit(file);
            Arc::new(match &self.marks {
                _ if is_erased => lower(unit, &files, None),
                _ if file != files.root() => lower(unit, &files, Some(&bare)),
                Some(marks) => lower_marked(unit, &files, &self.certificate, marks),
                None => lower(unit, &files, Some(&self.certificate)),
            })
        });
        Program::link(units).unwrap()
    }

    /// Every run is made in the plain mode too, and the two must agree.
    fn run_as(&self, is_erased: bool) -> Run {
        let (program, mut options) = (self.program(is_erased), self.options.clone());
        let run = Run::of(&program, &options);
        options.plain = true;
        let plain = Run::of(&program, &options);
        assert!(run.report.agrees_with(&plain.report), "{run:?}\n{plain:?}");
        assert!(run.output.starts_with(&plain.output));
        run
    }

    pub fn run(&self) -> Run {
        self.run_as(false)
    }

    pub fn erased(&self) -> Run {
        self.run_as(true)
    }
}

impl Run {
    pub fn of(program: &Program, options: &Options) -> Run {
        let mut output = Vec::new();
        let report = Machine::new(program, options, &mut output).run();
        Run {
            output: String::from_utf8(output)
                .unwrap()
                .trim_end()
                .replace('\n', " "),
            report,
        }
    }

    #[track_caller]
    pub fn prints(&self, expected: &str) {
        assert_eq!(
            (&self.report.outcome, &*self.output),
            (&Outcome::Finished, expected)
        );
    }

    #[track_caller]
    pub fn faults(&self, kind: FaultKind) -> &Fault {
        match &self.report.outcome {
            Outcome::Faulted(fault) if fault.kind == kind => fault,
            other => panic!("expected {kind:?}, and the run ended in {other:?}"),
        }
    }

    #[track_caller]
    pub fn fails(&self, kind: FailureKind) -> &str {
        match &self.report.outcome {
            Outcome::Failed(failure) if failure.kind == kind => &failure.message,
            other => panic!("expected {kind:?}, and the run ended in {other:?}"),
        }
    }

    #[track_caller]
    pub fn gives_up(&self, limit: Limit) {
        let outcome = &self.report.outcome;
        assert!(
            matches!(outcome, Outcome::GaveUp(reached, _) if *reached == limit),
            "{outcome:?}"
        );
    }
}

pub fn moved(handle: u32) -> Ghost {
    Ghost::Move(Handle(handle))
}

pub fn copied(handle: u32) -> Ghost {
    Ghost::Copy(Handle(handle))
}

pub fn pack(parts: impl IntoIterator<Item = Ghost>) -> Ghost {
    Ghost::Pack {
        branch: None,
        parts: parts.into_iter().collect(),
    }
}

/// The evidence of `(| p)`.
pub fn with(permission: Ghost) -> Ghost {
    pack([Ghost::Nothing, permission])
}

pub fn bind(handle: u32, ghost: Ghost) -> Operation {
    Operation::Bind(Handle(handle), ghost)
}

/// Moves a pack, and gives its parts these handles. Zero stands for none.
pub fn unpack(source: u32, parts: impl IntoIterator<Item = u32>) -> Operation {
    let parts = parts
        .into_iter()
        .map(|part| (part > 0).then_some(Handle(part)))
        .collect();
    Operation::Unpack {
        source: moved(source),
        branch: None,
        parts,
    }
}

pub fn allocate(handle: u32) -> Use {
    Use::Allocate(Handle(handle))
}

pub fn access(handle: u32) -> Use {
    Use::Access(Handle(handle))
}

/// A call at the function's own convention. A result of zero is discarded.
pub fn call(argument: Ghost, result: u32) -> Use {
    call_through(Ghost::Nothing, argument, result)
}

pub fn call_through(function: Ghost, argument: Ghost, result: u32) -> Use {
    let result = if result == 0 {
        Destination::Discard
    } else {
        Destination::Handle(Handle(result))
    };
    Use::Call {
        function,
        argument,
        result,
        role: Role::Plain,
    }
}

pub fn coercion(parameter: u32, body: Vec<Operation>, result: Ghost) -> Coercion {
    Coercion {
        parameter: Handle(parameter),
        body,
        result,
    }
}

/// Converts a type whose last parameter alone changes.
pub fn convert(subject: Ghost, name: TypeName, arity: usize, last: Conversion) -> Ghost {
    let mut arguments = vec![Conversion::default(); arity - 1];
    arguments.push(last);
    Ghost::Convert {
        subject: Box::new(subject),
        name,
        arguments,
    }
}

pub fn forward(coercion: Coercion) -> Conversion {
    Conversion {
        forward: Some(coercion),
        backward: None,
    }
}
