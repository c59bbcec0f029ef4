-- With its last item, the list of what to buy is the recommended plan.
with whole as (
    select
        coalesce(max(cumulative_cost), 0) as cost,
        arg_max(vulnerability_after, position) as vulnerability,
        arg_max(remaining_after, position) as remaining,
        sum(benefit) as benefit,
        count(*) = coalesce(max(position), 0) and count(*) = count(distinct position) as is_numbered
    from {{ ref('plan_items') }}
)

select chosen.*
from {{ ref('int_recommendation') }} as chosen
left join {{ ref('risk') }} as risk on chosen.strategy = risk.strategy
left join {{ ref('benefit_cost') }} as worth on chosen.strategy = worth.strategy
cross join whole
cross join {{ ref('settings') }} as settings
where not whole.is_numbered
    or abs(whole.cost - chosen.allocation_cost) > {{ tolerance() }} * chosen.allocation_cost
    or abs(whole.remaining - risk.remaining) > {{ tolerance() }}
    or abs(whole.benefit - worth.benefit)
    > {{ tolerance() }} * (abs(worth.benefit) + settings.years * abs(risk.annual_loss))
    -- Two searches for the worst attack can run out of time at different bounds.
    or (
        abs(whole.vulnerability - chosen.worst_vulnerability) > {{ tolerance() }}
        and not exists (
            select 1 from {{ ref('scenarios') }} as scenarios
            where scenarios.kind = 'adaptive'
        )
    )
