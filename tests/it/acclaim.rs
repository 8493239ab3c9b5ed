//! Acclaim ASF and AMC.
