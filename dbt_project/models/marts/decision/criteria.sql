with weights as (
    select
        given.criterion,
        coalesce(ahp.weight, given.weight) as weight
    from {{ source('raw', 'weights') }} as given
    left join {{ ref('ahp') }} as ahp on given.criterion = ahp.item and ahp.subject = 'criteria'
)

select
    criterion,
    weight / (select sum(w.weight order by w.weight) from weights as w) as weight
from weights
order by criterion
