"""Compiled loops that empty arcs of a flow. They are loaded only when a plan calls for them.

A spare node takes what origins keep, so that every change is a movement around cycles. Each arc in
use is charged a `fee`, and a change is made only if the flow's true budget stays within `ceiling`.

- `gather` merges many small shipments at once, in time that grows in step with their number.
- `prune` then empties arcs one at a time, cheapest first. It sends an arc's lots on a `detour`
  along others that are in use, or makes room for them by a `reassign`ment of whole shipments.
- `balance` sets the best loads on the arcs that are left, which wins back some of the allowance.
"""
