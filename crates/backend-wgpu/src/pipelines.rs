//! Render pipelines, made once for each state.

use std::collections::HashMap;

use halfpixel_spec::gpu::{GpuVertex, SAMPLE_READBACK_WGSL, ShaderKey, Topology};
use halfpixel_spec::{Blend, TargetFormat};

use crate::resources::target_format;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub shader: ShaderKey,
    pub topology: Topology,
    pub blend: Blend,
    pub format: TargetFormat,
    pub samples: u32,
}

pub(crate) struct Pipelines {
    device: wgpu::Device,
    /// A texture and a sampler.
    pub bindings: wgpu::BindGroupLayout,
    layout: wgpu::PipelineLayout,
    modules: HashMap<ShaderKey, wgpu::ShaderModule>,
    scenes: HashMap<Key, wgpu::RenderPipeline>,
    sample_readbacks: HashMap<u32, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let entries = &[entry(0, texture), entry(1, sampler)];
        let bindings = device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&bindings)],
            ..Default::default()
        });
        let (modules, scenes, sample_readbacks) = Default::default();
        Self { device: device.clone(), bindings, layout, modules, scenes, sample_readbacks }
    }

    pub fn scene(&mut self, key: Key) -> &wgpu::RenderPipeline {
        self.scenes.entry(key).or_insert_with(|| {
            let module = self.modules.entry(key.shader).or_insert_with(|| compile(&self.device, key.shader.wgsl()));
            let attributes = &wgpu::vertex_attr_array![
                0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4
            ];
            let array_stride = size_of::<GpuVertex>() as u64;
            let buffers = [Some(wgpu::VertexBufferLayout { array_stride, step_mode: Default::default(), attributes })];
            let add = wgpu::BlendComponent {
                src_factor: wgpu::BlendFactor::One,
                dst_factor: wgpu::BlendFactor::One,
                operation: wgpu::BlendOperation::Add,
            };
            let blend = (key.blend == Blend::Add).then_some(wgpu::BlendState { color: add, alpha: add });
            let targets = [Some(wgpu::ColorTargetState { blend, ..target_format(key.format).into() })];
            let mut descriptor = descriptor(module, &targets);
            descriptor.layout = Some(&self.layout);
            descriptor.vertex.buffers = &buffers;
            descriptor.multisample.count = key.samples;
            descriptor.primitive.topology = match key.topology {
                Topology::Triangles => wgpu::PrimitiveTopology::TriangleList,
                Topology::Lines => wgpu::PrimitiveTopology::LineList,
                Topology::Points => wgpu::PrimitiveTopology::PointList,
            };
            self.device.create_render_pipeline(&descriptor)
        })
    }

    pub fn sample_readback(&mut self, samples: u32) -> &wgpu::RenderPipeline {
        self.sample_readbacks.entry(samples).or_insert_with(|| {
            let module = compile(
                &self.device,
                SAMPLE_READBACK_WGSL.replace("SAMPLES", &samples.to_string()),
            );
            let targets = [Some(target_format(TargetFormat::Rgba8).into())];
            self.device.create_render_pipeline(&descriptor(&module, &targets))
        })
    }
}

fn compile(device: &wgpu::Device, wgsl: String) -> wgpu::ShaderModule {
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    })
}

fn descriptor<'a>(
    module: &'a wgpu::ShaderModule,
    targets: &'a [Option<wgpu::ColorTargetState>],
) -> wgpu::RenderPipelineDescriptor<'a> {
    wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    }
}
