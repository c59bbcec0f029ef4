select
    robustness.strategy,
    robustness.scenario,
    robustness.vulnerability,
    fresh.vulnerability as fresh_vulnerability
from {{ ref('robustness') }} as robustness
inner join {{ ref('int_outcomes') }} as fresh
    on robustness.strategy = fresh.strategy and robustness.scenario = fresh.scenario
where fresh.sample = 'fresh'
order by robustness.strategy, robustness.scenario
