//! The `swilcan` program: the emulator, with the system disk that `build.rs` made inside it.

fn main() -> std::process::ExitCode {
    swilcan_host::main(include_bytes!(concat!(env!("OUT_DIR"), "/system.disk")))
}
