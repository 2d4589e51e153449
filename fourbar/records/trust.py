"""Which of a record's speeds to believe.

1. The order of trust is a stated speed, an angle column, a speed column, and then the torque.
2. A column loses its place if the set speed and the torque agree on another speed. It is then the
   motor's, behind a belt or a gearbox.
3. Whichever speed is taken is checked against those below it, and each that disagrees is named.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Reals
from fourbar.io.errors import DataError, argument
from fourbar.records import flaws
from fourbar.records.columns import Turning, from_angle, from_speed
from fourbar.records.harmonics import FEWEST_TURNS
from fourbar.records.speed import NEAR, Finding, OtherSpeed, find_rotation, is_near
from fourbar.records.steady import Rotation, end_of

_SAME = 0.01  # speeds this close are one speed, rounded
_SAME_SHAFT = 0.05  # speeds further apart are those of two shafts: a belt slips less
_SAME_ANGLE = 0.02  # of a turn: two counts that never part by more cut the same turns
_ERRORS = 8  # two counts may part by so many standard errors besides
_UNCERTAIN = 0.025  # a speed that two standard errors move by more gets a warning
_FLAT_END = 0.7  # of a turn: a longer flat end of the torque is a rest, and no part of a turn


class SpeedSource(StrEnum):
    """Where a record's speed came from, the most trusted first."""

    STATED = "stated"
    ANGLE = "angle column"
    COLUMN = "speed column"
    TORQUE = "torque, near the set speed"
    GUESS = "guessed from the torque"
    SET = "set speed"


_KEYWORD = {SpeedSource.ANGLE: "angle", SpeedSource.COLUMN: "speed"}


class Channels(NamedTuple):
    """A record's samples."""

    time: Reals
    torque: Reals
    angle: Reals | None = None
    rpm: Reals | None = None


@dataclass(frozen=True)
class Speed:
    source: SpeedSource
    rotation: Rotation  # the steady turns, by which the record is cut
    clock: Rotation  # gives the speed that is reported
    measured: Rotation | None = None  # a column's turns through all the record, to show a rest


def choose_speed(
    channels: Channels, rpm: float | None, near_rpm: float | None, notes: list[str]
) -> Speed:
    """The most trusted speed. Each doubt is added to `notes`."""
    columns = dict(_columns(channels, notes))
    torque = _Torque.of(channels)
    if rpm is not None:
        return _stated(rpm, columns, torque, notes)
    for source in list(columns):
        column = columns.pop(source)
        if near_rpm is not None and (crank := _as_set(column, torque, near_rpm)):
            there = column.whole.between(crank.start, crank.stop)
            if not _agree(there.rpm, crank.rpm, _SAME_SHAFT):
                notes.append(
                    f"the {source} gives {there.rpm:.4g} rpm, but the set speed and the torque "
                    f"agree on {crank.rpm:.4g} rpm; it may be the motor's, and was not used; "
                    f"{_to_leave_out(source)}"
                )
                continue
            column = column._replace(steady=there)  # the crank ran at two speeds
        rotation = column.steady
        if near_rpm is not None and not is_near(rotation.rpm, near_rpm):
            notes.append(
                f"the {source}'s {rotation.rpm:.4g} rpm was used, though {near_rpm:g} rpm was set"
            )
        notes += _disagreements(source, rotation, columns)
        return Speed(source, _checked(source, rotation, torque, notes), rotation, column.whole)
    return _from_torque(torque, near_rpm, notes)


class _Torque(NamedTuple):
    """The samples that can show a speed, and the times that bound the whole record."""

    time: Reals
    values: Reals
    start: float
    stop: float

    @classmethod
    def of(cls, channels: Channels) -> "_Torque":
        time, torque = channels.time, channels.torque
        sound = ~(flaws.wild(torque) | flaws.frozen(torque))
        if sound.mean() < 0.1:  # so much of one value is the signal, and no flaw
            sound[:] = True
        return cls(time[sound], torque[sound], time[0], end_of(time))

    def find(self, near_rpm: float | None) -> Finding:
        rotation, doubt = find_rotation(self.time, self.values, near_rpm)
        return Finding(rotation.stretched(self.start, self.stop, _FLAT_END), doubt)

    def within(self, rotation: Rotation) -> "_Torque":
        rows = rotation.rows(self.time)
        return _Torque(self.time[rows], self.values[rows], rotation.start, rotation.stop)


def _columns(channels: Channels, notes: list[str]) -> Iterator[tuple[SpeedSource, Turning]]:
    for source, values, read in (
        (SpeedSource.ANGLE, channels.angle, from_angle),
        (SpeedSource.COLUMN, channels.rpm, from_speed),
    ):
        if values is not None:
            try:
                yield source, read(channels.time, values)
            except DataError as fault:
                notes.append(f"the {source} was not used, as {fault}; {_to_leave_out(source)}")


