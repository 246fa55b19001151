"""The Recall lab and ``modtui sweep``."""
