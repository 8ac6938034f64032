//! From a derivation to a certificate: the types go, and so does whatever needs no evidence.
//!
//! It does not need the kernel's verdict, so a refused derivation can be shown to the machine too.

mod places;
mod proofs;
mod steps;

use mezzo_kernel::Ownership;
use mezzo_kernel::derivation::{
    self as typed, Action, Derivation, Handle, Line, Outcome, ProofId, Slot, Source, Step, Variable,
};
use mezzo_semantics::Marks;
use mezzo_semantics::certificate::{
    self as erased, Certificate, Destination, Ghost, Operation, Shape, Use,
};
use mezzo_syntax::resolved::{Site, TypeName, Unit};
use places::{Evidence, Uses};
use rustc_hash::FxHashMap;
use steps::reached;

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

pub(crate) fn erase(
    unit: &Unit,
    derivation: &Derivation,
    remarks: &Remarks,
    ownership: &Ownership,
) -> (Certificate, Marks) {
    let eraser = erased(unit, derivation, remarks, ownership);
    let marks = eraser.marks();
    (eraser.certificate, marks)
}

/// By the derivation's handles: the place that [`erase`] gives to each.
pub(crate) fn places(
    unit: &Unit,
    derivation: &Derivation,
    remarks: &Remarks,
    ownership: &Ownership,
) -> Vec<Option<erased::Handle>> {
    let eraser = erased(unit, derivation, remarks, ownership);
    let handles = (0..derivation.weightless.len() as u32).map(Handle);
    handles.map(|it| eraser.place_of(it)).collect()
}

/// A copy shares the place of its original, unless that is moved somewhere. Finding such a move
/// takes one pass, so then there is a second.
fn erased<'d>(
    unit: &'d Unit,
    derivation: &'d Derivation,
    remarks: &'d Remarks,
    ownership: &'d Ownership,
) -> Eraser<'d> {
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
    eraser
}

impl Eraser<'_> {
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
