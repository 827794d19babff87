//! One scene's state and draw calls.

use std::ptr::{null, null_mut};

use halfpixel_spec::gpu::{GpuVertex, attributes};
use halfpixel_spec::{
    Address, Blend, Content, Filter, Geometry, PixelCenter, Primitive, Rect, Scene, Shape,
    TextureFormat,
};
use windows::Win32::Foundation::{E_POINTER, RECT};
use windows::Win32::Graphics::Direct3D9::*;
use windows::core::Result;

use crate::device::D3d9;
use crate::surfaces::{made, target_format};

/// One set of texture coordinates, in a vertex format's code.
const ONE_UV: u32 = 1 << 8;

fn native(rect: Rect) -> RECT {
    let [left, top, right, bottom] = rect.edges().map(|edge| edge as i32);
    RECT { left, top, right, bottom }
}

fn filter(filter: Filter) -> D3DTEXTUREFILTERTYPE {
    if filter == Filter::Nearest { D3DTEXF_POINT } else { D3DTEXF_LINEAR }
}

impl D3d9 {
    /// Draws the scene, and returns the single-sampled texture that holds the result.
    pub(crate) fn draw_scene(&mut self, scene: &Scene) -> Result<IDirect3DTexture9> {
        let texture = scene.texture.as_ref().map(|texture| match &texture.content {
            Content::Pass(pass) => self.draw_scene(pass),
            _ => self.upload(texture),
        });
        let (texture, target) = (texture.transpose()?, &scene.target);
        let ([width, height], format) = (target.size, target_format(target.format));
        let result =
            self.texture(target.size, 1, D3DUSAGE_RENDERTARGET, format, D3DPOOL_DEFAULT)?;
        let device = self.device.clone();
        // SAFETY: every object is this device's. A null rectangle means the whole surface, and a
        // shared handle may be null.
        unsafe {
            let resolved = result.GetSurfaceLevel(0)?;
            let samples = D3DMULTISAMPLE_TYPE(target.samples as i32);
            let surface = match target.samples {
                1 => resolved.clone(),
                _ => made(|out| {
                    device.CreateRenderTarget(
                        width,
                        height,
                        format,
                        samples,
                        0,
                        false,
                        out,
                        null_mut(),
                    )
                })?,
            };
            device.SetRenderTarget(0, &surface)?;
            device.SetRenderState(D3DRS_SCISSORTESTENABLE, 0)?;
            device.Clear(0, null(), D3DCLEAR_TARGET as u32, 0, 1.0, 0)?;
            self.set_state(scene, texture.as_ref())?;
            device.BeginScene()?;
            let primitives = scene.primitives(PixelCenter::Integer);
            let drawn = primitives.iter().try_for_each(|primitive| {
                match scene.draws[primitive.draw].shape {
                    Shape::Blit { rect, source } => {
                        let from = texture.as_ref().ok_or(E_POINTER)?.GetSurfaceLevel(0)?;
                        device.StretchRect(
                            &from,
                            &native(source),
                            &surface,
                            &native(rect),
                            filter(scene.sampler.mag),
                        )
                    }
                    _ => self.draw_primitive(scene, primitive),
                }
            });
            device.EndScene().and(drawn)?;
            if target.samples > 1 {
                device.StretchRect(&surface, null(), &resolved, null(), D3DTEXF_NONE)?;
            }
        }
        Ok(result)
    }

