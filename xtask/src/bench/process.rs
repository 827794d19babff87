//! Time and memory of whole processes.

use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::ensure;

/// The median of `runs` measurements, after one that warms the caches.
pub fn median(
    runs: usize,
    mut measure: impl FnMut() -> anyhow::Result<f64>,
) -> anyhow::Result<f64> {
    let mut values =
        (0..=runs).map(|_| measure()).collect::<anyhow::Result<Vec<f64>>>()?.split_off(1);
    values.sort_by(f64::total_cmp);
    Ok(values[runs / 2])
}

/// From start to exit.
pub fn seconds(command: &mut Command) -> anyhow::Result<f64> {
    let start = Instant::now();
    let status = command.output()?.status;
    did_its_work(command, status).map(|()| start.elapsed().as_secs_f64())
}

/// Status 1 only means findings, and the drivers have some.
fn did_its_work(command: &Command, status: ExitStatus) -> anyhow::Result<()> {
    ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} ended with {status}");
    Ok(())
}

/// The peak resident megabytes of the process, and of its largest child. Linux only.
pub fn peaks(command: &mut Command) -> anyhow::Result<(f64, f64)> {
    let mut process = command.stdout(Stdio::null()).spawn()?;
    let id = process.id().to_string();
    let (mut own, mut largest_child) = (0.0, 0.0);
    while process.try_wait()?.is_none() {
        own = high_water_mark(&id).max(own);
        for thread in std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten()
        {
            let children =
                std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            largest_child =
                children.split_whitespace().map(high_water_mark).fold(largest_child, f64::max);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    did_its_work(command, process.wait()?)?;
    ensure!(own > 0.0, "memory is read from /proc, which this system does not have");
    Ok((own, largest_child))
}

fn high_water_mark(id: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
    kilobytes.unwrap_or(0.0) * 1.024 / 1000.0
}
