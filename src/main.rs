//! The `postbuckle` command.

fn main() -> std::process::ExitCode {
    postbuckle::command_line()
}
