"""What a template loses on its way into a report, found by comparing it with its own load and save.

Anything that is missing afterwards is a loss, unless it is known to be bookkeeping. The names below only put a loss
into a user's words.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from cfcm_xl.inputs.files.package import attributes, local_name, relationships, workbook_part

_Feature = tuple[str, ...]
"""The sheet, the kind of part, and then the way to an element or @attribute in it."""

_BOOKKEEPING = re.compile(
    r"calcChain|printerSettings|theme|person|vmlDrawing|customXml|thumbnail|classificationlabels|(extended|core)-properties"
    r"|fileVersion|revisionPtr|absPath|calcPr|calcFeatures|workbookPr|extCalcPr|version|alternateUrls|webPublishing"
    r"|slicerStyles|timelineStyles|dimension|phoneticPr|creationId|uniqueId|useLocalDpi|ignoredErrors|colors|cellStyles"
    r"|cellStyleXfs|numFmts|selection|lang|date1904|dataDisplayOptions16|pivotTableDefinition16|scheme|family|charset"
    r"|printSettings|cNvGraphicFramePr"
    r"|@(numFmtId|uid|dyDescent|knownFonts|Ignorable|spans|count|uniqueCount|ca|aca|si|t|ref|s|space|id|display|uri|style|apply\w+)"
)
_OFF, _ON_BY_DEFAULT = ("0", "false", "", "none"), ("locked",)
_COUNTED = ("pic", "graphicFrame", "definedName", "dataValidation", "cfRule", "chart", "table", "pivotTable")
_NAMES = {
    "text boxes and shapes": "sp cxnSp grpSp",
    "sparklines": "sparklineGroups",
    "newer conditional formats, such as solid data bars": "conditionalFormattings cfRule id",
    "drop-down lists that refer to another sheet": "dataValidations dataValidation",
    "pictures in headers and footers": "legacyDrawingHF",
    "the background picture": "picture",
    "pictures in a format such as EMF, WMF or SVG (use PNG or JPEG)": "pic svgBlip",
    "pictures placed inside a cell (place them over the cells)": "@vm rdRichValue rdRichValueStructure "
    "rdRichValueTypes richValueRel",
    "mixed formatting within one cell": "r",
    "the spilling of dynamic array formulas, which keep the size that they have now": "@cm sheetMetadata",
    "checkboxes in cells": "xfComplement FeaturePropertyBag featurePropertyBag",
    "a pivot table, such as one with grouped items": "pivotTable pivotCaches pivotCacheDefinition",
    "slicers and timelines": "slicer slicerCache slicerList slicerCaches timeline timelineCache timelineRefs",
    "form controls and embedded objects": "ctrlProp control controls oleObject oleObjects package",
    "threaded comments": "threadedComment",
    "macros": "vbaProject",
    "data connections and queries": "connections queryTable",
    "the alternative text of a chart": "@descr",
    "a chart": "chartEx graphicFrame",
}
_WORDS = {name: words for words, names in _NAMES.items() for name in names.split()}
_WRAPPERS = (
    "extLst",
    "ext",
    "AlternateContent",
    "Choice",
    "twoCellAnchor",
    "oneCellAnchor",
    "absoluteAnchor",
    "is",
    "si",
)


def losses(before: bytes, after: bytes) -> list[str]:
    """Each in words, with its sheet."""
    had, has = _features(before), _features(after)
    lost = {each for each in had if not has[each] or (each[-1] in _COUNTED and has[each] < had[each])}
    found = set()
    for feature in lost:
        sheet, kind, *way = feature
        if any(feature[:end] in lost for end in range(3, len(feature))) or (
            way and (sheet, kind) in lost and not has[sheet, kind]
        ):
            continue
        if (way and kind == "chart") or (kind.startswith("chart") and kind not in ("chart", "chartEx", "chartsheet")):
            words = "some of the formatting of your own charts"
        elif way and kind.startswith("pivot"):
            words = "some settings of a pivot table"
        elif kind in ("drawing", "image") and not way:
            words = "" if any(each[0] == sheet and each[-1] in _WORDS for each in lost) else "a picture or drawing"
        else:
            within = (_WORDS[each[-1]] for each in lost if each[: len(feature)] == feature and each[-1] in _WORDS)
            words = _WORDS.get(feature[-1]) or min(within, default=f'what the file calls "{feature[-1].lstrip("@")}"')
        found.add((words, sheet))
    placed = {words for words, sheet in found if sheet}
    return sorted(
        f"{words}{f', on sheet {sheet}' * bool(sheet)}"
        for words, sheet in found
        if words and (sheet or words not in placed)
    )


def _features(data: bytes) -> Counter[_Feature]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    main, present = workbook_part(archive), set(archive.namelist())
    targets, seen = relationships(archive, main), set()
    sheets = (attributes(each) for each in fromstring(archive.read(main)).iterfind("{*}sheets/*"))
    titles = {targets[each["id"]].target: each["name"] for each in sheets if each["id"] in targets}

    def visit(part: str, sheet: str) -> Iterator[_Feature]:
        for kind, target, external in relationships(archive, part).values():
            if external or target not in present or target in seen or _BOOKKEEPING.fullmatch(kind):
                continue
            seen.add(target)
            own = "" if kind.startswith("pivotCache") else titles.get(target, sheet)
            root = fromstring(archive.read(target)) if target.endswith(".xml") else Element("")
            if kind in ("sharedStrings", "worksheet") and root.find(".//{*}r/{*}rPr") is not None:
                yield "", "text", "r"
            if kind != "sharedStrings" and (len(root) or not target.endswith(".xml")):
                yield own, kind
                yield from _elements(root, (own, kind)) if kind not in ("comments", "pivotCacheRecords") else ()
                yield from visit(target, own)

    return Counter(visit("", ""))


def _elements(parent: Element, way: _Feature) -> Iterator[_Feature]:
    for name, value in attributes(parent).items():
        if (
            value not in (("1", "true") if name in _ON_BY_DEFAULT else _OFF)
            and not _BOOKKEEPING.fullmatch(f"@{name}")
            and local_name(parent.tag) not in _WRAPPERS
        ):
            yield *way, f"@{name}"
    for element in parent:
        name = local_name(element.tag)
        if name in _WRAPPERS[-2:] or name in ("Fallback", "v") or _BOOKKEEPING.fullmatch(name):
            continue
        if (local_name(parent.tag), name) == ("graphicFrame", "xfrm"):  # repeats the anchor
            continue
        if name in _WRAPPERS and (len(element) or name != "ext"):
            yield from _elements(element, way)
        elif (inner := [*_elements(element, (*way, name))]) or (element.text or "").strip() or name in _WORDS:
            yield from ((*way, name), *inner)
