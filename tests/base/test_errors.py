from surehaul import InputError


def test_joined_errors_count_the_faults_that_they_do_not_show():
    many = InputError.listing([f"fault {number}" for number in range(20)], 1000)
    lines = str(InputError.joining(InputError("first"), many, many)).split("\n")
    assert lines[:3] == ["2,001 faults in the input:", "  first", "  fault 0"]
    assert lines[-2:] == ["  fault 18", "  and 1,981 more"]
