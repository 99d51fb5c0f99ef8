"""Why a column cannot exist, and the nearest one that can."""
