"""Element-level inspection: the quantities of each part of a bridge in four condition states."""
