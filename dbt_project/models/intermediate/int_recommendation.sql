select strategy, allocation_cost, worst_vulnerability from {{ ref('recommendation') }}
