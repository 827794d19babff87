//! The `halfpixel` command.

fn main() -> std::process::ExitCode {
    halfpixel::main()
}
