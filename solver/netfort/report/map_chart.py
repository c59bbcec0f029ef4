"""The Vega-Lite maps of one network. The page fills their data for the chosen plan and scenario."""

from functools import cache
from typing import Any

import altair as alt

from netfort.report import symbols
from netfort.report.charts import Spec, finish


@cache
def draw_map() -> Spec:
    """Takes the data `areas`, `links`, `nodes`, `weak` and `labels`, already projected, and three
    signals: `zoom` and `shift` place them, and `weight` thins a crowded network's symbols.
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
    labels = alt.Chart(alt.NamedData("labels")).encode(**place, text="label:N")
    text: dict[str, Any] = {"dy": 14, "fontSize": 10}
    outlines = labels.mark_text(
        **text, color="white", stroke="white", strokeWidth=2.5, opacity=0.85
    )
    chart = (
        alt.layer(
            areas,
            halos,
            links,
            frames,
            points,
            numbers.encode(text="number:Q"),
            outlines,
            labels.mark_text(**text, color=symbols.INK),
        )
        .project(type="identity", scale=alt.ExprRef("zoom"), translate=alt.ExprRef("shift"))
        .add_params(alt.param("zoom", 1), alt.param("shift", [0, 0]), alt.param("weight", 1))
        .properties(autosize="none", padding=0)
    )
    return finish(chart)


def draw_tracts(shades: dict[float, str], title: str) -> Spec:
    """Takes `zoom` and the features `tracts`, each with a `figure` for its shade, and `text`."""
    steps, fills = zip(*shades.items(), strict=True)
    titles = {"geoid": "Area", "rank": "Social vulnerability", "text": title}
    chart = (
        alt.Chart(alt.NamedData("tracts"))
        .mark_geoshape(
            clip=True,
            stroke={"expr": f"datum.rank == 'high' ? '{symbols.INK}' : '{symbols.PALE}'"},
            strokeWidth={"expr": "datum.rank == 'high' ? 0.8 : 0.3"},
        )
        .encode(
            fill=alt.Fill(
                "figure:Q",
                scale=alt.Scale(type="threshold", domain=steps[1:], range=fills),
                legend=None,
            ),
            tooltip=[alt.Tooltip(f"{key}:N", title=name) for key, name in titles.items()],
        )
        .project(type="identity", scale=alt.ExprRef("zoom"), translate=[0, 0])
        .add_params(alt.param("zoom", 1))
        .properties(autosize="none", padding=0)
    )
    return finish(chart)


def _by_state(attribute: str) -> alt.Scale:
    values = [getattr(state, attribute) for state in symbols.STATES]
    return alt.Scale(domain=list(range(len(values))), range=values)
