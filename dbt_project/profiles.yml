netfort:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('NETFORT_DB', '../netfort.duckdb') }}"
      # DuckDB and the solver each use every core already.
      threads: 1
      config_options:
        # Without this, DuckDB 2 writes a file that DuckDB 1.4 cannot open.
        storage_compatibility_version: v1.2.0
        autoinstall_known_extensions: false
        autoload_known_extensions: false
