"""The prices of the recommended sets, and which edition a set lies over."""

import json

import numpy as np
import pytest

from tablier.inventory.scales import scales, us_bands
from tablier.studies import markov
from tablier.studies.assumptions.editions import figures_of
from tablier.studies.assumptions.office import merged_fields
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.studies.files import load_assumptions
from tests.inventory.made_up import nbi_file
from tests.inventory.support import read, source


def replacement(start_year=2024, **fields):
    merged = merged_fields(AssumptionSet(**fields), read(nbi_file(10)).inventory, start_year)
    treatment = merged["treatments"][-1]
    return treatment.get("cost", 0), treatment["cost_per_m2"]


def test_the_project_factor_multiplies_the_recommended_prices_alone():
    assert replacement(edition=1, start_year=2030) == (0, 4122.578)
    assert replacement() == pytest.approx((900_000, 1.8 * 4122.578))
    assert replacement(project_factor=1, price_factor=2) == pytest.approx((1e6, 2 * 4122.578))
    assert replacement(start_year=2026) == pytest.approx(1.03**2 * np.array(replacement()))
    own = [{"name": "Ours", "cost": 7, "cost_per_m2": 5, "effect": {"4": "9"}}]
    assert replacement(treatments=own, project_factor=3) == (7, 5)


@pytest.mark.parametrize("scale", [*scales().values(), us_bands()], ids=lambda scale: scale.id)
def test_on_every_scale_the_released_names_stay_and_no_work_makes_a_bridge_worse(scale):
    first, second = (figures_of(scale, edition) for edition in (1, 2))
    for listed in ("treatments", "component_treatments"):
        assert {one["name"] for one in getattr(first, listed)} <= {
            one["name"] for one in getattr(second, listed)
        }
    assert second.treatments[-1]["lead_years"] == 2
    for fields in second.treatments:
        assert fields["cost"] > 0
        for start, chances in markov.outcomes(markov.Treatment(**fields), scale.state_names, "").items():
            assert chances[start + 1 :].sum() == 0
            assert chances[:start].sum() > 0


def test_a_file_with_prices_and_no_edition_is_an_export_of_the_first():
    def edition(document):
        return load_assumptions(source(json.dumps(document), "set.json")).edition_in_force

    assert [edition({"price_factor": 1.3}), edition({"price_factor": 1.3, "edition": 2})] == [1, 2]
    assert [edition({"years": 5}), edition({"version": 3, "assumptions": {"price_factor": 1.3}})] == [2, 2]
