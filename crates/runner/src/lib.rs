//! Runs the halfpixel catalog on drivers, each in a process of its own.
