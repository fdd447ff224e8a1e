from lwk_core.analysis.table import build_table
from lwk_ui.data.demos import DEMOS, demo_settings, demo_table, relevant_features


def test_every_name_that_links_use_still_opens():
    shapes = {name: (*demo_table(name).prepared.matrix.shape, demo_settings(name).k) for name in DEMOS}
    assert (
        shapes.items()
        >= {
            "Golub leukemia": (38, 3051, 2),
            "Wine": (178, 13, 3),
            "WDBC breast cancer": (569, 30, 2),
            "Iris": (150, 4, 3),
            "Example 1": (400, 2, 4),
            "Example 2": (300, 1000, 3),
            "Elongated cluster": (400, 2, 4),
            "Toy": (150, 10, 3),
            "Planted clusters": (150, 500, 3),
        }.items()
    )


def test_golub_has_the_values_names_and_classes_of_multtest():
    table = demo_table("Golub leukemia")
    assert table.prepared.matrix[:2, 0].tolist() == [-1.45769, -1.3942]
    assert table.prepared.feature_names[2123] == "Zyxin"
    assert len(set(table.prepared.feature_names)) == 3051
    assert table.classes.tolist() == ["ALL"] * 27 + ["AML"] * 11


def test_the_relevant_features_follow_the_columns_that_are_left():
    table = build_table(demo_table("Toy").recipe.setting_aside("x1", "x9"))
    assert relevant_features(table).tolist() == [True] * 3 + [False] * 5
