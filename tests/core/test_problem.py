import pytest
from pydantic import Field, ValidationError

from sparelab.core import Count, NonNegative, Validated


class Narrow(Validated):
    size: Count = Field(default=5, ge=2, le=10)
    cost: NonNegative = Field(default=1, ge=-5, le=1e20)


@pytest.mark.parametrize("given", [{"size": 1}, {"size": 11}, {"cost": -1}, {"cost": 1e16}])
def test_the_tighter_of_a_fields_bound_and_its_types_holds(given):
    assert Narrow(size=10, cost=0).size == 10
    with pytest.raises(ValidationError, match="than or equal to"):
        Narrow(**given)
