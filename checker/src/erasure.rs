//! From a derivation to a certificate: the types go, and so does whatever needs no evidence.
//!
//! It does not need the kernel's verdict, so a refused derivation can be shown to the machine too.

use mezzo_kernel::Ownership;
use mezzo_kernel::derivation::{
    self as typed, Action, Derivation, Handle, Line, Many, Outcome, Proof, ProofId, Slot, Source,
    Step, Variable,
};
use mezzo_semantics::certificate::{
    self as erased, Adapter, Certificate, Coercion, Conversion, Destination, Ghost, ONE_SHOT,
    Operation, Shape, Use,
};
use mezzo_semantics::{Mark, Marks};
use mezzo_syntax::resolved::{Binder, Kind, Site, TypeName, Unit};
use rustc_hash::FxHashMap;

/// What the machine is told beside the derivation. No typing depends on it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// The arithmetic facts that the machine tests, by the number of a [`Step::Probe`].
    pub claims: Vec<Operation>,
    /// Where the parameters of each type lie in its evidence.
    pub shapes: Vec<(TypeName, Shape)>,
    roles: FxHashMap<Site, Role>,
}

/// Chooses the label of a fault at a call.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    /// A one-shot function, with the handle of its ammunition.
    OneShot(Handle),
    Stop,
}

impl Remarks {
    pub fn note_role(&mut self, call: Site, role: Option<Role>) {
        match role {
            Some(role) => self.roles.insert(call, role),
            None => self.roles.remove(&call),
        };
    }
}

/// Where the evidence of a permission is at run time.
#[derive(Clone, Copy, Default)]
enum Evidence {
    #[default]
    Nothing,
    Owned(erased::Handle),
    /// Another permission has the same place, so it is only ever copied.
    Shared(erased::Handle),
    Imported(Binder),
}

#[derive(Clone, Copy, Default)]
struct Uses {
    is_moved: bool,
    is_shared: bool,
}

struct Eraser<'d> {
    unit: &'d Unit,
    derivation: &'d Derivation,
    remarks: &'d Remarks,
    ownership: &'d Ownership,
    /// By the derivation's handles.
    evidence: Vec<Evidence>,
    uses: Vec<Uses>,
    is_proof_used: Vec<bool>,
    places: u32,
    latest_access: Evidence,
    built_exports: usize,
    certificate: Certificate,
}

/// A copy shares the place of its original, unless that is moved somewhere. Finding such a move
/// takes one pass, so then there is a second.
pub(crate) fn erase(
    unit: &Unit,
    derivation: &Derivation,
    remarks: &Remarks,
    ownership: &Ownership,
) -> (Certificate, Marks) {
    let handles = derivation.weightless.len();
    let pass = |uses| {
        let mut eraser = Eraser {
            unit,
            derivation,
            remarks,
            ownership,
            evidence: vec![Evidence::Nothing; handles],
            uses,
            is_proof_used: vec![false; derivation.proofs.len()],
            places: 0,
            latest_access: Evidence::Nothing,
            built_exports: 0,
            certificate: Certificate::default(),
        };
        eraser.certificate.shapes.clone_from(&remarks.shapes);
        derivation.lines.iter().for_each(|line| eraser.line(line));
        eraser
    };
    let mut eraser = pass(vec![Uses::default(); handles]);
    if eraser.uses.iter().any(|it| it.is_moved && it.is_shared) {
        eraser = pass(eraser.uses);
    }
    // An export is a copy too, so one that is put together needs a place that can be marked.
    let is_compound = |ghost: &Ghost| matches!(ghost, Ghost::Pack { .. } | Ghost::Convert { .. });
    if (eraser.certificate.exports.iter()).any(|(_, ghost)| is_compound(ghost)) {
        eraser.build_earlier_exports();
    }
    let marks = eraser.marks();
    (eraser.certificate, marks)
}

