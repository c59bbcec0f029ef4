{{ config(
    materialized='replace_view',
    post_hook="{{ create_rank_with(ref('robustness'), ref('strategies')) }}"
) }}

with scores as (
    {{ criterion_scores(ref('robustness'), ref('strategies')) }}
),

weights as (
    select 1 as weighting, criterion, weight from {{ ref('criteria') }}
),

ranked as (
    {{ ranked_strategies('scores', 'weights') }}
)

select * from ranked
order by rank, strategy
