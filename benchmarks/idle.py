"""A call of a block that has nothing to do, beside the same call of an empty method."""

import inspect
import timeit
from functools import partial

import fblib
from benchmarks._figure import Figure
from benchmarks._rounds import in_turns
from fblib._block import Block, ExecuteBlock
from fblib._standard.pins import StandardBlock
from fblib.testing import Simulation

ROUNDS, CALLS = 31, 500
POSE = fblib.Pose(400, -100, 350, 180, 0, 90)
#: What a program passes besides ``execute`` or ``enable``: the inputs without a usable default.
INPUTS = {
    "target": POSE,
    "via": POSE,
    "end": POSE,
    "distance": POSE,
    "base": POSE,
    "tcp": POSE,
    "waypoints": [POSE],
    "name": "TCP_Force",
    "pt": 1.0,
    "period": 1.0,
    "pv": 10,
    "setpoint": 5.0,
    "hysteresis": 1.0,
}
CORNERS = POSE, fblib.Pose(500, -100, 350, 180, 0, 90), fblib.Pose(400, 0, 350, 180, 0, 90)
#: These work out a result from a number in every call.
ANALOGUE = (
    *(fblib.AboveSetpoint, fblib.BelowSetpoint, fblib.ValueChange),
    *(fblib.LinearScale, fblib.TableScale, fblib.Totalizer),
)


async def nothing():
    pass


def classes(base):
    exported = [getattr(fblib, name) for name in fblib.__all__]
    return [each for each in exported if inspect.isclass(each) and issubclass(each, base)]


def robot_block(kind, robot):
    return kind(nothing) if kind is fblib.Sequence else kind(robot)


def standard_block(kind):
    arguments = {fblib.LinearScale: (4, 20, 0, 100), fblib.TableScale: ([0, 1, 3], 0, 100)}
    return kind(*arguments.get(kind, ()))


def empty_like(block):
    """Give an object whose ``__call__`` and ``method`` take what the block does, and do nothing."""
    signature = inspect.signature(type(block).__call__)
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in signature.parameters.values()
    ]
    head, names = inspect.Signature(bare), {}
    exec(f"class Empty:\n def __call__{head}: pass\n def method{head}: pass", names)
    return names["Empty"]()


def timers(block, level):
    """Give functions that time the block, an empty ``__call__`` and an empty named method."""
    first, *others = inspect.signature(block).parameters
    given = {first: level} | {name: INPUTS[name] for name in others if name in INPUTS}
    call = f"({', '.join(f'{name}={name}' for name in given)})"
    names = {"block": block, "empty": empty_like(block), **given}
    block(**given)

    def nanoseconds(timer):
        return timer.timeit(CALLS) / CALLS * 1e9

    callees = "block", "empty", "empty.method"
    return {
        each: partial(nanoseconds, timeit.Timer(each + call, globals=names)) for each in callees
    }


def worst(name, blocks, level, *, callee="empty", at_most=4):
    results = [(in_turns(ROUNDS, timers(block, level)), block) for block in blocks]
    times, block = max(results, key=lambda each: each[0]["block"] / each[0][callee])
    if len(blocks) > 1:
        name += f", worst of {len(blocks)}: `{type(block).__name__}`"
    peer = "an empty `__call__`" if callee == "empty" else "an empty named method"
    return Figure(name, times["block"], peer, times[callee], "ns", at_most=at_most)


def measure():
    robot = fblib.Robot()
    executes = [robot_block(kind, robot) for kind in classes(ExecuteBlock)]
    enables = [kind(robot) for kind in classes(Block) if not issubclass(kind, ExecuteBlock)]
    yield worst("An idle block, `execute` low", executes, False)
    yield worst(
        "An idle block, `execute` low", executes, False, callee="empty.method", at_most=None
    )
    # With no link each ends in its first call, and a held error costs what a held Done does.
    with Simulation():
        for block in executes:
            block(execute=True)
            block(execute=True)
    if any(block.busy for block in executes):
        raise RuntimeError("a block is not idle")
    yield worst("An idle block, `execute` high and the result held", executes, True)
    yield worst("An idle block, `enable` low", enables, False)
    yield worst("An idle `Pallet`", [fblib.Pallet(*CORNERS, rows=2, columns=2)], False)
    standard = [standard_block(kind) for kind in classes(StandardBlock)]
    logic = [block for block in standard if not isinstance(block, ANALOGUE)]
    yield worst("An idle timer, counter, edge or latch", logic, False)
    analogue = [block for block in standard if isinstance(block, ANALOGUE)]
    yield worst("An analogue block, which is never idle", analogue, 1.5, at_most=None)
