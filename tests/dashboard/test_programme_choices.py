from tablier_dashboard.pages.programme.choices import with_decision


def test_a_pin_lifts_only_the_bans_that_it_contradicts():
    kept = [{"bridge": "A", "year": 2031}, {"bridge": "A", "treatment": "Patch"}, {"bridge": "B"}]
    lifted = [{"bridge": "A"}, {"bridge": "A", "year": 1}, {"bridge": "A", "treatment": "Renew"}]
    pin = {"decide": "pin", "place": "list", "bridge": "A", "year": 2030, "treatment": "Renew"}
    study = with_decision({"forbidden": kept + lifted}, pin, {"calendar_years": [2030, 2031]})
    assert study["forbidden"] == kept
