"""From a name to a surface: the bundled set, the user's store, and folders of other files."""
