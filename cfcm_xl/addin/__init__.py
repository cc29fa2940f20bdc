"""This package builds, installs and checks the Excel add-in."""
