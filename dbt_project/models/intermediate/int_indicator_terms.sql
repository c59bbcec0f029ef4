with indicators as (
    select * from {{ source('raw', 'indicators') }}
),

supplied_variables as (
    select distinct variable from {{ source('raw', 'census_values') }}
),

complete_recipes as (
    select
        indicators.indicator,
        indicators.recipe
    from indicators
    left join supplied_variables on indicators.variable = supplied_variables.variable
    group by indicators.indicator, indicators.recipe
    having count(supplied_variables.variable) = count(*)
),

first_recipes as (
    select
        indicator,
        min(recipe) as recipe
    from complete_recipes
    group by indicator
)

select
    indicators.indicator,
    indicators.sign,
    indicators.part,
    indicators.variable,
    count(*) over (partition by indicators.indicator) as terms
from indicators
inner join first_recipes
    on indicators.indicator = first_recipes.indicator and indicators.recipe = first_recipes.recipe
