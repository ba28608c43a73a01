"""The sheet as SVG, in mm of paper. Qt's own writer would round the page's size to pixels."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from layout_gui.analysis.result import Analysis
from layout_gui.drawing.sheets.page import FONTS, Line, Page
from layout_gui.files.exports.options import ExportOptions, Written, further_sheets


def write(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    contents = [_document(page) for page in options.pages(analysis)]
    path.write_bytes(contents[0])
    return further_sheets(".svg", contents)


def _document(page: Page) -> bytes:
    size = {"width": f"{page.width:g}", "height": f"{page.height:g}"}
    root = Element(
        "svg", {key: f"{value}mm" for key, value in size.items()}, xmlns="http://www.w3.org/2000/svg"
    )
    root.set("viewBox", f"0 0 {size['width']} {size['height']}")
    SubElement(root, "title").text = page.title
    SubElement(root, "rect", size, fill="#ffffff")
    lines = SubElement(root, "g", {"stroke-linejoin": "round", "fill-rule": "evenodd"})
    for line in page.lines:
        SubElement(lines, "path", _attributes(line, page.height))
    fonts = ", ".join(f"'{name}'" for name in FONTS)
    texts = SubElement(root, "g", {"font-family": f"{fonts}, sans-serif"})
    for text in page.texts:
        attributes = {
            "x": f"{text.x:.3f}",
            "y": f"{page.height - text.y:.3f}",
            "font-size": f"{text.size:.3f}",
        }
        if text.bold:
            attributes["font-weight"] = "bold"
        if "  " in text.text:
            attributes["xml:space"] = "preserve"
        SubElement(texts, "text", attributes).text = text.text
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _attributes(line: Line, page_height: float) -> dict[str, str]:
    """The attributes of a line's SVG path, whose y runs down the page."""
    pen = line.pen
    end = " Z" if line.closed else ""
    rings = (" L".join(f"{x:.3f} {page_height - y:.3f}" for x, y in ring.tolist()) for ring in line.rings)
    attributes = {
        "d": " ".join(f"M{ring}{end}" for ring in rings),
        "fill": _grey(pen.fill if line.closed else None),
    }
    if pen.width:
        attributes |= {"stroke": _grey(pen.grey), "stroke-width": f"{pen.width:g}"}
    if pen.dashes:
        attributes["stroke-dasharray"] = " ".join(f"{dash:g}" for dash in pen.dashes)
    return attributes


def _grey(level: float | None) -> str:
    return "none" if level is None else "#" + f"{round(255 * level):02x}" * 3
