import sys

from wavefactor.studies.study import Skip, Study, grid


def distance(case, answer):
    return {"error": abs(answer - case)}


def test_a_study_crosses_data_methods_and_settings_and_loads_each_case_once():
    loaded = []

    def load(size, seed):
        loaded.append((size, seed))
        return size + seed

    methods = {"same": lambda case: case, "scaled": lambda case, factor: factor * case}
    table = Study(load, methods, distance).run(
        grid(size=[10, 20], seed=[0, 1]), {"scaled": grid(factor=[2, 3])}
    )
    assert loaded == [(10, 0), (10, 1), (20, 0), (20, 1)]
    assert table["error"].tolist() == [0, 10, 20, 0, 11, 22, 0, 20, 40, 0, 21, 42]
    assert table.query("factor == 3 and size == 20")["seed"].tolist() == [0, 1]
    assert set(table["status"]) == {"ok"}


def test_a_bad_cell_is_a_row_with_its_reason():
    def picky(case):
        raise Skip("needs a plane")

    methods = {"picky": picky, "quits": lambda case: sys.exit("no\nluck"), "same": lambda x: x}
    table = Study(lambda size: 1 / size, methods, distance).run(grid(size=[0, 1]))
    assert list(zip(table["status"], table["reason"], strict=True)) == [
        *[("failed", "ZeroDivisionError: division by zero")] * 3,
        ("skipped", "needs a plane"),
        ("failed", "SystemExit: no luck"),
        ("ok", ""),
    ]


def test_a_score_may_give_several_rows_and_its_own_status():
    def score(case, answer):
        return [{"mode": mode, "status": "certified"} for mode in answer]

    table = Study(lambda: 2, {"count": range}, score).run([{}])
    assert table[["mode", "status"]].to_numpy().tolist() == [[0, "certified"], [1, "certified"]]
