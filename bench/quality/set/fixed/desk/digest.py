from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Ticket:
    team: str
    title: str
    closed: bool


def digests(teams: list[str], tickets: Iterable[Ticket]) -> dict[str, str]:
    """The morning message for each of the teams."""
    titles = {team: [] for team in teams}
    for ticket in tickets:
        if not ticket.closed and ticket.team in titles:
            titles[ticket.team].append(ticket.title)
    return {team: "\n".join(found) or "Nothing is open." for team, found in titles.items()}
