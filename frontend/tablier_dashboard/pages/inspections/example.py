"""The study that the page opens on when there is no inventory. Its figures are made up."""

from tablier_dashboard.i18n import _
from tablier_dashboard.models import InspectionStudy


def made_up_deck() -> InspectionStudy:
    sound, worn, cracked, corroded, critical = states = [
        _("sound"),
        _("worn"),
        _("cracked"),
        _("corroded"),
        _("critical"),
    ]
    return {
        "kind": "inspection",
        "name": _("A made-up deck"),
        "currency": "EUR",
        "states": states,
        "belief": [0.2, 0.3, 0.3, 0.15, 0.05],
        "state_costs": [0, 10_000, 40_000, 120_000, 400_000],
        "deterioration": [
            [0.8, 0.15, 0.04, 0.01, 0],
            [0, 0.75, 0.18, 0.05, 0.02],
            [0, 0, 0.7, 0.22, 0.08],
            [0, 0, 0, 0.65, 0.35],
            [0, 0, 0, 0, 1],
        ],
        "inspections": [
            {"name": _("Visual inspection"), "cost": 1000, "accuracy": 0.5},
            {"name": _("Half-cell survey"), "cost": 4500, "accuracy": 0.75},
            {"name": _("Coring"), "cost": 13_000, "accuracy": 0.95},
        ],
        "treatments": [
            {
                "name": _("Patch"),
                "cost": 30_000,
                "effect": {worn: {sound: 0.7, worn: 0.3}, cracked: {worn: 0.6, cracked: 0.4}},
            },
            {
                "name": _("Rehabilitate"),
                "cost": 120_000,
                "effect": {
                    worn: sound,
                    cracked: {sound: 0.7, worn: 0.3},
                    corroded: {worn: 0.8, cracked: 0.2},
                },
            },
            {
                "name": _("Replace"),
                "cost": 350_000,
                "effect": dict.fromkeys((worn, cracked, corroded, critical), sound),
            },
        ],
    }
