import pytest

from lwk_core.analysis.spec import Recipe
from lwk_core.analysis.table import build_table
from lwk_ui.data.demos import demo_table
from lwk_ui.frame.session import Document


@pytest.mark.parametrize("name", ["Iris", "Shop customers", "Read counts"])
def test_a_link_holds_a_demo_until_its_preparation_is_changed(name):
    table = demo_table(name)
    assert not Document(table).exceeds_link
    switched = Recipe(table.recipe.source, automatic=not table.recipe.automatic)
    assert Document(build_table(switched)).exceeds_link
