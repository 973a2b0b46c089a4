import resource

from assessments.call_stack import with_room


def page_faults_in_deep_calls():
    def descend(depth):
        return depth and descend(depth - 1)

    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    for _ in range(500):
        descend(400)
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before


def test_deep_calls_do_not_ask_the_system_for_memory_each_time():
    assert with_room(page_faults_in_deep_calls)() < 500  # without it, several for each descent
