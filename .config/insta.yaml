# A new corpus entry gets its snapshot on its first run. A changed snapshot still fails.
behavior:
  update: unseen
