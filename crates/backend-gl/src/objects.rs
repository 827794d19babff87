//! Textures, framebuffers and the vertex buffer.

use glow::{HasContext, PixelUnpackData};
use halfpixel_spec::gpu::GpuVertex;
use halfpixel_spec::{Address, Filter, Sampler, TargetFormat, Texture, TextureFormat};

/// The objects of the scene that is being drawn.
#[derive(Default)]
pub(crate) struct Objects {
    textures: Vec<glow::Texture>,
    renderbuffers: Vec<glow::Renderbuffer>,
    framebuffers: Vec<glow::Framebuffer>,
}

/// A framebuffer and the texture behind it.
#[derive(Clone, Copy)]
pub(crate) struct Surface {
    pub framebuffer: glow::Framebuffer,
    pub texture: glow::Texture,
}

/// Internal format, format and type.
pub(crate) fn target_format(format: TargetFormat) -> [u32; 3] {
    match format {
        TargetFormat::Rgba8 => [glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE],
        TargetFormat::Float => [glow::RGBA32UI, glow::RGBA_INTEGER, glow::UNSIGNED_INT],
    }
}

impl Objects {
    /// Also binds the one vertex array and buffer, for the life of the context.
    pub fn new(gl: &glow::Context) -> Result<Self, String> {
        // SAFETY: the context is current, and the offsets are into the bound buffer.
        unsafe {
            gl.bind_vertex_array(Some(gl.create_vertex_array()?));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
            for location in 0..6 {
                gl.enable_vertex_attrib_array(location);
                let (stride, offset) = (size_of::<GpuVertex>() as i32, location as i32 * 16);
                gl.vertex_attrib_pointer_f32(location, 4, glow::FLOAT, false, stride, offset);
            }
        }
        Ok(Self::default())
    }

    /// Makes and binds a texture.
    fn texture(&mut self, gl: &glow::Context, kind: u32) -> Result<glow::Texture, String> {
        // SAFETY: the context is current.
        let texture = unsafe { gl.create_texture() }?;
        // SAFETY: as above.
        unsafe { gl.bind_texture(kind, Some(texture)) };
        self.textures.push(texture);
        Ok(texture)
    }

    /// Makes and binds a framebuffer with nothing attached.
    fn framebuffer(&mut self, gl: &glow::Context) -> Result<glow::Framebuffer, String> {
        // SAFETY: the context is current.
        let framebuffer = unsafe { gl.create_framebuffer() }?;
        // SAFETY: as above.
        unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer)) };
        self.framebuffers.push(framebuffer);
        Ok(framebuffer)
    }

    /// Makes and binds a framebuffer around `texture`.
    pub fn attach(
        &mut self,
        gl: &glow::Context,
        kind: u32,
        texture: glow::Texture,
    ) -> Result<Surface, String> {
        let framebuffer = self.framebuffer(gl)?;
        // SAFETY: the context is current, and the texture is its own.
        unsafe {
            gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                kind,
                Some(texture),
                0,
            )
        };
        Ok(Surface { framebuffer, texture })
    }

    /// Makes and binds a single-sampled target.
    pub fn target(
        &mut self,
        gl: &glow::Context,
        size: [u32; 2],
        format: TargetFormat,
    ) -> Result<Surface, String> {
        let texture = self.texture(gl, glow::TEXTURE_2D)?;
        define_level(gl, 0, size, target_format(format), None);
        self.attach(gl, glow::TEXTURE_2D, texture)
    }

    /// Makes and binds a multisampled target whose samples a shader can read.
    pub fn multisampled_texture(
        &mut self,
        gl: &glow::Context,
        size: [u32; 2],
        samples: u32,
    ) -> Result<Surface, String> {
        let kind = glow::TEXTURE_2D_MULTISAMPLE;
        let texture = self.texture(gl, kind)?;
        let [width, height, samples] = [size[0], size[1], samples].map(|value| value as i32);
        // SAFETY: the context is current, and has the function that is called: ES has only the
        // first, and OpenGL 3.3 only the second.
        unsafe {
            match gl.version().is_embedded {
                true => {
                    gl.tex_storage_2d_multisample(kind, samples, glow::RGBA8, width, height, true)
                }
                false => gl.tex_image_2d_multisample(
                    kind,
                    samples,
                    glow::RGBA8 as i32,
                    width,
                    height,
                    true,
                ),
            }
        }
        self.attach(gl, kind, texture)
    }

    /// Makes and binds a multisampled target that can only be resolved.
    pub fn multisampled_renderbuffer(
        &mut self,
        gl: &glow::Context,
        size: [u32; 2],
        samples: u32,
    ) -> Result<(), String> {
        self.framebuffer(gl)?;
        let [width, height, samples] = [size[0], size[1], samples].map(|value| value as i32);
        // SAFETY: the context is current.
        unsafe {
            let storage = gl.create_renderbuffer()?;
            self.renderbuffers.push(storage);
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(storage));
            gl.renderbuffer_storage_multisample(
                glow::RENDERBUFFER,
                samples,
                glow::RGBA8,
                width,
                height,
            );
            gl.framebuffer_renderbuffer(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::RENDERBUFFER,
                Some(storage),
            );
        }
        Ok(())
    }

    pub fn upload(
        &mut self,
        gl: &glow::Context,
        texture: &Texture,
    ) -> Result<glow::Texture, String> {
        let format = match texture.format {
            TextureFormat::Rgba8 => [glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE],
            TextureFormat::Srgb => [glow::SRGB8_ALPHA8, glow::RGBA, glow::UNSIGNED_BYTE],
            TextureFormat::Float16 => [glow::RGBA16F, glow::RGBA, glow::HALF_FLOAT],
            TextureFormat::Float32 => [glow::RGBA32F, glow::RGBA, glow::FLOAT],
            other => return Err(format!("this backend does not know the format {other:?}")),
        };
        let name = self.texture(gl, glow::TEXTURE_2D)?;
        for level in 0..texture.levels() {
            define_level(gl, level, texture.level_size(level), format, Some(&texture.bytes(level)));
        }
        Ok(name)
    }

    pub fn release(&mut self, gl: &glow::Context) {
        // SAFETY: the context is current, the objects are its own, and none is used again.
        unsafe {
            self.framebuffers.drain(..).for_each(|each| gl.delete_framebuffer(each));
            self.renderbuffers.drain(..).for_each(|each| gl.delete_renderbuffer(each));
            self.textures.drain(..).for_each(|each| gl.delete_texture(each));
        }
    }
}

