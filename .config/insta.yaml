# `cargo xtask conform` prints its own diffs, and leaves pending snapshots in CI too.
behavior:
  output: none
  update: new
