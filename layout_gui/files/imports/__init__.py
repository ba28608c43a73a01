"""Keep-outs from other programs' files: DXF drawings, their outlines, and CAD models."""
