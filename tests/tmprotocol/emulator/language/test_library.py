"""What a host can register."""

import pytest

from tmprotocol.emulator._language import ScriptError, Wait

from .bench import Bench


@pytest.fixture
def bench():
    bench = Bench()
    bench.calls = []

    def record(name):
        return lambda *arguments: bench.calls.append((name, *arguments))

    def known(*names):
        def check(name, *rest):
            if name not in (None, *names):
                raise ScriptError(f"unknown name {name}")

        return check

    def slow_position(index):
        yield Wait(bench.now + 1)
        return [1, 2.5]

    library = bench.library
    library.function("void Go(string, float[], int)", record("go"), check=known("CPP"))
    library.function("void Arm(int[])", record("arm"))
    library.function("void Stop(int)", record("stop"))
    for kind in ("int", "float", "double"):
        library.function(f"void Pick({kind})", record(kind))
    library.attribute(
        "byte[] IO[string].DO",
        get=lambda name: [0, 1],
        set=record("all"),
        set_element=record("one"),
        check=known("ControlBox"),
    )
    library.attribute("float[] Robot[int].Joint", get=slow_position)
    library.attribute("float[] Base[string].Value", get=lambda name: (1, 2), set=record("base"))
    library.attribute("float[] Base[string, int].Value", get=lambda name, number: (number,))
    return bench


@pytest.mark.parametrize(
    ("script", "call"),
    [
        ('Go("CPP", {1, -122.3}, 10)', ("go", "CPP", (1.0, -122.3), 10)),
        ('Go("CPP", {}, 10)', ("go", "CPP", (), 10)),
        ('string f = "XYZ"\nGo(f, {1}, 10)', ("go", "XYZ", (1.0,), 10)),
        ("float[] pose = {0,2,4}\nArm(pose)", ("arm", (0, 2, 4))),
        ("Pick(1)", ("int", 1)),
        ("Pick(1.0)", ("float", 1.0)),
        ("Pick((double)1)", ("double", 1.0)),
        ("Stop(2)", ("stop", 2)),
        ("IO[ControlBox].DO[0]=1", ("one", "ControlBox", 0, 1)),
        ('IO["ControlBox"].DO[1] ^= 1', ("one", "ControlBox", 1, 0)),
        ('IO["ControlBox"].DO = {1, 0}', ("all", "ControlBox", (1, 0))),
        ('Base["b"].Value[1] += 5', ("base", "b", (1.0, 7.0))),
        ('Base["b"].Value = Base["b", 3].Value', ("base", "b", (3.0,))),
    ],
)
def test_the_host_gets_arguments_of_the_declared_types(bench, script, call):
    bench.run(script)
    assert repr(bench.calls) == repr([call])


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('Go("XYZ", {1}, 10)', "unknown name XYZ"),
        ('Go("CPP", {1}, 10.0)', "(string, byte[], float)"),
        ('Go("CPP", misspelt, 10)', "(string, string, byte)"),
        ("IO[Nowhere].DO[0] = 1", "unknown name Nowhere"),
        ("IO[0].DO[0] = 1", "(byte)"),
        ("Robot[0].Joint = {1}", "read-only"),
        ("Robot[0].Joint[0] = 1", "read-only"),
    ],
)
def test_misuse_is_found_before_anything_runs(bench, line, reason):
    (error,) = bench.refusal("int var_st=2\r\n" + line).errors
    assert error.line == 2
    assert reason in error.reason


def test_a_bare_index_is_a_warning(bench):
    assert bench.session.compile("\nIO[ControlBox].DO[0]=1").warning_lines == (2,)


def test_a_negative_position_never_reaches_the_host(bench):
    assert "negative" in bench.failure('IO["ControlBox"].DO[-1] = 1').reason
    assert bench.calls == []


def test_a_getter_may_block(bench):
    assert bench.value('GetString(Robot[0].Joint[0])+","+GetString(Robot[0].Joint[1])') == "1,2.5"
    assert bench.now == 2


@pytest.mark.parametrize(
    ("expression", "data"),
    [
        ("100", "64"),
        ("300", "2C010000"),
        ("(float)300", "00009643"),
        ("(double)300", "0000000000C07240"),
        ("true", "01"),
        ('"TM Robot"', "544D20526F626F74"),
        ("{1, 300}", "010000002C010000"),
    ],
)
def test_any_value_has_the_bytes_of_2_6(bench, expression, data):
    bench.value(expression)
    assert bench.seen[0].to_bytes() == bytes.fromhex(data)


@pytest.mark.parametrize("signature", ["Go", "bool Go(long)", "void Stop(int)"])
def test_a_bad_or_repeated_signature_is_refused(bench, signature):
    with pytest.raises(ValueError, match=r"signature|valid Type|already"):
        bench.library.function(signature, print)
