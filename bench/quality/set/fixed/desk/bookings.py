from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Booking:
    room: str
    start: datetime
    end: datetime

    def overlaps(self, other: "Booking") -> bool:
        return self.start < other.end and other.start < self.end


def book(bookings: list[Booking], wanted: Booking) -> list[Booking]:
    """Return the bookings with one more. A room may be booked from the moment it is left."""
    if wanted.end <= wanted.start:
        raise ValueError("A booking must end after it starts.")
    if any(held.room == wanted.room and held.overlaps(wanted) for held in bookings):
        raise ValueError(f"{wanted.room} is taken.")
    return [*bookings, wanted]
