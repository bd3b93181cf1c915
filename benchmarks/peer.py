"""The hail and exceptional rule of fruit module 2, as a zen-engine decision graph."""

import json
from itertools import pairwise
from typing import Any

import zen

_HAIL_TERMS = {
    "hitPolicy": "first",
    "passThrough": True,
    "inputs": [{"id": "option", "name": "option", "field": "option"}],
    "outputs": [{"id": name, "name": name, "field": name} for name in ("minimum", "deductible", "absolute")],
    "rules": [
        {"_id": "1", "option": '"damage-10"', "minimum": "10", "deductible": "10", "absolute": "false"},
        {"_id": "2", "option": '"absolute-15"', "minimum": "15", "deductible": "15", "absolute": "true"},
    ],
}
_HAIL = {
    "base": "min([insured_kg, expected_kg]) * number(price)",
    "hail_payable": "hail <= minimum ? 0 : (absolute ? hail - deductible : hail * (1 - deductible / 100))",
}
_EXCEPTIONAL = {
    "carried": "hail > 10 ? hail - hail_payable : 0",
    "exceptional_payable": "wind > 10 ? max([0, wind + $.carried - 20]) : 0",
}
_AMOUNTS = {
    "hail_cents": "floor(hail_payable * base + 0.5)",
    "exceptional_cents": "floor(exceptional_payable * base + 0.5)",
}


def decision() -> zen.ZenDecision:
    nodes: list[dict[str, Any]] = [
        {"id": "parcel", "type": "inputNode"},
        {"id": "terms", "type": "decisionTableNode", "content": _HAIL_TERMS},
        _expressions("hail", _HAIL),
        _expressions("exceptional", _EXCEPTIONAL),
        _expressions("amounts", _AMOUNTS),
        {"id": "answer", "type": "outputNode"},
    ]
    edges = [
        {"id": source["id"], "sourceId": source["id"], "targetId": target["id"]}
        for source, target in pairwise(nodes)
    ]
    graph = {"nodes": [node | {"name": node["id"]} for node in nodes], "edges": edges}
    return zen.ZenEngine().create_decision(json.dumps(graph))


def _expressions(name: str, formulas: dict[str, str]) -> dict[str, Any]:
    expressions = [{"id": key, "key": key, "value": formula} for key, formula in formulas.items()]
    content = {"expressions": expressions, "passThrough": True}
    return {"id": name, "type": "expressionNode", "content": content}
