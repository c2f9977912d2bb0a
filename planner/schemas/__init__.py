"""The JSON shapes shared by files, the API and `--json`."""
