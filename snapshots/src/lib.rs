//! Compares results with the reviewed snapshots in this folder.
