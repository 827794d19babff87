//! Uploading and reading back. Direct3D 9 keeps 8-bit texels as blue, green, red, alpha.

use std::ptr::{null, null_mut};

use halfpixel_spec::{Image, Target, TargetFormat, Texture, TextureFormat};
use windows::Win32::Foundation::{E_NOTIMPL, E_POINTER};
use windows::Win32::Graphics::Direct3D9::*;
use windows::core::Result;

use crate::device::D3d9;

/// The object that `create` gives through an out pointer.
pub(crate) fn made<T>(create: impl FnOnce(*mut Option<T>) -> Result<()>) -> Result<T> {
    let mut object = None;
    create(&mut object)?;
    object.ok_or(E_POINTER.into())
}

pub(crate) fn texture_format(format: TextureFormat) -> Option<D3DFORMAT> {
    match format {
        TextureFormat::Rgba8 | TextureFormat::Srgb => Some(D3DFMT_A8R8G8B8),
        TextureFormat::Float16 => Some(D3DFMT_A16B16G16R16F),
        TextureFormat::Float32 => Some(D3DFMT_A32B32G32R32F),
        _ => None,
    }
}

pub(crate) fn target_format(format: TargetFormat) -> D3DFORMAT {
    if format == TargetFormat::Float { D3DFMT_A32B32G32R32F } else { D3DFMT_A8R8G8B8 }
}

fn swap_red_and_blue(format: D3DFORMAT, bytes: &mut [u8]) {
    if format == D3DFMT_A8R8G8B8 {
        bytes.chunks_exact_mut(4).for_each(|texel| texel.swap(0, 2));
    }
}

impl D3d9 {
    pub(crate) fn texture(
        &self,
        [width, height]: [u32; 2],
        levels: u32,
        usage: i32,
        format: D3DFORMAT,
        pool: D3DPOOL,
    ) -> Result<IDirect3DTexture9> {
        // SAFETY: the out pointer is live, and the shared handle may be null.
        made(|out| unsafe {
            self.device.CreateTexture(
                width,
                height,
                levels,
                usage as u32,
                format,
                pool,
                out,
                null_mut(),
            )
        })
    }

    /// The texture ends up in the default pool, the only one that `StretchRect` reads.
    pub(crate) fn upload(&self, texture: &Texture) -> Result<IDirect3DTexture9> {
        let format = texture_format(texture.format).ok_or(E_NOTIMPL)?;
        let staging = self.texture(texture.size, texture.levels(), 0, format, D3DPOOL_SYSTEMMEM)?;
        for level in 0..texture.levels() {
            let mut bytes = texture.bytes(level);
            swap_red_and_blue(format, &mut bytes);
            let mut locked = D3DLOCKED_RECT::default();
            // SAFETY: the locked level has as many rows as `bytes`, each as long and a pitch apart.
            unsafe {
                staging.LockRect(level, &mut locked, null(), 0)?;
                for (y, row) in
                    bytes.chunks(bytes.len() / texture.level_size(level)[1] as usize).enumerate()
                {
                    locked
                        .pBits
                        .cast::<u8>()
                        .add(y * locked.Pitch as usize)
                        .copy_from(row.as_ptr(), row.len());
                }
                staging.UnlockRect(level)?;
            }
        }
        let uploaded = self.texture(texture.size, texture.levels(), 0, format, D3DPOOL_DEFAULT)?;
        // SAFETY: both textures are this device's.
        unsafe { self.device.UpdateTexture(&staging, &uploaded) }.map(|()| uploaded)
    }

    pub(crate) fn read_back(&self, drawn: &IDirect3DTexture9, target: &Target) -> Result<Image> {
        let (format, window) = (target_format(target.format), target.window_rect());
        let pixel = if target.format == TargetFormat::Float { 16 } else { 4 };
        let copy = self.texture(target.size, 1, 0, format, D3DPOOL_SYSTEMMEM)?;
        let (mut locked, mut bytes) = (D3DLOCKED_RECT::default(), Vec::new());
        let row_length = window.width as usize * pixel;
        // SAFETY: the window lies within the locked surface, whose rows are a pitch apart.
        unsafe {
            self.device
                .GetRenderTargetData(&drawn.GetSurfaceLevel(0)?, &copy.GetSurfaceLevel(0)?)?;
            copy.LockRect(0, &mut locked, null(), D3DLOCK_READONLY as u32)?;
            for y in window.y..window.y + window.height {
                let start = y as usize * locked.Pitch as usize + window.x as usize * pixel;
                bytes.extend(std::slice::from_raw_parts(
                    locked.pBits.cast::<u8>().add(start),
                    row_length,
                ));
            }
            copy.UnlockRect(0)?;
        }
        swap_red_and_blue(format, &mut bytes);
        Ok(Image::from_rows(target, bytes.chunks(row_length)))
    }
}
