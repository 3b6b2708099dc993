"""A region or an account does without Kiln, and takes it up again, with no restart."""
from looks import check_agreed, check_self_baked
from opensim import eventually
from support import write


def test_an_account_is_switched_off_and_on_by_command(world, meet, log_in):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    simulator = world.simulator_of("Home")
    name = f"{resident.first} {resident.last}"
    wearer.await_handing_over()
    assert "is off for the account" in simulator.command(f"kiln off account {name}")
    check_self_baked(observer, wearer)
    assert observer.is_baked_for
    assert f"Kiln is off for the account {name}" in simulator.command("kiln status")

    wearer.log_out()
    wearer = log_in(resident)
    assert not wearer.is_baked_for

    simulator.command(f"kiln on account {name}")
    wearer.log_out()
    check_agreed(world, log_in(resident), observer)


def test_a_region_is_switched_off_by_the_file(world, meet, log_in):
    inside, observer, _ = meet(world, "East")
    outside = log_in(world.resident(), x=250)
    eventually(lambda: outside.require_neighbour("East"))
    simulator = world.simulator_of("East")
    inside.await_handing_over()
    file = write(simulator.folder / "kiln-opt-outs.txt", "region east\nnonsense\n")
    try:
        simulator.wait_for(r"\[KILN\]: Line 2 of .* is ignored")
        check_self_baked(observer, inside)
        assert outside.is_baked_for

        outside.await_handing_over()
        outside.walk_east_into("East")
        check_self_baked(observer, outside)
    finally:
        file.unlink()
        eventually(lambda: require_no_opt_outs(simulator))
    assert log_in(world.resident(), "East").is_baked_for


def require_no_opt_outs(simulator):
    assert "is off for" not in simulator.command("kiln status")


def test_a_name_that_is_not_known_is_refused(world):
    simulator = world.simulator_of("Home")
    assert "has no region Atlantis" in simulator.command("kiln off region Atlantis")
    assert "has no account No Body" in simulator.command("kiln off account No Body")
    assert "Usage: kiln on region" in simulator.command("kiln on")
