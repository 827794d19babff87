//! Draws halfpixel scenes through wgpu.
