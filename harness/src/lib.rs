//! Generated programs and soundness campaigns.
