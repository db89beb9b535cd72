//! The options and the layouts that all tables share, as people really have them.
