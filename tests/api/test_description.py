"""The OpenAPI document: whether it is whole and true, and what Schemathesis makes of it."""

import json
import re

import jsonschema_rs
import pytest
import schemathesis

from tests.support.studies import PAPER

QUICK = {
    "fleet": PAPER,
    "deterioration": {"inventory_id": "demo", "resamples": 0},
    "programme": {"inventory_id": "demo", "years": 2, "scope": {"search": "OA-00"}},
    "inspection": {"inventory_id": "demo", "years": 2, "bridge": "OA-0001"},
    "corrosion": {"preset": "girder-end", "grid_points": 5, "paths": 1000, "jumps": 3},
}


def operations(document):
    return [(method, path, one) for path, item in document["paths"].items() for method, one in item.items()]


def assert_fits(document, schema, value):
    jsonschema_rs.validate(schema | {"components": document["components"]}, value)


@pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
def test_the_document_is_valid_and_its_examples_and_real_results_fit_their_types(api):
    document = api.get("/openapi.json").json()
    schemathesis.openapi.from_dict(document).validate()
    named = set(re.findall(r"#/components/schemas/([\w-]+)", json.dumps(document)))
    assert named == document["components"]["schemas"].keys()
    assert len({one["operationId"] for *_route, one in operations(document)}) == len(operations(document))
    for _method, path, operation in operations(document):
        assert "4XX" in operation["responses"], path
        if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
            assert_fits(document, body["schema"], body["example"])

    api.post("/inventories/demo")
    for kind, study in QUICK.items():
        run = api.get(f"/runs/{api.finished_run(study | {'kind': kind})}").json()
        assert_fits(document, {"$ref": "#/components/schemas/Run"}, run)
        assert_fits(document, {"$ref": f"#/components/schemas/{kind.title()}Result"}, run["result"])
        with pytest.raises(jsonschema_rs.ValidationError):
            assert_fits(document, {"$ref": "#/components/schemas/Run"}, run | {"result": {"kind": kind}})
