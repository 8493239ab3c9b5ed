//! Valve SMD.
