//! One scene, from upload to readback. All conversion to GL's bottom-up rows is here.

use glow::{HasContext, PixelPackData};
use halfpixel_spec::gpu::{Call, Topology, encode};
use halfpixel_spec::{
    Blend, Content, DrawError, Image, Origin, PixelCenter, Rect, Scene, TargetFormat,
};

use crate::Gl;
use crate::objects::{Surface, bind_sampled, filter, target_format};
use crate::programs::Key;

impl Gl {
    pub(crate) fn draw_and_read(&mut self, scene: &Scene) -> Result<Image, DrawError> {
        let surface = self.draw_scene(scene).map_err(DrawError::Refused)?;
        let target = &scene.target;
        let window = target.window_rect();
        let [width, height] = target.image_size();
        let [x, y] = [window.x * target.columns_per_pixel(), target.size[1] - window.y - height];
        let row_length = width as usize * if target.format == TargetFormat::Float { 16 } else { 4 };
        let mut bytes = vec![0; row_length * height as usize];
        let [_, format, kind] = target_format(target.format);
        let [x, y, width, height] = [x, y, width, height].map(|value| value as i32);
        let gl = &self.context.gl;
        // SAFETY: the context is current, and `bytes` holds the whole rectangle in this format.
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(surface.framebuffer));
            gl.read_pixels(
                x,
                y,
                width,
                height,
                format,
                kind,
                PixelPackData::Slice(Some(&mut bytes)),
            );
        }
        Ok(Image::from_rows(target, bytes.chunks(row_length).rev()))
    }

    /// Draws the scene, and returns the single-sampled surface that holds the result.
    fn draw_scene(&mut self, scene: &Scene) -> Result<Surface, String> {
        let texture = match &scene.texture {
            Some(texture) => Some(match &texture.content {
                Content::Pass(pass) => self.draw_scene(pass)?.texture,
                _ => self.objects.upload(&self.context.gl, texture)?,
            }),
            None => None,
        };
        let target = &scene.target;
        let [width, height] = target.size.map(|side| side as i32);
        let result_size = [target.size[0] * target.columns_per_pixel(), target.size[1]];
        let result = self.objects.target(&self.context.gl, result_size, target.format)?;
        if target.samples == 1 {
            self.run_calls(scene, texture)?;
        } else if target.resolve {
            self.objects.multisampled_renderbuffer(
                &self.context.gl,
                target.size,
                target.samples,
            )?;
            self.run_calls(scene, texture)?;
            let gl = &self.context.gl;
            // SAFETY: the context is current, and both framebuffers are its own.
            unsafe {
                gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(result.framebuffer));
                gl.blit_framebuffer(
                    0,
                    0,
                    width,
                    height,
                    0,
                    0,
                    width,
                    height,
                    glow::COLOR_BUFFER_BIT,
                    glow::NEAREST,
                );
            }
        } else {
            self.objects.multisampled_texture(&self.context.gl, target.size, target.samples)?;
            self.run_calls(scene, texture)?;
            let gl = &self.context.gl;
            self.programs.bind(gl, self.capabilities.glsl, Key::SampleReadback(target.samples))?;
            // SAFETY: the context is current. The shader reads no attribute, and the vertex buffer
            // that `run_calls` filled holds at least three vertices all the same.
            unsafe {
                gl.bind_framebuffer(glow::FRAMEBUFFER, Some(result.framebuffer));
                gl.viewport(0, 0, result_size[0] as i32, height);
                gl.draw_arrays(glow::TRIANGLES, 0, 3);
            }
        }
        Ok(result)
    }

    /// Clears the bound framebuffer and draws into it.
    fn run_calls(&mut self, scene: &Scene, texture: Option<glow::Texture>) -> Result<(), String> {
        let mut vertices = vec![Default::default(); 3];
        let calls = encode(scene, PixelCenter::Half, &mut vertices);
        let gl = &self.context.gl;
        if let Some(texture) = texture {
            let has_mips = scene.texture.as_ref().is_some_and(|texture| texture.levels() > 1);
            bind_sampled(gl, texture, scene.sampler, has_mips);
        }
        // SAFETY: the context is current, and a clear value is the four numbers given.
        unsafe {
            gl.buffer_data_u8_slice(
                glow::ARRAY_BUFFER,
                bytemuck::cast_slice(&vertices),
                glow::STREAM_DRAW,
            );
            match scene.target.format {
                TargetFormat::Rgba8 => gl.clear(glow::COLOR_BUFFER_BIT),
                TargetFormat::Float => gl.clear_buffer_u32_slice(glow::COLOR, 0, &[0; 4]),
            }
            // After a clear, Mesa 22 can keep the last target's height in gl_FragCoord. Binding anew keeps
            // one case out of the next. Between the passes of one scene, that fault is left to show.
            if !scene
                .texture
                .as_ref()
                .is_some_and(|texture| matches!(texture.content, Content::Pass(_)))
            {
                let framebuffer = gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING);
                gl.bind_framebuffer(glow::FRAMEBUFFER, None);
                gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
            }
        }
        self.set_state(scene);
        let drawn = calls.iter().try_for_each(|call| self.run_call(scene, call, texture));
        self.reset_state(scene);
        drawn
    }

    fn run_call(
        &mut self,
        scene: &Scene,
        call: &Call,
        texture: Option<glow::Texture>,
    ) -> Result<(), String> {
        let gl = &self.context.gl;
        match call {
            Call::Draw { shader, topology, blend, vertices } => {
                self.programs.bind(gl, self.capabilities.glsl, Key::of(scene, *shader))?;
                let mode = match topology {
                    Topology::Triangles => glow::TRIANGLES,
                    Topology::Lines => glow::LINES,
                    Topology::Points => glow::POINTS,
                };
                // SAFETY: the context is current, and the range lies within the vertex buffer.
                unsafe {
                    if *blend == Blend::Add {
                        gl.enable(glow::BLEND)
                    } else {
                        gl.disable(glow::BLEND)
                    }
                    gl.draw_arrays(mode, vertices.start as i32, vertices.len() as i32);
                }
            }
            Call::Blit { rect, source } => {
                let [left, top, right, bottom] = source.edges().map(|edge| edge as i32);
                let [x0, y0, x1, y1] = rect.edges().map(|edge| edge as i32);
                let height = scene.target.size[1] as i32;
                let filter = filter(scene.sampler.mag);
                // SAFETY: the context is current, and both framebuffers are its own.
                unsafe {
                    let destination = gl.get_parameter_framebuffer(glow::DRAW_FRAMEBUFFER_BINDING);
                    self.objects.attach(
                        gl,
                        glow::TEXTURE_2D,
                        texture.ok_or("a blit needs a texture")?,
                    )?;
                    gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, destination);
                    gl.blit_framebuffer(
                        left,
                        top,
                        right,
                        bottom,
                        x0,
                        height - y0,
                        x1,
                        height - y1,
                        glow::COLOR_BUFFER_BIT,
                        filter,
                    );
                }
            }
        }
        Ok(())
    }

    fn set_state(&self, scene: &Scene) {
        let gl = &self.context.gl;
        let in_window = |rect: Rect| {
            let rect = scene.api_rect(rect, Origin::LowerLeft);
            [rect.left, rect.top, rect.size()[0], rect.size()[1]]
        };
        let viewport = in_window(scene.viewport_rect());
        // SAFETY: the context is current, and `Scene::require` has checked that it has a
        // fractional viewport or clip control where the scene uses one.
        unsafe {
            if viewport.iter().all(|value| value.fract() == 0.0) {
                let [x, y, width, height] = viewport.map(|value| value as i32);
                gl.viewport(x, y, width, height);
            } else {
                gl.viewport_f32_slice(0, 1, &[viewport.map(|value| value as f32)]);
            }
            if let Some(scissor) = scene.scissor {
                let [x, y, width, height] = in_window(scissor.into()).map(|value| value as i32);
                gl.enable(glow::SCISSOR_TEST);
                gl.scissor(x, y, width, height);
            }
            if let Some(clip_control) =
                self.capabilities.clip_control.filter(|_| scene.clip_upper_left)
            {
                clip_control(glow::UPPER_LEFT, glow::NEGATIVE_ONE_TO_ONE);
            }
            if !gl.version().is_embedded {
                gl.enable(glow::PROGRAM_POINT_SIZE);
            }
        }
    }

    fn reset_state(&self, scene: &Scene) {
        let gl = &self.context.gl;
        // SAFETY: the context is current, and has clip control where the scene uses it.
        unsafe {
            gl.disable(glow::SCISSOR_TEST);
            gl.disable(glow::BLEND);
            if let Some(clip_control) =
                self.capabilities.clip_control.filter(|_| scene.clip_upper_left)
            {
                clip_control(glow::LOWER_LEFT, glow::NEGATIVE_ONE_TO_ONE);
            }
        }
    }
}
