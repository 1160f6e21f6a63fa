"""Compiled loops that empty arcs of a flow. They are loaded only when a plan calls for them.

Both move lots around cycles, so every node sends what it did. A spare node takes what origins
keep, which lets a cycle shift supply between them. Each arc in use is charged a `fee`, and a move
is made only if the flow's true budget stays within `ceiling`.

- `gather` merges many small shipments at once, and takes time in proportion to their number.
- `prune` then empties arcs one at a time, cheapest first, each along a shortest path.
"""
