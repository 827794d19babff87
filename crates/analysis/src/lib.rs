//! Works backward from pixels to what explains them.

mod fit;
