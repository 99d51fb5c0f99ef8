"""The choices of trays that a search can make."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import inf, prod

from downcomer.case.paths import Path
from downcomer.case.schema import Case, Feed
from downcomer.design.tray_search import pattern_search
from downcomer.design.tray_search.pattern_search import TrayConfiguration

DEFAULT_TRAYS = (1, 500)


def trays_of(configuration: TrayConfiguration) -> int:
    return sum(configuration[:2])


def configuration_of(trays: int, places: Sequence[int]) -> TrayConfiguration:
    return trays - sum(places[:1]), *places


def _placed(case: Case) -> Iterator[tuple[tuple[str, int, str], int]]:
    for family in ("side_draws", "side_duties"):
        yield from (((family, k, "tray"), entry.tray) for k, entry in enumerate(getattr(case, family)))
    for k, loop in enumerate(case.pumparounds or ()):
        yield from ((("pumparounds", k, key), getattr(loop, key)) for key in ("draw_tray", "return_tray"))


class ConfigurationSpace:
    """A configuration is the number of trays below the first feed, each feed's tray, and each other free tray.

    One step in any of these adds a tray to one section or moves one stream; diagonal steps move the first feed.
    """

    def __init__(
        self, case: Case, ranges: Mapping[Path, tuple[int, int]], stated: tuple[int, int] | str | None
    ) -> None:
        self._case, self._feeds = case, len(case.feeds)
        feeds = {Path(("feeds", k, "tray"), Feed): (1, 10**6) for k in range(self._feeds)}
        if isinstance(stated, str):  # the column stands
            stated = case.trays, case.trays
            feeds = {path: (tray, tray) for path, tray in zip(feeds, case.feed_trays, strict=True)}
        self._ranges = {path.steps: ends for path, ends in (feeds | dict(ranges)).items()}
        self._given = dict(_placed(case))
        staying = [tray for steps, tray in self._given.items() if steps not in self._ranges]
        limited = [path for path in (case.optimize and case.optimize.limits) or () if "tray_temperature" in path]
        staying += [*(case.specs.tray_temperature or ()), *(int(path.rpartition(".")[2]) for path in limited)]
        fewest, most = stated or DEFAULT_TRAYS
        self.fewest = max([fewest, *staying, *(low for low, _ in self._ranges.values())])
        self.most = max(most, self.fewest)

    def column(self, configuration: TrayConfiguration) -> Case | None:
        """None outside the search's range."""
        trays, placed = trays_of(configuration), list(zip(self._ranges.items(), configuration[1:], strict=True))
        if not self.fewest <= trays <= self.most or not all(a <= n <= min(b, trays) for (_, (a, b)), n in placed):
            return None
        case = self._case.with_design(trays, configuration[1 : 1 + self._feeds])
        for ((family, k, key), _), tray in placed[self._feeds :]:
            entries = list(getattr(case, str(family)))
            entries[int(k)] = entries[int(k)].model_copy(update={str(key): tray})
            case = case.model_copy(update={str(family): tuple(entries)})
        return case if all(loop.return_tray <= loop.draw_tray for loop in case.pumparounds or ()) else None

    def sections(self, configuration: TrayConfiguration, step: int = 1) -> Iterator[TrayConfiguration]:
        """Trays added to one section or taken from it, with all below it following."""
        for cut, way in product([inf, *sorted(set(configuration[1:]))], (step, -step)):
            yield configuration_of(
                trays_of(configuration) + way, [tray + way * (tray >= cut) for tray in configuration[1:]]
            )

    def neighbors(self, configuration: TrayConfiguration, step: int = 1) -> Iterator[TrayConfiguration]:
        """A change in one section, or in up to three numbers."""
        yield from dict.fromkeys([*self.sections(configuration, step), *pattern_search.neighbors(configuration, step)])

    def moves(self, configuration: TrayConfiguration, step: int = 1) -> Iterator[TrayConfiguration]:
        """The simplest of those: enough to follow a valley, though not to prove its floor."""
        yield from (*self.sections(configuration, step), *self.shifts(configuration, step))

    def shifts(self, configuration: TrayConfiguration, step: int = 1) -> Iterator[TrayConfiguration]:
        """One stream moved, in a column of the same trays."""
        for axis, way in product(range(1, len(configuration)), (step, -step)):
            yield configuration_of(
                trays_of(configuration), [tray + way * (k == axis) for k, tray in enumerate(configuration[1:], 1)]
            )

    def _within(self, trays: int, places: Sequence[float]) -> TrayConfiguration:
        ranges = zip(places, self._ranges.values(), strict=True)
        return configuration_of(trays, [min(max(int(place), low), high, trays) for place, (low, high) in ranges])

    def scaled(self, configuration: TrayConfiguration, trays: int) -> TrayConfiguration:
        return self._within(
            trays, [1.5 + (tray - 1) * (trays - 1) / max(trays_of(configuration) - 1, 1) for tray in configuration[1:]]
        )

    def starts(self, trays: int) -> list[TrayConfiguration]:
        """In a column of about this many trays, the likeliest first."""
        trays, options = min(max(trays, self.fewest), self.most), self._case.column
        hinted = [feed.tray for feed in self._case.feeds]
        others = [self._given[steps] for steps in list(self._ranges)[self._feeds :]]  # type: ignore[index]
        height = max([options.trays or 0, *(tray or 0 for tray in hinted)])
        choices = [[(tray - 0.5) / height if tray else 0.5 for tray in hinted]]
        choices += [[depth] * len(hinted) for depth in (0.5, 0.8, 0.2)]
        found = []
        for depths in choices:
            feed_trays = [depth * trays + 1 for depth in depths]
            if options.condenser == "none":
                feed_trays[0] = 1
            if options.reboiler == "none" and self._case.steam is None:
                feed_trays[-1] = trays
            found.append(self._within(trays, [*feed_trays, *(tray * trays / (height or trays) for tray in others)]))
            found += self.mirrored(found[-1])
        return [configuration for configuration in dict.fromkeys(found) if self.column(configuration)] or [
            configuration_of(trays, [trays] * len(self._ranges))
        ]

    def mirrored(self, configuration: TrayConfiguration) -> list[TrayConfiguration]:
        """With one free stream in the middle of the top or the bottom section. Steps seldom take it past a feed."""
        trays, feeds = trays_of(configuration), configuration[1 : 1 + self._feeds]
        found = [
            self._within(trays, [middle if k == axis else tray for k, tray in enumerate(configuration[1:])])
            for axis in range(self._feeds, len(self._ranges))
            for middle in ((1 + min(feeds, default=1)) / 2, (max(feeds, default=1) + trays + 1) / 2)
        ]
        return [each for each in found if self.column(each)]

    def _choices(self, trays: int) -> list[range]:
        return [range(low, min(high, trays) + 1) for low, high in self._ranges.values()]

    @property
    def count(self) -> int:
        return sum(prod(map(len, self._choices(trays))) for trays in range(self.fewest, self.most + 1))

    def all_with(self, trays: int) -> list[TrayConfiguration]:
        return [
            configuration
            for places in product(*self._choices(trays))
            if self.column(configuration := configuration_of(trays, places))
        ]

    def bounds_reached(self, configuration: TrayConfiguration) -> Iterator[str]:
        """The paths of the streams that stand at an end of a range that the case gave them."""
        for ((family, k, key), (low, high)), tray in zip(self._ranges.items(), configuration[1:], strict=True):
            if low < high and (tray == low > 1 or tray == high < trays_of(configuration)):
                yield f"{family}.{int(k) + 1}.{key}"

    def described(self, configuration: TrayConfiguration) -> str:
        feeds = ", ".join(map(str, configuration[1 : 1 + self._feeds]))
        return f"{trays_of(configuration)} trays" + f" and the feed on {feeds}" * bool(feeds)
