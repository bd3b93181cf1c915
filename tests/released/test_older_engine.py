import io

import pytest
from django.core.management import CommandError, call_command

from claims.engine import ENGINE_VERSION
from claims.models import Settlement
from office.roles import MANAGER
from tests.support.payments import approved
from tests.support.records import user_with


@pytest.mark.parametrize(
    ("engine", "label"), [(ENGINE_VERSION - 1, "OTRO MOTOR"), (ENGINE_VERSION, "ALTERADO")]
)
def test_a_step_that_lacks_an_input_is_tampering_only_under_the_same_engine(office, engine, label):
    line = approved(user_with(MANAGER)).settlements.get().lines.first()
    next(step for step in line.steps if step["inputs"])["inputs"].popitem()
    line.save()
    Settlement.objects.update(engine_version=engine)

    with pytest.raises(CommandError, match="Discrepancias: 1"):
        call_command("verify", stdout=(output := io.StringIO()))

    assert output.getvalue().startswith(
        f"{label}\tLiquidación L-000001\tlínea 1: el importe coincide, pero no"
    )
