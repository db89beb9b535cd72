//! Cash flows, as people really have them.
