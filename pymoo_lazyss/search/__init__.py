"""From candidates to picks. It knows the indicators only through their protocol."""
