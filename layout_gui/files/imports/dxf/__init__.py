"""The steps of reading a DXF file, which `dxf_reading` puts together. Each imports ezdxf on first use."""
