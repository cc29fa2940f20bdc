"""This module finds the settings of a managed PC that stop the add-in, and says what to ask IT for.

It only reads the registry.
"""

import fnmatch
import itertools
import ntpath
from collections.abc import Iterator
from typing import NamedTuple

from .target import Target
from .windows import installed_path, registry_subkeys, registry_values

_USER = "HKEY_CURRENT_USER"
_MACHINE = "HKEY_LOCAL_MACHINE"

_OFFICE = r"Software\Microsoft\Office"
_OFFICE_POLICIES = (r"Software\Policies\Microsoft\Cloud\Office", r"Software\Policies\Microsoft\Office")
_OFFICE_VERSIONS = ("16.0", "15.0", "14.0")

_INTUNE = r"Software\Policies\Microsoft\Windows Defender\Policy Manager"
_ATTACK_SURFACE_KEYS = (
    r"Software\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR",
    r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR",
)
"""Defender's rules for attack surface reduction stand under these keys. The later one overrules the earlier."""
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_WIN32_CALL_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_BLOCKING_STATES = ("1", "6")
"""These states of a rule mean "block" and "warn". State 0 is off, and 2 only audits."""


class _OfficeSetting(NamedTuple):
    """This is a setting of Office that stops the add-in when it has the value `blocking_value`."""

    key: str
    name: str
    blocking_value: str
    effect: str
    request: str
    """This is what to ask IT for."""


def obstacles(target: Target) -> Iterator[str]:
    """Yield a sentence or two for each setting that stops the add-in."""
    yield from _defender_obstacles(target)
    yield from _office_obstacles()


def _defender_obstacles(target: Target) -> Iterator[str]:
    states = _defender_rule_states()
    for rule, blocked_action, file in (
        (_CHILD_PROCESS_RULE, "Office from starting child processes", target.windowless_python),
        (_WIN32_CALL_RULE, "Win32 calls from macros", str(installed_path())),
    ):
        if states.get(rule) in _BLOCKING_STATES and not _is_excluded_from_defender(file):
            yield (
                f"Defender blocks {blocked_action}. Ask IT to exclude {file} from attack surface reduction. "
                f"If they have excluded it from rule {rule} alone, which this check cannot see, all is well."
            )


def _defender_rule_states() -> dict[str, str]:
    """Return the state of each rule by its id. Intune, which writes "id=state|id=state", overrules the rest."""
    states: dict[str, str] = {}
    for key in _ATTACK_SURFACE_KEYS:
        states |= registry_values(_MACHINE, rf"{key}\Rules")
    for entry in registry_values(_MACHINE, _INTUNE).get("asrrules", "").lower().split("|"):
        rule, _, state = entry.partition("=")
        states[rule] = state
    return {rule.strip("{} "): state.strip() for rule, state in states.items()}


def _is_excluded_from_defender(file: str) -> bool:
    """Tell whether the file, or a folder that holds it, is excluded from all rules."""
    exclusions = registry_values(_MACHINE, _INTUNE).get("asronlyexclusions", "").split("|")
    for key in _ATTACK_SURFACE_KEYS:
        exclusions.extend(registry_values(_MACHINE, rf"{key}\ASROnlyExclusions").keys())
    for exclusion in filter(None, exclusions):
        pattern = ntpath.expandvars(exclusion).lower().rstrip("\\")
        if fnmatch.fnmatch(file.lower(), pattern) or fnmatch.fnmatch(file.lower(), rf"{pattern}\*"):
            return True
    return False


def _office_obstacles() -> Iterator[str]:
    version = _office_version()
    for setting in _office_settings():
        value, location = _value_in_force(rf"{version}\{setting.key}", setting.name)
        if value != setting.blocking_value:
            continue
        user_can_change_it = "Policies" not in location and "Security" in setting.key
        if user_can_change_it:
            yield f"{setting.effect} ({location}). Change it in the Trust Center, or ask IT {setting.request}."
        else:
            yield f"{setting.effect} ({location}). Ask IT {setting.request}."


def _office_version() -> str:
    """Return the newest version under which Excel has settings. Those of an upgraded Excel stay behind."""
    for version in _OFFICE_VERSIONS:
        if "Excel" in registry_subkeys(_USER, rf"{_OFFICE}\{version}"):
            return version
    return _OFFICE_VERSIONS[0]


def _office_settings() -> list[_OfficeSetting]:
    addin = installed_path()
    sign = f"to sign {addin} as a trusted publisher"
    trust = f"to make {addin.parent} a trusted location"
    excel = r"Excel\Security"
    common = r"Common\Security"
    return [
        _OfficeSetting("Common", "VBAOff", "1", "VBA is switched off", "to switch it on for Excel"),
        _OfficeSetting(excel, "DisableAllAddins", "1", "All add-ins are switched off", "to allow them"),
        _OfficeSetting(excel, "RequireAddinSig", "1", "Add-ins must be signed", sign),
        _OfficeSetting(common, "RequireAlwaysOnMacroSig", "1", "Macros that load at the start must be signed", sign),
        _OfficeSetting(
            rf"{excel}\Trusted Locations", "AllLocationsDisabled", "1", "Trusted locations are switched off", sign
        ),
        _OfficeSetting(
            rf"{common}\Trusted Locations", "Allow User Locations", "0", "Only IT's locations are trusted", trust
        ),
    ]


def _value_in_force(key: str, name: str) -> tuple[str | None, str]:
    """Return the value of a setting of Office, and where in the registry it stands. Policies overrule the user."""
    for root, hive in itertools.product((*_OFFICE_POLICIES, _OFFICE), (_MACHINE, _USER)):
        value = registry_values(hive, rf"{root}\{key}").get(name.lower())
        if value is not None:
            return value, rf"{hive}\{root}\{key}\{name}"
    return None, ""
