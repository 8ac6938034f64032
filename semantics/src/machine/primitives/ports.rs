//! Locks, channels, tubes and nests keep evidence at the type at which they were made. A thread
//! that sees one at another type converts what it puts in, and what it gets out.

use super::Machine;
use crate::state::{Evidence, Form};
use smallvec::SmallVec;

/// One holder's view of a lock or the like.
pub(super) struct Port {
    /// The evidence under all the conversions.
    pub core: Evidence,
    /// The conversions in and out, from the holder's type toward the original one.
    layers: SmallVec<[(Evidence, Evidence); 2]>,
}

impl Port {
    pub fn open(machine: &mut Machine, mut core: Evidence) -> Port {
        let mut layers = SmallVec::new();
        while let Some(Form::Port) = machine.store.form(*core) {
            let [inner, incoming, outgoing] = machine.store.open_array(core);
            layers.push((incoming, outgoing));
            core = inner;
        }
        // Under unchecked evidence, the type of what is kept is anyone's guess.
        if core.is_unchecked() {
            layers.push((Evidence::UNCHECKED, Evidence::UNCHECKED));
        }
        Port { core, layers }
    }

    pub fn put_in(&self, machine: &mut Machine, evidence: Evidence) -> Evidence {
        let layers = self.layers.iter();
        layers.fold(evidence, |it, (incoming, _)| {
            machine.store.suspend(it, incoming.share())
        })
    }

    pub fn get_out(&self, machine: &mut Machine, evidence: Evidence) -> Evidence {
        let layers = self.layers.iter().rev();
        layers.fold(evidence, |it, (_, outgoing)| {
            machine.store.suspend(it, outgoing.share())
        })
    }
}
