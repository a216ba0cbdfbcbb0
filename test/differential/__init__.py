"""Random schemas and queries, on which every strategy must agree with the evaluator alone."""
