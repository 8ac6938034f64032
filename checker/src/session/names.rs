//! What the handles of a run stand for. It is worked out only when asked for.

use super::report::Derived;
use super::{CheckOptions, Report, Session};
use crate::erasure;
use mezzo_kernel::{Exchange, Name};
use mezzo_semantics::certificate::Handle;
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{Site, Units};
use rustc_hash::FxHashMap;

/// The permissions of one file's certificate, in the program's own names.
///
/// In a rejected file, some of what follows an error in the same definition may be left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PermissionNames {
    /// What each of the machine's handles stands for when it is filled.
    pub handles: FxHashMap<Handle, Name>,
    /// For each write and tag update, its handle and what that stands for afterwards.
    pub updates: FxHashMap<Site, (Handle, Name)>,
    /// What each call takes and gives.
    pub calls: FxHashMap<Site, Exchange>,
}

impl Session {
    /// Names the permissions of one implementation, once `report` has been linked.
    ///
    /// It walks the file's derivation again, and checks a bundled file again to have one.
    pub fn permission_names(&mut self, report: &Report, file: FileId) -> PermissionNames {
        if report.derived.contains_key(&file) || !report.program.unit(file).is_bundled {
            return report.permission_names(file).unwrap_or_default();
        }
        let mut own = Report::new(report.program.clone(), CheckOptions::default());
        (own.options.find_warnings, own.options.uses_kernel) = (false, false);
        self.check_file(file, &mut own);
        own.permission_names(file).unwrap_or_default()
    }
}

impl Report {
    fn permission_names(&self, file: FileId) -> Option<PermissionNames> {
        let Derived {
            derivation,
            remarks,
        } = self.derived.get(&file)?;
        let mut options = self.options.for_kernel();
        // Looking for ownership is what takes the kernel past the errors of a rejected file.
        (options.names, options.finds_ownership) = (true, true);
        options.describes_conditions = false;
        let found = mezzo_kernel::verify(&self.program, file, derivation, &options);
        let unit = self.program.unit(file);
        let places = erasure::places(unit, derivation, remarks, &found.ownership);
        let place = |index: usize| *places.get(index)?;

        let mut names = PermissionNames::default();
        // A step that changes only a type keeps the place. The first name is the most folded.
        for (handle, name) in found.names.handles {
            if let Some(place) = place(handle.index()) {
                names.handles.entry(place).or_insert(name);
            }
        }
        for (site, handle, name) in found.names.updates {
            let update = place(handle.index()).map(|place| (site, (place, name)));
            names.updates.extend(update);
        }
        let calls = found.names.calls.into_iter();
        names.calls.extend(calls.map(|call| (call.site, call)));
        Some(names)
    }
}
