"""The Celery app, as the API and the workers both set it up."""

import logging
from collections.abc import Iterable
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

import redis
from celery import Celery
from kombu import Queue
from kombu.exceptions import KombuError
from kombu.transport import TRANSPORT_ALIASES

from orderpoint.settings.environment import Settings
from orderpoint.workers.store.connection import BROKER_PREFIX, QUEUES

TASK = "orderpoint.run_part"
_log = logging.getLogger(__name__)


TRANSPORT_ALIASES.update(dict.fromkeys(("redis", "rediss"), "orderpoint.workers.transport:Transport"))


def broker_url(redis_url: str) -> str:
    """Return a Redis URL as kombu needs it, which has the user, the password and the database in other places."""
    url, given = urlsplit(redis_url), redis.ConnectionPool.from_url(redis_url).connection_kwargs
    user, password = (quote(given.get(name, ""), safe="") for name in ("username", "password"))
    credentials, database = f"{user}:{password}@" if user or password else "", given.get("db", 0)
    if url.scheme == "unix":
        return f"redis+socket://{credentials}{url.path}?virtual_host={database}"
    # Kombu fails on any other of redis-py's options.
    query = {name: value for name, value in parse_qsl(url.query) if name.startswith("ssl_")}
    if url.scheme == "rediss":
        # Without this, kombu alone would skip the check of the certificate.
        query.setdefault("ssl_cert_reqs", "required")
    address = credentials + url.netloc.rpartition("@")[2]
    return url._replace(netloc=address, path=f"/{database}", query=urlencode(query)).geturl()


def make_celery(settings: Settings, *, for_worker: bool) -> Celery:
    """Return the Celery app. A worker's keeps trying to reach Redis, and the API's fails at once."""
    app = Celery("orderpoint", set_as_current=for_worker, fixups=[])
    timeout = settings.redis_timeout_seconds
    transport = {
        "global_keyprefix": BROKER_PREFIX,
        "priority_steps": [0],
        "socket_timeout": timeout,
        "socket_connect_timeout": timeout,
        "max_connections": 1000,
        # A dead worker's parts are queued again when their leases end, so Redis need not keep acknowledgements.
        # If it did, an acknowledgement that failed would occupy its process's slot for ever.
        "ack_emulation": False,
    }
    app.conf.update(
        broker_url=broker_url(settings.redis_url),
        broker_transport_options=transport | ({} if for_worker else {"max_retries": 0}),
        broker_connection_timeout=timeout,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,  # the READONLY error of a replica is a channel error
        broker_pool_limit=32,
        task_publish_retry=False,
        task_ignore_result=True,
        # Declaring a queue is a write, and a worker must start when Redis is full.
        task_queues=[Queue(name, routing_key=name, no_declare=True) for name in QUEUES],
        task_default_queue=QUEUES[0],
        # Together these leave a message in its queue until a process is free for it.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        task_time_limit=3600,
        worker_concurrency=settings.worker_processes,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_lost_wait=1.0,
    )
    return app


def publish(app: Celery, queues: Iterable[str]) -> None:
    """Send one message to each queue that is named, to say that some part of a job is waiting.

    A message does not say which part. If one cannot be sent, the workers' sweep (see main.py) sends it later.
    """
    try:
        for queue in queues:
            app.send_task(TASK, queue=queue, exchange="", ignore_result=True)
    except (KombuError, redis.RedisError, OSError) as error:
        _log.warning("messages left for the sweep to send", extra={"facts": {"cause": str(error)}})
