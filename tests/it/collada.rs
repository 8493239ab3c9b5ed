//! Collada.