def _stated(
    rpm: float, columns: dict[SpeedSource, Turning], torque: _Torque, notes: list[str]
) -> Speed:
    """An angle of the same shaft still cuts the turns, which no one speed can do as well."""
    stated = Rotation.uniform(torque.start, torque.stop, rpm)
    notes += _disagreements(SpeedSource.STATED, stated, columns)
    measured = next((column.whole for column in columns.values()), None)
    angle = columns.get(SpeedSource.ANGLE)
    if angle and _agree(angle.steady.rpm, rpm, _SAME_SHAFT):
        return Speed(SpeedSource.STATED, angle.steady, stated, measured)
    return Speed(
        SpeedSource.STATED, _checked(SpeedSource.STATED, stated, torque, notes), stated, measured
    )


def _from_torque(torque: _Torque, near_rpm: float | None, notes: list[str]) -> Speed:
    try:
        rotation, doubt = torque.find(near_rpm)
    except DataError:
        if near_rpm is None or not np.ptp(torque.values):
            raise
        as_set = Rotation.uniform(torque.start, torque.stop, near_rpm)
        if as_set.count > FEWEST_TURNS / NEAR[0]:
            raise
        notes.append(
            f"the record is too short to show its speed, so the set {near_rpm:g} rpm was used"
        )
        return Speed(SpeedSource.SET, as_set, as_set)
    if doubt:
        notes.append(f"{rotation.rpm:.4g} rpm is a guess: {doubt}")
    # `error` is that of either end, and each end may be off by two of them.
    if (uncertainty := 4 * rotation.error / rotation.count) > _UNCERTAIN:
        notes.append(
            f"noise leaves the speed uncertain by {100 * uncertainty:.0f} %; "
            "record more turns, or give the speed (rpm)"
        )
    return Speed(SpeedSource.GUESS if doubt else SpeedSource.TORQUE, rotation, rotation)


def _as_set(column: Turning, torque: _Torque, near_rpm: float) -> Rotation | None:
    """The torque's turns, if they side with the set speed against the column."""
    if _agree(column.steady.rpm, near_rpm, _SAME_SHAFT):
        return None
    with suppress(DataError):
        crank, doubt = torque.find(near_rpm)
        nearer = abs(crank.rpm - near_rpm) < abs(column.steady.rpm - near_rpm)
        if doubt or not nearer or _agree(crank.rpm, column.steady.rpm, _SAME_SHAFT):
            return None
        # Any torque also repeats at half its speed, so a set speed may be the one that is wrong.
        guess = torque.within(crank).find(None).rotation
        if not _agree(guess.rpm, column.steady.rpm, _SAME_SHAFT):
            return crank
    return None


def _disagreements(
    source: SpeedSource, rotation: Rotation, others: dict[SpeedSource, Turning]
) -> list[str]:
    return [
        f"{_name(source, rotation)} was used, but the {other} gives {column.steady.rpm:.4g} rpm; "
        f"if that column is not the crank's, {_to_leave_out(other)}"
        for other, column in others.items()
        if not _agree(column.steady.rpm, rotation.rpm, 2 * _SAME)
    ]


def _checked(source: SpeedSource, given: Rotation, torque: _Torque, notes: list[str]) -> Rotation:
    """The given turns, or the torque's own where those follow the same speed more closely."""
    if given.count < 2:
        return given
    by_angle = source is SpeedSource.ANGLE
    torque = torque.within(given)
    if by_angle:  # on a clock that the crank drives, its speed does not swing
        torque = torque._replace(time=given.start + given.at(torque.time) * 60 / given.rpm)
    try:
        found, doubt = torque.find(given.rpm)
    except OtherSpeed as other:
        notes.append(_contradicted(source, given, other.rpm))
        return given
    except DataError:
        return given
    if doubt:
        return given
    noise = _ERRORS * found.error
    if by_angle:
        if not _agree(found.rpm, given.rpm, _SAME_SHAFT + noise / found.count):
            notes.append(_contradicted(source, given, found.rpm))
        return given
    if found.is_part:
        given = given.between(found.start, found.stop)
    slip = given.at(found.time) - found.turns
    if np.ptp(slip) < _SAME_ANGLE + noise:
        return given
    if abs(slip[-1] - slip[0]) < _SAME * found.count + noise:
        return replace(found, late=given.late, early=given.early)
    notes.append(_contradicted(source, given, found.rpm))
    return given


def _contradicted(source: SpeedSource, given: Rotation, seen_rpm: float) -> str:
    advice = "unless the stated speed is the crank's true one, leave it out or give it as near_rpm"
    if source in _KEYWORD:
        advice = f"if that column is not the crank's, {_to_leave_out(source)}"
    return f"{_name(source, given)} was used, but the torque repeats as at {seen_rpm:.4g} rpm; {advice}"


def _name(source: SpeedSource, rotation: Rotation) -> str:
    whose = f"the {source}'s" if source in _KEYWORD else "the stated"
    return f"{whose} {rotation.rpm:.4g} rpm"


def _to_leave_out(source: SpeedSource) -> str:
    return f"give False as {argument(_KEYWORD[source])} to leave it out"


def _agree(rpm: float, other: float, share: float) -> bool:
    return abs(rpm - other) <= share * other
