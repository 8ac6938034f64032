//! Tells a run as the steps of the user's own file that change something.
//!
//! A call to another file is one such step, told when it returns. Each goes on for as long as the
//! machine only takes evidence apart, so that it ends with the permissions under their own names.

use super::calls::{Call, Calls, is_primitive};
use super::handles::Handles;
use super::summary::Summary;
use super::tracer::Moment;
use crate::render::SourceLocation;
use crate::render::names::{Deal, listed, quote};
use mezzo_kernel::Name;
use mezzo_semantics::Rule;
use mezzo_semantics::certificate::Handle;
use mezzo_semantics::trace::{Change, Standing};
use mezzo_syntax::{Program, Span};
use std::collections::BTreeMap;

pub struct Narrator<'a> {
    program: &'a Program,
    pub handles: Handles<'a>,
    calls: BTreeMap<usize, Calls>,
    /// What the ghost steps just taken have packed for the next real one.
    gathered: Vec<Name>,
    draft: Option<Draft<'a>>,
}

/// A summary that later steps may still add to.
struct Draft<'a> {
    step: u64,
    thread: usize,
    depth: usize,
    span: Span,
    plot: Plot<'a>,
    /// The handles that it has emptied, and those that it has filled and left so.
    emptied: Vec<Name>,
    filled: Vec<(Handle, Name)>,
}

enum Plot<'a> {
    Told(String, Deal),
    /// A permission is taken apart, as by a pattern.
    Opening,
    /// Another file, or a new thread, calls this function.
    Callback(&'a str),
    /// A call has changed nothing, so neither does taking its result apart.
    Silent,
}

impl<'a> Narrator<'a> {
    pub fn new(program: &'a Program, handles: Handles<'a>) -> Self {
        Self {
            program,
            handles,
            calls: BTreeMap::new(),
            gathered: Vec::new(),
            draft: None,
        }
    }

    /// Takes in a step, and gives the summary that was over with the step before.
    pub fn follow(&mut self, moment: &Moment<'a>, changes: &[Change]) -> Option<Summary<'a>> {
        self.handles.note_fillings(moment, changes);
        let mut closed = None;
        if !self.draft.as_ref().is_some_and(|it| it.goes_on(moment)) {
            closed = self.close();
            let plot = self.plot(moment, changes);
            self.draft = plot.map(|(span, plot)| Draft::new(moment, span, plot));
        }
        self.extend_draft(moment, changes);
        self.handles.note_update(moment);
        closed
    }

    /// As [`Self::follow`], for the step that ends the run.
    pub fn conclude(&mut self, moment: &Moment, span: Span, text: String) -> Option<Summary<'a>> {
        let closed = self.close();
        let text = match moment.printed() {
            Some(printed) => format!("prints {printed}; {text}"),
            None => text,
        };
        self.draft = Some(Draft::new(moment, span, Plot::Told(text, Deal::default())));
        closed
    }

