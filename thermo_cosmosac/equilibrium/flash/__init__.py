"""The stable flasher: its algorithms, and the ways to build one."""
