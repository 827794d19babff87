//! Shader model 3 variants of `scene.hlsl`, compiled once each. naga cannot write this model.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use halfpixel_spec::{Draw, Interpolation, Lod, Output, Source};
use windows::Win32::Foundation::E_FAIL;
use windows::Win32::Graphics::Direct3D::Fxc::D3DCompile;
use windows::Win32::Graphics::Direct3D::ID3DBlob;
use windows::Win32::Graphics::Direct3D9::*;
use windows::core::{Error, PCSTR, Result, s};

use crate::surfaces::made;

#[derive(Default)]
pub(crate) struct Shaders {
    vertex: Option<IDirect3DVertexShader9>,
    pixel: HashMap<String, IDirect3DPixelShader9>,
}

impl Shaders {
    pub fn vertex(&mut self, device: &IDirect3DDevice9) -> Result<&IDirect3DVertexShader9> {
        let shader = match self.vertex.take() {
            Some(shader) => shader,
            None => {
                let code = compile("", s!("vertex"), s!("vs_3_0"))?;
                // SAFETY: the blob holds a whole compiled shader.
                unsafe { device.CreateVertexShader(code.GetBufferPointer().cast()) }?
            }
        };
        Ok(self.vertex.insert(shader))
    }

    pub fn pixel(
        &mut self,
        device: &IDirect3DDevice9,
        draw: &Draw,
    ) -> Result<&IDirect3DPixelShader9> {
        let value = match (draw.output, draw.lod) {
            (Output::Facing, _) => "(face < 0 ? float4(0, 1, 0, 1) : float4(1, 0, 0, 1))",
            (Output::Coordinate, _) => "float4(at, 0, 1)",
            (Output::Derivative, _) => "float4(ddx(at.x), ddy(at.x), ddx(at.y), ddy(at.y))",
            (Output::Texture, Lod::Level(_)) => "tex2Dlod(image, float4(at, 0, control.x))",
            (Output::Texture, Lod::Bias(_)) => "tex2Dbias(image, float4(at, 0, control.x))",
            (Output::Texture, _) => "tex2D(image, at)",
            _ => "color",
        };
        let source = if draw.source == Source::Position { "position" } else { "uv" };
        let semantic = if draw.interpolation == Interpolation::Centroid {
            "TEXCOORD0_centroid"
        } else {
            "TEXCOORD0"
        };
        match self.pixel.entry(format!(
            "#define VALUE {value}\n#define SOURCE {source}\n#define UV {semantic}\n"
        )) {
            Entry::Occupied(known) => Ok(known.into_mut()),
            Entry::Vacant(slot) => {
                let code = compile(slot.key(), s!("pixel"), s!("ps_3_0"))?;
                // SAFETY: the blob holds a whole compiled shader.
                Ok(slot
                    .insert(unsafe { device.CreatePixelShader(code.GetBufferPointer().cast()) }?))
            }
        }
    }
}

fn compile(defines: &str, entry: PCSTR, model: PCSTR) -> Result<ID3DBlob> {
    let source = format!("{defines}{}", include_str!("scene.hlsl"));
    let mut errors: Option<ID3DBlob> = None;
    // SAFETY: the source's length is given, the names end in a nul, and a blob is as long as it says.
    unsafe {
        let code = made(|out| {
            D3DCompile(
                source.as_ptr().cast(),
                source.len(),
                None,
                None,
                None,
                entry,
                model,
                0,
                0,
                out,
                Some(&mut errors),
            )
        });
        code.map_err(|error| match errors {
            Some(text) => {
                let text = std::slice::from_raw_parts(
                    text.GetBufferPointer().cast(),
                    text.GetBufferSize(),
                );
                Error::new(E_FAIL, String::from_utf8_lossy(text))
            }
            None => error,
        })
    }
}
