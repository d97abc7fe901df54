import json
import os
import random
import signal
import subprocess
import time

import pytest
from distributed import Client, LocalCluster

import copic


@pytest.mark.parametrize("kind", [("free", 62), ("quadratic-tree", 12)])
def test_a_proof_survives_being_killed_again_and_again(kind, tmp_path, program):
    problem, checkpoint = copic.generate(*kind, seed=3), tmp_path / "run.checkpoint"
    problem.write(tmp_path / "p.json")
    words = [program, "solve", "p.json", "--json", "--threads", "1", "--checkpoint", checkpoint]
    moments, progress = random.Random(0), [0]
    while True:
        process = subprocess.Popen([*words, "--checkpoint-interval", "0.05"], cwd=tmp_path, stdout=subprocess.PIPE)
        while process.poll() is None and not (checkpoint.exists() and saved_work(checkpoint) > progress[-1]):
            time.sleep(0.01)
        try:
            output = process.communicate(timeout=moments.uniform(0, 0.1 * len(progress)))[0]
            break
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
            progress.append(saved_work(checkpoint))
    assert len(progress) > 2
    assert progress == sorted(set(progress))
    result = json.loads(output)
    assert (result["status"], result["objective"]) == ("optimal", copic.solve(problem).objective)


def saved_work(checkpoint):
    return json.loads(checkpoint.read_text())["work"]


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as connection:
        yield connection


@pytest.fixture
def early_handover(monkeypatch):
    monkeypatch.setattr(copic._cluster, "_OPENING_SECONDS", 0.1)


@pytest.mark.usefixtures("early_handover")
@pytest.mark.parametrize("kill", [False, True])
def test_a_cluster_finds_the_same_optimum(client, kill):
    problem = copic.generate("quadratic-tree", 13, seed=1)
    client.wait_for_workers(2)
    victims = list(client.run(os.getpid).values())[:kill]
    seen = []

    def watch(now):
        seen.append(now)
        if victims and sum(point.found_by == "cluster" for point in seen) > 3:
            os.kill(victims.pop(), signal.SIGKILL)

    result = copic.solve(problem, client=client, callback=watch)
    assert not victims
    assert any(point.found_by == "cluster" for point in seen)
    assert (result.status, result.objective) == ("optimal", copic.solve(problem).objective)
    assert all(point.bound <= result.objective for point in seen)


@pytest.mark.usefixtures("early_handover")
def test_a_cluster_obeys_limits_and_claims_no_proof(client):
    problem = copic.generate("quadratic-tree", 25)
    result = copic.solve(problem, client=client, time_limit=1)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")
    assert result.bound < result.objective == copic.check(problem, result)
    assert copic.solve(problem, client=client, callback=lambda now: now.found_by == "cluster").stopped_by == "interrupt"
