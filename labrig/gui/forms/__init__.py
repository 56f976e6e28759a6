"""Forms that are built from the pydantic models, and hold what a TOML file would."""
