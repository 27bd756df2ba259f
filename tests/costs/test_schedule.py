from acueducto.costs.schedule import plan_works
from price_lists import price_list, quantity

TRENCH = quantity("excavation", m3=1000, m=1250)
PIPES = [quantity("pipe:pvc:2", m=700), quantity("pipe:pvc:3", m=550)]


def timing(schedule):
    return [(task.start_day, task.days, task.crews, task.assumed) for task in schedule.tasks]


def test_days_are_quantity_over_output_and_crews_chained_finish_to_start(tmp_path):
    rows = ("excavation,,m,,,,25,5", "pipe,,m,,,,200,2", ",Cerco,m,52,1,,20,1")
    schedule = plan_works([TRENCH, *PIPES], price_list(tmp_path, *rows).rows)
    assert timing(schedule) == [(0, 10, 5, False), (10, 4, 2, False), (14, 3, 1, False)]
    assert schedule.days == 17


def test_our_own_outputs_and_crews_are_labelled():
    # 1000 m³ at 15 a day is 67 days for one crew, which is over 40.
    assert timing(plan_works([TRENCH], ())) == [(0, 34, 2, True)]


def test_what_has_no_output_is_listed_and_not_guessed(tmp_path):
    plant = quantity("treatment:arsenic_removal@w", "w", lump=1, each=1)
    schedule = plan_works([plant], price_list(tmp_path, ",Cerco,m,52,1").rows)
    assert schedule.tasks == ()
    assert [name.say("en") for name in schedule.unscheduled] == [plant.key, "Cerco"]


def test_an_included_item_is_timed_once(tmp_path):
    tank = quantity("tank@t", "t", each=1, lump=1)
    untimed = plan_works([tank], price_list(tmp_path, ",Obra,Glb,1,9,tank").rows)
    timed = plan_works([tank], price_list(tmp_path, ",Obra,Glb,1,9,tank,0.1,1").rows)
    assert (untimed.days, untimed.unscheduled, timed.days) == (25, (), 10)
