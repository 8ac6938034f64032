//! The stable codes of this crate's diagnostics.

macro_rules! codes {
    ($($name:ident = $code:literal,)*) => {
        $(pub(crate) const $name: &str = $code;)*

        /// The code of every diagnostic that this crate can report.
        pub const CODES: &[&str] = &[$($code),*];
    };
}

codes! {
    INVALID_CHARACTER = "invalid-character",
    UNCLOSED_COMMENT = "unclosed-comment",
    INTEGER_TOO_LARGE = "integer-too-large",
    UNEXPECTED_TOKEN = "unexpected-token",
    FILE_TOO_LARGE = "file-too-large",
    NESTING_TOO_DEEP = "nesting-too-deep",
    UNBOUND_NAME = "unbound-name",
    UNBOUND_CONSTRUCTOR = "unbound-constructor",
    DUPLICATE_NAME = "duplicate-name",
    WRONG_FIELDS = "wrong-fields",
    KIND_MISMATCH = "kind-mismatch",
    WRONG_ARITY = "wrong-arity",
    GHOST_VARIABLE = "ghost-variable",
    MISPLACED_CONSUMES = "misplaced-consumes",
    MISPLACED_CONSTRAINT = "misplaced-constraint",
    MISPLACED_WILDCARD = "misplaced-wildcard",
    INVALID_FACT = "invalid-fact",
    INVALID_BRANCH = "invalid-branch",
    IMMUTABLE_ADOPTER = "immutable-adopter",
    REDUNDANT_MUTABLE = "redundant-mutable",
    RECURSIVE_VALUE = "recursive-value",
    UNKNOWN_MODULE = "unknown-module",
    MISSING_INTERFACE = "missing-interface",
    MISSING_IMPLEMENTATION = "missing-implementation",
    MODULE_CYCLE = "module-cycle",
    MISSING_EXPORT = "missing-export",
    EXPORT_MISMATCH = "export-mismatch",
}
