//! Quotes of swaptions and caps, as people really have them.
