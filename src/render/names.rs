//! The permissions of a run as the user wrote them, and sentences about them.

use mezzo_checker::{PermissionNames, Report, Session};
use mezzo_kernel::{Exchange, Name, unwrapped};
use mezzo_semantics::Fault;
use mezzo_syntax::{FileId, Sources, Span};
use serde::Serialize;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// How much of an expression a sentence quotes, in characters.
const QUOTE_WIDTH: usize = 48;

/// Names each file when it is first asked about, so a run that shows nothing pays nothing.
#[derive(Default)]
pub struct Names {
    /// An erased run has no permissions to name.
    checked: Option<(RefCell<Session>, Report)>,
    files: RefCell<BTreeMap<FileId, Rc<PermissionNames>>>,
}

impl Names {
    pub fn new(session: Session, report: Report) -> Self {
        Self {
            checked: Some((RefCell::new(session), report)),
            files: RefCell::default(),
        }
    }

    pub fn of(&self, file: FileId) -> Rc<PermissionNames> {
        let find = || match &self.checked {
            Some((session, report)) => session.borrow_mut().permission_names(report, file).into(),
            None => Rc::default(),
        };
        Rc::clone(self.files.borrow_mut().entry(file).or_insert_with(find))
    }

    /// The permission that a fault finds consumed, as the subject of a sentence.
    pub fn consumed_at(&self, fault: &Fault) -> Option<String> {
        let (file, handle) = fault.handle?;
        let names = self.of(file);
        let name = names.handles.get(&handle)?;
        // A fault does not tell which writes have run, so a type that one changes is left unsaid.
        let mut updates = names.updates.values();
        let may_differ = updates.any(|(it, after)| *it == handle && after.text != name.text);
        Some(match (&name.ammunition_of, name.text.split_once(" @ ")) {
            (Some(wand), _) => format!("the ammunition of `{wand}`"),
            (_, Some((block, _))) if may_differ => format!("the permission for `{block}`"),
            _ => format!("`{}`", name.text),
        })
    }

    /// What the call at a place takes, and perhaps what it gives, as a sentence.
    pub fn call_at(&self, span: Span, sources: &Sources, with_result: bool) -> Option<String> {
        let names = self.of(span.file);
        // The calls that a loop stands for share its place.
        let calls = names.calls.values().filter(|it| it.span == span);
        let call = calls.min_by_key(|it| (it.takes.is_empty(), it.site))?;
        let mut deal = Deal::of(call);
        deal.gives.retain(|_| with_result);
        deal.sentence(&quote(span, sources), &call.callee)
    }
}

/// What a step does with permissions. One that it takes and gives back is only borrowed.
#[derive(Clone, Default, Serialize)]
pub struct Deal {
    #[serde(serialize_with = "texts")]
    pub takes: Vec<Name>,
    #[serde(serialize_with = "texts")]
    pub borrows: Vec<Name>,
    #[serde(serialize_with = "texts")]
    pub gives: Vec<Name>,
}

fn texts<S: serde::Serializer>(names: &[Name], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(names.iter().map(|name| &name.text))
}

impl Deal {
    pub fn of(call: &Exchange) -> Self {
        Self::between(&call.takes, call.gives.clone())
    }

    pub fn between(taken: &[Name], gives: Vec<Name>) -> Self {
        let mut deal = Self {
            gives,
            ..Self::default()
        };
        for name in taken {
            match deal.gives.iter().position(|it| it.text == name.text) {
                Some(position) => deal.borrows.push(deal.gives.remove(position)),
                None => deal.takes.push(name.clone()),
            }
        }
        deal
    }

    /// Whether the permissions are others afterwards.
    pub fn is_a_change(&self) -> bool {
        !self.takes.is_empty() || !self.gives.is_empty()
    }

    /// "`f x` takes `p` and `q`, and gives `r`", unless there is nothing to say.
    pub fn sentence(&self, subject: &str, callee: &str) -> Option<String> {
        let parts = [
            ("takes", &self.takes),
            ("borrows", &self.borrows),
            ("gives", &self.gives),
        ];
        let parts = parts.iter().filter(|(_, names)| !names.is_empty());
        let clauses = parts.map(|(verb, names)| format!("{verb} {}", listed(names, callee)));
        let clauses: Vec<_> = clauses.collect();
        (!clauses.is_empty()).then(|| format!("{subject} {}", joined(&clauses, ", and ")))
    }
}

/// "`p`, `q` and its ammunition", where "it" is the callee.
pub fn listed(names: &[Name], callee: &str) -> String {
    let phrase = |name: &Name| match &name.ammunition_of {
        Some(wand) if wand == callee => "its ammunition".to_owned(),
        _ => format!("`{}`", name.text),
    };
    joined(&names.iter().map(phrase).collect::<Vec<_>>(), " and ")
}

fn joined(items: &[String], last_link: &str) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => others.join(", ") + last_link + last,
        _ => items.concat(),
    }
}

/// The start of an expression, between backquotes.
pub fn quote(span: Span, sources: &Sources) -> String {
    format!(
        "`{}`",
        excerpt(unwrapped(source_of(span, sources)), QUOTE_WIDTH)
    )
}

pub fn source_of(span: Span, sources: &Sources) -> &str {
    let text = sources.source(span.file).text();
    text.get(span.start as usize..span.end as usize)
        .unwrap_or_default()
}

/// The start of some source, on one line of at most `width` characters.
pub fn excerpt(source: &str, width: usize) -> String {
    let words = source.split_whitespace();
    let spaced = words.flat_map(|word| [' '].into_iter().chain(word.chars()));
    let printable = spaced.skip(1).filter(|it| !it.is_control());
    let mut start: Vec<_> = printable.take(width + 1).collect();
    if start.len() > width {
        start.splice(width - 1.., ['…']);
    }
    start.into_iter().collect()
}
