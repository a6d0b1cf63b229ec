//! `forkless simulate`.

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments) -> anyhow::Result<()> {
    anyhow::bail!("this command is not built yet")
}
