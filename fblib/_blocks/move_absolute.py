from __future__ import annotations

from typing import Annotated, Any

from fblib._blocks import motion as m
from fblib._commands import Move
from fblib._errors import ErrorID, Refusal
from fblib._inputs import COORDINATE, Pin
from fblib._values import BufferMode, Motion
from tmprotocol import ArmConfig, Joints, Pose

Target = Annotated[
    Pose | Joints | str | None,
    Pin(
        "Where to go: a pose of the tool in the current base, joint angles, or the name of a point "
        "in the robot's project.",
        {Pose: COORDINATE, Joints: COORDINATE, str: None},
        required=True,
    ),
]
Config = Annotated[
    ArmConfig | None,
    Pin("The arm's posture at the target, for a PTP move to a pose.", {ArmConfig: None}),
]


class MoveAbsolute(m.MoveBlock):
    """Move to a pose, to joint angles or to a taught point."""

    def __call__(
        self,
        execute: bool = False,
        *,
        target: Target = None,
        motion: m.Path = Motion.PTP,
        config: Config = None,
        speed: m.Speed = m.DEFAULT_SPEED,
        accel_ms: m.AccelMs = m.DEFAULT_ACCEL_MS,
        blend: m.Blend = None,
        precise: m.Precise = True,
        buffer_mode: m.Buffering = BufferMode.BUFFERED,
        exit_node: m.ExitNode = False,
    ) -> None:
        if execute is not self._settled and self._rises(execute):
            self._start(locals())

    def _command(
        self,
        *,
        target: Pose | Joints | str,
        motion: Motion,
        config: ArmConfig | None,
        **shared: Any,
    ) -> Move:
        if config is not None and (motion is not Motion.PTP or isinstance(target, Joints)):
            raise Refusal(
                ErrorID.CONFIG_NOT_ALLOWED,
                f"config is given for a {motion.name} move to {type(target).__name__}; "
                "only a PTP move to a Pose takes one",
            )
        return Move(target, motion, config=config, **m.shared_fields(shared))
