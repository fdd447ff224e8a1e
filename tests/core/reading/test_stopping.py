import pytest

from lwk_core import read_table
from lwk_core.interruption import Interrupted, only_while


def test_stopping_inside_a_decoder_is_not_taken_for_damage():
    arff = b"@relation r\n@attribute x numeric\n@attribute y numeric\n@data\n1,2\n3,4\n"
    with pytest.raises(Interrupted), only_while(lambda: False):
        read_table(arff)
