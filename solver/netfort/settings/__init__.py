"""Each setting, declared once, and reading them from study.toml."""
