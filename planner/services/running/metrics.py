"""The figures for Prometheus. They come from the database, so every process gives those of all."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import Connection

from planner.store.database import Database
from planner.store.jobs import LANES, open_jobs
from planner.store.marks import get_mark
from planner.store.measurements import BUCKETS_S, Total, totals_of
from planner.store.plans import stale_dates
from planner.store.plants import load_plant
from planner.store.tables.columns import now
from planner.store.webhooks import deliveries_by_state


def metrics_text(db: Database) -> bytes:
    registry = CollectorRegistry()
    registry.register(_Stored(db))
    return generate_latest(registry)


class _Stored(Collector):
    def __init__(self, db: Database) -> None:
        self._db = db

    def collect(self) -> Iterable[Metric]:
        with self._db.read() as connection:
            return [*_of_jobs(connection), *_of_plans(connection), *_of_webhooks(connection)]


def _histogram(name: str, about: str, by: str, labels: Iterable[str], totals: list[Total]) -> Metric:
    family = HistogramMetricFamily(name, about, labels=[by])
    for label in labels:
        own = [one for one in totals if one.label == label]
        times = (sum(one.times for one in own if one.bucket == place) for place in range(len(BUCKETS_S) + 1))
        buckets = zip([*(str(float(most)) for most in BUCKETS_S), "+Inf"], accumulate(times), strict=True)
        family.add_metric([label], list(buckets), sum(one.total_ms for one in own) / 1000)
    return family


def _of_jobs(connection: Connection) -> Iterator[Metric]:
    about, totals = "From a job's request to its first start.", totals_of(connection, "job_wait")
    yield _histogram("planner_job_wait_seconds", about, "lane", LANES, totals)
    jobs = open_jobs(connection)
    waiting = [job for job in jobs if not job.held_at(now())]
    yield (open_ := GaugeMetricFamily("planner_jobs", "Jobs that have not finished.", labels=["state"]))
    open_.add_metric(["waiting"], len(waiting))
    open_.add_metric(["running"], len(jobs) - len(waiting))
    oldest_s = max([0, *((now() - job.created_at).total_seconds() for job in waiting)])
    yield GaugeMetricFamily("planner_oldest_waiting_job_seconds", "Since it was asked for.", oldest_s)
    seen = get_mark(connection, "scheduler_seen")
    about = "When a scheduler last showed that it is at work, or 0."
    yield GaugeMetricFamily(
        "planner_scheduler_seen_timestamp_seconds", about, seen.timestamp() if seen else 0
    )


def _of_plans(connection: Connection) -> Iterator[Metric]:
    about, totals = "The time for a date's stored plan, or a whole levelling.", totals_of(connection, "solve")
    yield _histogram("planner_solve_seconds", about, "work", ("date", "levelling"), totals)
    stored = load_plant(connection, ())
    stale = stale_dates(connection, stored.present) if stored else ()
    yield GaugeMetricFamily("planner_stale_dates", "Dates to come whose latest plan is stale.", len(stale))


def _of_webhooks(connection: Connection) -> Iterator[Metric]:
    failures = sum(one.times for one in totals_of(connection, "webhook_failure"))
    yield CounterMetricFamily("planner_webhook_failures", "Attempts at a delivery that failed.", failures)
    about, counts = "Events that have not arrived.", deliveries_by_state(connection)
    yield (owed := GaugeMetricFamily("planner_webhook_deliveries", about, labels=["state"]))
    for state in ("pending", "failed"):
        owed.add_metric([state], counts.get(state, 0))