    /// Ends the summary under way. One that turns out to change nothing is dropped.
    pub fn close(&mut self) -> Option<Summary<'a>> {
        let draft = self.draft.take()?;
        let filled = draft.filled.into_iter().map(|(_, name)| name).collect();
        let found = Deal::between(&draft.emptied, filled);
        let (text, deal) = match draft.plot {
            Plot::Told(text, deal) => (text, deal),
            Plot::Silent => return None,
            _ if found.gives.is_empty() => return None,
            Plot::Callback(function) => {
                let given = listed(&found.gives, "");
                (format!("`{function}` is called with {given}"), found)
            }
            Plot::Opening if found.takes.is_empty() => return None,
            Plot::Opening => {
                let (whole, parts) = (listed(&found.takes, ""), listed(&found.gives, ""));
                let subject = self.quote(draft.span);
                (format!("{subject} opens {whole} into {parts}"), found)
            }
        };
        Some(Summary {
            step: draft.step,
            thread: draft.thread,
            span: draft.span,
            text,
            place: SourceLocation::of(draft.span, self.program.sources()),
            deal,
        })
    }

    fn is_own(&self, standing: &Standing) -> bool {
        standing.function.is_some() && standing.file == Some(self.program.root())
    }

    fn quote(&self, span: Span) -> String {
        quote(span, self.program.sources())
    }

    /// The handles that a step empties, or else fills, but for the duplicable ones.
    fn moved(&self, moment: &Moment, changes: &[Change], fills: bool) -> Vec<(Handle, Name)> {
        let named = |change: &Change| {
            let (handle, scope) = match change {
                Change::Consumed(handle, _) if !fills => (*handle, moment.taking()),
                Change::Filled(handle, _) if fills => (*handle, moment.filling()),
                _ => return None,
            };
            let name = self.handles.name(scope, handle)?;
            handle.zip((!name.is_duplicable).then_some(name))
        };
        changes.iter().filter_map(named).collect()
    }

    fn extend_draft(&mut self, moment: &Moment, changes: &[Change]) {
        let Some(mut draft) = self.draft.take() else {
            return;
        };
        draft.step = moment.number;
        if matches!(draft.plot, Plot::Opening | Plot::Callback(_)) {
            if self.is_own(&moment.before) {
                for (handle, name) in self.moved(moment, changes, false) {
                    match draft.filled.iter().position(|it| it.0 == handle) {
                        Some(position) => _ = draft.filled.remove(position),
                        None => draft.emptied.push(name),
                    }
                }
            }
            if moment.after.is_some_and(|it| self.is_own(&it)) {
                draft.filled.extend(self.moved(moment, changes, true));
            }
        }
        self.draft = Some(draft);
    }

    /// What starts with this step, if anything does.
    fn plot(&mut self, moment: &Moment<'a>, changes: &[Change]) -> Option<(Span, Plot<'a>)> {
        let (rule, thread) = (moment.step.rule, moment.step.thread);
        let is_own = self.is_own(&moment.before);
        let mut calls = self.calls.remove(&thread).unwrap_or_default();
        if is_own {
            calls.start(moment);
        }
        calls.note_effects(rule, changes);
        let printing = moment.printed().map(|printed| {
            let span = calls.innermost().map_or(moment.step.span, |it| it.span);
            told(span, format!("{} prints {printed}", self.quote(span)))
        });
        let has_result = (rule == Rule::Return || is_primitive(rule))
            && moment.after.is_some_and(|it| self.is_own(&it));
        let returns = self.returns(moment, &mut calls);
        let plot = merged(printing, returns)
            .or_else(|| self.entry(moment, &mut calls))
            .or_else(|| is_own.then(|| self.own_step(moment, changes, &mut calls))?)
            .or_else(|| has_result.then_some((moment.step.span, Plot::Silent)));
        if rule != Rule::Exit {
            self.calls.insert(thread, calls);
        }
        if is_own {
            self.gather(moment, changes);
        }
        plot
    }

    fn gather(&mut self, moment: &Moment, changes: &[Change]) {
        let is_kept = |change: &Change| matches!(change, Change::Filled(Some(_), _));
        if !moment.step.rule.is_ghost() {
            self.gathered.clear();
        } else if !changes.iter().any(is_kept) {
            let moved = self.moved(moment, changes, false);
            self.gathered.extend(moved.into_iter().map(|it| it.1));
        }
    }

    fn deal(&self, call: &Call) -> (Deal, String) {
        let names = self.handles.names.of(call.span.file);
        let exchange = names.calls.get(&call.site);
        exchange.map_or_else(Default::default, |it| (Deal::of(it), it.callee.clone()))
    }

    /// The calls that return with this step. What one of the file's own takes has been told.
    fn returns(&self, moment: &Moment, calls: &mut Calls) -> Option<(Span, Plot<'a>)> {
        let mut plot = None;
        while let Some((call, has_effects)) = calls.finish(moment) {
            let (mut deal, callee) = self.deal(&call);
            let text = if call.is_own == Some(true) {
                deal.gives.append(&mut deal.borrows);
                deal.takes.clear();
                (!call.is_tail && deal.is_a_change()).then(|| {
                    let given = listed(&deal.gives, "");
                    format!("{} returns, and gives {given}", self.quote(call.span))
                })
            } else {
                (deal.is_a_change() || has_effects).then(|| {
                    let subject = self.quote(call.span);
                    let sentence = deal.sentence(&subject, &callee);
                    sentence.unwrap_or_else(|| format!("{subject} changes the heap"))
                })
            };
            plot = merged(plot, text.map(|text| (call.span, Plot::Told(text, deal))));
        }
        plot
    }

    /// A step into a function of the file's own.
    fn entry(&self, moment: &Moment<'a>, calls: &mut Calls) -> Option<(Span, Plot<'a>)> {
        let enters = matches!(moment.step.rule, Rule::Call | Rule::TailCall);
        let after = moment.after.filter(|_| enters)?;
        let (function, is_own) = (after.function?, self.is_own(&after));
        let Some(call) = calls.innermost().filter(|it| it.is_own.is_none()) else {
            let (_, span) = after.next.filter(|_| is_own)?;
            return Some((span, Plot::Callback(function)));
        };
        call.is_own = Some(is_own);
        if !is_own || call.is_tail && function == "<loop>" {
            return None;
        }
        let (mut deal, callee) = self.deal(call);
        deal.gives.clear();
        let text = deal.sentence(&self.quote(call.span), &callee)?;
        Some((call.span, Plot::Told(text, deal)))
    }

    /// A step of the file's own that is no call.
    fn own_step(
        &self,
        moment: &Moment<'a>,
        changes: &[Change],
        calls: &mut Calls,
    ) -> Option<(Span, Plot<'a>)> {
        let span = moment.step.span;
        let names = |fills| {
            self.moved(moment, changes, fills)
                .into_iter()
                .map(|it| it.1)
        };
        let deal = match moment.step.rule {
            Rule::Unpack | Rule::Disclose | Rule::Demand => return Some((span, Plot::Opening)),
            Rule::Construct | Rule::Take => Deal::between(&[], names(true).collect()),
            Rule::Give => {
                let taken: Vec<_> = self.gathered.iter().cloned().chain(names(false)).collect();
                Deal::between(&taken, Vec::new())
            }
            Rule::Write | Rule::Retag => {
                let Some((handle, after)) = self.handles.update(moment) else {
                    return Some(told(span, format!("{} changes the heap", self.quote(span))));
                };
                let before = self.handles.name(moment.taking(), Some(handle));
                Deal::between(before.as_slice(), vec![after])
            }
            Rule::Return if calls.innermost().is_none_or(|it| it.is_own != Some(true)) => {
                let deal = Deal::between(&[], self.gathered.clone());
                let subject = format!("`{}` returns, and", moment.before.function?);
                return Some((span, Plot::Told(deal.sentence(&subject, "")?, deal)));
            }
            _ => return None,
        };
        let text = deal.sentence(&self.quote(span), "")?;
        Some((span, Plot::Told(text, deal)))
    }
}