fn define_level(
    gl: &glow::Context,
    level: u32,
    size: [u32; 2],
    formats: [u32; 3],
    bytes: Option<&[u8]>,
) {
    let [internal, format, kind] = formats;
    let [level, internal, width, height] =
        [level, internal, size[0], size[1]].map(|value| value as i32);
    // SAFETY: the context is current, and `bytes` is a whole level in this format. Its rows are
    // multiples of 4 bytes, so the default alignment adds no padding.
    unsafe {
        gl.tex_image_2d(
            glow::TEXTURE_2D,
            level,
            internal,
            width,
            height,
            0,
            format,
            kind,
            PixelUnpackData::Slice(bytes),
        )
    };
}

/// Binds `texture` for sampling.
pub(crate) fn bind_sampled(
    gl: &glow::Context,
    texture: glow::Texture,
    sampler: Sampler,
    has_mips: bool,
) {
    let min = match (sampler.min, has_mips.then_some(sampler.mip)) {
        (min, None) => filter(min),
        (Filter::Nearest, Some(Filter::Nearest)) => glow::NEAREST_MIPMAP_NEAREST,
        (Filter::Nearest, Some(Filter::Linear)) => glow::NEAREST_MIPMAP_LINEAR,
        (Filter::Linear, Some(Filter::Nearest)) => glow::LINEAR_MIPMAP_NEAREST,
        (Filter::Linear, Some(Filter::Linear)) => glow::LINEAR_MIPMAP_LINEAR,
    };
    let [s, t] = sampler.address.map(|mode| match mode {
        Address::Clamp => glow::CLAMP_TO_EDGE,
        Address::Repeat => glow::REPEAT,
        Address::Mirror => glow::MIRRORED_REPEAT,
        Address::Border => glow::CLAMP_TO_BORDER,
        Address::MirrorOnce => glow::MIRROR_CLAMP_TO_EDGE,
    });
    let parameters = [
        (glow::TEXTURE_MAG_FILTER, filter(sampler.mag)),
        (glow::TEXTURE_MIN_FILTER, min),
        (glow::TEXTURE_WRAP_S, s),
        (glow::TEXTURE_WRAP_T, t),
    ];
    // SAFETY: the context is current, and the texture is its own.
    unsafe {
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        for (name, value) in parameters {
            gl.tex_parameter_i32(glow::TEXTURE_2D, name, value as i32);
        }
    }
}

pub(crate) fn filter(filter: Filter) -> u32 {
    if filter == Filter::Nearest { glow::NEAREST } else { glow::LINEAR }
}
