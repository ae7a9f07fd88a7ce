//! The `orbkin` program.

fn main() -> std::process::ExitCode {
    orbkin::run_command_line()
}
