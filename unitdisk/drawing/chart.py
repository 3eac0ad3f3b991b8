"""A plan without its scene: a chart of who moves when."""

from __future__ import annotations

from unitdisk._kernel import Plan, Real
from unitdisk._kernel.numbers.real import located

from .markup import INK, color, document, tag, text
from .subject import skip_rest

_LEFT, _WIDTH, _TOP, _ROWS_HEIGHT = 60, 720, 8, 480


def chart_svg(plan: Plan) -> str:
    """A row for each robot. Moves are solid bars, and yields are faint."""
    bars = [(m.robot, m.start, m.end, 1.0) for m in plan.moves]
    bars += [(robot, y.start, y.end, 0.3) for y in plan.yields for robot in y.robots]
    rows = {robot: k for k, robot in enumerate(sorted({bar[0] for bar in bars}))}
    step = min(18, _ROWS_HEIGHT / max(1, len(rows)))
    last = plan.makespan
    epoch = skip_rest(min((bar[1] for bar in bars), default=last), last)
    bottom, scale = _TOP + step * len(rows), _WIDTH / (last - epoch or Real(1))
    shapes = (
        tag(
            "rect",
            x=_LEFT + float((start - epoch) * scale),
            y=_TOP + step * rows[robot],
            width=max(0.5, float((end - start) * scale)),
            height=0.8 * step,
            fill=color(robot),
            opacity=opacity,
        )
        for robot, start, end, opacity in bars
    )
    names = (
        tag("text", f"robot {robot}", x=_LEFT - 5, y=_TOP + step * k + 11)
        for robot, k in list(rows.items())[:: 1 + int(13 / step)]
    )
    return document(
        _LEFT + _WIDTH + 20,
        bottom + 28,
        "who moves when",
        tag("g", *shapes, class_="bars"),
        tag("path", d=f"M{_LEFT} {bottom + 2:.1f}h{_WIDTH}", stroke=INK),
        tag(
            "g",
            *names,
            tag(
                "text", text(f"time {located(epoch)}"), x=_LEFT, y=bottom + 18, text_anchor="start"
            ),
            tag("text", text(located(last)), x=_LEFT + _WIDTH, y=bottom + 18),
            font_size=11,
            fill=INK,
            text_anchor="end",
        ),
    )
