import os

os.environ["OPENPYXL_LXML"] = "False"  # the Open XML checker brings lxml, which our users' openpyxl does not have
