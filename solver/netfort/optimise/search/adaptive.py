"""Plans against the adaptive attacker, between a plan that holds and a bound.

The cautious model gives a plan that holds, and often the best one. What remains is to prove that.
The hopeful model knows only some attacks, so its optimum is a bound. Each round looks for attacks
on a point between the two plans, which tell far more than those on the hopeful plan itself. Only
when these quick searches find nothing is a proof tried. Attacks are kept from one goal to the next.

Loss is convex in defence, so a point between two plans meets every limit that both meet.
"""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from netfort.optimise import tally
from netfort.optimise.arrays import Flags, Floats
from netfort.optimise.backends import Backend
from netfort.optimise.backends.base import SolverFailed
from netfort.optimise.model.attacker import Attack, Worst
from netfort.optimise.model.guards import Cautious, Known
from netfort.optimise.model.instance import RESOLUTION, Instance
from netfort.optimise.search.greedy_attacks import greedy_attacks
from netfort.optimise.search.inspection import Inspector
from netfort.optimise.search.live import Goal
from netfort.optimise.search.planner import LEAST_GAP, Plan, Planner, gap_between

# How far the point that is attacked lies from the plan that holds, towards the hopeful one.
_STEP = 0.3
# Tries at the hopeful plan itself, before most of the gap is spent on a margin of safety.
_PATIENCE = 4
_MOST_OF = 0.98


@dataclass(frozen=True)
class _Held:
    """A plan, its proven adaptive loss, and its cost or, under a budget, worst vulnerability."""

    defence: Floats
    loss: float
    score: float


