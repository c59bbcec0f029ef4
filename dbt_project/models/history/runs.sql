select
    run_id,
    started_at,
    finished_at,
    study,
    input_hash,
    file_hashes,
    settings,
    version,
    library_versions,
    requested_solver,
    solvers,
    solutions_reused,
    solve_seconds,
    stage_seconds
from {{ source('meta', 'runs') }}
order by run_id