fn told<'a>(span: Span, text: String) -> (Span, Plot<'a>) {
    (span, Plot::Told(text, Deal::default()))
}

/// Two things that happen in one step, at the place of the later.
fn merged<'a>(
    earlier: Option<(Span, Plot<'a>)>,
    later: Option<(Span, Plot<'a>)>,
) -> Option<(Span, Plot<'a>)> {
    match (earlier, later) {
        (Some((_, Plot::Told(first, mut deal))), Some((span, Plot::Told(second, last)))) => {
            deal.takes.extend(last.takes);
            deal.borrows.extend(last.borrows);
            deal.gives = last.gives;
            Some((span, Plot::Told(format!("{first}; {second}"), deal)))
        }
        (earlier, later) => later.or(earlier),
    }
}

impl<'a> Draft<'a> {
    fn new(moment: &Moment, span: Span, plot: Plot<'a>) -> Self {
        Self {
            step: moment.number,
            thread: moment.step.thread,
            depth: moment.depth_after(),
            span,
            plot,
            emptied: Vec::new(),
            filled: Vec::new(),
        }
    }

    /// Whether a step only takes evidence apart. A deeper one does so for a `demand`.
    fn goes_on(&self, moment: &Moment) -> bool {
        use Rule::{Demand, Disclose, MatchBlock, MatchTuple, Pin, Seal, Unpack};
        let rule = moment.step.rule;
        let opens = matches!(rule, Unpack | Disclose | Seal | Pin | MatchTuple | Demand)
            || rule == MatchBlock && matches!(self.plot, Plot::Opening);
        moment.step.thread == self.thread && (opens || moment.before.depth > self.depth)
    }
}
