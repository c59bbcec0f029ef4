import polars as pl


def trace_frontier(inputs, execution):
    return pl.DataFrame(
        schema={"solved_for": pl.String, "vulnerability": pl.Float64, "allocation_cost": pl.Float64}
    )
