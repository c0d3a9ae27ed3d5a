"""Everything that hooks into a pymoo run."""