    fn set_state(&self, scene: &Scene, texture: Option<&IDirect3DTexture9>) -> Result<()> {
        let RECT { left, top, right, bottom } = native(scene.viewport_rect());
        let [x, y, width, height] =
            [left, top, right - left, bottom - top].map(|value| value as u32);
        let states = [
            (D3DRS_CULLMODE, D3DCULL_NONE.0),
            (D3DRS_ZENABLE, 0),
            (D3DRS_LIGHTING, 0),
            // Direct3D 9 alone draws a line's last pixel, unless it is told not to.
            (D3DRS_LASTPIXEL, 0),
            (D3DRS_SRCBLEND, D3DBLEND_ONE.0),
            (D3DRS_DESTBLEND, D3DBLEND_ONE.0),
            (D3DRS_SCISSORTESTENABLE, scene.scissor.is_some().into()),
        ];
        let [u, v] = scene.sampler.address.map(|mode| match mode {
            Address::Clamp => D3DTADDRESS_CLAMP,
            Address::Repeat => D3DTADDRESS_WRAP,
            Address::Mirror => D3DTADDRESS_MIRROR,
            Address::Border => D3DTADDRESS_BORDER,
            Address::MirrorOnce => D3DTADDRESS_MIRRORONCE,
        });
        let is_srgb =
            scene.texture.as_ref().is_some_and(|texture| texture.format == TextureFormat::Srgb);
        let sampling = [
            (D3DSAMP_MAGFILTER, filter(scene.sampler.mag).0),
            (D3DSAMP_MINFILTER, filter(scene.sampler.min).0),
            (D3DSAMP_MIPFILTER, filter(scene.sampler.mip).0),
            (D3DSAMP_ADDRESSU, u.0),
            (D3DSAMP_ADDRESSV, v.0),
            (D3DSAMP_SRGBTEXTURE, is_srgb.into()),
        ];
        let device = &self.device;
        // SAFETY: the pointers are to live values, and the texture is this device's.
        unsafe {
            device.SetViewport(&D3DVIEWPORT9 {
                X: x,
                Y: y,
                Width: width,
                Height: height,
                MinZ: 0.0,
                MaxZ: 1.0,
            })?;
            device
                .SetScissorRect(&native(scene.scissor.unwrap_or(scene.target.bounds()).into()))?;
            states
                .into_iter()
                .try_for_each(|(name, value)| device.SetRenderState(name, value as u32))?;
            sampling
                .into_iter()
                .try_for_each(|(name, value)| device.SetSamplerState(0, name, value as u32))?;
            device.SetTexture(0, texture.map(|texture| &**texture))
        }
    }

    fn draw_primitive(&mut self, scene: &Scene, primitive: &Primitive) -> Result<()> {
        let draw = &scene.draws[primitive.draw];
        let in_clip_space = draw.given_in_ndc || scene.viewport.is_some();
        let mut constants = GpuVertex::default();
        let vertices = primitive.geometry.vertices().map(|vertex| {
            constants = attributes(scene, PixelCenter::Integer, primitive, vertex);
            let transformed = [vertex.position[0], vertex.position[1], 0.5, 1.0 / vertex.w]
                .map(|value| value as f32);
            let [x, y, z, w] = if in_clip_space { constants[0] } else { transformed };
            [x, y, z, w, constants[1][0], constants[1][1]]
        });
        let vertices: Vec<[f32; 6]> = vertices.collect();
        let kind = match primitive.geometry {
            Geometry::Triangle(_) => D3DPT_TRIANGLELIST,
            Geometry::Line(_) => D3DPT_LINELIST,
            Geometry::Point(_) => D3DPT_POINTLIST,
        };
        let device = &self.device;
        // SAFETY: four constants are given, and the vertices of one primitive in the stated format.
        unsafe {
            let vertex_shader = in_clip_space.then(|| self.shaders.vertex(device)).transpose()?;
            device.SetVertexShader(vertex_shader)?;
            device.SetFVF(if in_clip_space { D3DFVF_XYZW } else { D3DFVF_XYZRHW } | ONE_UV)?;
            device.SetPixelShader(self.shaders.pixel(device, draw)?)?;
            device.SetPixelShaderConstantF(0, constants[2..].as_ptr().cast(), 4)?;
            device.SetRenderState(D3DRS_ALPHABLENDENABLE, (draw.blend == Blend::Add).into())?;
            device.DrawPrimitiveUP(kind, 1, vertices.as_ptr().cast(), size_of::<[f32; 6]>() as u32)
        }
    }
}
