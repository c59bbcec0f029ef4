{{ config(materialized='history_table') }}

select
    run.run_id,
    robustness.strategy,
    robustness.scenario,
    robustness.vulnerability
from {{ ref('robustness') }} as robustness
cross join {{ source('raw', 'run') }} as run
