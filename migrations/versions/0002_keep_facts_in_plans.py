"""Keep facts and codes in plans, and fingerprints that depend on no wording"""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    """No table changes, but the number keeps an older release from opening plans that it cannot read.

    Old plans stay as they are. Their fingerprints are restamped after the last migration.
    """
