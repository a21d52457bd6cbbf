//! Compiles each resource file alone.

mod image;