class AdaptivePlanner:
    """Solves goals for an instance with the adaptive scenario.

    Each list here has an entry for that scenario's loss, and then one for each of its watches.
    """

    def __init__(
        self,
        instance: Instance,
        backend: Backend,
        preference: Floats,
        budgeted: bool,
        gap: float,
        known: list[Known] | None = None,
    ) -> None:
        assert instance.attacker and instance.adaptive is not None
        self._instance, self._gap, self._at = instance, max(gap, LEAST_GAP), instance.adaptive
        self._attacker, market = instance.attacker, instance.system.market
        is_graded = market.graded[self._attacker.adaptive.component]
        self._has_options, self._is_graded = bool(len(market.options)), bool(is_graded.any())
        self._known = known or _nothing_known(instance, ~is_graded)
        options = instance, backend, preference, budgeted
        self._hopeful = Planner(
            *options, self._gap * (0.25 if self._is_graded else 0.9), self._known
        )
        # With options a round is dear, and far less so without the other scenarios.
        self._scout = None
        if self._has_options and len(instance.scenarios) > 1:
            alone = instance.only(self._at)
            self._scout = AdaptivePlanner(alone, backend, preference, budgeted, gap, self._known)
        self._cautious = None
        if self._is_graded:
            least = instance.exposed(instance.least)
            guards = [Cautious(known.attacker, known.limit, least) for known in self._known]
            self._cautious = Planner(*options, self._gap / 2, guards)

    def plan(self, goal: Goal, deadline: float, fallback: Floats) -> Plan:
        instance, halfway = self._instance, (time.monotonic() + deadline) / 2
        best = self._first_plan(goal, halfway, deadline, fallback)
        bound = instance.safest if goal.budgeted else 0.0
        hasty = replace(goal, is_hasty=self._has_options)
        if self._scout:
            bound = max(bound, self._scout.plan(hasty, halfway, fallback).bound)
        if not self._is_close(goal, best, bound):
            best, bound = self._close_gap(hasty, best, bound, halfway, deadline)
        if goal.budgeted and hasty != goal:
            best, bound = self._close_gap(goal, best, bound, np.inf, deadline)
        is_late = not self._is_close(goal, best, bound) and time.monotonic() >= deadline
        undefended = instance.undefended[self._at] * instance.loss_unit
        return Plan(
            "time_limit" if is_late else "optimal",
            best.defence,
            gap_between(bound, best.score, goal.budgeted),
            bound,
            best.loss / undefended if undefended and best.loss < np.inf else None,
        )

    def _close_gap(
        self, goal: Goal, best: _Held, bound: float, halfway: float, deadline: float
    ) -> tuple[_Held, float]:
        """Unless the goal is hasty, a plan of options must also serve a budget's further aims."""
        must_prove, setbacks = goal.budgeted and self._has_options and not goal.is_hasty, 0
        while time.monotonic() < deadline:
            hope = self._hopeful.plan(goal, deadline, best.defence)
            assert hope.defence is not None
            bound = max(bound, hope.bound)
            tally.searching(gap_between(bound, best.score, goal.budgeted), is_outer=True)
            if self._is_close(goal, best, bound) and not must_prove:
                break
            aim, allowed = hope.defence, self._allowed(goal, hope.defence)
            if self._has_options and not goal.budgeted and time.monotonic() >= halfway:
                best, halfway = _better(self._patched(goal, aim, allowed, deadline), best), np.inf
            near = aim if self._has_options else best.defence + _STEP * (aim - best.defence)
            if self._hunt(near, aim, allowed, deadline) and not self._has_options:
                continue
            if setbacks >= _PATIENCE:
                aim, allowed = self._with_margin(goal, aim, allowed, bound, deadline)
            setbacks += 1
            self._grow(aim, allowed, deadline)
            if self._is_refuted(aim, allowed) and not (goal.budgeted and self._has_options):
                continue
            worst = self._prove(aim, allowed, deadline)
            holds = [each.bound <= most for each, most in zip(worst, allowed, strict=True)]
            if all(holds[1:] if goal.budgeted else holds):
                best = _better(self._held(goal, aim, worst[0].bound), best)
            if all(holds):
                break
        return best, bound

    def _first_plan(self, goal: Goal, halfway: float, deadline: float, fallback: Floats) -> _Held:
        defence = fallback
        # Split hits can put a goal out of the cautious model's reach that whole ones cannot.
        with suppress(SolverFailed):
            if self._cautious:
                cautious = self._cautious.plan(goal, halfway, fallback).defence
                defence = fallback if cautious is None else cautious
        exposed = self._instance.exposed(defence)
        if not goal.budgeted:
            ceiling = self._attacker.ceiling(exposed)
            return self._held(goal, defence, min(ceiling, self._allowed(goal, defence)[0]))
        worst = self._attacker.worst(exposed, deadline, self._gap / 4)
        self._known[0].add(worst.met)
        return self._held(goal, defence, worst.bound)

    def _allowed(self, goal: Goal, hope: Floats) -> list[float]:
        """The losses beyond which the hopeful plan is not what it seems."""
        instance = self._instance
        allowed = self._known[0].loss(instance.exposed(hope))
        if not goal.budgeted:
            allowed = max(allowed, instance.limits(goal.limit)[self._at] * instance.loss_unit)
        allowed += max(self._attacker.noise, 10 * RESOLUTION * instance.loss_unit)
        return [allowed, *(watch.allowed + watch.slack for watch in instance.watches)]

    def _with_margin(
        self, goal: Goal, hope: Floats, allowed: list[float], bound: float, deadline: float
    ) -> tuple[Floats, list[float]]:
        """A plan that would end the search, and the most that attacks may then cause.

        It turns the gap into a margin against attacks that are not yet known.
        """
        instance, allowed = self._instance, allowed.copy()
        worst = bound / (1 - _MOST_OF * self._gap)
        if goal.budgeted:
            allowed[0] = max(allowed[0], worst * instance.undefended[self._at] * instance.loss_unit)
        if goal.budgeted or goal.limit >= 1 or Inspector(instance, ()).is_needed:
            return hope, allowed
        tighter = Goal(goal.limit - min(4 * self._gap, 1) * (goal.limit - instance.safest))
        safer = self._hopeful.plan(tighter, deadline, instance.most).defence
        assert safer is not None
        extra = instance.cost(safer) - instance.cost(hope)
        share = np.clip((worst - instance.cost(hope)) / extra, 0, 1) if extra > 0 else 1.0
        return hope + share * (safer - hope), allowed

    def _hunt(
        self, point: Floats, plan: Floats, allowed: list[float], deadline: float
    ) -> list[Attack]:
        """Learn attacks on the point that the plan does not withstand, and return them."""
        exposed, learnt = self._instance.exposed(plan), []
        for known, most in self._limited(allowed):
            found = []
            for attack in known.attacker.bad_attacks(self._instance.exposed(point)):
                if attack.under(exposed) <= most:
                    break
                found.append(attack)
                if time.monotonic() >= deadline:
                    break
            known.add(found)
            learnt += found
        return learnt

    def _grow(self, plan: Floats, allowed: list[float], deadline: float) -> None:
        for known, most in self._limited(allowed):
            known.add(greedy_attacks(known.attacker, self._instance.exposed(plan), most, deadline))

    def _prove(self, plan: Floats, allowed: list[float], deadline: float) -> list[Worst]:
        exposed, found = self._instance.exposed(plan), []
        for known, most in zip(self._known, allowed, strict=True):
            found.append(known.attacker.worst(exposed, deadline, harmless=most))
            known.add(found[-1].met)
        return found

    def _is_refuted(self, plan: Floats, allowed: list[float]) -> bool:
        exposed = self._instance.exposed(plan)
        return any(known.loss(exposed) > most for known, most in self._limited(allowed))

    def _limited(self, allowed: list[float]) -> list[tuple[Known, float]]:
        return [each for each in zip(self._known, allowed, strict=True) if each[1] < np.inf]

    def _patched(
        self, goal: Goal, plan: Floats, allowed: list[float], deadline: float
    ) -> _Held | None:
        """Protect the cheapest hit of each attack that succeeds, until none does."""
        instance, market = self._instance, self._instance.system.market
        entries = np.r_[self._attacker.adaptive.component, market.backup_entries]
        gives = market.gives[market.options][:, entries].tocsc()
        while time.monotonic() < deadline:
            attacks = self._hunt(plan, plan, allowed, deadline)
            if not attacks:
                worst = list(zip(self._prove(plan, allowed, deadline), allowed, strict=True))
                attacks = [each.attack for each, most in worst if each.bound > most]
                if not attacks:
                    is_sound = Inspector(instance, self._known).score(goal, plan) < np.inf
                    return self._held(goal, plan, worst[0][0].bound) if is_sound else None
            is_chosen, amounts = market.chosen(plan), plan.copy()
            for attack in attacks:
                amounts[entries[attack.hits]] = instance.most[entries[attack.hits]]
                helping = np.unique(gives[:, attack.places].indices)
                if len(helping := helping[~market.chosen(plan)[helping]]):
                    is_chosen[helping[market.option_costs[helping].argmin()]] = True
            before, plan = plan, market.plan(market.options[is_chosen], amounts)
            if np.array_equal(before, plan):
                break
        return None

    def _held(self, goal: Goal, defence: Floats, loss: float) -> _Held:
        instance = self._instance
        if not goal.budgeted:
            return _Held(defence, loss, instance.cost(defence))
        losses = instance.losses(defence, lambda _: loss)
        return _Held(defence, loss, float(np.max(instance.vulnerabilities(losses))))

    def _is_close(self, goal: Goal, held: _Held, bound: float) -> bool:
        return gap_between(bound, held.score, goal.budgeted) <= self._gap


def _nothing_known(instance: Instance, is_whole: Flags) -> list[Known]:
    assert instance.attacker
    backups = np.ones(len(instance.system.market.backups), bool)
    is_binary = np.r_[is_whole & (instance.contest == "linear"), backups]
    lowest = float(instance.lowest[instance.adaptive]) * instance.loss_unit
    floors = [Known(w.attacker, w.allowed, w.allowed, is_binary) for w in instance.watches]
    return [Known(instance.attacker, None, lowest, is_binary), *floors]


def _better(new: _Held | None, old: _Held) -> _Held:
    """The new plan wins a tie, since it has been through the goal's further aims."""
    return new if new and new.score <= old.score + 100 * RESOLUTION else old
