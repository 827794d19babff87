//! The halfpixel catalog of cases, embedded.
