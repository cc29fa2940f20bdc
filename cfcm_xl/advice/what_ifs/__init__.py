"""Side questions about a recommendation. None of them changes it, and each is worked out only when a page asks."""
