//! Textures, targets and samplers.

use std::collections::HashMap;

use halfpixel_spec::{Address, Content, Filter, Sampler, TargetFormat, Texture, TextureFormat};
use wgpu::TextureUsages;
use wgpu::util::DeviceExt;

use crate::Wgpu;

/// What one scene can leave for the next.
#[derive(Default)]
pub(crate) struct Resources {
    samplers: HashMap<Sampler, wgpu::Sampler>,
    /// The cases of a sweep mostly share their texture.
    last_upload: Option<(Texture, wgpu::TextureView)>,
}

pub(crate) fn target_format(format: TargetFormat) -> wgpu::TextureFormat {
    match format {
        TargetFormat::Rgba8 => wgpu::TextureFormat::Rgba8Unorm,
        TargetFormat::Float => wgpu::TextureFormat::Rgba32Uint,
    }
}

fn descriptor(
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

impl Wgpu {
    /// A render target that can also be used as `usage`.
    pub(crate) fn target(
        &self,
        size: [u32; 2],
        format: TargetFormat,
        samples: u32,
        usage: TextureUsages,
    ) -> wgpu::TextureView {
        let usage = usage | TextureUsages::RENDER_ATTACHMENT;
        let descriptor = wgpu::TextureDescriptor {
            sample_count: samples,
            usage,
            ..descriptor(size, target_format(format))
        };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// Uploads `texture`. Without one, a texel that no shader reads fills the binding.
    pub(crate) fn upload(
        &mut self,
        texture: Option<&Texture>,
    ) -> Result<wgpu::TextureView, String> {
        let unused = Texture::new([1, 1], Content::Solid([255; 4]));
        let texture = texture.unwrap_or(&unused);
        if let Some((_, view)) =
            self.resources.last_upload.as_ref().filter(|(last, _)| last == texture)
        {
            return Ok(view.clone());
        }
        let format = match texture.format {
            TextureFormat::Rgba8 => wgpu::TextureFormat::Rgba8Unorm,
            TextureFormat::Srgb => wgpu::TextureFormat::Rgba8UnormSrgb,
            TextureFormat::Float16 => wgpu::TextureFormat::Rgba16Float,
            TextureFormat::Float32 => wgpu::TextureFormat::Rgba32Float,
            other => return Err(format!("this backend does not know the format {other:?}")),
        };
        let descriptor = wgpu::TextureDescriptor {
            mip_level_count: texture.levels(),
            ..descriptor(texture.size, format)
        };
        let bytes =
            (0..texture.levels()).map(|level| texture.bytes(level)).collect::<Vec<_>>().concat();
        let uploaded = self.device.create_texture_with_data(
            &self.queue,
            &descriptor,
            Default::default(),
            &bytes,
        );
        let view = uploaded.create_view(&Default::default());
        self.resources.last_upload = Some((texture.clone(), view.clone()));
        Ok(view)
    }

    pub(crate) fn sampler(&mut self, sampler: Sampler) -> wgpu::Sampler {
        let filter = |filter| match filter {
            Filter::Nearest => wgpu::FilterMode::Nearest,
            Filter::Linear => wgpu::FilterMode::Linear,
        };
        let [u, v] = sampler.address.map(|mode| match mode {
            // WebGPU has no mirror-once, so scenes that use it are skipped before this.
            Address::Clamp | Address::MirrorOnce => wgpu::AddressMode::ClampToEdge,
            Address::Repeat => wgpu::AddressMode::Repeat,
            Address::Mirror => wgpu::AddressMode::MirrorRepeat,
            Address::Border => wgpu::AddressMode::ClampToBorder,
        });
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u: u,
            address_mode_v: v,
            mag_filter: filter(sampler.mag),
            min_filter: filter(sampler.min),
            mipmap_filter: match sampler.mip {
                Filter::Nearest => wgpu::MipmapFilterMode::Nearest,
                Filter::Linear => wgpu::MipmapFilterMode::Linear,
            },
            border_color: sampler
                .address
                .contains(&Address::Border)
                .then_some(wgpu::SamplerBorderColor::TransparentBlack),
            ..Default::default()
        };
        self.resources
            .samplers
            .entry(sampler)
            .or_insert_with(|| self.device.create_sampler(&descriptor))
            .clone()
    }
}
