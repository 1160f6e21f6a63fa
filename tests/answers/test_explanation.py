from dataclasses import replace

import surehaul
from surehaul.answers.explanation import explain, explanation_document
from surehaul.cli.explain.display import show_explanation
from surehaul.writing.examples import example_problem


def test_a_stopped_run_is_explained_without_more_solving(monkeypatch, capsys):
    frontier = surehaul.frontier(example_problem())
    stopped = replace(frontier, claim=replace(frontier.claim, stopped="time limit"))
    monkeypatch.delattr("surehaul.solver.run.run")
    found = explain(stopped, money=frontier[0].mean)
    document = explanation_document(found)
    assert (document["complete"], document["risk_saving"]) == (False, None)
    assert document["money"] == {"amount": frontier[0].mean, "chance": 0.5, "likeliest": None}
    assert {row["exact"] for row in document["site_worth"]} == {False}
    show_explanation(found)
    assert "Answers that take more solving are left out." in capsys.readouterr().out
