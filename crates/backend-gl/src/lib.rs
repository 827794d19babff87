//! Draws halfpixel scenes with raw OpenGL and OpenGL ES.
