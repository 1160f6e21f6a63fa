"""A tree of choices of sites as JSON, and back. Only its form is checked here."""

from collections.abc import Callable
from typing import Protocol

from surehaul.base.arrays import Floats
from surehaul.model.certificate import Branch, Cut, Floor, Leaf, Pricing, Split, Tree
from surehaul.model.problem import Problem
from surehaul.stored.fields import Document, Field
from surehaul.stored.names import Names


class _Reader(Protocol):
    names: Names

    def floor(self, field: Field) -> Floor: ...
    def cut(self, field: Field) -> Cut: ...
    def prices(self, field: Field) -> Floats: ...


def tree_record(
    tree: Tree,
    problem: Problem,
    floor_record: Callable[[Floor, Problem], Document],
    cut_record: Callable[[Cut, Problem], Document],
) -> Document:
    def proof_record(proof: Pricing | Floor | Cut) -> Document:
        if isinstance(proof, Floor):
            return {"kind": "floor", **floor_record(proof, problem)}
        if isinstance(proof, Cut):
            return {"kind": "cut", **cut_record(proof, problem)}
        figures = {"weight": float(proof.weight), "angle": float(proof.angle)}
        return {"kind": "prices", **figures, "prices": proof.prices.tolist()}

    return {
        "steps": [_step_record(step, problem) for step in tree.steps],
        "proofs": list(map(proof_record, tree.proofs)),
    }


def read_tree(field: Field, reader: _Reader) -> Tree:
    steps = tuple(_step(step, reader.names) for step in field["steps"].items())
    return Tree(steps, tuple(_proof(proof, reader) for proof in field["proofs"].items()))


def _step_record(step: Branch | Split | Leaf, problem: Problem) -> Document:
    if isinstance(step, Leaf):
        return {"leaf": step.proof}
    if isinstance(step, Split):
        return {"s": float(step.s)}
    if step.node < len(problem.origins):
        return {"origin": problem.origins[step.node]}
    return {"hub": problem.hubs[(step.node - problem.graph.sites) // 2]}


def _step(field: Field, names: Names) -> Branch | Split | Leaf:
    if sum(key in field for key in ("leaf", "s", "origin", "hub")) != 1:
        field.expected("one of leaf, s, origin and hub")
    if "leaf" in field:
        return Leaf(field["leaf"].count())
    if "s" in field:
        return Split(field["s"].number())
    if "origin" in field:
        return Branch(field["origin"].site(names.origins))
    return Branch(names.problem.graph.sites + 2 * field["hub"].site(names.hubs) + 1)


def _proof(field: Field, reader: _Reader) -> Pricing | Floor | Cut:
    if "tree" in field:
        field.refuse("cannot hold a tree of its own")
    kind = field["kind"].choice("prices", "floor", "cut")
    if kind != "prices":
        return reader.floor(field) if kind == "floor" else reader.cut(field)
    return Pricing(
        field["weight"].number(), field["angle"].number(), reader.prices(field["prices"])
    )
