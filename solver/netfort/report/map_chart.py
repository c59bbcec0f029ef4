"""The Vega-Lite map of one network. The page fills its data for the chosen plan and scenario."""

from typing import Any

import altair as alt

from netfort.report import symbols
from netfort.report.charts import Spec, finish


def draw_map() -> Spec:
    """Takes the data `areas`, `links`, `nodes` and `weak`, already projected, and three signals:
    `zoom` and `shift` place them, and `weight` thins the symbols of a crowded network.
    """
    states = symbols.STATES
    place = {"longitude": "x:Q", "latitude": "y:Q"}
    common: dict[str, Any] = {
        "opacity": alt.Opacity("opacity:Q", scale=None),
        "tooltip": alt.Tooltip("index:Q"),
    }
    areas = (
        alt.Chart(alt.NamedData("areas"))
        .mark_geoshape(stroke="white", strokeWidth=0.4)
        .encode(fill=alt.Fill("properties.fill:N", scale=None))
    )
    links = (
        alt.Chart(alt.NamedData("links"))
        .transform_calculate(width=f"weight * {[state.width for state in states]}[datum.state]")
        .mark_rule()
        .encode(
            **place,
            **common,
            longitude2="x2:Q",
            latitude2="y2:Q",
            stroke=alt.Stroke("state:O", scale=_by_state("colour"), legend=None),
            strokeDash=alt.StrokeDash("state:O", scale=_by_state("dash"), legend=None),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None),
        )
    )
    nodes = alt.Chart(alt.NamedData("nodes")).transform_calculate(
        size=f"weight * weight * {[state.size for state in states]}[datum.state]"
        " * (datum.is_source ? 2.4 : 1)",
        halo="weight * weight * (130 + 370 * datum.lost)",
    )
    halos = (
        nodes.transform_filter("datum.lost > 0")
        .mark_circle(color=symbols.HALO, opacity=0.8, stroke=symbols.HALO_EDGE, strokeWidth=0.7)
        .encode(**place, size=alt.Size("halo:Q", scale=None), tooltip=common["tooltip"])
    )
    points = nodes.mark_point(strokeWidth={"expr": "weight"}).encode(
        **place,
        **common,
        shape=alt.Shape("state:O", scale=_by_state("shape"), legend=None),
        fill=alt.Fill("state:O", scale=_by_state("fill"), legend=None),
        stroke=alt.Stroke("state:O", scale=_by_state("colour"), legend=None),
        size=alt.Size("size:Q", scale=None),
    )
    weak = alt.Chart(alt.NamedData("weak")).encode(**place)
    frames = weak.mark_point(
        shape="square", size=300, color=symbols.INK, strokeWidth=1.2, opacity=1
    )
    numbers = weak.mark_text(dx=12, dy=-10, align="left", fontWeight="bold", color=symbols.INK)
    chart = (
        alt.layer(areas, halos, links, frames, points, numbers.encode(text="number:Q"))
        .project(type="identity", scale=alt.ExprRef("zoom"), translate=alt.ExprRef("shift"))
        .add_params(alt.param("zoom", 1), alt.param("shift", [0, 0]), alt.param("weight", 1))
        .properties(autosize="none", padding=0)
    )
    return finish(chart)


def _by_state(attribute: str) -> alt.Scale:
    values = [getattr(state, attribute) for state in symbols.STATES]
    return alt.Scale(domain=list(range(len(values))), range=values)