impl Eraser<'_> {
    /// A place may hold an immutable array, unless its type is known to say otherwise.
    fn marks(&self) -> Marks {
        let mut marks = Marks::default();
        let places = (1..=self.places).map(erased::Handle);
        marks.handles.extend(places.map(|it| (it, Mark::Freezable)));
        let places = |handles: &[Handle]| -> Vec<_> {
            handles.iter().filter_map(|it| self.place_of(*it)).collect()
        };
        for place in places(&self.ownership.owners_of_mutable_arrays) {
            marks.handles.remove(&place);
        }
        for place in places(&self.ownership.mutable_arrays) {
            marks.handles.insert(place, Mark::MutableArray);
        }
        for handle in &self.ownership.one_shot_handles {
            if let Evidence::Owned(place) = self.evidence_of(*handle) {
                marks.handles.insert(place, Mark::OneShot);
            }
        }
        marks
    }

    fn line(&mut self, Line { site, slot, action }: &Line) {
        let mut code = Vec::new();
        let own_step = self.action(*site, action, &mut code);
        self.place(*site, *slot, code);
        if let Some(step) = own_step {
            self.certificate.notes.entry(*site).or_default().step = step;
        }
    }

    fn place(&mut self, site: Site, slot: Slot, code: Vec<Operation>) {
        if slot == Slot::Epilogue && !code.is_empty() {
            self.build_earlier_exports();
        }
        let certificate = &mut self.certificate;
        let place = match slot {
            _ if code.is_empty() => return,
            Slot::Prologue => &mut certificate.prologue,
            Slot::Epilogue => &mut certificate.epilogue,
            _ => match (slot, certificate.notes.entry(site).or_default()) {
                (
                    Slot::Entry,
                    erased::Note {
                        step: Use::Function { entry, .. },
                        ..
                    },
                ) => entry,
                (Slot::Enter, note) => &mut note.enter,
                (Slot::Before, note) => &mut note.before,
                (_, note) => &mut note.after,
            },
        };
        place.extend(code);
    }

    /// Adds the ghost code of a line, and gives the evidence of its site's own step.
    fn action(&mut self, site: Site, action: &Action, code: &mut Vec<Operation>) -> Option<Use> {
        match *action {
            Action::Ghost(step) => self.step(step, code),
            Action::Import(outcome) => self.import(outcome),
            Action::Construct(outcome) => return self.fill(outcome.handle).map(Use::Allocate),
            Action::Builtin { outcome, .. } => {
                let own = (!self.unit.is_bundled).then(|| self.fill(outcome.handle));
                return Some(Use::Builtin(
                    own.flatten().unwrap_or_else(|| self.new_place()),
                ));
            }
            Action::Access {
                handle,
                shows_token,
            } => {
                self.latest_access = self.evidence_of(handle);
                return self
                    .place_of(handle)
                    .filter(|_| shows_token)
                    .map(Use::Access);
            }
            Action::Update(into) if !self.is_weightless(into) => self.set(into, self.latest_access),
            Action::Function { argument, .. } => {
                let (parameter, entry) = (self.parameter(argument.handle), Vec::new());
                return Some(Use::Function { parameter, entry });
            }
            Action::Call {
                function,
                argument,
                result,
                ..
            } => {
                return Some(self.call(site, function, argument, result));
            }
            Action::Return(proof) => code.push(Operation::Return(self.proof(proof))),
            Action::Annotation { proof, into, .. } => self.bind(into, code, |it| it.proof(proof)),
            Action::Specialise {
                source, outcome, ..
            } => {
                self.bind(outcome.handle, code, |it| it.take(source));
            }
            Action::Give { adopter, adoptee } => {
                let (adopter, adoptee) = (self.place_of(adopter)?, self.proof(adoptee));
                return Some(Use::Give { adopter, adoptee });
            }
            Action::Take { adopter, into } => {
                let (adopter, adoptee) = (self.place_of(adopter)?, self.parameter(into));
                return Some(Use::Take { adopter, adoptee });
            }
            Action::Join(ref join) => self.join(join),
            Action::Export(proof) => self.export(proof),
            _ => {}
        }
        None
    }

    fn import(&mut self, Outcome { value, handle }: Outcome) {
        if let Some(Variable::Imported(binder)) = self.derivation.variables.get(value.index())
            && !self.is_weightless(handle)
        {
            self.set(handle, Evidence::Imported(*binder));
        }
    }

    fn export(&mut self, proof: ProofId) {
        let ghost = self.proof(proof);
        let values = self.unit.exports.as_ref().map_or(&[][..], |it| &it.values);
        let next = values.get(self.certificate.exports.len());
        self.certificate
            .exports
            .extend(next.map(|(declared, _)| (*declared, ghost)));
    }

    /// The machine builds exports after the whole epilogue. Those that the kernel checked before
    /// one of its steps must be built before that step too.
    fn build_earlier_exports(&mut self) {
        while self.built_exports < self.certificate.exports.len() {
            let place = self.new_place();
            let (_, ghost) = &mut self.certificate.exports[self.built_exports];
            let build = Operation::Bind(place, std::mem::replace(ghost, Ghost::Move(place)));
            self.certificate.epilogue.push(build);
            self.built_exports += 1;
        }
    }

    fn call(
        &mut self,
        site: Site,
        function: Handle,
        argument: ProofId,
        result: Option<Outcome>,
    ) -> Use {
        let (function, argument) = (self.take(Source::Copy(function)), self.proof(argument));
        let role = match self.remarks.roles.get(&site) {
            Some(Role::Stop) => erased::Role::Stop,
            Some(Role::OneShot(ammunition)) => {
                let place = self
                    .place_of(*ammunition)
                    .filter(|it| mentions(&argument, *it));
                place.map_or(erased::Role::Plain, erased::Role::OneShot)
            }
            None => erased::Role::Plain,
        };
        let result = match result {
            Some(outcome) => self
                .fill(outcome.handle)
                .map_or(Destination::Discard, Destination::Handle),
            None => Destination::Return,
        };
        Use::Call {
            function,
            argument,
            result,
            role,
        }
    }

    /// Every arm fills the same places.
    fn join(&mut self, join: &typed::Join) {
        let places: Vec<_> = join
            .permissions
            .iter()
            .map(|(_, it)| self.fill(*it))
            .collect();
        for (site, steps) in &join.arms {
            let (mut code, mut places) = (Vec::new(), places.iter());
            for step in reached(steps) {
                match *step {
                    Step::Supply(proof) => {
                        let place = places.next().copied().flatten();
                        code.extend(place.map(|place| Operation::Bind(place, self.proof(proof))));
                    }
                    step => self.step(step, &mut code),
                }
            }
            self.place(*site, Slot::After, code);
        }
    }

    fn step(&mut self, step: Step, code: &mut Vec<Operation>) {
        match step {
            Step::Split { source, parts } => self.unpack(source, None, parts, code),
            Step::Destructure {
                source,
                branch,
                structure,
                parts,
                ..
            } => {
                self.unpack(
                    source,
                    branch.map(|branch| (branch, structure)),
                    parts,
                    code,
                );
            }
            Step::Open {
                source: source @ Source::Move(_),
                witnesses,
                into,
            } if self.may_be_one_shot(source, witnesses) && !self.is_weightless(into) => {
                code.push(Operation::Unpack {
                    source: self.take(source),
                    branch: Some(ONE_SHOT),
                    parts: vec![self.fill(into)],
                });
            }
            Step::Open { source, into, .. }
            | Step::Instantiate { source, into, .. }
            | Step::Distribute { source, into }
            | Step::Unfold { source, into, .. } => self.rename(source, into, code),
            Step::StartAdopting { source, into, .. } => {
                self.rename(Source::Move(source), into, code)
            }
            Step::Seal { source, into } => {
                self.rename(Source::Move(source), into, code);
                if let Evidence::Owned(place) = self.evidence_of(into) {
                    code.push(Operation::Seal(place));
                }
            }
            Step::Have { proof, into, .. } => self.bind(into, code, |it| it.proof(proof)),
            Step::Probe(number) => code.extend(self.remarks.claims.get(number as usize).cloned()),
            _ if step.ends_the_path() => code.push(Operation::Unreachable),
            _ => {}
        }
    }

    /// A pack that hides only values owns nothing by them.
    fn may_be_one_shot(&self, pack: Source, witnesses: Many<typed::Var>) -> bool {
        let mut variables = witnesses
            .iter()
            .map_while(|it| self.derivation.variables.get(it.index()));
        matches!(self.evidence_of(pack.handle()), Evidence::Owned(_))
            && variables.any(|it| matches!(it, Variable::Hidden(Kind::Type | Kind::Perm, _)))
    }

    /// The parts of nothing are nothing, so they need no places.
    fn unpack(
        &mut self,
        source: Source,
        block: Option<(u32, Handle)>,
        parts: Many<Handle>,
        code: &mut Vec<Operation>,
    ) {
        let (source, (branch, token)) = (self.take(source), block.unzip());
        if !matches!(source, Ghost::Nothing) || token.is_some_and(|it| !self.is_weightless(it)) {
            let parts = token
                .into_iter()
                .chain(parts.iter())
                .map(|it| self.fill(it))
                .collect();
            code.push(Operation::Unpack {
                source,
                branch,
                parts,
            });
        }
    }

    /// A step that changes only the type leaves the evidence where it is.
    fn rename(&mut self, source: Source, into: Handle, code: &mut Vec<Operation>) {
        let evidence = match (source, self.evidence_of(source.handle())) {
            (Source::Copy(original), Evidence::Owned(place)) => {
                let uses = &mut self.uses[original.index()];
                if uses.is_moved {
                    return self.bind(into, code, |_| Ghost::Copy(place));
                }
                uses.is_shared = true;
                Evidence::Shared(place)
            }
            (_, evidence) => {
                self.take(source);
                evidence
            }
        };
        self.set(into, evidence);
    }

    fn bind(
        &mut self,
        into: Handle,
        code: &mut Vec<Operation>,
        ghost: impl FnOnce(&mut Self) -> Ghost,
    ) {
        if !self.is_weightless(into) {
            let ghost = ghost(self);
            code.extend(self.fill(into).map(|place| Operation::Bind(place, ghost)));
        }
    }

    fn proof(&mut self, id: ProofId) -> Ghost {
        let Some(is_used @ false) = self.is_proof_used.get_mut(id.index()) else {
            return Ghost::Nothing;
        };
        *is_used = true;
        stacker::maybe_grow(256 << 10, 16 << 20, || {
            match &self.derivation.proofs[id.index()] {
                Proof::Use(source) => self.take(*source),
                Proof::Conjunction(parts) => self.pack(None, *parts),
                Proof::Structure {
                    source,
                    branch,
                    adoptees,
                    parts,
                } => {
                    let mut token = self.take(*source);
                    if let Some(coercion) = adoptees
                        .as_ref()
                        .filter(|_| !matches!(token, Ghost::Nothing))
                    {
                        let coercion = Box::new(self.coercion(coercion));
                        token = Ghost::ConvertAdoptees {
                            token: Box::new(token),
                            coercion,
                        };
                    }
                    self.pack(branch.map(|branch| (branch, token)), *parts)
                }
                Proof::Witness(_, inner) if self.ownership.one_shot_packs.contains(inner) => {
                    Ghost::Pack {
                        branch: Some(ONE_SHOT),
                        parts: vec![self.proof(*inner)],
                    }
                }
                Proof::Fold(_, inner) | Proof::Witness(_, inner) | Proof::Generalise(_, inner) => {
                    self.proof(*inner)
                }
                Proof::Convert {
                    source,
                    name,
                    arguments,
                } => self.convert(*source, *name, arguments),
                Proof::Adapt(adapter) => Ghost::Adapt(Box::new(self.adapter(adapter))),
                _ => Ghost::Nothing,
            }
        })
    }

    fn pack(&mut self, block: Option<(u32, Ghost)>, parts: Many<ProofId>) -> Ghost {
        let (branch, token) = block.unzip();
        let parts: Vec<Ghost> = token
            .into_iter()
            .chain(parts.iter().map(|it| self.proof(it)))
            .collect();
        match parts.iter().all(|part| matches!(part, Ghost::Nothing)) {
            true => Ghost::Nothing,
            false => Ghost::Pack { branch, parts },
        }
    }

    fn convert(
        &mut self,
        source: Source,
        name: TypeName,
        arguments: &[typed::Conversion],
    ) -> Ghost {
        if arguments
            .iter()
            .all(|it| *it == typed::Conversion::default())
        {
            return self.take(source);
        }
        let conversion = |it: &typed::Conversion| Conversion {
            forward: it.forward.as_ref().map(|it| self.coercion(it)),
            backward: it.backward.as_ref().map(|it| self.coercion(it)),
        };
        Ghost::Convert {
            arguments: arguments.iter().map(conversion).collect(),
            subject: Box::new(self.take(source)),
            name,
        }
    }

    fn adapter(&mut self, adapter: &typed::Adapter) -> Adapter {
        let after = adapter
            .after
            .as_ref()
            .filter(|_| !is_dead(&adapter.before.steps));
        Adapter {
            itself: adapter.itself.and_then(|itself| self.fill(itself)),
            before: self.coercion(&adapter.before),
            function: self.take(Source::Copy(adapter.function)),
            after: after.map(|after| self.coercion(after)),
        }
    }

    fn coercion(&mut self, coercion: &typed::Coercion) -> Coercion {
        let (parameter, mut body) = (self.parameter(coercion.supposed), Vec::new());
        reached(&coercion.steps)
            .iter()
            .for_each(|step| self.step(*step, &mut body));
        let result = match is_dead(&coercion.steps) {
            true => Ghost::Nothing,
            false => self.proof(coercion.proof),
        };
        Coercion {
            parameter,
            body,
            result,
        }
    }

    fn take(&mut self, source: Source) -> Ghost {
        match (source, self.evidence_of(source.handle())) {
            (_, Evidence::Nothing) => Ghost::Nothing,
            (_, Evidence::Imported(binder)) => Ghost::Import(binder),
            (Source::Move(handle), Evidence::Owned(place)) => {
                self.uses[handle.index()].is_moved = true;
                Ghost::Move(place)
            }
            (_, Evidence::Owned(place) | Evidence::Shared(place)) => Ghost::Copy(place),
        }
    }

    fn is_weightless(&self, handle: Handle) -> bool {
        self.derivation.weightless.get(handle.index()) != Some(&false)
    }

    fn evidence_of(&self, handle: Handle) -> Evidence {
        self.evidence
            .get(handle.index())
            .copied()
            .unwrap_or_default()
    }

    fn set(&mut self, handle: Handle, evidence: Evidence) {
        if let Some(known) = self.evidence.get_mut(handle.index()) {
            *known = evidence;
        }
    }

    fn place_of(&self, handle: Handle) -> Option<erased::Handle> {
        match self.evidence_of(handle) {
            Evidence::Owned(place) | Evidence::Shared(place) => Some(place),
            Evidence::Nothing | Evidence::Imported(_) => None,
        }
    }

    fn new_place(&mut self) -> erased::Handle {
        self.places += 1;
        erased::Handle(self.places)
    }

    /// Gives a handle a place of its own, unless it needs none.
    fn fill(&mut self, handle: Handle) -> Option<erased::Handle> {
        let place = (!self.is_weightless(handle)).then(|| self.new_place())?;
        self.set(handle, Evidence::Owned(place));
        Some(place)
    }

    /// The machine wants a place for what it passes in, even if that is nothing.
    fn parameter(&mut self, handle: Handle) -> erased::Handle {
        self.fill(handle).unwrap_or_else(|| self.new_place())
    }
}

fn is_dead(steps: &[Step]) -> bool {
    steps.iter().any(|step| step.ends_the_path())
}

/// The steps that the kernel checks: those up to the first that ends the path.
fn reached(steps: &[Step]) -> &[Step] {
    let end = steps.iter().position(|step| step.ends_the_path());
    end.map_or(steps, |end| &steps[..=end])
}

fn mentions(ghost: &Ghost, place: erased::Handle) -> bool {
    let mut waiting = vec![ghost];
    while let Some(ghost) = waiting.pop() {
        match ghost {
            Ghost::Move(found) | Ghost::Copy(found) if *found == place => return true,
            Ghost::Pack { parts, .. } => waiting.extend(parts),
            _ => {}
        }
    }
    false
}
