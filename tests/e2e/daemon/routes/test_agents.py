"""Putting, reading and deleting agents' appearances."""
import base64
import random
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

import llsd
from support import SHIRT, example, ident, ids_of, shirt, wearable


@pytest.fixture
def daemon(on_each_store):
    return on_each_store


def test_appearance_is_put_read_and_deleted(daemon):
    path = f"/v1/agents/{ident(1)}/appearance"
    daemon.get(path).problem(404, "not_found")
    document = daemon.put(path, example(cof_version=7)).ok().json
    assert (document["cof_version"], document["agent_id"]) == (7, ident(1))
    assert ids_of(document) == ids_of(daemon.bake(example()))
    assert daemon.get(path).ok().json == document
    daemon.call("DELETE", path).ok(204)
    daemon.get(path).problem(404, "not_found")
    daemon.call("DELETE", path).problem(404, "not_found")


def test_a_lower_version_is_refused_with_the_expected_one(daemon):
    agent = ident(2)
    daemon.dress(agent, example(cof_version=5)).ok()
    assert (
        daemon.dress(agent, example(shirt(1), cof_version=4)).problem(409, "stale_version")[
            "expected"
        ]
        == 5
    )
    daemon.dress(agent, example(shirt(2), cof_version=5)).ok()
    assert "cof_version" not in daemon.dress(agent, example()).ok().json
    assert (
        daemon.dress(agent, example(cof_version=0)).problem(409, "stale_version")["expected"] == 5
    )


@pytest.mark.threaded
def test_of_concurrent_updates_the_highest_wins(daemon):
    versions = random.Random(1).sample(range(24), 24)
    with ThreadPoolExecutor(24) as pool:
        replies = dict(
            zip(
                versions,
                pool.map(
                    lambda n: daemon.dress(
                        ident(3), example(shirt(100 + n), cof_version=n, resolution=128)
                    ),
                    versions,
                ),
            )
        )
    assert all(
        reply.status == 200 or reply.problem(409, "stale_version")["expected"] > version
        for version, reply in replies.items()
    )
    assert daemon.appearance(ident(3)).json == replies[23].ok().json


def test_a_failed_bake_leaves_the_appearance_whole(daemon):
    before = daemon.dress(ident(4), example(cof_version=1)).ok().json
    daemon.dress(ident(4), example(wearable(SHIRT, {}, {1: ident(404)}), cof_version=9)).problem(
        422, "missing_textures"
    )
    assert daemon.appearance(ident(4)).json == before
    daemon.dress(ident(4), example(cof_version=2)).ok()


def test_document_as_llsd(daemon):
    document = daemon.dress(ident(5), example()).ok().json
    path = f"/v1/agents/{ident(5)}/appearance"
    reply = daemon.get(path, {"Accept": "application/json;q=0.5, application/llsd+xml"}).ok()
    assert reply.headers["Content-Type"] == "application/llsd+xml"
    value = llsd.from_xml(reply.body)
    assert list(value) == sorted(document)
    assert all(
        value[key] == document[key] for key in ("visual_params", "size", "warnings", "character")
    )
    assert value["bakes"]["head"]["id"] == uuid.UUID(ids_of(document)["head"])
    assert value["texture_entry"] == base64.b64decode(document["texture_entry"])
    assert (
        daemon.get(path, {"Accept": "application/llsd+xml;q=0.1, application/json"}).json
        == document
    )
