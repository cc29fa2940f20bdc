"""An Office Open XML file is a zip archive of parts, which relationships link. This module reads and writes both."""

import io
import posixpath
import zipfile
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

PROPERTIES_PART = "docProps/core.xml"
"""This part holds the document's properties, such as its author and keywords."""


class Relationship(NamedTuple):
    """A relationship leads from one part to another, or to an address outside the package."""

    kind: str
    """This is the last word of its type, such as worksheet."""
    target: str
    """This is the name of a part in the archive, or the address if the relationship is external."""
    external: bool


def local_name(name: str) -> str:
    """Return the name of a tag or attribute without its namespace, which differs in Strict Open XML."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Return the element's attributes by their local names."""
    return {local_name(name): value for name, value in element.attrib.items()}


def relationships_part(part: str) -> str:
    """Return the name of the part that lists the relationships of `part`."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def normalised(part: str) -> str:
    """Return a part's name in a form for comparing, since some programs write backslashes or another letter case."""
    return part.replace("\\", "/").lower()


def relationships(archive: zipfile.ZipFile, part: str) -> dict[str, Relationship]:
    """Return the relationships of a part by their ids. The part "" is the package itself."""
    stored_names = {normalised(name): name for name in archive.namelist()}
    listing = stored_names.get(relationships_part(part).lower())
    if listing is None:
        return {}
    by_id = {}
    for element in fromstring(archive.read(listing)):
        target = element.attrib["Target"]
        external = element.get("TargetMode") == "External" or target.startswith("#")
        if not external:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(part), target)).lstrip("/")
            target = stored_names.get(target.lower(), target)
        kind = element.attrib["Type"].rpartition("/")[2]
        by_id[element.attrib["Id"]] = Relationship(kind, target, external)
    return by_id


def workbook_part(archive: zipfile.ZipFile) -> str:
    """Return the name of the main part, which lists the sheets."""
    for relationship in relationships(archive, "").values():
        if relationship.kind == "officeDocument":
            return relationship.target
    return "xl/workbook.xml"


def unzip(data: bytes) -> dict[str, bytes]:
    """Return the contents of each part by its name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zip_parts(parts: dict[str, bytes]) -> bytes:
    """Return the file that holds these parts."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def add_relationship(parts: dict[str, bytes], part: str, element: str) -> None:
    """Add the XML of one relationship to those of `part`, which must have some already."""
    listing = relationships_part(part)
    end_tag = b"</Relationships>"
    parts[listing] = parts[listing].replace(end_tag, element.encode() + end_tag)
