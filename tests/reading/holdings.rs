//! Bond holdings, as people really have them.
