"""This module finds what a template loses in a report, by comparing the file with its own load and save.

Anything that is missing afterwards is a loss, unless it is known to be bookkeeping. `_NAMES_BY_DESCRIPTION` only puts
a loss into a user's words.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from cfcm_xl.inputs.files.package import attributes, local_name, relationships, workbook_part

_BOOKKEEPING = re.compile(
    r"calcChain|printerSettings|theme|person|vmlDrawing|customXml|thumbnail|classificationlabels"
    r"|(extended|core)-properties"
    r"|fileVersion|revisionPtr|absPath|calcPr|calcFeatures|workbookPr|extCalcPr|version|alternateUrls|webPublishing"
    r"|slicerStyles|timelineStyles|dimension|phoneticPr|creationId|uniqueId|useLocalDpi|ignoredErrors|colors|cellStyles"
    r"|cellStyleXfs|numFmts|selection|lang|date1904|dataDisplayOptions16|pivotTableDefinition16|scheme|family|charset"
    r"|printSettings|cNvGraphicFramePr"
    r"|@(numFmtId|uid|dyDescent|knownFonts|Ignorable|spans|count|uniqueCount|ca|aca|si|t|ref|s|space|id|display|uri"
    r"|style|apply\w+)"
)
"""A user does not miss these kinds of part, elements and @attributes."""
_OFF_VALUES = ("0", "false", "", "none")
_ON_VALUES = ("1", "true")
_ON_BY_DEFAULT = ("locked",)
"""These attributes are on when they are left out. All others are taken to be off."""
_COUNTED = ("pic", "graphicFrame", "definedName", "dataValidation", "cfRule", "chart", "table", "pivotTable")
"""It is a loss if fewer of these are left. Anything else is lost only if none is left."""
_WRAPPERS = ("extLst", "ext", "AlternateContent", "Choice", "twoCellAnchor", "oneCellAnchor", "absoluteAnchor")
"""These elements only hold others, so they are left out of a path."""
_SKIPPED_ELEMENTS = ("is", "si", "v", "Fallback")
"""The first three hold the values of cells, and a Fallback repeats a Choice for older programs."""
_NAMES_BY_DESCRIPTION = {
    "text boxes and shapes": ["sp", "cxnSp", "grpSp"],
    "sparklines": ["sparklineGroups"],
    "newer conditional formats, such as solid data bars": ["conditionalFormattings", "cfRule", "id"],
    "drop-down lists that refer to another sheet": ["dataValidations", "dataValidation"],
    "pictures in headers and footers": ["legacyDrawingHF"],
    "the background picture": ["picture"],
    "pictures in a format such as EMF, WMF or SVG (use PNG or JPEG)": ["pic", "svgBlip"],
    "pictures placed inside a cell (place them over the cells)": [
        "@vm",
        "rdRichValue",
        "rdRichValueStructure",
        "rdRichValueTypes",
        "richValueRel",
    ],
    "mixed formatting within one cell": ["r"],
    "the spilling of dynamic array formulas, which keep the size that they have now": ["@cm", "sheetMetadata"],
    "checkboxes in cells": ["xfComplement", "FeaturePropertyBag", "featurePropertyBag"],
    "a pivot table, such as one with grouped items": ["pivotTable", "pivotCaches", "pivotCacheDefinition"],
    "slicers and timelines": [
        "slicer",
        "slicerCache",
        "slicerList",
        "slicerCaches",
        "timeline",
        "timelineCache",
        "timelineRefs",
    ],
    "form controls and embedded objects": ["ctrlProp", "control", "controls", "oleObject", "oleObjects", "package"],
    "threaded comments": ["threadedComment"],
    "macros": ["vbaProject"],
    "data connections and queries": ["connections", "queryTable"],
    "the alternative text of a chart": ["@descr"],
    "a chart": ["chartEx", "graphicFrame"],
}
_DESCRIPTIONS = {name: description for description, names in _NAMES_BY_DESCRIPTION.items() for name in names}


class _Feature(NamedTuple):
    """A feature is a part of the file, or an element or attribute in a part."""

    sheet: str
    """This is blank for what belongs to the whole workbook."""
    part_kind: str
    path: tuple[str, ...] = ()
    """These names lead from the part's root to the element or @attribute. The part itself has none."""

    @property
    def name(self) -> str:
        return self.path[-1] if self.path else self.part_kind

    def child(self, name: str) -> "_Feature":
        return _Feature(self.sheet, self.part_kind, (*self.path, name))

    def contains(self, other: "_Feature") -> bool:
        """Tell whether the other feature is this one or lies within it."""
        return other._replace(path=other.path[: len(self.path)]) == self


