"""An inspection plan, and a walk through it, as reports."""
