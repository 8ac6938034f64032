//! Reading the lines of a derivation, in step with the program.

use crate::derivation::{Action, Line, Slot};
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::Site;

/// The site of the lines before and after all definitions.
pub const WHOLE_FILE: Site = Site(0);

/// Binds the choices of the next line, which must be of this form, for the rule of this name.
macro_rules! choices {
    ($kernel:ident, $rule:expr, $site:expr, $slot:expr, $form:pat) => {
        let $form = $kernel.line($site, $slot)? else {
            return $crate::refuse("the next line is a use of this construct's rule");
        };
        $kernel.list_rule($rule);
    };
}
pub(crate) use choices;

impl<'p> Kernel<'p> {
    /// The next line, if it is for this place.
    pub(crate) fn peek(&self, site: Site, slot: Slot) -> Option<&'p Action> {
        let line: &Line = self.derivation.lines.get(self.next_line)?;
        (line.site == site && line.slot == slot).then_some(&line.action)
    }

    /// Takes the ghost steps at this place, then the line that follows them there.
    /// The site's own step has no ghost steps but those `Before` it.
    pub(crate) fn line(&mut self, site: Site, slot: Slot) -> Flow<&'p Action> {
        let ghost_slot = if slot == Slot::Own {
            Slot::Before
        } else {
            slot
        };
        self.ghost_steps(site, ghost_slot)?;
        self.bare_line(site, slot)
    }

    pub(crate) fn bare_line(&mut self, site: Site, slot: Slot) -> Flow<&'p Action> {
        let Some(action) = self.peek(site, slot) else {
            return refuse("the next line is for this construct");
        };
        self.next_line += 1;
        self.context.tested = None;
        Ok(action)
    }

    pub(crate) fn ghost_steps(&mut self, site: Site, slot: Slot) -> Flow {
        while let Some(&Action::Ghost(step)) = self.peek(site, slot) {
            self.next_line += 1;
            let is_undone = self.context.is_matching && self.moves_for_good(step);
            premise(!is_undone, "a pattern only takes permissions apart")?;
            self.step(step)?;
        }
        Ok(())
    }
}
