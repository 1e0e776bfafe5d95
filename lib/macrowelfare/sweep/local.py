"""Run points side by side on this machine."""

import os
import queue
import threading
from collections.abc import Generator, Sequence

from macrowelfare.sweep import work
from macrowelfare.sweep.grid import Point

# Each point takes a few hundred megabytes, so a large machine is not filled unasked.
_MOST_JOBS_BY_DEFAULT = 8


def run_points(
    points: Sequence[Point], jobs: int | None
) -> Generator[tuple[Point, work.Outcome], None, None]:
    """Yield each point as it ends. Each runs in a process of its own, which a thread waits for."""
    waiting = list(reversed(points))
    ended: queue.SimpleQueue[tuple[Point, work.Outcome]] = queue.SimpleQueue()

    def serve() -> None:
        while True:
            try:
                point = waiting.pop()
            except IndexError:
                return
            try:
                ended.put((point, work.run_point(point.run)))
            except KeyboardInterrupt:
                ended.put((point, work.Outcome(cause="The point's process was interrupted.")))

    # Daemon threads let Ctrl-C end the command at once. Kernels exit when their parent does.
    for _ in range(min(jobs or _default_jobs(), len(points))):
        threading.Thread(target=serve, daemon=True).start()
    try:
        remaining = len(points)
        while remaining:
            try:
                result = ended.get(timeout=1)  # Windows cannot interrupt an endless wait.
            except queue.Empty:
                continue
            remaining -= 1
            yield result
    finally:
        waiting.clear()


def _default_jobs() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_JOBS_BY_DEFAULT)
