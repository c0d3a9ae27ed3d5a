"""The test fronts and real-world problems of Chen, Ishibuchi and Shang."""

from pymoo_lazyss.problems.fronts import sample_front
from pymoo_lazyss.problems.inverted import InvertedDTLZ2
from pymoo_lazyss.problems.real_world import RE41, RE42, RE61, RE91

__all__ = ["RE41", "RE42", "RE61", "RE91", "InvertedDTLZ2", "sample_front"]
