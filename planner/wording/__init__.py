"""Text that is English, and can be told later in another language."""

from planner.wording.messages import excerpt, joined, on_pages, say, say_count
from planner.wording.sentences import Sentence, some_of, told_apart
from planner.wording.stored import as_facts, from_facts, with_words
from planner.wording.telling import ENGLISH, translated

__all__ = [
    "ENGLISH",
    "Sentence",
    "as_facts",
    "excerpt",
    "from_facts",
    "joined",
    "on_pages",
    "say",
    "say_count",
    "some_of",
    "told_apart",
    "translated",
    "with_words",
]
