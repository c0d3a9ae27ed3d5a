"""IGD and IGD+."""
