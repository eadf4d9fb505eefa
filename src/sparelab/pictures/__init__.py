"""Pictures of policies, in one style, for the notebooks and the planner's report."""
