"""A virtual rock, vessel and instruments, in process and over the wire."""
