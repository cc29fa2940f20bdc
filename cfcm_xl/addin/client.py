"""This module calls Python through the xlwings DLL and COM server, step for step as the add-in's VBA does.

It works on Windows only.
"""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cfcm_xl.core.checks import CfcmError

from .target import dll_name

# These are the modes of the DLL's XLPyDLLActivateAuto.
_START_SERVER = 1
_STOP_SERVER = -1


class _Variant(ctypes.Structure):
    """The DLL answers in a COM VARIANT. Its pointer leads to the server, or to the text of an error."""

    _fields_ = (("kind", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


@contextmanager
def connect(dll_folder: str, launch_command: str) -> Iterator[Callable[..., Any]]:
    """Start the server and yield a function `call(module, function, *arguments)`. The server is stopped afterwards.

    Among the arguments, a nested list stands for a range and None for a blank cell.
    """
    if sys.platform == "win32":  # mypy skips only this form of the test on other systems
        import pythoncom
        from win32com.client import VARIANT

        def as_variant(value: object) -> object:
            if isinstance(value, list):
                return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, value)
            if value is None:
                return VARIANT(pythoncom.VT_EMPTY, None)
            return value

        def call(module: str, function: str, *arguments: object) -> Any:
            method = server.GetIDsOfNames("CallUDF")
            cells = as_variant([as_variant(value) for value in arguments])
            return server.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, module, function, cells)

        bits = 8 * ctypes.sizeof(ctypes.c_void_p)
        dll = ctypes.WinDLL(str(Path(dll_folder, dll_name(bits))))
        command = launch_command.encode("mbcs")
        answer = _Variant()
        failed = dll.XLPyDLLActivateAuto(ctypes.byref(answer), command, _START_SERVER)
        if failed:
            raise CfcmError(" ".join(ctypes.wstring_at(answer.pointer).split()))
        try:
            server = pythoncom.ObjectFromAddress(answer.pointer, pythoncom.IID_IDispatch)
            yield call
        finally:
            dll.XLPyDLLActivateAuto(ctypes.byref(_Variant()), command, _STOP_SERVER)
    else:
        raise CfcmError("the xlwings DLL runs on Windows only")
