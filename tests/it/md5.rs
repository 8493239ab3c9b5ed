//! id Tech 4 MD5.
