//! The `forkless` command.

fn main() -> std::process::ExitCode {
    forkless::cli::main()
}
