//! A checker for Mezzo that explains itself with a certificate and side conditions.

pub mod conditions;
