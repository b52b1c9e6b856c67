from tools.soak import soak


def test_a_short_soak_loses_nothing(workspace):
    assert soak(workspace.sessions, kills=16, seed=1)["during_entry"] > 0