def losses(before: bytes, after: bytes) -> list[str]:
    """Return a description of each thing that the first file has and the second lacks, with its sheet if it has one."""
    counts_after = _count_features(after)
    lost = _lost_features(_count_features(before), counts_after)
    described = set()
    for feature in lost:
        if not _is_within_other_loss(feature, lost, counts_after):
            described.add((_description(feature, lost), feature.sheet))
    described_with_sheet = {description for description, sheet in described if sheet}
    lines = []
    for description, sheet in described:
        if description and sheet:
            lines.append(f"{description}, on sheet {sheet}")
        elif description and description not in described_with_sheet:
            lines.append(description)
    return sorted(lines)


def _lost_features(before: Counter[_Feature], after: Counter[_Feature]) -> set[_Feature]:
    lost = set()
    for feature, count in before.items():
        if after[feature] == 0 or (feature.name in _COUNTED and after[feature] < count):
            lost.add(feature)
    return lost


def _is_within_other_loss(feature: _Feature, lost: set[_Feature], counts_after: Counter[_Feature]) -> bool:
    """Tell whether an element around this feature is lost too, or every part of its kind on its sheet."""
    if not feature.path:
        return False
    part = feature._replace(path=())
    if part in lost and counts_after[part] == 0:
        return True
    return any(feature._replace(path=feature.path[:depth]) in lost for depth in range(1, len(feature.path)))


def _description(feature: _Feature, lost: set[_Feature]) -> str:
    """Return a loss in a user's words. This is blank if another loss on the sheet says it more exactly."""
    kind = feature.part_kind
    is_chart_style = kind.startswith("chart") and kind not in ("chart", "chartEx", "chartsheet")
    if is_chart_style or (kind == "chart" and feature.path):
        return "some of the formatting of your own charts"
    if kind.startswith("pivot") and feature.path:
        return "some settings of a pivot table"
    if kind in ("drawing", "image") and not feature.path:
        if any(other.sheet == feature.sheet and other.name in _DESCRIPTIONS for other in lost):
            return ""
        return "a picture or drawing"
    if feature.name in _DESCRIPTIONS:
        return _DESCRIPTIONS[feature.name]
    within = [_DESCRIPTIONS[other.name] for other in lost if other.name in _DESCRIPTIONS and feature.contains(other)]
    if within:
        return min(within)
    return f'what the file calls "{feature.name.lstrip("@")}"'


def _count_features(data: bytes) -> Counter[_Feature]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    sheet_titles = _sheet_titles(archive)
    unvisited = set(archive.namelist())

    def features_reached_from(part: str, part_sheet: str) -> Iterator[_Feature]:
        for kind, target, external in relationships(archive, part).values():
            if external or target not in unvisited or _BOOKKEEPING.fullmatch(kind):
                continue
            unvisited.remove(target)
            sheet = "" if kind.startswith("pivotCache") else sheet_titles.get(target, part_sheet)
            is_xml = target.endswith(".xml")
            root = fromstring(archive.read(target)) if is_xml else Element("")
            if kind in ("sharedStrings", "worksheet") and _has_mixed_formatting(root):
                yield _Feature("", "text", ("r",))
            if kind == "sharedStrings" or (is_xml and len(root) == 0):
                continue
            yield _Feature(sheet, kind)
            if kind not in ("comments", "pivotCacheRecords"):
                yield from _features_within(root, _Feature(sheet, kind))
            yield from features_reached_from(target, sheet)

    return Counter(features_reached_from("", ""))


def _sheet_titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the title of each sheet by the name of its part."""
    main_part = workbook_part(archive)
    by_id = relationships(archive, main_part)
    titles = {}
    for element in fromstring(archive.read(main_part)).iterfind("{*}sheets/*"):
        sheet = attributes(element)
        if sheet["id"] in by_id:
            titles[by_id[sheet["id"]].target] = sheet["name"]
    return titles


def _has_mixed_formatting(root: Element) -> bool:
    return root.find(".//{*}r/{*}rPr") is not None


def _features_within(parent: Element, parent_feature: _Feature) -> Iterator[_Feature]:
    """Yield the attributes and elements within `parent`. An empty element counts only if it has a description."""
    parent_name = local_name(parent.tag)
    if parent_name not in _WRAPPERS:
        for name, value in attributes(parent).items():
            default_values = _ON_VALUES if name in _ON_BY_DEFAULT else _OFF_VALUES
            if value not in default_values and not _BOOKKEEPING.fullmatch(f"@{name}"):
                yield parent_feature.child(f"@{name}")
    for element in parent:
        name = local_name(element.tag)
        repeats_anchor = (parent_name, name) == ("graphicFrame", "xfrm")
        if name in _SKIPPED_ELEMENTS or _BOOKKEEPING.fullmatch(name) or repeats_anchor:
            continue
        is_extent = name == "ext" and len(element) == 0  # A drawing's size has the same name as an extension.
        if name in _WRAPPERS and not is_extent:
            yield from _features_within(element, parent_feature)
            continue
        feature = parent_feature.child(name)
        within = list(_features_within(element, feature))
        if within or (element.text or "").strip() or name in _DESCRIPTIONS:
            yield feature
            yield from within
