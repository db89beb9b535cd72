//! Curves, as people really have them.
