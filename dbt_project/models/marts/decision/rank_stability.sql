with scores as (
    {{ criterion_scores(ref('robustness'), ref('strategies')) }}
),

weightings as (
    select
        seed,
        unnest(generate_series(1, stability_draws)) as weighting
    from {{ ref('settings') }}
),

-- Exponential weights are uniform over all proportions, and TOPSIS ignores their scale.
weights as (
    select
        w.weighting,
        criteria.criterion,
        -ln({{ uniform('w.seed', "'weight'", 'w.weighting', 'criteria.criterion') }}) as weight
    from weightings as w
    cross join {{ ref('criteria') }} as criteria
),

ranks as (
    {{ topsis('scores', 'weights') }}
)

select
    strategy,
    avg(case when rank = 1 then 1 else 0 end) as first_share,
    avg(case when rank <= 3 then 1 else 0 end) as top_three_share
from ranks
group by strategy
order by first_share desc, top_three_share desc, strategy asc
