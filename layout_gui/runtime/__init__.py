"""What the running process needs of its system: the console, child processes, libraries and memory.

It knows nothing of optics or designs.
"""
