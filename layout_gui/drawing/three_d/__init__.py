"""The 3D view as things to shade, and their vertex buffers."""
