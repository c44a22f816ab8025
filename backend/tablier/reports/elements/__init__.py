"""Reports on element-level condition."""
