//! Turns halfpixel results into terminal text, snapshots, tables and pages.
