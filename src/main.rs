//! The `curveport` command.

// A conversion makes many small allocations, and the system allocator took a sixth of its time.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    curveport::cli::main()
}
