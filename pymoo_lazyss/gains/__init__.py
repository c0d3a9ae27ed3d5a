"""The engines that compute gains, behind the protocol in `protocol`."""
