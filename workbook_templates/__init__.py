"""These scripts write the shipped workbooks. Run `python -m workbook_templates` after changing one."""
