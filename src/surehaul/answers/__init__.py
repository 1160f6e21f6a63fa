"""Answers to the questions that a planner asks of a plan or a frontier."""
