//! GLSL programs, translated from the shared WGSL by naga and kept once linked.

use std::collections::HashMap;

use glow::HasContext;
use halfpixel_spec::Scene;
use halfpixel_spec::gpu::{SAMPLE_READBACK_WGSL, ShaderKey};
use naga::back::glsl;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    /// With the layout qualifiers of `gl_FragCoord`.
    Scene(ShaderKey, &'static str),
    SampleReadback(u32),
}

impl Key {
    pub fn of(scene: &Scene, shader: ShaderKey) -> Self {
        let qualifiers = match (scene.origin_upper_left, scene.pixel_center_integer) {
            (false, false) => "",
            (true, false) => "origin_upper_left",
            (false, true) => "pixel_center_integer",
            (true, true) => "origin_upper_left, pixel_center_integer",
        };
        Self::Scene(shader, qualifiers)
    }
}

#[derive(Default)]
pub(crate) struct Programs(HashMap<Key, Result<glow::Program, String>>);

impl Programs {
    /// Makes the program current. Its one sampler uniform is left at texture unit 0.
    pub fn bind(
        &mut self,
        gl: &glow::Context,
        version: glsl::Version,
        key: Key,
    ) -> Result<(), String> {
        let program =
            self.0.entry(key).or_insert_with(|| link(gl, &translate(version, key)?)).clone()?;
        // SAFETY: the context is current, and the program is its own.
        unsafe { gl.use_program(Some(program)) };
        Ok(())
    }
}

/// The vertex and the fragment shader.
fn translate(version: glsl::Version, key: Key) -> Result<[String; 2], String> {
    let (wgsl, qualifiers) = match key {
        Key::Scene(shader, qualifiers) => (shader.wgsl(), qualifiers),
        Key::SampleReadback(samples) => {
            (SAMPLE_READBACK_WGSL.replace("SAMPLES", &samples.to_string()), "")
        }
    };
    let module =
        naga::front::wgsl::parse_str(&wgsl).map_err(|error| error.emit_to_string(&wgsl))?;
    let mut validator =
        naga::valid::Validator::new(Default::default(), naga::valid::Capabilities::all());
    let info = validator.validate(&module).map_err(|error| error.emit_to_string(&wgsl))?;
    // Without ADJUST_COORDINATE_SPACE, which would flip y and hide what GL does.
    let options = glsl::Options {
        version,
        writer_flags: glsl::WriterFlags::FORCE_POINT_SIZE,
        ..Default::default()
    };
    let stage = |shader_stage, name: &str| {
        let entry =
            glsl::PipelineOptions { shader_stage, entry_point: name.to_owned(), multiview: None };
        let mut source = String::new();
        glsl::Writer::new(&mut source, &module, &info, &options, &entry, Default::default())
            .and_then(|mut writer| writer.write())
            .map_err(|error| format!("naga: {error}"))?;
        Ok::<_, String>(source)
    };
    let mut fragment = stage(naga::ShaderStage::Fragment, "fragment")?;
    if !qualifiers.is_empty() {
        // WGSL cannot say this. It has to stand after the directives and before any use.
        let directives = fragment.split_inclusive('\n').take_while(|line| line.starts_with('#'));
        let at = directives.map(str::len).sum();
        fragment.insert_str(at, &format!("layout({qualifiers}) in vec4 gl_FragCoord;\n"));
    }
    Ok([stage(naga::ShaderStage::Vertex, "vertex")?, fragment])
}

fn link(gl: &glow::Context, sources: &[String; 2]) -> Result<glow::Program, String> {
    // SAFETY: the context is current, and every object used here is made here.
    unsafe {
        let program = gl.create_program()?;
        let mut shaders = Vec::new();
        for (kind, source) in [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER].into_iter().zip(sources)
        {
            let shader = gl.create_shader(kind)?;
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            gl.attach_shader(program, shader);
            shaders.push(shader);
        }
        gl.link_program(program);
        if !gl.get_program_link_status(program) {
            let logs: String =
                shaders.iter().map(|&shader| gl.get_shader_info_log(shader)).collect();
            return Err(format!(
                "the shader does not link: {logs}{}",
                gl.get_program_info_log(program)
            ));
        }
        shaders.into_iter().for_each(|shader| gl.delete_shader(shader));
        Ok(program)
    }
}
