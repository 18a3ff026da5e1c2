//! The allocator, and living under a cap on address space such as `ulimit -v`.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Under a cap, gives stacks half of it, and has the allocators reserve only what they need.
///
/// mimalloc reserves 1 GiB at once, and glibc 64 MiB for each thread. They read their settings
/// before `main`, so the program starts again with others.
#[cfg(unix)]
pub(crate) fn fit_address_space() {
    use rustix::process::{Resource, getrlimit};
    use std::os::unix::process::CommandExt;
    use std::{env, process::Command};
    const SETTINGS: [(&str, &str); 2] = [
        ("MIMALLOC_ARENA_RESERVE", "32MiB"),
        ("MALLOC_ARENA_MAX", "1"),
    ];

    let Some(cap) = getrlimit(Resource::As).current else {
        return;
    };
    let mut arguments = env::args_os();
    if env::var_os(SETTINGS[0].0).is_none()
        && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
    {
        // It returns only if it fails, and then this process does what it can.
        let _ = Command::new(program)
            .arg0(name)
            .args(arguments)
            .envs(SETTINGS)
            .exec();
    }
    bllp_analysis::limit_stacks(usize::try_from(cap / 2).unwrap_or(usize::MAX));
}
