"""A cell or a range is read here as a number, a date, a name, a demand or a penalty.

A reader takes the `name` by which a message calls the value, and raises `CfcmError` with a remedy if it cannot be
used. Where it takes `decimal`, that is the decimal mark of the file, or None if the mark is not known.
"""
