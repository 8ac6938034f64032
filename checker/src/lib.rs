//! A checker for Mezzo: it searches for a derivation, and has the kernel and Z3 verify it.
//!
//! A [`Session`] takes a program from text to a verdict, and from there to something that the
//! machine can run.
//!
//! ```
//! use mezzo_checker::{CheckOptions, Session, Verdict};
//! use mezzo_syntax::LoadOptions;
//!
//! let text = "
//!     val discard (consumes r: ref int) : () = ()
//!     val r = newref 1
//!     val () = discard r
//!     val () = print !r
//! ";
//! let mut session = Session::new();
//! let program = session.load_text("main.mz", text, &LoadOptions::default())?;
//! let report = session.check(&program, &CheckOptions::default());
//! assert_eq!(report.verdict(), Verdict::Rejected);
//! assert_eq!(report.diagnostics[0].code, "use-after-consume");
//! # Ok::<(), mezzo_syntax::LoadError>(())
//! ```

mod bundled;
#[cfg(not(feature = "planted-bugs"))]
pub mod conditions;
#[cfg(not(feature = "planted-bugs"))]
mod erasure;
#[cfg(feature = "planted-bugs")]
pub mod planted;
#[cfg(not(feature = "planted-bugs"))]
mod session;
#[cfg(not(feature = "planted-bugs"))]
mod typing;

// The same modules, from a copy that has the bugs of `planted/` woven in.
#[cfg(feature = "planted-bugs")]
include!(concat!(env!("OUT_DIR"), "/woven/modules.in"));

pub use bundled::LIBRARY;
pub use session::*;
pub use typing::{Coverage, DEFAULT_SEARCH_BUDGET, Rule};
