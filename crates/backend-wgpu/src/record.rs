//! Records scenes into one command buffer, and reads all their targets back through one buffer.

use halfpixel_spec::gpu::{Call, encode};
use halfpixel_spec::{Content, Image, PixelCenter, Scene, Target, TargetFormat};
use wgpu::TextureUsages;
use wgpu::util::DeviceExt;

use crate::Wgpu;
use crate::pipelines::Key;

fn padded_row(target: &Target) -> u32 {
    let pixel = if target.format == TargetFormat::Float { 16 } else { 4 };
    (target.image_size()[0] * pixel).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

impl Wgpu {
    pub(crate) fn submit(&mut self, scenes: &[&Scene]) -> Result<Vec<Image>, String> {
        // Direct3D 12 wants each image of a buffer to start at a multiple of 512.
        let length = |target: &Target| {
            (u64::from(padded_row(target)) * u64::from(target.image_size()[1]))
                .next_multiple_of(512)
        };
        let readback = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: scenes.iter().map(|scene| length(&scene.target)).sum::<u64>().max(512),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut offsets = vec![0];
        for scene in scenes {
            let (target, offset) = (&scene.target, offsets[offsets.len() - 1]);
            let drawn = self.record(&mut encoder, scene, TextureUsages::COPY_SRC)?;
            let (window, [width, height]) = (target.window_rect(), target.image_size());
            let origin =
                wgpu::Origin3d { x: window.x * target.columns_per_pixel(), y: window.y, z: 0 };
            let layout = wgpu::TexelCopyBufferLayout {
                offset,
                bytes_per_row: Some(padded_row(target)),
                rows_per_image: None,
            };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin, ..drawn.texture().as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer: &readback, layout },
                wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            );
            offsets.push(offset + length(target));
        }
        self.queue.submit([encoder.finish()]);
        // If mapping fails, asking for the range does too.
        readback.map_async(wgpu::MapMode::Read, .., |_| {});
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| error.to_string())?;
        let bytes = readback.get_mapped_range(..).map_err(|error| error.to_string())?;
        let image = |(scene, offset): (&&Scene, u64)| {
            let rows = bytes[offset as usize..].chunks(padded_row(&scene.target) as usize);
            Image::from_rows(&scene.target, rows.take(scene.target.image_size()[1] as usize))
        };
        Ok(scenes.iter().zip(offsets).map(image).collect())
    }

    /// Records the scene, and returns the single-sampled texture that will hold the result.
    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        usage: TextureUsages,
    ) -> Result<wgpu::TextureView, String> {
        let texture = match scene.texture.as_ref().map(|texture| &texture.content) {
            Some(Content::Pass(pass)) => {
                self.record(encoder, pass, TextureUsages::TEXTURE_BINDING)?
            }
            _ => self.upload(scene.texture.as_ref())?,
        };
        let target = &scene.target;
        let result_size = [target.size[0] * target.columns_per_pixel(), target.size[1]];
        let result = self.target(result_size, target.format, 1, usage);
        if target.samples == 1 {
            self.run_calls(begin(encoder, &result, None), scene, &texture)?;
        } else if target.resolve {
            let samples =
                self.target(target.size, target.format, target.samples, TextureUsages::empty());
            self.run_calls(begin(encoder, &samples, Some(&result)), scene, &texture)?;
        } else {
            let samples = self.target(
                target.size,
                target.format,
                target.samples,
                TextureUsages::TEXTURE_BINDING,
            );
            self.run_calls(begin(encoder, &samples, None), scene, &texture)?;
            let pipeline = self.pipelines.sample_readback(target.samples);
            let group = bind(&self.device, &pipeline.get_bind_group_layout(0), &samples, None);
            let mut pass = begin(encoder, &result, None);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.draw(0..3, 0..1);
        }
        Ok(result)
    }

    fn run_calls(
        &mut self,
        mut pass: wgpu::RenderPass<'_>,
        scene: &Scene,
        texture: &wgpu::TextureView,
    ) -> Result<(), String> {
        let mut vertices = Vec::new();
        let calls = encode(scene, PixelCenter::Half, &mut vertices);
        if calls.is_empty() {
            return Ok(());
        }
        let buffer = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(&vertices),
            usage: wgpu::BufferUsages::VERTEX,
        });
        let sampler = self.sampler(scene.sampler);
        pass.set_bind_group(
            0,
            &bind(&self.device, &self.pipelines.bindings, texture, Some(&sampler)),
            &[],
        );
        pass.set_vertex_buffer(0, buffer.slice(..));
        if let Some(viewport) = scene.viewport {
            let ([x, y], [width, height]) = (viewport.start(), viewport.size());
            pass.set_viewport(x as f32, y as f32, width as f32, height as f32, 0.0, 1.0);
        }
        if let Some(scissor) = scene.scissor {
            pass.set_scissor_rect(scissor.x, scissor.y, scissor.width, scissor.height);
        }
        for call in calls {
            let Call::Draw { shader, topology, blend, vertices } = call else {
                return Err("WebGPU has no blit".to_owned());
            };
            let (format, samples) = (scene.target.format, scene.target.samples);
            pass.set_pipeline(self.pipelines.scene(Key {
                shader,
                topology,
                blend,
                format,
                samples,
            }));
            pass.draw(vertices, 0..1);
        }
        Ok(())
    }
}

/// Begins a pass that clears `view` to transparent black.
fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    resolve_target: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations {
        load: wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
        store: wgpu::StoreOp::Store,
    };
    let attachment =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..Default::default()
    })
}

fn bind(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    texture: &wgpu::TextureView,
    sampler: Option<&wgpu::Sampler>,
) -> wgpu::BindGroup {
    let resources = [
        Some(wgpu::BindingResource::TextureView(texture)),
        sampler.map(wgpu::BindingResource::Sampler),
    ];
    let numbered = (0..).zip(resources.into_iter().flatten());
    let entries: Vec<_> =
        numbered.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}
