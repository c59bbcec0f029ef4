with recursive matrix as (
    select * from {{ ref('stg_comparisons') }}
),

-- Squaring the matrix again and again turns every column into its principal eigenvector.
powers as (
    select 0 as step, subject, item, other_item, ratio as entry
    from matrix
    union all
    select
        a.step + 1 as step,
        a.subject,
        a.item,
        b.other_item,
        sum(a.entry * b.entry) / sum(sum(a.entry * b.entry)) over (partition by a.subject) as entry
    from powers as a
    inner join powers as b on a.subject = b.subject and a.other_item = b.item
    where a.step < 16
    group by a.step, a.subject, a.item, b.other_item
),

weights as (
    select
        subject,
        item,
        sum(entry) as weight
    from powers
    where step = 16
    group by subject, item
),

-- The weights add up to 1, so the entries of (matrix × weights) add up to the eigenvalue.
eigenvalues as (
    select
        matrix.subject,
        count(distinct matrix.item) as size,
        sum(matrix.ratio * weights.weight) as eigenvalue
    from matrix
    inner join weights on matrix.subject = weights.subject and matrix.other_item = weights.item
    group by matrix.subject
),

-- Saaty's random index for 3 to 15 items; his last value serves for more.
consistency as (
    select
        subject,
        case
            when size < 3 then 0
            else greatest(eigenvalue - size, 0) / (size - 1) / list_extract(
                    [0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59],
                    least(size, 15) - 2
                )
        end as consistency_ratio
    from eigenvalues
)

select
    weights.subject,
    weights.item,
    round(weights.weight, 12) as weight,
    round(consistency.consistency_ratio, 9) as consistency_ratio
from weights
inner join consistency on weights.subject = consistency.subject
order by weights.subject, weights.item
