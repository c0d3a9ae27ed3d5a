"""Recording a pymoo run."""
